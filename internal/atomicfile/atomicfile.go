// Package atomicfile replaces files so that a crash or a full disk leaves the
// old content or the new, never a mixture.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// Write replaces the file at path with what fill writes. The folder must exist.
func Write(path string, fill func(io.Writer) error) error { return write(path, fill, Rename) }

// WriteOnce is [WriteBytes], but leaves a file that is there already, so that of
// several writers one wins. On a file system without hard links the last does.
func WriteOnce(path string, data []byte) error {
	return write(path, from(data), func(temp, path string) error {
		if err := os.Link(temp, path); err != nil && !errors.Is(err, os.ErrExist) {
			return Rename(temp, path)
		}
		return Remove(temp)
	})
}

func write(path string, fill func(io.Writer) error, place func(temp, path string) error) error {
	// The name is random because tasks on other hosts may write the same file.
	temp := tempPrefix(path) + rand.Text()[:10]
	err := writeSynced(temp, fill)
	if err == nil {
		err = place(temp, path)
	}
	if err != nil {
		_ = Remove(temp)
		var pathErr *os.PathError
		if errors.As(err, &pathErr) && pathErr.Path == temp {
			err = pathErr.Err
		}
		return fmt.Errorf("writing %s: %w", path, err)
	}
	// Not every system can sync a folder; the rename is atomic regardless.
	if dir, err := os.Open(filepath.Dir(path)); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
	return nil
}

// WriteBytes replaces the file at path with data.
func WriteBytes(path string, data []byte) error { return Write(path, from(data)) }

func from(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// Sweep removes the partial files that killed writers of path left behind.
// It spares recent ones, whose writer may still be at work.
func Sweep(path string) {
	dir := filepath.Dir(path)
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		if !strings.HasPrefix(e.Name(), filepath.Base(tempPrefix(path))) {
			continue
		}
		if info, err := e.Info(); err == nil && time.Since(info.ModTime()) > 5*time.Minute {
			_ = Remove(filepath.Join(dir, e.Name()))
		}
	}
}

func tempPrefix(path string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+".partial-")
}

func writeSynced(path string, fill func(io.Writer) error) (err error) {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() {
		if closeErr := f.Close(); err == nil {
			err = closeErr
		}
	}()
	w := bufio.NewWriterSize(f, 1<<18)
	if err := fill(w); err != nil {
		return err
	}
	if err := w.Flush(); err != nil {
		return err
	}
	return f.Sync()
}

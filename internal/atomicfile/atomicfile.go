// Package atomicfile replaces files so that a crash or a full disk leaves the
// old content or the new, never a mixture.
package atomicfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what fill writes. The folder must exist.
// What killed writers left there is removed, as by [Sweep].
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
	Sweep(path)
	temp := Partial(path)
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

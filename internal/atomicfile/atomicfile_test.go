package atomicfile

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync"
	"testing"
)

func names(dir string) (list []string) {
	entries, _ := os.ReadDir(dir)
	for _, e := range entries {
		list = append(list, e.Name())
	}
	return list
}

func TestOldContentStandsUntilTheNewIsWhole(t *testing.T) {
	full := errors.New("the disk is full")
	for outcome, want := range map[error]int{nil: 1 << 20, full: len("old")} {
		dir := t.TempDir()
		path := filepath.Join(dir, "file")
		if err := WriteBytes(path, []byte("old")); err != nil {
			t.Fatal(err)
		}
		err := Write(path, func(w io.Writer) error {
			_, _ = w.Write(make([]byte, 1<<20)) // more than the buffer holds
			if got, _ := os.ReadFile(path); string(got) != "old" {
				t.Errorf("a reader saw %d bytes during the write", len(got))
			}
			return outcome
		})
		got, _ := os.ReadFile(path)
		if !errors.Is(err, outcome) || len(got) != want || len(names(dir)) != 1 {
			t.Errorf("after %v: error %v, %d bytes, files %v", outcome, err, len(got), names(dir))
		}
	}
}

func TestErrorNamesTheUsersPath(t *testing.T) {
	path := filepath.Join(t.TempDir(), "absent", "file")
	err := WriteBytes(path, nil)
	if !errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), path) || strings.Contains(err.Error(), "partial") {
		t.Errorf("got %v", err)
	}
}

func TestLeavesAFolderAlone(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "folder")
	if err := os.MkdirAll(filepath.Join(path, "inner"), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := WriteBytes(path, nil); err == nil || len(names(path)) != 1 || len(names(dir)) != 1 {
		t.Errorf("error %v, files %v", err, names(dir))
	}
}

func TestWritersAtOnceNeverMix(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows does not replace a file that is being read")
	}
	const size = 300_000
	path := filepath.Join(t.TempDir(), "file")
	var writers sync.WaitGroup
	for id := range byte(4) {
		writers.Go(func() {
			for range 5 {
				err := WriteBytes(path, bytes.Repeat([]byte{id}, size))
				if got, _ := os.ReadFile(path); err != nil || len(got) != size || bytes.Count(got, got[:1]) != size {
					t.Errorf("error %v, or a mixture of %d bytes", err, len(got))
				}
			}
		})
	}
	writers.Wait()
}

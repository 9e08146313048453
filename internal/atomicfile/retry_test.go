package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestBusyFilesAreWaitedFor(t *testing.T) {
	dir, tries := t.TempDir(), 0
	in := func(name string) string { return filepath.Join(dir, name) }
	defer Obstruct(time.Minute, func(string) bool { tries++; return tries%4 != 0 })()
	err := errors.Join(
		WriteBytes(in("a"), nil), Rename(in("a"), in("b")), WriteBytes(in("c"), nil), Remove(in("c")),
		os.MkdirAll(in("d/e"), 0o777), RemoveAll(in("d")), WriteOnce(in("f"), []byte("first")), WriteOnce(in("f"), []byte("second")),
	)
	if kept, _ := os.ReadFile(in("f")); err != nil || tries != 7*4 || !slices.Equal(names(dir), []string{"b", "f"}) || string(kept) != "first" {
		t.Errorf("after %d tries there are %v, with %q in the last; error %v", tries, names(dir), kept, err)
	}
	if err := Remove(in("absent")); !errors.Is(err, fs.ErrNotExist) || tries != 8*4 {
		t.Errorf("a lasting failure gave %v after %d tries", err, tries-7*4)
	}
}

func TestAFileThatStaysBusyIsLeftAlone(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	defer Obstruct(10*time.Millisecond, func(busy string) bool { return busy == path })()
	err := WriteBytes(path, []byte("new"))
	if kept, _ := os.ReadFile(path); !Busy(err) || !strings.Contains(err.Error(), path) || string(kept) != "old" || len(names(filepath.Dir(path))) != 1 {
		t.Errorf("got %v, and %q among %v", err, kept, names(filepath.Dir(path)))
	}
}

// Only Windows has the real thing.
func TestAReaderDoesNotStopAWrite(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := WriteBytes(path, nil); err != nil {
		t.Fatal(err)
	}
	reader, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer reader.Close()
	time.AfterFunc(50*time.Millisecond, func() { _ = reader.Close() })
	if err := WriteBytes(path, []byte("new")); err != nil {
		t.Error(err)
	}
}

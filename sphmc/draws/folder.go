package draws

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// workspace makes a hidden folder beside path, from which a rename is atomic.
func workspace(path string) (string, error) {
	dir := atomicfile.Partial(path)
	err := os.Mkdir(dir, 0o700)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = fmt.Errorf("cannot write in the folder %s: %w", filepath.Dir(path), pathErr.Err)
	}
	return dir, err
}

// replaceFolder has fill write a folder, and only then puts it at path.
func replaceFolder(path string, fill func(dir string) error) error {
	work, err := workspace(path)
	if err != nil {
		return err
	}
	fresh := filepath.Join(work, "new")
	if err := fill(fresh); err != nil {
		return errors.Join(err, atomicfile.RemoveAll(work))
	}
	// No portable rename replaces a folder, so the old one steps aside first, as
	// does that of any writer who slips in between.
	var old string
	for i := range rivals {
		aside := filepath.Join(work, "old"+strconv.Itoa(i))
		if err = atomicfile.Rename(path, aside); err == nil {
			old = aside
		} else if !errors.Is(err, fs.ErrNotExist) {
			break
		}
		err = atomicfile.Rename(fresh, path)
		if _, absent := os.Lstat(path); err == nil || absent != nil && !errors.Is(err, fs.ErrExist) {
			break
		}
	}
	if err != nil && old != "" && atomicfile.Rename(old, path) != nil {
		return fmt.Errorf("%w; the earlier export is in %s", err, old)
	}
	if err == nil { // until now, one of them might have held the only whole export
		atomicfile.Sweep(path)
	}
	return errors.Join(err, atomicfile.RemoveAll(work))
}

// createFile writes through to the disk, so that no crash can leave a renamed
// folder with empty files in it.
func createFile(dir, key string, data []byte) error {
	name := filepath.Join(dir, filepath.FromSlash(key))
	if err := os.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if _, err = f.Write(data); err == nil {
		err = f.Sync()
	}
	return errors.Join(err, f.Close())
}

var (
	metadataFile = regexp.MustCompile(`^\.(zgroup|zarray|zattrs|zmetadata|DS_Store)$`)
	chunkFile    = regexp.MustCompile(`^\d+(\.\d+)*$`)
)

// replaceableZarr accepts an empty folder, or an export to which nothing has been added.
func replaceableZarr(dir string, info fs.FileInfo) error {
	if !info.IsDir() {
		return errForeign
	}
	if entries, err := os.ReadDir(dir); err != nil || len(entries) == 0 {
		return err
	}
	var root rootAttributes
	data, err := os.ReadFile(filepath.Join(dir, ".zattrs"))
	if err != nil || json.Unmarshal(data, &root) != nil || root.Format != zarrFormat {
		return errForeign
	}
	if root.Version > zarrVersion {
		return fmt.Errorf("it holds an export of format version %d, and this release writes %d; choose another name", root.Version, zarrVersion)
	}
	return fs.WalkDir(os.DirFS(dir), ".", func(key string, entry fs.DirEntry, err error) error {
		if err != nil || key == "." {
			return err
		}
		ours := metadataFile.MatchString(entry.Name()) || chunkFile.MatchString(entry.Name()) && slices.Contains(root.Arrays, path.Dir(key))
		if entry.IsDir() {
			ours = slices.ContainsFunc(root.Arrays, func(array string) bool { return strings.HasPrefix(array+"/", key+"/") })
		}
		if !ours {
			return fmt.Errorf("%s has been added to the earlier export there; move it away or choose another name", key)
		}
		return nil
	})
}

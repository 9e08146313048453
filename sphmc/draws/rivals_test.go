package draws

import (
	"maps"
	"path/filepath"
	"sync"
	"testing"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// checkSaves has save write an export, and wants what one plain Save leaves.
func checkSaves(t *testing.T, save func(path string)) {
	for _, name := range []string{"run.zarr", "run.csv"} {
		plain, dir := t.TempDir(), t.TempDir()
		must(t, Save(filepath.Join(plain, name), tiny()))
		if save(filepath.Join(dir, name)); !maps.Equal(contents(t, dir), contents(t, plain)) {
			t.Errorf("%s is garbled, or not alone", name)
		}
	}
}

func TestManyWriteOneExportAtOnce(t *testing.T) {
	checkSaves(t, func(path string) {
		var group sync.WaitGroup
		for range 8 {
			group.Go(func() {
				for range 4 {
					if err := Save(path, tiny()); err != nil {
						t.Error(err)
					}
				}
			})
		}
		group.Wait()
	})
}

func TestBusyFilesAreWaitedFor(t *testing.T) {
	checkSaves(t, func(path string) {
		tries := 0
		defer atomicfile.Obstruct(time.Minute, func(string) bool { tries++; return tries%3 != 0 })()
		must(t, Save(path, tiny()))
		must(t, Save(path, tiny()))
		if tries < 12 {
			t.Errorf("%s: only %d tries were seen", path, tries)
		}
	})
}

func TestAWriterThatSlipsInIsReplaced(t *testing.T) {
	checkSaves(t, func(path string) {
		var once sync.Once
		var restore func()
		restore = atomicfile.Obstruct(0, func(to string) bool {
			if to == path {
				once.Do(func() { restore(); must(t, Save(path, named("other"))) })
			}
			return false
		})
		defer restore()
		must(t, Save(path, tiny()))
	})
}

package share

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"sync"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

// Terms are what processes must agree on to compute the same bits. The first
// to come sets them.
type Terms struct {
	Length    string `json:"length"`
	Processor string `json:"processor"`
	Model     string `json:"model"` // a hash of its values at fixed points
}

type termsFile struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
	Program string `json:"program"`
	Terms
}

const (
	termsName    = "terms.json"
	termsFormat  = "spheremc shared run"
	termsVersion = 1
)

// program tells this build from any other, by its executable if that can be read.
var program = sync.OnceValue(func() string {
	path, _ := os.Executable()
	if runtime.GOOS == "linux" { // which still has it after a new build has taken its name
		path = "/proc/self/exe"
	}
	f, err := os.Open(path)
	if err != nil {
		return runtime.Version()
	}
	defer f.Close()
	sum := sha256.New()
	_, _ = io.Copy(sum, f)
	return fmt.Sprintf("%s %.8x", runtime.Version(), sum.Sum(nil))
})

// enter makes the folder if need be, and holds the process to its terms.
func (f *Folder) enter() error {
	if err := f.check(true); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if err := os.Mkdir(f.Dir, 0o777); err != nil && !errors.Is(err, fs.ErrExist) {
		return fmt.Errorf("its folder cannot be made: %s", err.Error()) // which is not fleeting
	}
	data, err := json.MarshalIndent(termsFile{termsFormat, termsVersion, program(), f.Terms}, "", " ")
	if err != nil {
		return err
	}
	if err := atomicfile.WriteOnce(filepath.Join(f.Dir, termsName), append(data, '\n')); err != nil {
		return err
	}
	return f.check(true)
}

// check compares the terms; those of the arithmetic only if the process will compute.
func (f *Folder) check(computing bool) error {
	path := filepath.Join(f.Dir, termsName)
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	var set termsFile
	err = json.Unmarshal(data, &set)
	var difference string
	switch own := f.Terms; {
	case set.Format == termsFormat && set.Version > termsVersion:
		return fmt.Errorf("%s has format version %d, and this release reads up to %d; upgrade spheremc", path, set.Version, termsVersion)
	case err != nil || set.Format != termsFormat:
		return fmt.Errorf("%s is damaged, or is not of spheremc; move it away", path)
	case set.Length != own.Length:
		return fmt.Errorf("it was begun with %s, not %s; finish it so, and then it can be extended", set.Length, own.Length)
	case set.Program != program():
		difference = "by another build of the program"
	case !computing:
		return nil
	case set.Processor != own.Processor:
		difference = fmt.Sprintf("on another kind of processor (%s, not %s)", set.Processor, own.Processor)
	case set.Model != own.Model:
		difference = "with a model whose values differ from this one's, if only by rounding"
	default:
		return nil
	}
	return fmt.Errorf("it was begun %s, so the draws would differ; to go on from its saves all the same, stop its tasks and delete %s", difference, path)
}

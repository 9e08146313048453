package notebook

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/model"
	"github.com/spheremc/spheremc/notebook/internal/store"
	"github.com/spheremc/spheremc/pde"
	"github.com/spheremc/spheremc/plots"
	"github.com/spheremc/spheremc/sphmc"
)

// A Notebook shows results, and keeps them from one cell to the next.
type Notebook struct {
	// Dir is the store. Sweeps lie in it, and fits in its folder "fits". It starts
	// as $SPHEREMC_STORE, or else as spheremc-results/store at the top of the clone
	// or, outside one, beside the notebook.
	Dir string

	// MaxBytes bounds the fits, and starts at 2 GiB. Those used longest ago make room.
	MaxBytes int64

	update func(id, html string)
	sync   func()
	said   map[string]bool // the keys of the fits whose origin this cell knows
}

// New returns a notebook that displays through gonbui.UpdateHTML and gonbui.Sync.
func New(update func(id, html string), sync func()) *Notebook {
	return &Notebook{Dir: defaultDir(), MaxBytes: 2 << 30, update: update, sync: sync, said: map[string]bool{}}
}

func defaultDir() string {
	if dir := os.Getenv("SPHEREMC_STORE"); dir != "" {
		return dir
	}
	const store = "spheremc-results/store"
	for dir, _ := os.Getwd(); dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if mod, _ := os.ReadFile(filepath.Join(dir, "go.mod")); ourModule.Match(mod) {
			return filepath.Join(dir, store)
		}
	}
	return filepath.FromSlash(store)
}

var ourModule = regexp.MustCompile(`(?m)^module github\.com/spheremc/spheremc\s`)

func (nb *Notebook) fits() store.Store {
	return store.Store{Dir: filepath.Join(nb.Dir, "fits"), Limit: nb.MaxBytes}
}

// Show displays results, figures and tables, one below another. A result is shown
// as its [plots.Summary], and a density or a medium as its summary from there.
func (nb *Notebook) Show(blocks ...figure.Block) {
	for _, b := range blocks {
		switch result := b.(type) {
		case nil:
			Check(errors.New("there is nothing to show: a block is nil"))
		case *sphmc.Result:
			b = plots.Summary(result)
		case *model.Fit:
			b = plots.Summary(result.Run)
		case *densityest.Estimate:
			b = plots.DensitySummary(result)
		case *densityest.Estimate2D:
			b = plots.PointsSummary(result)
		case *pde.Estimate:
			b = plots.MaterialsSummary(result)
		case *pde.Estimate2D:
			b = plots.Materials2DSummary(result)
		}
		nb.update(rand.Text(), b.HTML())
	}
	nb.sync()
}

// Clear removes every stored fit, finished or not. It leaves the results of
// sweeps, which are small and may have come from a cluster.
func (nb *Notebook) Clear() {
	n, bytes, err := nb.fits().Clear()
	Check(err)
	nb.say("The store is clear of fits: %d removed, %.1f MB.", n, float64(bytes)/1e6)
}

func (nb *Notebook) say(format string, args ...any) {
	nb.Show(figure.Paragraph(fmt.Sprintf(format, args...)))
}

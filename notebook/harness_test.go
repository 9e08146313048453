package notebook

import (
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/spheremc/spheremc/notebook/internal/identity"
	"github.com/spheremc/spheremc/sphmc"
)

// These tests never change a function, so a call is known by its values. Those of
// stale_test.go build programs, which have the real key.
func init() { keyOf = identity.Values }

const fromStore = "This fit comes from the store."

// A screen stands for the front end of one cell.
type screen struct {
	mutex    sync.Mutex
	ids      []string
	displays map[string]string
	errors   strings.Builder
	status   int
}

func (s *screen) update(id, html string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if _, shown := s.displays[id]; !shown {
		s.ids = append(s.ids, id)
	}
	s.displays[id] = html
}

var markup = regexp.MustCompile(`(?s)<script.*?</script>|<[^>]*>`)

// text returns what is left on the screen.
func (s *screen) text() string {
	var all []string
	for _, id := range s.ids {
		all = append(all, strings.Fields(markup.ReplaceAllString(s.displays[id], " "))...)
	}
	return strings.Join(all, " ")
}

type exited struct{}

// cell runs the body on a new notebook, as a new process would.
func cell(t *testing.T, dir string, body func(nb *Notebook)) (s *screen) {
	t.Helper()
	s = &screen{displays: map[string]string{}}
	realErr, realExit := stderr, exit
	stderr, exit = &s.errors, func(status int) {
		s.status = status
		panic(exited{})
	}
	defer func() {
		stderr, exit = realErr, realExit
		if r := recover(); r != nil && r != (exited{}) {
			panic(r)
		}
	}()
	nb := New(s.update, func() {})
	nb.Dir = dir
	body(nb)
	return s
}

// quietly runs a cell that should neither fail nor show more than a fit's origin.
func quietly(t *testing.T, dir string, body func(nb *Notebook)) {
	t.Helper()
	if s := cell(t, dir, body); s.status != 0 || s.errors.Len() > 0 || strings.TrimPrefix(s.text(), fromStore) != "" {
		t.Fatalf("the cell ended with status %d, and showed %q and %q", s.status, s.text(), s.errors.String())
	}
}

// A run is the arguments of a fit.
type run struct {
	kernel   sphmc.Kernel
	target   sphmc.Target
	settings sphmc.Settings
}

// sample returns the result, and whether the notebook had to sample for it.
func (r run) sample(t *testing.T, dir string) (res *sphmc.Result, sampled bool) {
	t.Helper()
	r.settings.Progress = func(int, int) { sampled = true }
	quietly(t, dir, func(nb *Notebook) { res = nb.SampleWith(r.kernel, r.target, r.settings) })
	return res, sampled
}

func acg(variances ...float64) *sphmc.ACG { return Must(sphmc.NewDiagonalACG(variances)) }

func peaked(x []float64) float64 { return -40 * x[0] }

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

func plain() run {
	return run{sphmc.Slice{}, sphmc.Target{Prior: acg(1, 1, 1), Potential: peaked}, sphmc.Settings{Chains: 2, Warmup: 200, Draws: 1000}}
}

func observing(f func(x []float64) float64) run {
	r := plain()
	r.settings.Observe = []sphmc.Observable{{Name: "f", Func: f}}
	return r
}

func withPotential(f func(x []float64) float64) run {
	r := plain()
	r.target.Potential = f
	return r
}

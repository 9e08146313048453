package adapt

import (
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
)

// A Pool is a window in two halves, so that a fit to one can be tried on the other.
type Pool [2]Window

// NewPool returns an empty pool on the leading k coordinates.
func NewPool(k int, gradients bool) Pool {
	return Pool{NewWindow(k, gradients), NewWindow(k, gradients)}
}

// Transfer saves or loads the pool.
func (p *Pool) Transfer(f *binfile.Codec) {
	p[0].Transfer(f)
	p[1].Transfer(f)
}

// Join returns the pools of several walkers as one. Each goes whole into a half,
// since a slow walker's own halves are too alike to test each other.
func Join(pools []*Pool) *Pool {
	if len(pools) == 1 {
		return pools[0]
	}
	var halves [2][]*Window
	for i, p := range pools {
		halves[i%2] = append(halves[i%2], &p[0], &p[1])
	}
	k := pools[0][0].size()
	return &Pool{*joined(k, halves[0]...), *joined(k, halves[1]...)}
}

func (w *Window) merge(v *Window) {
	if v.count == 0 {
		return
	}
	if w.count == 0 {
		copy(w.states.origin, v.states.origin)
		copy(w.scores.origin, v.scores.origin)
		w.force = make([]float64, len(v.force))
	}
	w.states.merge(&v.states, v.count)
	w.scores.merge(&v.scores, v.count)
	simd.Combine(w.force, 1, w.force, 1, v.force)
	w.count += v.count
}

// merge adds the n vectors of v, on m's coordinates.
func (m *moments) merge(v *moments, n int) {
	k, stride := len(m.sum), len(v.sum)
	shift, moved := make([]float64, k), make([]float64, k)
	simd.Combine(shift, 1, v.origin[:k], -1, m.origin)
	simd.Combine(moved, 1, v.sum[:k], float64(n), shift)
	for i := range k {
		row := m.products[i*k:][:i+1]
		simd.Combine3(row, 1, row, 1, v.products[i*stride:][:i+1], moved[i], shift[:i+1])
		simd.Combine(row, 1, row, shift[i], v.sum[:i+1])
	}
	simd.Combine(m.sum, 1, m.sum, 1, moved)
}

// joined returns windows as one, on the leading k coordinates.
func joined(k int, windows ...*Window) *Window {
	w := NewWindow(k, len(windows[0].scores.sum) > 0)
	for _, v := range windows {
		w.merge(v)
	}
	return &w
}

// Informed returns how many of the leading coordinates, up to k, the data seem to inform.
func (p *Pool) Informed(k int) int { return joined(0, &p[0], &p[1]).NextSize(k, k) }

// Count returns the number of states in a half, or 1 if that is more.
func (p *Pool) Count(half int) int { return max(1, p[half].count) }

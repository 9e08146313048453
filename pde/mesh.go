package pde

import (
	"cmp"
	"fmt"
)

// A Mesh divides a rectangle into equal cells. Values on it are listed by rows,
// from the least y, and within a row from the least x. The zero value has
// 64 × 64 cells on the unit square.
type Mesh struct {
	X, Y  [2]float64
	Cells [2]int // along x and along y
}

const (
	maxCells      = 1 << 20 // whose factor and plan take about 1 GB
	maxCellAspect = 1e50
)

func (m Mesh) withDefaults() Mesh {
	unit := [2]float64{0, 1}
	return Mesh{cmp.Or(m.X, unit), cmp.Or(m.Y, unit), cmp.Or(m.Cells, [2]int{64, 64})}
}

func (m Mesh) resolve() (Mesh, error) {
	m = m.withDefaults()
	nx, ny := m.Cells[0], m.Cells[1]
	if nx < 1 || ny < 1 || nx > maxCells/ny {
		return m, fmt.Errorf("pde: the mesh has %d × %d cells, and needs at least 1 each way and at most %d in all", nx, ny, maxCells)
	}
	hx, hy := m.spacing()
	if !(hx > 0 && hy > 0) || !finite(hx*hy) || !finite(1/(hx*hy)) || max(hx/hy, hy/hx) > maxCellAspect {
		return m, fmt.Errorf("pde: the domain %s is not a rectangle of finite, positive size", m.domain())
	}
	return m, nil
}

func (m Mesh) domain() string {
	return fmt.Sprintf("[%.15g, %.15g] × [%.15g, %.15g]", m.X[0], m.X[1], m.Y[0], m.Y[1])
}

func (m Mesh) size() int { return m.Cells[0] * m.Cells[1] }

func (m Mesh) spacing() (hx, hy float64) {
	return (m.X[1] - m.X[0]) / float64(m.Cells[0]), (m.Y[1] - m.Y[0]) / float64(m.Cells[1])
}

func (m Mesh) holds(x, y float64) bool {
	return x >= m.X[0] && x <= m.X[1] && y >= m.Y[0] && y <= m.Y[1]
}

// Centres returns the positions of the columns and of the rows of cells.
func (m Mesh) Centres() (x, y []float64) {
	m = m.withDefaults()
	return centres(m.X, m.Cells[0]), centres(m.Y, m.Cells[1])
}

func centres(ends [2]float64, n int) []float64 {
	at := make([]float64, max(0, n))
	for i := range at {
		at[i] = ends[0] + (ends[1]-ends[0])*(float64(i)+0.5)/float64(n)
	}
	return at
}

// tabulate returns f at the centres of the cells.
func (m Mesh) tabulate(f func(x, y float64) float64) []float64 {
	xs, ys := m.Centres()
	values := make([]float64, 0, m.size())
	for _, y := range ys {
		for _, x := range xs {
			values = append(values, f(x, y))
		}
	}
	return values
}

// where words the centre of a cell.
func (m Mesh) where(cell int) string {
	x, y := m.Centres()
	return fmt.Sprintf("(%v, %v)", x[cell%len(x)], y[cell/len(x)])
}

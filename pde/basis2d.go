package pde

import (
	"container/heap"
	"fmt"
	"math"

	"github.com/spheremc/spheremc/internal/simd"
)

// A Basis2D is the Karhunen–Loève basis of a Whittle–Matérn field, in order of
// decreasing eigenvalue. Its functions are products of cosines, the
// eigenfunctions of the Laplacian, so there is no eigenproblem to solve.
//
// Cosines mirror the field at the edges of their rectangle, which therefore
// reaches one correlation length beyond the mesh. Each has mean square 1 there.
type Basis2D struct {
	mesh    Mesh
	length  float64
	waves   []wave
	share   float64
	span    [2]int          // the number of cosines along each axis
	cosines [2]*simd.Matrix // by cell and wave number
	adjoint [2]*simd.Matrix // their transposes
}

// A wave is cos(πi·)·cos(πj·) across the widened rectangle.
type wave struct {
	i, j  int
	value float64
}

const (
	maxWaves = 1 << 16

	// By default a basis holds this share of the variance, within these sizes.
	defaultShare            = 0.98
	fewestWaves, usualWaves = 64, 1024
)

// Matern2D returns dim basis functions of the Whittle–Matérn covariance of
// [Matern], for any smoothness up to 100. A dim of 0 takes as many, from 64 to
// 1,024, as hold 98% of the variance.
func Matern2D(mesh Mesh, smoothness, length float64, dim int) (*Basis2D, error) {
	mesh, err := mesh.resolve()
	if err != nil {
		return nil, err
	}
	side := max(mesh.X[1]-mesh.X[0], mesh.Y[1]-mesh.Y[0])
	switch {
	case !(length > 0) || !finite(length):
		return nil, fmt.Errorf("pde: the correlation length is %v, and must be positive and finite", length)
	case length < 1e-3*side || length > 1e3*side:
		return nil, fmt.Errorf("pde: the correlation length is %v, and must be within a factor of 1000 of the domain's longer side, %v", length, side)
	case !(smoothness > 0 && smoothness <= 100):
		return nil, fmt.Errorf("pde: the Matérn smoothness is %v, and must be positive and at most 100", smoothness)
	case dim != 0 && (dim < 2 || dim > maxWaves):
		return nil, fmt.Errorf("pde: the dimension is %d, and must be from 2 to %d", dim, maxWaves)
	}
	b := &Basis2D{mesh: mesh, length: length}
	if b.choose(smoothness, dim); len(b.waves) < dim {
		return nil, fmt.Errorf("pde: the dimension is %d, but only %d eigenvalues of so smooth a prior stand clear of rounding error", dim, len(b.waves))
	}
	b.tabulate()
	return b, nil
}

func (b *Basis2D) tabulate() {
	for axis, n := range b.mesh.Cells {
		m := b.span[axis]
		byCell, byWave := make([]float64, n*m), make([]float64, n*m)
		for cell := range (n + 1) / 2 { // the exact symmetry halves the products
			for k := range m {
				v, sign := b.cosine(axis, k, (float64(cell)+0.5)/float64(n)), float64(1-k%2*2)
				if 2*cell == n-1 && sign < 0 {
					v = 0
				}
				byCell[cell*m+k], byCell[(n-1-cell)*m+k] = v, sign*v
				byWave[k*n+cell], byWave[k*n+n-1-cell] = v, sign*v
			}
		}
		b.cosines[axis], b.adjoint[axis] = simd.NewMatrix(n, m, byCell), simd.NewMatrix(m, n, byWave)
	}
}

// reach returns a side of the widened rectangle, in correlation lengths.
func (b *Basis2D) reach(axis int) float64 {
	ends := [2][2]float64{b.mesh.X, b.mesh.Y}[axis]
	return (ends[1]-ends[0])/b.length + 2
}

// cosine returns the k-th along an axis, at a share of the way across the mesh.
func (b *Basis2D) cosine(axis, k int, share float64) float64 {
	if k == 0 {
		return 1
	}
	reach := b.reach(axis)
	return math.Sqrt2 * math.Cos(math.Pi*float64(k)*(1+share*(reach-2))/reach)
}

// choose takes the waves of the largest eigenvalues. Those are the spectral
// density 2π(1 + ω²/2ν)^−(ν+1), for ω in inverse correlation lengths, over the area.
func (b *Basis2D) choose(nu float64, dim int) {
	at := func(i, j int) wave {
		wx, wy := math.Pi*float64(i)/b.reach(0), math.Pi*float64(j)/b.reach(1)
		return wave{i, j, 2 * math.Pi * math.Pow(1+(wx*wx+wy*wy)/(2*nu), -nu-1) / (b.reach(0) * b.reach(1))}
	}
	next := &frontier{at(0, 0)}
	for n := 0; n < dim || dim == 0 && n < usualWaves && (n < fewestWaves || b.share < defaultShare); n++ {
		w := heap.Pop(next).(wave)
		if n > 0 && w.value < 1e-14*b.waves[0].value {
			break
		}
		if heap.Push(next, at(w.i, w.j+1)); w.j == 0 {
			heap.Push(next, at(w.i+1, 0))
		}
		b.add(w)
		// Away from the mirrors, the waves along an axis count for half.
		b.share += w.value / float64((2-min(w.i, 1))*(2-min(w.j, 1)))
	}
}

func (b *Basis2D) add(w wave) {
	b.waves, b.span = append(b.waves, w), [2]int{max(b.span[0], w.i+1), max(b.span[1], w.j+1)}
}

// A frontier is a heap of the waves that could come next.
type frontier []wave

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(a, b int) { f[a], f[b] = f[b], f[a] }
func (f *frontier) Push(w any)   { *f = append(*f, w.(wave)) }

// Less breaks ties by the wave numbers, so that rounding cannot reorder the basis.
func (f frontier) Less(a, b int) bool {
	if u, v := f[a].value, f[b].value; math.Abs(u-v) > 1e-12*u {
		return u > v
	}
	return f[a].i > f[b].i
}

func (f *frontier) Pop() any {
	w := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return w
}

// Mesh returns the mesh on which the functions are known.
func (b *Basis2D) Mesh() Mesh { return b.mesh }

// Share returns how much of the Whittle–Matérn variance the basis holds.
func (b *Basis2D) Share() float64 { return min(1, b.share) }

// Eigenvalues returns λ₁ ≥ λ₂ ≥ ….
func (b *Basis2D) Eigenvalues() []float64 {
	values := make([]float64, len(b.waves))
	for i, w := range b.waves {
		values[i] = w.value
	}
	return values
}

// Expand returns g = Σ xᵢφᵢ at the centres of the cells. It panics if x has more
// entries than there are eigenvalues.
func (b *Basis2D) Expand(x []float64) []float64 {
	if len(x) > len(b.waves) {
		panic(fmt.Sprintf("pde: %d coefficients were given for a basis of %d functions", len(x), len(b.waves)))
	}
	g := make([]float64, b.mesh.size())
	b.newSynthesis().expand(g, x)
	return g
}

// A synthesis takes coefficients to cells and back, one axis at a time.
type synthesis struct {
	*Basis2D
	square, byWave, byRow []float64
}

func (b *Basis2D) newSynthesis() *synthesis {
	mx, ny := b.span[0], b.mesh.Cells[1]
	return &synthesis{b, make([]float64, mx*b.span[1]), make([]float64, mx*ny), make([]float64, mx*ny)}
}

func (s *synthesis) expand(g, x []float64) {
	mx, my, nx, ny := s.span[0], s.span[1], s.mesh.Cells[0], s.mesh.Cells[1]
	clear(s.square)
	for k, v := range x {
		s.square[s.waves[k].i*my+s.waves[k].j] = v
	}
	s.cosines[1].MulBatch(s.byWave, ny, s.square, my, mx)
	transpose(s.byRow, s.byWave, mx, ny)
	s.cosines[0].MulBatch(g, nx, s.byRow, mx, ny)
}

// project is the transpose of expand.
func (s *synthesis) project(x, g []float64) {
	mx, my, nx, ny := s.span[0], s.span[1], s.mesh.Cells[0], s.mesh.Cells[1]
	s.adjoint[0].MulBatch(s.byRow, mx, g, nx, ny)
	transpose(s.byWave, s.byRow, ny, mx)
	s.adjoint[1].MulBatch(s.square, my, s.byWave, ny, mx)
	for k := range x {
		x[k] = s.square[s.waves[k].i*my+s.waves[k].j]
	}
}

func transpose(dst, src []float64, rows, cols int) {
	for i := range rows {
		for j, v := range src[i*cols:][:cols] {
			dst[j*rows+i] = v
		}
	}
}

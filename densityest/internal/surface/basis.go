package surface

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Patches are overlapping regions with equal shares of the data. Their
// memberships r are continuous and add up to 1, and g = Σ cₖrₖ.
type patches []component

// A membership lists the patches in which a point has a share.
type membership []share

type share struct {
	patch int32
	value float32
}

func (r membership) of(c []float64) (g float64) {
	for _, s := range r {
		g += float64(s.value) * c[s.patch]
	}
	return g
}

func newPatches(s *Space, points []Point, size int) (all patches) {
	const roundness = 0.02
	divide(slices.Clone(points), size, itself, func(part []Point) {
		b := binOf(part)
		all = append(all, s.component(1, b.mean, b.within.plus(roundness, isotropic(b.within.trace()/2))))
	})
	return all
}

// at shares a point out by Student kernels, less a small part of the largest, so that most are 0.
func (all patches) at(p Point, scratch []float64) (r membership) {
	const freedom, cut = 6, 0.03
	top, sum, count := 0.0, 0.0, 0
	for k := range all {
		t := 1 + all[k].squared(&p)/freedom
		if scratch[k] = all[k].height / (t * t * t * t); scratch[k] > top {
			top = scratch[k]
		}
	}
	for _, v := range scratch {
		if v > cut*top {
			sum, count = sum+v-cut*top, count+1
		}
	}
	r = make(membership, 0, count)
	for k, v := range scratch {
		if v > cut*top {
			r = append(r, share{int32(k), float32((v - cut*top) / sum)})
		}
	}
	return r
}

func (all patches) atEach(points []Point) []membership {
	return inParts(points, func() func(Point) membership {
		scratch := make([]float64, len(all))
		return func(p Point) membership { return all.at(p, scratch) }
	})
}

// gram returns Σ weight·rrᵀ.
func gram(size int, members []membership, weight func(i int) float64) *mat.SymDense {
	g := make([]float64, size*size)
	for i, r := range members {
		w := weight(i)
		for k, a := range r {
			for _, b := range r[k:] {
				g[int(a.patch)*size+int(b.patch)] += w * float64(a.value) * float64(b.value)
			}
		}
	}
	return mat.NewSymDense(size, g)
}

// eigenfunctions returns, a row for each, the c of a basis that is orthonormal
// under the Gram matrix G, the constant first and the smoothest next. With the
// patches' masses D, the form D − G measures how much c differs between patches
// that overlap, so they solve Gc = λDc. Separate clusters get the first functions.
func eigenfunctions(g *mat.SymDense) (*mat.Dense, error) {
	size := g.SymmetricDim()
	root, total := make([]float64, size), 0.0
	for i := range root {
		for j := range size {
			root[i] += g.At(i, j)
		}
		total, root[i] = total+root[i], math.Sqrt(max(root[i], 1e-12))
	}
	scaled := mat.NewSymDense(size, nil)
	for i := range size {
		for j := i; j < size; j++ { // the second term parts the constant from the clusters' masses
			scaled.SetSym(i, j, g.At(i, j)/root[i]/root[j]+root[i]*root[j]/total)
		}
	}
	var eigen mat.EigenSym
	var vectors mat.Dense
	if !eigen.Factorize(scaled, true) {
		return nil, errors.New("densityest: no basis suits these data")
	}
	eigen.VectorsTo(&vectors)
	const least = 1e-3 // below this, patches that cancel each other would need huge c
	rows := slices.Repeat([]float64{1 / math.Sqrt(total)}, size)
	values := eigen.Values(nil)
	for j := size - 2; j >= 0 && (values[j] > least || j == size-2); j-- {
		sign := math.Copysign(1, mat.Dot(vectors.ColView(j), mat.NewVecDense(size, ramp(size))))
		for i := range size {
			rows = append(rows, sign*vectors.At(i, j)/root[i]/math.Sqrt(max(values[j], 1e-9)))
		}
	}
	return mat.NewDense(len(rows)/size, size, rows), nil
}

// ramp is a vector with no symmetry, against which to fix an eigenvector's sign.
func ramp(size int) []float64 {
	v := make([]float64, size)
	for i := range v {
		v[i] = math.Sqrt(float64(i + 1))
	}
	return v
}

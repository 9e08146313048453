package pde

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
)

// saved is what a checkpoint holds of its model, as JSON under these names: all
// that another processor would round otherwise, or another release choose otherwise.
// The data and the flow are the caller's, and the sampler refuses others.
type saved struct {
	Version     int
	Choices     choices
	Eigenvalues []float64
	Share       float64 // of the prior's variance

	// On a line.
	Grid      Grid      `json:",omitzero"`
	Variance  float64   `json:",omitzero"`
	Sketch    []float64 `json:",omitzero"`
	Functions []byte    `json:",omitzero"` // little-endian, one after another

	// On a rectangle.
	Mesh   Mesh     `json:",omitzero"`
	Length float64  `json:",omitzero"`
	Waves  [][2]int `json:",omitzero"`
}

const savedVersion = 1

// load returns the checkpoint's model, or else the zero value, which leaves the
// sampler to accept the file or to say what is wrong with it.
func load(checkpoint string) (s saved) {
	h, err := fitted.ReadHeader(checkpoint)
	if err != nil || json.Unmarshal(h.Saved, &s) != nil || s.Version != savedVersion {
		return saved{}
	}
	return s
}

// answers reports whether s was made for the same options as c.
func (s *saved) answers(c choices) bool { return c.Request != "" && s.Choices.Request == c.Request }

func (b *Basis) save(dim int) saved {
	s := saved{Eigenvalues: b.Eigenvalues()[:dim], Grid: b.grid, Variance: b.variance, Sketch: b.sketch}
	s.Share, s.Functions = floats.Sum(s.Eigenvalues)/b.variance, make([]byte, 0, 8*dim*b.grid.Points)
	for _, m := range b.modes[:dim] {
		s.Functions, _ = binary.Append(s.Functions, binary.LittleEndian, m.function) // numbers cannot fail
	}
	return s
}

func (s *saved) basis() *Basis {
	b, r := &Basis{grid: s.Grid, sketch: s.Sketch, variance: s.Variance}, bytes.NewReader(s.Functions)
	for _, value := range s.Eigenvalues {
		function := make([]float64, s.Grid.Points)
		_ = binary.Read(r, binary.LittleEndian, function) // the file has passed its checksum
		b.modes = append(b.modes, mode{value, function})
	}
	return b
}

func (b *Basis2D) save() saved {
	s := saved{Eigenvalues: b.Eigenvalues(), Share: b.Share(), Mesh: b.mesh, Length: b.length}
	for _, w := range b.waves {
		s.Waves = append(s.Waves, [2]int{w.i, w.j})
	}
	return s
}

func (s *saved) basis2D() *Basis2D {
	b := &Basis2D{mesh: s.Mesh, length: s.Length, share: s.Share}
	for k, w := range s.Waves {
		b.add(wave{w[0], w[1], s.Eigenvalues[k]})
	}
	b.tabulate()
	return b
}

// rounding is how far two processors may disagree about a prior, relative to its largest number.
const rounding = 1e-10

func nearly(a, b []float64) bool {
	return len(a) == len(b) && floats.Distance(a, b, math.Inf(1)) <= rounding*floats.Norm(a, math.Inf(1))
}

// resumed returns the model that began the checkpoint, if that is m but for
// rounding or a change of defaults, and otherwise m.
func (m *Model) resumed(checkpoint string) (*Model, error) {
	s, p, c := load(checkpoint), m.problem, m.choices
	if s.answers(c) {
		c = s.Choices
	} else if s.Grid != p.Basis.grid || len(s.Eigenvalues) != p.Dim || !nearly(s.Sketch, p.Basis.sketch) {
		return m, nil
	}
	p.Basis, p.Dim = s.basis(), len(s.Eigenvalues)
	old, err := newModel(p, c)
	if err == nil && bytes.Equal(old.saved, m.saved) {
		return m, nil
	}
	return old, err
}

// resumed is as [Model.resumed].
func (m *Model2D) resumed(checkpoint string) (*Model2D, error) {
	s, p, c := load(checkpoint), m.problem, m.choices
	if s.answers(c) {
		c = s.Choices
	} else if !s.hasWavesOf(p.Basis) || !nearly(s.Eigenvalues, p.Basis.Eigenvalues()) {
		return m, nil
	}
	p.Basis = s.basis2D()
	old, err := newModel2D(p, c)
	if err == nil && bytes.Equal(old.saved, m.saved) {
		return m, nil
	}
	return old, err
}

func (s *saved) hasWavesOf(b *Basis2D) bool {
	own := b.save()
	return s.Mesh == own.Mesh && nearly([]float64{s.Length}, []float64{own.Length}) && slices.Equal(s.Waves, own.Waves)
}

// errOtherBasis is for a caller of sphmc.Sample, who would read the states in the wrong basis.
var errOtherBasis = fmt.Errorf("pde: cannot resume from the checkpoint, as %w, with other basis functions; the model's Estimate can finish it", sphmc.ErrOtherRun)

// sampleSaved is [sphmc.Sample] on m's target, if the checkpoint has a model for it.
// The caller still holds m, so the states are given in m's basis.
func (m *Model) sampleSaved(ctx context.Context, kernel sphmc.Kernel, settings sphmc.Settings) (*sphmc.Result, error) {
	old, err := m.resumed(settings.Checkpoint)
	if err != nil || old == m {
		return nil, err
	}
	change, err := m.changeFrom(old)
	if err != nil {
		return nil, err
	}
	res, err := sphmc.Sample(ctx, old.target, kernel, settings)
	if res != nil && change != nil {
		states, d := res.States(), m.problem.Dim
		for _, mode := range res.Modes {
			states = append(states, mode.Peak[:d])
		}
		for _, x := range states {
			mat.NewVecDense(d, x).MulVec(change, mat.NewVecDense(d, slices.Clone(x)))
			floats.Scale(1/floats.Norm(x, 2), x)
		}
	}
	return res, err
}

// changeFrom returns the matrix that takes coefficients of old's basis to those of
// m's, or nil if the functions are the same. Their signs and order may differ.
func (m *Model) changeFrom(old *Model) (*mat.Dense, error) {
	from, to, d := old.problem.Basis, m.problem.Basis, m.problem.Dim
	if from.grid != to.grid || old.problem.Dim != d {
		return nil, errOtherBasis
	}
	const negligible = 1e-12 // of the prior's variance
	inner := func(i, j int) float64 {
		f, g, last := to.modes[i].function, from.modes[j].function, to.grid.Points-1
		return to.grid.spacing() * (floats.Dot(f, g) - (f[0]*g[0]+f[last]*g[last])/2)
	}
	moved, lost := 0.0, 0.0
	for j, mode := range from.modes {
		moved += mode.value * (1 - inner(j, j))
	}
	if moved < negligible*to.variance {
		return nil, nil
	}
	change := mat.NewDense(d, d, nil)
	change.Apply(func(i, j int, _ float64) float64 { return inner(i, j) }, change)
	for j, mode := range from.modes {
		lost += mode.value * (1 - mat.Dot(change.ColView(j), change.ColView(j)))
	}
	if lost > negligible*to.variance {
		return nil, errOtherBasis
	}
	return change, nil
}

// sampleSaved is as [Model.sampleSaved]. Rounding cannot change the cosines' signs or order.
func (m *Model2D) sampleSaved(ctx context.Context, kernel sphmc.Kernel, settings sphmc.Settings) (*sphmc.Result, error) {
	old, err := m.resumed(settings.Checkpoint)
	if err != nil || old == m {
		return nil, err
	}
	if s := old.problem.Basis.save(); !s.hasWavesOf(m.problem.Basis) {
		return nil, errOtherBasis
	}
	return sphmc.Sample(ctx, old.target, kernel, settings)
}

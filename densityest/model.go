package densityest

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
)

// Options describe a model. A field left at zero is chosen from the data.
type Options struct {
	Domain [2]float64 // the interval on which the density lives
	Dim    int        // the number of cosines in its square root, from 2 to 4096
}

// Check reports an option that is wrong whatever the data are.
func (o Options) Check() error {
	if o.Dim != 0 {
		if err := checkDim(o.Dim, maxDim); err != nil {
			return err
		}
	}
	if o.Domain == [2]float64{} {
		return nil
	}
	return checkDomain(o.Domain)
}

// A Model is the posterior of a density. It is safe for concurrent use.
type Model struct {
	axis   axis
	dim    int
	target sphmc.Target

	points   []float64 // the data on [0, 1], in order
	bins     *bins     // nil if the likelihood is exact
	tooSmall bool      // the dimension, for the data
	notes    []string
	warnings []string // reasons to distrust even a perfect sample
}

const (
	maxDim  = 4096
	fewData = 30

	// Up to this product of n and d, the exact likelihood is as fast as the binned one.
	maxExactEntries = 1 << 16
)

// New returns the posterior for data drawn independently from the density.
//
// It departs from the model of [Paper] in four ways. The prior is conditioned
// on g having one sign at all the data, since a change of sign in a gap makes
// modes that chains cannot cross. Tied values are taken as rounded, and spread
// over their rounding cells. Data with a long tail are modelled on a stretched
// axis. Large samples are binned. [Estimate.Notes] reports the last three.
func New(data []float64, opts Options) (*Model, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	if err := checkData(data, opts.Domain); err != nil {
		return nil, err
	}
	m := &Model{dim: opts.Dim}
	if len(data) < fewData {
		m.notes = append(m.notes, "with so few values, the estimate owes much to the domain and to the prior, which favours a flat density")
	}
	sorted := slices.Clone(data)
	slices.Sort(sorted)

	domain, limits := opts.Domain, opts.Domain
	automatic := domain == [2]float64{}
	if automatic {
		limits = naturalLimits(sorted)
	}
	resolution := m.spreadTies(sorted, limits)
	if automatic {
		domain = chooseDomain(sorted, limits)
		if err := checkDomain(domain); err != nil {
			return nil, fmt.Errorf("%w; it was chosen to fit the data", err)
		}
	}
	m.chooseBasis(sorted, domain, resolution)
	for i, y := range sorted {
		sorted[i] = m.axis.unit(y)
	}
	m.points = sorted

	prior, err := sphmc.NewDiagonalACG(priorVariances(m.dim))
	if err != nil {
		return nil, err
	}
	m.target = sphmc.Target{Prior: prior, Symmetric: true}
	if len(data)*m.dim <= maxExactEntries {
		m.useExact()
	} else {
		m.useBins()
	}
	return m, nil
}

func checkDim(dim, limit int) error {
	if dim < 2 || dim > limit {
		return fmt.Errorf("densityest: the dimension is %d, and must be from 2 to %d", dim, limit)
	}
	return nil
}

func checkDomain(d [2]float64) error {
	length := d[1] - d[0]
	switch {
	case !(length > 0) || math.IsInf(length, 1):
		return fmt.Errorf("densityest: the domain [%v, %v] is not an interval of finite, positive length", d[0], d[1])
	case length < 1e-12*math.Abs(d[0]):
		return fmt.Errorf("densityest: the domain [%v, %v] is too short for the precision of its ends; subtract an offset from the data", d[0], d[1])
	case length < 1e-150 || length > 1e150:
		return fmt.Errorf("densityest: the domain [%v, %v] must have a length from 1e-150 to 1e150; change the unit of the data, or remove a wild value", d[0], d[1])
	}
	return nil
}

func checkData(data []float64, domain [2]float64) error {
	if len(data) == 0 {
		return errors.New("densityest: there are no data")
	}
	given := domain != [2]float64{}
	for i, y := range data {
		if math.IsNaN(y) || math.IsInf(y, 0) {
			return fmt.Errorf("densityest: the datum at index %d is %v", i, y)
		}
		if given && (y < domain[0] || y > domain[1]) {
			return fmt.Errorf("densityest: the datum at index %d is %v, outside the domain [%v, %v]", i, y, domain[0], domain[1])
		}
	}
	switch {
	case len(data) == 1 && !given:
		return errors.New("densityest: there is only one value, which gives no scale; set the domain")
	case len(data) > 1 && slices.Min(data) == slices.Max(data):
		return fmt.Errorf("densityest: all %d values are %v, so they have no density", len(data), data[0])
	}
	return nil
}

// Target returns the posterior for [sphmc.Sample].
func (m *Model) Target() sphmc.Target { return m.target }

// Domain returns the interval on which the density lives.
func (m *Model) Domain() [2]float64 { return m.axis.domain }

// Dim returns the number of cosines.
func (m *Model) Dim() int { return m.dim }

// priorVariances are the paper's, with κ = 0.1 and r = 1; σ has no effect.
func priorVariances(dim int) []float64 {
	variances := make([]float64, dim)
	for i := range variances {
		variances[i] = 1 / (0.1 + math.Pow(math.Pi*float64(i), 2))
	}
	return variances
}

// basisAt returns the matrix that takes x to g at the points of [0, 1].
func basisAt(points []float64, dim int) *mat.Dense {
	basis := mat.NewDense(len(points), dim, nil)
	for i, t := range points {
		cosines(basis.RawRowView(i), t)
	}
	return basis
}

// cosines sets row to φ₁(t) = 1 and φᵢ(t) = √2·cos(π(i−1)t).
func cosines(row []float64, t float64) {
	for k := range row {
		row[k] = math.Sqrt2 * math.Cos(math.Pi*float64(k)*t)
	}
	row[0] = 1
}

// starts returns a Start that scatters chains about the root histogram, twice
// as widely as the posterior. lowest gives the least g at the data; the
// constant term is raised to make that positive.
func (m *Model) starts(lowest func(x []float64) float64) func(*rand.Rand) []float64 {
	n, variances := float64(len(m.points)), priorVariances(m.dim)
	centre, _ := rootHistogram(m.points, powerOfTwo(m.dim), func(t float64) float64 { return t })
	return func(rng *rand.Rand) []float64 {
		x := make([]float64, m.dim)
		for k, v := range variances {
			shrunk := 1 / (4*n + 1/v) // the posterior variance, were the data flat
			x[k] = 4*n*shrunk*centre[k] + 2*math.Sqrt(shrunk)*rng.NormFloat64()
		}
		x[0] += max(0, 1/math.Sqrt(n)-lowest(x))
		return x
	}
}

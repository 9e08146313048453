package densityest

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/stored"
	"github.com/spheremc/spheremc/densityest/internal/surface"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// Options2D describe a model of points. A field left at zero is chosen from the data.
type Options2D struct {
	Domain [4]float64 // the rectangle X0, X1, Y0, Y1 on which the density lives
	Dim    int        // the most basis functions in its correction, from 2 to 1024

	// Sphere takes x and y as longitude and latitude in degrees. The density then
	// lives on the whole sphere, and is per steradian.
	Sphere bool
}

const maxDim2D, fewestPoints = 1024, 10

// Check reports an option that is wrong whatever the data are.
func (o Options2D) Check() error {
	if o.Dim != 0 {
		if err := checkDim(o.Dim, maxDim2D); err != nil {
			return err
		}
	}
	switch {
	case o.Domain == [4]float64{}:
		return nil
	case o.Sphere:
		return errors.New("densityest: a density on the sphere lives on all of it, and takes no domain")
	}
	return errors.Join(checkDomain([2]float64(o.Domain[:2])), checkDomain([2]float64(o.Domain[2:])))
}

// A Model2D is the posterior of a density on a rectangle or on the sphere. It is
// safe for concurrent use.
type Model2D struct {
	opts   Options2D
	data   [2][]float64
	domain [4]float64
	fit    *stored.Holder[*surface.Model]
	notes  []string
	doubts []diag.Doubt // of the data
}

// New2D returns the posterior for points (x[i], y[i]) drawn independently from
// the density. That is a cross-validated blend of normal mixtures and kernel
// estimates, times the square of a correction whose coefficients lie on a sphere.
// As in [New], that is fitted when it is first needed, and a checkpoint holds it.
func New2D(x, y []float64, opts Options2D) (*Model2D, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	if err := checkPoints(x, y, opts); err != nil {
		return nil, err
	}
	m := &Model2D{opts: opts, data: [2][]float64{slices.Clone(x), slices.Clone(y)}}
	data, err := m.prepare()
	if err != nil {
		return nil, err
	}
	m.domain = data.Domain
	m.fit = stored.Hold(stored.Recipe[*surface.Model]{
		Kind: "density of points", Data: digestPoints(x, y),
		Options: fmt.Sprintf("domain %v, dimension %d, sphere %t", opts.Domain, opts.Dim, opts.Sphere),
		Fit:     func() (*surface.Model, error) { return surface.Fit(data, opts.Dim) },
		Load:    func(c *binfile.Codec) *surface.Model { return surface.Load(c, data) },
	})
	return m, nil
}

// digestPoints is the same for the same points in any order.
func digestPoints(x, y []float64) string {
	points := make([][2]float64, len(x))
	for i := range x {
		points[i] = [2]float64{x[i], y[i]}
	}
	slices.SortFunc(points, func(a, b [2]float64) int { return slices.Compare(a[:], b[:]) })
	sorted := make([]float64, 0, 2*len(x))
	for _, p := range points {
		sorted = append(sorted, p[:]...)
	}
	return fitted.Digest(sorted)
}

func checkPoints(x, y []float64, opts Options2D) error {
	switch {
	case len(x) != len(y):
		return fmt.Errorf("densityest: there are %d values of x, but %d of y", len(x), len(y))
	case len(x) < fewestPoints:
		return fmt.Errorf("densityest: there are %d points, and a density in two dimensions needs at least %d", len(x), fewestPoints)
	}
	for i := range x {
		d := opts.Domain
		switch {
		case math.IsNaN(x[i]-x[i]) || math.IsNaN(y[i]-y[i]):
			return fmt.Errorf("densityest: the point at index %d is (%v, %v)", i, x[i], y[i])
		case opts.Sphere && (math.Abs(y[i]) > 90 || math.Abs(x[i]) > 360):
			return fmt.Errorf("densityest: the point at index %d has the longitude %v and the latitude %v; the longitude comes first, and both are in degrees", i, x[i], y[i])
		case d != [4]float64{} && (x[i] < d[0] || x[i] > d[1] || y[i] < d[2] || y[i] > d[3]):
			return fmt.Errorf("densityest: the point at index %d is (%v, %v), outside the domain %s", i, x[i], y[i], showBox(d))
		}
	}
	return nil
}

func showBox(b [4]float64) string { return fmt.Sprintf("[%v, %v] × [%v, %v]", b[0], b[1], b[2], b[3]) }

// Target returns the posterior for [sphmc.Sample].
func (m *Model2D) Target() sphmc.Target { return m.fit.Target() }

// Dim returns the number of basis functions.
func (m *Model2D) Dim() int {
	fit, err := m.fit.Own()
	if err != nil {
		return 0
	}
	return fit.Dim()
}

// Domain returns the rectangle on which the density lives. On the sphere its
// longitudes are from −180 or, if the data pass 180, from 0.
func (m *Model2D) Domain() [4]float64 { return m.domain }

// Options returns those that the model was given.
func (m *Model2D) Options() Options2D { return m.opts }

// Data returns a copy of the points.
func (m *Model2D) Data() (x, y []float64) { return slices.Clone(m.data[0]), slices.Clone(m.data[1]) }

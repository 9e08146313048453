package globe

import (
	"errors"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

const degree = math.Pi / 180

// settled is the globe of a density or its logarithm, with a free view.
func settled(t *testing.T, density func([]float64) float64, log bool, samples ...[]float64) *Globe {
	t.Helper()
	g := new(Globe)
	if err := errors.Join(g.AddCloud("", scene.Black, samples), g.Shade(density, log, "", scene.Contours{Mass: []float64{0.5, 0.9}}, false)); err != nil {
		t.Fatal(err)
	}
	g.Focus(r3.Vec{X: 1}, true, 0)
	return g
}

func square(v float64) float64 { return v * v }

func bell(centre r3.Vec, sd, offset float64) func([]float64) float64 {
	return func(x []float64) float64 {
		d := chord(r3.Vec{X: x[0], Y: x[1], Z: x[2]}, r3.Unit(centre)) / sd
		return offset - d*d/2
	}
}

// A bell's region of mass p is where it is above 1 − p of its peak.
func TestNarrowPeaksAreResolved(t *testing.T) {
	for i, centre := range []r3.Vec{{Z: 1}, {X: 1, Y: 1, Z: 1}, {X: -1, Y: 1e-4}, {X: 0.3, Y: -0.8, Z: -0.2}} {
		sd, offset := []float64{0.05, 1, 0.001, 3}[i]*degree, []float64{1e6, -1e9, 0, 800}[i]
		f := bell(centre, sd, offset)
		s := settled(t, f, true)
		if off := chord(FromAngles(s.Longitude, s.Latitude), r3.Unit(centre)); off > sd/5 || s.Zoom*sd < 0.15 || s.Zoom*sd > 0.35 {
			t.Errorf("%v: the view is %g standard deviations off, and one fills %g of it", centre, off/sd, s.Zoom*sd)
		}
		if c := s.Density.Contours; math.Abs(c[0].Level-0.5) > 0.02 || math.Abs(c[1].Level-0.1) > 0.01 {
			t.Errorf("%v: the contours are %v", centre, c)
		}
		for k := range 50 {
			p := r3.Unit(r3.Add(r3.Unit(centre), r3.Scale(sd*float64(k)/12, FromAngles(float64(k), float64(2*k)))))
			if got, want := s.Density.Level(p), math.Exp(f([]float64{p.X, p.Y, p.Z})-offset); math.Abs(got-want) > 0.02 {
				t.Errorf("%v: the level is %g, not %g", centre, got, want)
			}
		}
	}
}

func TestSamplesRevealAHiddenPeak(t *testing.T) {
	centre := r3.Vec{X: 0.31, Y: 0.52, Z: -0.77}
	spike := bell(centre, 0.02*degree, 20)
	f := func(x []float64) float64 { return max(x[2], spike(x)) }
	if s := settled(t, f, true); s.Zoom != 1 {
		t.Fatal("the peak is not hidden")
	}
	if s := settled(t, f, true, []float64{0.3101, 0.52, -0.77}); s.Zoom < 300 || s.Density.Level(r3.Unit(centre)) < 0.98 {
		t.Errorf("the zoom is %g", s.Zoom)
	}
}

func TestGlobeSaysWhatItCannotShow(t *testing.T) {
	f := bell(r3.Vec{X: 1, Y: 2, Z: 3}, degree, 0)
	for want, s := range map[string]*Globe{
		"overflows":                    settled(t, func(x []float64) float64 { return math.Exp(f(x) + 900) }, false),
		"If it underflows":             settled(t, func(x []float64) float64 { return math.Exp(f(x) - 900) }, false),
		"50% of the mass is elsewhere": settled(t, func(x []float64) float64 { return max(f(x), f([]float64{-x[0], x[1], x[2]})) }, true),
		"finer detail":                 settled(t, func(x []float64) float64 { return -1e8 * square(x[0]+0.3*x[1]) }, true),
	} {
		if !strings.Contains(s.Note, want) {
			t.Errorf("the note is %q, want %q", s.Note, want)
		}
	}
	if s := settled(t, func(x []float64) float64 { return 1 / math.Hypot(x[0], x[1]) }, false); s.Note != "" || s.Density.Bar.Hi > 100 {
		t.Errorf("a pole gives the note %q and a bar up to %g", s.Note, s.Density.Bar.Hi)
	}
}

func TestALongPeakIsCountedOnce(t *testing.T) {
	s := settled(t, func(x []float64) float64 { return x[0] - x[1]*x[1]/6e-4 - square(x[2]-x[1]/2)/1.6e-6 }, true)
	if len(s.Spots) != 2 || math.Abs(s.Spots[1].mass-1/(1+math.E*math.E)) > 0.01 {
		t.Errorf("the spots are %v", s.Spots)
	}
}

package figure

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
)

func globeOf(t *testing.T, g Globe) *globeScene {
	t.Helper()
	s, err := newGlobeScene(g, false)
	if err != nil {
		t.Fatal(err)
	}
	return s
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
		s := globeOf(t, Globe{LogDensity: f, Contours: Contours{Mass: []float64{0.5, 0.9}}})
		if off := chord(fromAngles(s.longitude, s.latitude), r3.Unit(centre)); off > sd/5 || s.zoom*sd < 0.15 || s.zoom*sd > 0.35 {
			t.Errorf("%v: the view is %g standard deviations off, and one fills %g of it", centre, off/sd, s.zoom*sd)
		}
		if c := s.density.contours; math.Abs(c[0].Level-0.5) > 0.02 || math.Abs(c[1].Level-0.1) > 0.01 {
			t.Errorf("%v: the contours are %v", centre, c)
		}
		for k := range 50 {
			p := r3.Unit(r3.Add(r3.Unit(centre), r3.Scale(sd*float64(k)/12, fromAngles(float64(k), float64(2*k)))))
			if got, want := s.density.level(p), math.Exp(f([]float64{p.X, p.Y, p.Z})-offset); math.Abs(got-want) > 0.02 {
				t.Errorf("%v: the level is %g, not %g", centre, got, want)
			}
		}
	}
}

func TestSamplesRevealAHiddenPeak(t *testing.T) {
	centre := r3.Vec{X: 0.31, Y: 0.52, Z: -0.77}
	spike := bell(centre, 0.02*degree, 20)
	g := Globe{LogDensity: func(x []float64) float64 { return max(x[2], spike(x)) }}
	if s := globeOf(t, g); s.zoom != 1 {
		t.Fatal("the peak is not hidden")
	}
	g.Samples = []Sample{{Points: [][]float64{{0.3101, 0.52, -0.77}}}}
	if s := globeOf(t, g); s.zoom < 300 || s.density.level(r3.Unit(centre)) < 0.98 {
		t.Errorf("the zoom is %g", s.zoom)
	}
}

func TestGlobeSaysWhatItCannotShow(t *testing.T) {
	f := bell(r3.Vec{X: 1, Y: 2, Z: 3}, degree, 0)
	for want, g := range map[string]Globe{
		"overflows":                    {Density: func(x []float64) float64 { return math.Exp(f(x) + 900) }},
		"If it underflows":             {Density: func(x []float64) float64 { return math.Exp(f(x) - 900) }},
		"50% of the mass is elsewhere": {LogDensity: func(x []float64) float64 { return max(f(x), f([]float64{-x[0], x[1], x[2]})) }},
		"finer detail":                 {LogDensity: func(x []float64) float64 { return -1e8 * square(x[0]+0.3*x[1]) }},
	} {
		if s := globeOf(t, g); !strings.Contains(s.note, want) {
			t.Errorf("the note is %q, want %q", s.note, want)
		}
	}
	if s := globeOf(t, Globe{Density: func(x []float64) float64 { return 1 / math.Hypot(x[0], x[1]) }}); s.note != "" || s.density.bar.hi > 100 {
		t.Errorf("a pole gives the note %q and a bar up to %g", s.note, s.density.bar.hi)
	}
}

func TestMapContourIsTheCircleOfItsMass(t *testing.T) {
	m := Map{Bounds: [4]float64{-5, 5, -5, 5}, Nodes: true, Contours: Contours{Mass: []float64{0.9}}}
	for j := range 101 {
		m.Values = append(m.Values, make([]float64, 101))
		for i := range 101 {
			m.Values[j][i] = 7 * math.Exp(-float64((i-50)*(i-50)+(j-50)*(j-50))/200)
		}
	}
	r, err := m.raster(false)
	if err != nil {
		t.Fatal(err)
	}
	length := 0.0
	r.march(r.contours[0].Level, func(a, b [2]float64) { length += math.Hypot(a[0]-b[0], a[1]-b[1]) / 10 })
	if want := 2 * math.Pi * math.Sqrt(-2*math.Log(0.1)); math.Abs(length/want-1) > 0.01 {
		t.Errorf("the contour is %g long, not %g", length, want)
	}
}

func TestMapsInAGridShareARange(t *testing.T) {
	panels, _, err := Grid{Panels: []Panel{Map{Values: [][]float64{{1, 2}}}, &Map{Values: [][]float64{{3, 5}}}}}.prepare(false)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range panels {
		if bar := p.(*scene).raster.bar; bar.lo != 1 || bar.hi != 5 {
			t.Errorf("a bar runs from %g to %g", bar.lo, bar.hi)
		}
	}
}

func TestALongPeakIsCountedOnce(t *testing.T) {
	s := globeOf(t, Globe{LogDensity: func(x []float64) float64 { return x[0] - x[1]*x[1]/6e-4 - square(x[2]-x[1]/2)/1.6e-6 }})
	if len(s.spots) != 2 || math.Abs(s.spots[1].mass-1/(1+math.E*math.E)) > 0.01 {
		t.Errorf("the spots are %v", s.spots)
	}
}

package densityest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/sphmc"
)

// The estimate must be a density: by plain quadrature of At, its mass is 1 and
// its boxes and regions have the probabilities that it states.
func TestPointsGiveADensity(t *testing.T) {
	for _, p := range []pattern{patterns[4], {"cap", true, func(r *rand.Rand) (x, y float64) { return near(r, 175, 60, 0.6) }}} {
		x, y := p.simulate(120, 1)
		e := fitPoints(t, x, y, Options2D{Sphere: p.sphere})
		d := e.Model.Domain()
		box := [4]float64{d[0] + 0.6*(d[1]-d[0]), d[1], d[2] + 0.3*(d[3]-d[2]), d[2] + 0.8*(d[3]-d[2])}
		level, area, _ := e.Region(0.5)
		const cells = 80
		var total, boxed, high, highArea float64
		for k := range cells * cells {
			a, b := d[0]+(d[1]-d[0])*(float64(k%cells)+0.5)/cells, d[2]+(d[3]-d[2])*(float64(k/cells)+0.5)/cells
			size := (d[1] - d[0]) * (d[3] - d[2]) / cells / cells
			if p.sphere {
				size *= math.Cos(b*math.Pi/180) * math.Pi * math.Pi / 180 / 180
			}
			density, _, _ := e.At(a, b)
			total, boxed = total+size*density, boxed+size*density*shareIn(box, []float64{a}, []float64{b})
			if density >= level {
				high, highArea = high+size*density, highArea+size
			}
		}
		stated, err := e.Probability(box[0], box[1], box[2], box[3])
		if err != nil || math.Abs(total-1) > 0.005 || math.Abs(boxed-stated.Mean) > 0.005 || math.Abs(high-0.5) > 0.02 || math.Abs(highArea/area-1) > 0.05 {
			t.Errorf("%s: mass %v; box %v, stated %v (%v); half region %v with area %v, stated %v", p.name, total, boxed, stated.Mean, err, high, highArea, area)
		}
		if err := sphmc.CheckGradient(e.Model.Target()); err != nil {
			t.Error(err)
		}
	}
}

func TestBoxesOnTheSphere(t *testing.T) {
	x, y := patterns[6].simulate(600, 1)
	e := fitPoints(t, x, y, Options2D{Sphere: true})
	inf := math.Inf(1)
	// Each box holds one of three equal clusters.
	for _, b := range [][4]float64{{150, -150, -50, 5}, {150, 210, -50, 5}, {-inf, inf, 25, inf}, {28, 32, 8, 12}} {
		if p, err := e.Probability(b[0], b[1], b[2], b[3]); err != nil || math.Abs(p.Mean-1.0/3) > 4*math.Sqrt(2.0/9/600) {
			t.Errorf("the box %v has %+v, %v", b, p, err)
		}
	}
	west, _, _ := e.At(-180, -20)
	if east, _, _ := e.At(180, -20); math.Abs(west/east-1) > 1e-9 || strings.Contains(e.String(), "does not fit") {
		t.Errorf("the date line has the densities %v and %v in\n%v", west, east, e)
	}
}

// A posterior of other data stands for an estimate that has missed a clump.
func TestMisfitOfPointsSaysWhere(t *testing.T) {
	x, y := patterns[0].simulate(500, 1)
	e := fitPoints(t, x, y, Options2D{})
	if misfits := misfitsOf(e.Run.Doubts); misfits != "" {
		t.Fatal(misfits)
	}
	points := e.posterior.Points
	for i := range 40 {
		points[i] = e.posterior.Point(1+0.001*float64(i%7), 5900+0.1*float64(i))
	}
	var box [4]float64
	misfits := misfitsOf(misfits(e.posterior))
	_, err := fmt.Sscanf(misfits, "the estimate does not fit the data in [%g, %g] × [%g, %g]", &box[0], &box[1], &box[2], &box[3])
	if err != nil || box[0] > 1.01 || box[1] < 0.99 || box[1]-box[0] > 0.5 || box[2] > 5905 || box[3] < 5900 {
		t.Errorf("the warning is %q (%v)", misfits, err)
	}
}

func TestRoundedAndRepeatedPoints(t *testing.T) {
	x, y := patterns[0].simulate(400, 1)
	e := fitPoints(t, rounded(slices.Clone(x), 0.5), rounded(slices.Clone(y), 250), Options2D{})
	on, _, _ := e.At(0, 5000)
	if between, _, _ := e.At(0.25, 5125); on > 1.5*between || len(e.Notes) != 2 || strings.Contains(e.String(), "exactly") {
		t.Errorf("the density is %v on the lattice and %v off it, in\n%v", on, between, e)
	}
	for i := range 30 {
		x[i], y[i] = 0, 5000
	}
	if e := fitPoints(t, x, y, Options2D{}); e.Reliable || !strings.Contains(e.String(), "30 of the 400 points are exactly (0, 5000)") {
		t.Error(e)
	}
}

func TestPointsResumeExactly(t *testing.T) {
	x, y := patterns[2].simulate(40, 1)
	var grids []string
	path := filepath.Join(t.TempDir(), "run")
	for _, s := range []sphmc.Settings{{Draws: 40, Checkpoint: path}, {Draws: 80, Checkpoint: path, Workers: 2}, {Draws: 80, Workers: 1}} {
		m, err := New2D(x, y, Options2D{})
		if err != nil {
			t.Fatal(err)
		}
		s.Chains, s.Warmup = 2, 300
		e, err := m.Estimate(t.Context(), nil, s)
		if err != nil {
			t.Fatal(err)
		}
		grids = append(grids, fmt.Sprint(e.At(1, 0)))
	}
	if grids[0] == grids[1] || grids[1] != grids[2] {
		t.Errorf("a short, a resumed and an unbroken run give %q", grids)
	}
}

func TestBadPoints(t *testing.T) {
	x, y := patterns[0].simulate(20, 1)
	for want, err := range map[string]error{
		"but 19 of y":           second(New2D(x, y[1:], Options2D{})),
		"at least 10":           second(New2D(x[:9], y[:9], Options2D{})),
		"index 20 is (NaN":      second(New2D(append(x, math.NaN()), append(y, 1), Options2D{})),
		"longitude comes first": second(New2D(x, y, Options2D{Sphere: true})),
		"outside the domain":    second(New2D(x, y, Options2D{Domain: [4]float64{0, 1, 0, 1}})),
		"takes no domain":       second(New2D(x, x, Options2D{Sphere: true, Domain: [4]float64{0, 1, 0, 1}})),
		"one line":              second(New2D(x, x, Options2D{})),
		"every y is 0":          second(New2D(x, make([]float64, 20), Options2D{})),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}

func second(_ *Model2D, err error) error { return err }

// The first pattern needs a stretched scale, and the second has clusters far narrower than a cell.
func TestGridHoldsTheMassOfThePoints(t *testing.T) {
	far := pattern{name: "far", draw: func(r *rand.Rand) (x, y float64) {
		shift := float64(r.IntN(10) / 9)
		return 5000*shift + r.NormFloat64(), -3000*shift + r.NormFloat64()
	}}
	for _, p := range []pattern{patterns[3], far} {
		const n = 1500
		x, y := p.simulate(n, 1)
		e := fitPoints(t, x, y, Options2D{})
		g, mass := e.Grid(), 0.0
		for _, row := range g.Density {
			mass += floats.Sum(row) * (g.X[1] - g.X[0]) * (g.Y[1] - g.Y[0])
		}
		// Sampling a normal density at two standard deviations errs by up to 1.5% on each axis.
		if want := shareIn(g.Bounds, x, y); math.Abs(mass-want) > 0.03 || misfitsOf(e.Run.Doubts) != "" {
			t.Errorf("%s: the grid holds %v of the mass and %v of the points; misfits %q", p.name, mass, want, misfitsOf(e.Run.Doubts))
		}
	}
}

// Both are densities in the data's units, so a wrong Jacobian would shift every ratio.
func TestStretchedScaleGivesTheTrueDensity(t *testing.T) {
	x, y := patterns[3].simulate(1500, 2)
	e := fitPoints(t, x, y, Options2D{})
	for _, at := range [][2]float64{{0.3, 0.1}, {0.5, 0.5}, {1, 2}, {2, 6}} {
		truth := math.Exp(-at[0]) * distuv.LogNormal{Sigma: 1}.Prob(at[1])
		if density, lower, upper := e.At(at[0], at[1]); math.Abs(density-truth) > upper-lower { // four standard deviations
			t.Errorf("at %v the density is %v (%v to %v), and the truth %v", at, density, lower, upper, truth)
		}
	}
}

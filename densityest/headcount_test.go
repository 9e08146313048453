package densityest

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// The ends are those of R's prop.test.
func TestIntervalOfACount(t *testing.T) {
	for _, c := range [][4]float64{{0, 1000, 0, 0.0047707294}, {39, 800, 0.035331906, 0.06665938}, {12, 12, 0.69874596, 1}, {1, 30, 0.0017424671, 0.19053022}} {
		h := headcount{inside: c[0], n: c[1]}
		p := Probability{Mean: h.share(), Lower: h.share(), Upper: h.share()}
		if h.widen(&p); math.Abs(p.Lower-c[2]) > 1e-8 || math.Abs(p.Upper-c[3]) > 1e-8 {
			t.Errorf("%v: got %v to %v", c, p.Lower, p.Upper)
		}
	}
}

func TestHeadcountOfCellsAndArcs(t *testing.T) {
	var hours []float64
	for h := range 24 {
		hours = append(hours, slices.Repeat([]float64{float64(h)}, 10)...)
	}
	line, circle, inf := mustNew(t, hours, Options{}), mustNew(t, hours, Options{Domain: [2]float64{0, 24}, Periodic: true}), math.Inf(1)
	for _, c := range []struct {
		m                 *Model
		a, b, least, most float64
	}{
		{line, 2.5, 5.5, 30, 30}, {line, 3, 5, 10, 30}, {line, 20.5, inf, 30, 30}, {line, 3.1, 3.2, 0, 10},
		{circle, 21.5, 1.5, 40, 40}, {circle, -2.5, 1.5, 40, 40}, {circle, 45.5, 48, 20, 30}, {circle, 20.5, inf, 30, 40},
	} {
		least, _ := own(c.m).Count(c.a, c.b, 0)
		if most, _ := own(c.m).Count(c.a, c.b, 1); least != c.least || most != c.most {
			t.Errorf("[%v, %v] holds from %v to %v, want %v to %v", c.a, c.b, least, most, c.least, c.most)
		}
	}
}

// The model is of data with no notch, and stands for one that has smoothed it away.
func TestAskedIntervalIsHeldToItsCount(t *testing.T) {
	data := simulate(1000, 1, normal)
	e := briefly(t, mustNew(t, data, Options{}))
	if p, _ := e.Probability(0, math.Inf(1)); !p.Reliable || p.Notes != nil {
		t.Errorf("a half has %+v", p)
	}
	own(e.Model).Sample = mustNew(t, slices.DeleteFunc(data, func(y float64) bool { return math.Abs(y) < 0.03 }), Options{}).sample
	p, _ := e.Probability(-0.03, 0.03)
	if p.Reliable || p.Lower > 0 || p.Upper < p.Mean || p.SD < p.Mean || !strings.Contains(strings.Join(p.Warnings, ""), "holds 0% of the values") {
		t.Errorf("the notch has %+v", p)
	}
}

// A satellite's track ends sharply at its inclination, and any smooth estimate spills over that.
func TestSpillOverAnEdgeIsAMisfit(t *testing.T) {
	track := pattern{draw: func(r *rand.Rand) (x, y float64) {
		return 360*r.Float64() - 180, math.Asin(math.Sin(50*math.Pi/180)*math.Sin(2*math.Pi*r.Float64())) * 180 / math.Pi
	}}
	x, y := track.simulate(1000, 1)
	e := fitPoints(t, x, y, Options2D{Sphere: true})
	if misfits := misfitsOf(e.Run.Doubts); !strings.Contains(misfits, ", 90], which holds 0% of the points") {
		t.Errorf("the misfits are %q", misfits)
	}
	if p, err := e.Probability(-180, 180, 50, 90); err != nil || p.Lower > 0 || !strings.Contains(strings.Join(p.Warnings, ""), "asked about") {
		t.Errorf("the empty cap has %+v, %v", p, err)
	}
}

// No disaster is dated 1900, and both models expect one.
func TestOnlyAFittedModelIsWidened(t *testing.T) {
	paper, _, err := Paper(30)
	if err != nil {
		t.Fatal(err)
	}
	for m, widened := range map[*Model]bool{paper: false, mustNew(t, Coal(), Options{}): true} {
		e, err := m.Estimate(t.Context(), nil, brief2D)
		if err != nil {
			t.Fatal(err)
		}
		if p, _ := e.Probability(1900, 1901); (p.Lower == 0) != widened || (p.Notes != nil) != widened {
			t.Errorf("widened should be %v in %+v", widened, p)
		}
	}
}

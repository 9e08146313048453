package scene

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func labels(s Scale) (labels []string) {
	for _, tick := range s.Marks {
		if tick.Label != "" {
			labels = append(labels, tick.Label)
		}
	}
	return labels
}

func TestTicks(t *testing.T) {
	for _, c := range []struct {
		axis Axis
		want string
	}{
		{Axis{Max: 1}, "0 0.2 0.4 0.6 0.8 1.0"},
		{Axis{Min: -0.3, Max: 0.3}, "−0.3 −0.2 −0.1 0 0.1 0.2 0.3"},
		{Axis{Min: 1851, Max: 1962}, "1860 1880 1900 1920 1940 1960"},
		{Axis{Min: 512000, Max: 512500}, "512000 512100 512200 512300 512400 512500"},
		{Axis{Max: 1e6}, "0 2×10⁵ 4×10⁵ 6×10⁵ 8×10⁵ 10⁶"},
		{Axis{Log: true, Min: 10, Max: 800}, "10 20 50 100 200 500"},
		{Axis{Log: true, Min: 0.001, Max: 10}, "0.001 0.01 0.1 1 10"},
		{Axis{Log: true, Min: 3, Max: 7}, "3 4 5 6 7"},
		{Axis{Log: true, Min: 1e-20, Max: 1}, "10⁻¹⁸ 10⁻¹⁵ 10⁻¹² 10⁻⁹ 10⁻⁶ 10⁻³ 10⁰"},
		{Axis{Dates: true, Min: 1851, Max: 2100}, "1900 1950 2000 2050 2100"},
		{Axis{Dates: true, Min: 2019.9, Max: 2023.6}, "2020 2021 2022 2023"},
		{Axis{Dates: true, Min: 2023.6, Max: 2024.6}, "Sep\n2023 Nov Jan\n2024 Mar May Jul"},
		{Axis{Dates: true, Min: 2024 + 57.5/366, Max: 2024 + 61.5/366}, "28 Feb\n2024 29 Feb 1 Mar 2 Mar"},
		{Axis{Dates: true, Min: 1900 - 15/year, Max: 1900 + 25/year}, "23:59:50\n31 Dec 1899 00:00:00\n1 Jan 1900 00:00:10 00:00:20"},
		{Axis{Dates: true, Min: 2023, Max: 2025, Ticks: []float64{2024.5}}, "2 Jul\n2024"},
		{Axis{Max: 2, Ticks: []float64{1, 2, 3}, TickLabels: []string{"a", "b", "c"}}, "a b"},
	} {
		s, err := newScale(c.axis, emptyExtent(), 5)
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(labels(s), " "); got != c.want {
			t.Errorf("%+v has ticks %q, want %q", c.axis, got, c.want)
		}
	}
}

func TestOpenEndsFitTheData(t *testing.T) {
	data := Extent{lo: 2, hi: 4, tightLo: true, tightHi: true}
	for _, c := range []struct{ min, max, lo, hi float64 }{
		{0, 0, 2, 4}, {0, math.Inf(1), 0, 4}, {math.Inf(-1), 9, 2, 9}, {1, 0, 1, 4}, {0, 9, 0, 9}, {-1, 0, -1, 0},
	} {
		s, err := newScale(Axis{Min: c.min, Max: c.max}, data, 5)
		if err != nil || s.Lo != c.lo || s.Hi != c.hi {
			t.Errorf("Min %g and Max %g give [%g, %g], %v; want [%g, %g]", c.min, c.max, s.Lo, s.Hi, err, c.lo, c.hi)
		}
	}
}

// Whatever the size and spread of the data, the axis holds them and has labels.
func TestScalesOfRandomData(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		axis := Axis{Log: rng.IntN(2) == 0}
		a := math.Pow(10, 200*rng.Float64()-100)
		b := a * (1 + math.Pow(10, 20*rng.Float64()-10))
		data := emptyExtent()
		data.add(axis, false, a, b)
		s, err := newScale(axis, data, 5)
		if err != nil || len(labels(s)) < 2 || s.Lo >= axis.coord(a) || s.Hi <= axis.coord(b) {
			t.Fatalf("[%g, %g] gives %+v, %v", a, b, s, err)
		}
	}
}

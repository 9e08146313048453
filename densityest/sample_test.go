package densityest

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/sphmc"
)

// heaped rounds half of its values to 5, and the rest to 1.
func heaped(r *rand.Rand) float64 {
	unit := float64(1 + 4*r.IntN(2))
	return unit * math.Round((70+12*r.NormFloat64())/unit)
}

func TestRounding(t *testing.T) {
	mixed := func(sd float64, units ...float64) func(*rand.Rand) float64 {
		return func(r *rand.Rand) float64 {
			unit := units[r.IntN(len(units))]
			return unit * math.Round(sd*r.NormFloat64()/unit)
		}
	}
	for name, c := range map[string]struct {
		draw     func(*rand.Rand) float64
		rounding float64
		heaped   bool
		atoms    int
	}{
		"none":             {draw: normal},
		"tenths":           {mixed(1, 0.1), 0.1, false, 0},
		"differences":      {func(r *rand.Rand) float64 { return (50 + mixed(2, 0.1)(r)) - (50 + mixed(2, 0.1)(r)) }, 0.1, false, 0},
		"single precision": {func(r *rand.Rand) float64 { return float64(float32(mixed(2, 0.1)(r)) - float32(mixed(2, 0.1)(r))) }, 0.1, false, 0},
		"fives":            {heaped, 5, true, 0},
		"fives and tens":   {mixed(30, 1, 5, 10), 10, true, 0},
		"quarter hours":    {mixed(60, 1, 1, 1, 15), 15, true, 0},
		"mostly tens":      {mixed(30, 1, 10, 10, 10, 10, 10, 10, 10, 10), 10, true, 0},
		"some whole":       {mixed(4, 1e-9, 1), 1, true, 0},
		"peaks at tens":    {func(r *rand.Rand) float64 { return 10*float64(r.IntN(9)) + mixed(1, 1)(r) }, 1, false, 0},
		"clumps": {func(r *rand.Rand) float64 {
			return math.Round(100 * rand.New(rand.NewPCG(r.Uint64N(400), 0)).Float64())
		}, 1, false, 0},
		"zero-inflated": {func(r *rand.Rand) float64 { return float64(min(1, r.IntN(30))) * r.ExpFloat64() }, 0, false, 1},
		"capped":        {func(r *rand.Rand) float64 { return min(10, mixed(10, 0.1)(r)) }, 0.1, false, 1},
	} {
		s := rounding.NewSample(rounding.Tally(simulate(3000, 1, c.draw), nil, false), [2]float64{math.Inf(-1), math.Inf(1)}, 0, false)
		if math.Abs(s.Width-c.rounding) > 1e-4*c.rounding || s.Heap > 0 != c.heaped || len(s.Atoms) != c.atoms || s.N != 3000 {
			t.Errorf("%s: rounding %v, heaps %v, point masses %v, n %v", name, s.Width, s.Heap, s.Atoms, s.N)
		}
	}
}

func TestCellsFollowSignificantDigits(t *testing.T) {
	data := simulate(20_000, 1, func(r *rand.Rand) float64 {
		y, _ := strconv.ParseFloat(strconv.FormatFloat(10*math.Exp(r.NormFloat64()), 'g', 2, 64), 64)
		return y
	})
	s := mustNew(t, append(data, -999, -999), Options{}).sample
	want := map[float64]float64{5: 0.1, 9.9: 0.1, 10: 0.55, 11: 1, 50: 1}
	if outlier := s.Cells[0]; s.Heap > 0 || outlier.Hi-outlier.Lo > 1 {
		t.Errorf("heaps at %v, and the outlier's cell is %+v", s.Heap, outlier)
	}
	for _, c := range s.Cells {
		if width, ok := want[c.Value]; ok && math.Abs(c.Hi-c.Lo-width) > 1e-9 {
			t.Errorf("%v has the cell [%v, %v], want a width of %v", c.Value, c.Lo, c.Hi, width)
		}
	}
}

// With heaps two units apart, the value after a missing neighbour is the next heap.
func TestAPreferenceForEvenValues(t *testing.T) {
	for _, share := range []float64{0.6, 0.9} {
		m := mustNew(t, simulate(400, 1, func(r *rand.Rand) float64 {
			y := 170 + 20*r.NormFloat64()
			if r.Float64() < share {
				return 50 * math.Round(y/2)
			}
			return 25 * math.Round(y)
		}), Options{})
		if m.sample.Heap != 50 {
			t.Errorf("with a share of %v on even values, the heaps are at %v", share, m.sample.Heap)
		}
	}
}

func TestHeapsInATailSpareTheBulk(t *testing.T) {
	data := simulate(20_000, 1, func(r *rand.Rand) float64 {
		y, unit := 8*math.Exp(1.3*r.NormFloat64()), 1.0
		if y > 150 && r.IntN(2) == 0 {
			unit = 50
		} else if y > 12 && r.IntN(2) == 0 {
			unit = 5
		}
		return unit * math.Round(y/unit)
	})
	m := mustNew(t, data, Options{})
	if s := m.sample; s.Heap != 50 || s.Width != 5 {
		t.Errorf("heaps at %v, and cells of %v", s.Heap, s.Width)
	}
	checkCurve(t, briefly(t, m), 8, 300, distuv.LogNormal{Mu: math.Log(8), Sigma: 1.3}.Prob)
}

func TestRoundingHidesFineDetail(t *testing.T) {
	data := simulate(20_000, 1, normal)
	for i := range 90 {
		data[i] = 0.4321
	}
	e, err := mustNew(t, data, Options{Dim: 24}).Estimate(t.Context(), sphmc.HMC{}, sphmc.Settings{Chains: 1, Warmup: 200, Draws: 200})
	if err != nil {
		t.Fatal(err)
	}
	if misfitsOf(e.Run.Doubts) == "" {
		t.Error("the clump passes")
	}
	checkCurve(t, briefly(t, mustNew(t, data, Options{Rounding: 1})), -3, -0.5, distuv.UnitNormal.Prob)
	if m := mustNew(t, data, Options{Rounding: 1e6}); m.dataDoubts() == nil {
		t.Error("a single cell passes")
	}
}

func TestHistogram(t *testing.T) {
	for name, c := range map[string]struct {
		data         []float64
		log, cropped bool
	}{
		"normal":      {data: simulate(500, 1, normal)},
		"exponential": {data: simulate(500, 1, exponential)},
		"rounded":     {data: rounded(simulate(500, 1, normal), 0.5)},
		"log-normal":  {data: simulate(500, 1, func(r *rand.Rand) float64 { return math.Exp(2 * r.NormFloat64()) }), log: true},
		"outlier":     {data: append(simulate(500, 1, normal), 1e4), cropped: true},
	} {
		h := mustNew(t, c.data, Options{}).Histogram()
		if h.Log != c.log || h.Outside > 0 != c.cropped {
			t.Errorf("%s: log %t, outside %v", name, h.Log, h.Outside)
		}
		for i, density := range h.Density {
			count := 0.0
			for _, y := range c.data {
				if h.Edges[i] < y && y <= h.Edges[i+1] {
					count++
				}
			}
			if got := density * (h.Edges[i+1] - h.Edges[i]) * float64(len(c.data)); math.Abs(got-count) > 1e-6 {
				t.Errorf("%s: bin %d holds %v, want %v", name, i, got, count)
			}
		}
	}
}

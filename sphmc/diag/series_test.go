package diag

import (
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"testing"
)

func TestAutocorrelationMatchesDefinition(t *testing.T) {
	for _, tc := range []struct {
		n, maxLag int
		rho       float64
	}{{2, 1, 0}, {17, 16, -0.5}, {5000, 100, 0.5}, {5000, 100, 0.999}, {1281, 1280, 0.9}} {
		x := ar1(6, 1, tc.n, tc.rho)[0]
		mean := 0.0
		for _, v := range x {
			mean += v / float64(tc.n)
		}
		sum := func(lag int) (s float64) {
			for i, v := range x[lag:] {
				s += (x[i] - mean) * (v - mean)
			}
			return s
		}
		got := Autocorrelation(x, tc.maxLag)
		for lag := range tc.maxLag + 1 {
			if want := sum(lag) / sum(0); !(math.Abs(got[lag]-want) < 1e-12) {
				t.Fatalf("%+v: lag %d is %v, want %v", tc, lag, got[lag], want)
			}
		}
	}
}

func same(x, y []float64) bool {
	return slices.EqualFunc(x, y, func(a, b float64) bool { return near(a, b, 1e-14) })
}

func TestAutocorrelationUndefined(t *testing.T) {
	nan := math.NaN()
	for _, tc := range []struct{ x, want []float64 }{
		{nil, []float64{nan}},
		{[]float64{1, 2}, nil},
		{[]float64{0.1, 0.1, 0.1}, []float64{nan, nan}},
		{[]float64{1, math.Inf(1)}, []float64{nan, nan}},
		{[]float64{1e200, 2e200}, []float64{1, -0.5, nan}},
	} {
		if got := Autocorrelation(tc.x, len(tc.want)-1); !same(got, tc.want) {
			t.Errorf("Autocorrelation(%v) = %v, want %v", tc.x, got, tc.want)
		}
	}
}

func TestRanksMatchCounting(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 0))
	special := []float64{0, math.Copysign(0, -1), 5e-324, -5e-324, math.Inf(1), math.Inf(-1), 1}
	for name, draw := range map[string]func() float64{
		"normal":   rng.NormFloat64,
		"ties":     func() float64 { return float64(rng.IntN(9) - 4) },
		"any bits": func() float64 { return math.Float64frombits(rng.Uint64() &^ (1 << 52)) },
		"last bit": func() float64 { return 1 + 0x1p-52*float64(rng.IntN(5000)) },
		"special":  func() float64 { return special[rng.IntN(len(special))] },
	} {
		for _, n := range []int{1, 33, 20_000} {
			x := make([]float64, n)
			for i := range x {
				x[i] = draw()
			}
			sorted := slices.Sorted(slices.Values(x))
			for i, got := range slices.Concat(Ranks([][]float64{x[:n/3], x[n/3:]})...) {
				below := sort.SearchFloat64s(sorted, x[i])
				upTo := sort.Search(n, func(j int) bool { return sorted[j] > x[i] })
				if want := float64(below+1+upTo) / 2; got != want {
					t.Fatalf("%s, n = %d: rank of %v is %v, want %v", name, n, x[i], got, want)
				}
			}
		}
	}
}

func TestRanksLeaveOutNaN(t *testing.T) {
	nan := math.NaN()
	got := Ranks([][]float64{{2, nan, 2}, {}, {1}})
	if !slices.EqualFunc(got, [][]float64{{2.5, nan, 2.5}, {}, {1}}, same) {
		t.Errorf("got %v", got)
	}
}

func TestRMSJD(t *testing.T) {
	for _, tc := range []struct {
		states [][]float64
		want   float64
	}{
		{[][]float64{{1, 0}, {-1, 0}}, math.Pi},
		{[][]float64{{1, 0}, {1, 1e-12}}, 1e-12},
		{[][]float64{{0.6, 0.8}, {0.6, 0.8}, {-0.8, 0.6}}, math.Pi / math.Sqrt(8)},
		{nil, math.NaN()},
		{[][]float64{{1, 0}}, math.NaN()},
		{[][]float64{{1, 0}, {1}}, math.NaN()},
	} {
		if got := RMSJD(tc.states); !near(got, tc.want, 1e-14) {
			t.Errorf("RMSJD(%v) = %v, want %v", tc.states, got, tc.want)
		}
	}
}

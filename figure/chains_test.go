package figure_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/figure"
)

var chainPlots = map[string]func(string, [][]float64) figure.Plot{
	"trace": figure.Trace, "autocorrelation": figure.Autocorrelation, "histogram": figure.Histogram, "rank": figure.Rank,
}

func TestTraceKeepsExcursionsAndGaps(t *testing.T) {
	chains := ar1(1, 1_000_000, 0.5)
	chains[0][123_456], chains[0][123_457], chains[0][700_000] = 50, -50, math.NaN()
	s := figure.Trace("x", chains).Series[0]
	if len(s.X) > 1000 || !slices.IsSorted(s.X) {
		t.Errorf("%d points, sorted: %t", len(s.X), slices.IsSorted(s.X))
	}
	if i := slices.Index(s.Y, 50); i < 0 || s.X[i] != 123_457 || s.Y[i+1] != -50 {
		t.Error("the excursion is lost")
	}
	if !slices.ContainsFunc(s.Y, math.IsNaN) {
		t.Error("the gap is lost")
	}
}

func TestAutocorrelationFollowsAR1(t *testing.T) {
	const n, rho = 50_000, 0.9
	s := figure.Autocorrelation("x", ar1(1, n, rho)).Series[0]
	se := math.Sqrt((1 + rho*rho) / (1 - rho*rho) / n) // Bartlett's, at long lags
	for i, lag := range s.X {
		if want := math.Pow(rho, lag); math.Abs(s.Y[i]-want) > 4*se {
			t.Errorf("lag %g: %g, want %g", lag, s.Y[i], want)
		}
	}
	if last := slices.Max(s.X); math.Pow(rho, last) > 0.05 {
		t.Errorf("the plot stops at lag %g, before the correlation has faded", last)
	}
}

func TestHistogramIsADensity(t *testing.T) {
	p := figure.Histogram("x", [][]float64{{0, 1, 1, math.NaN()}, {1, 3, 3, 7, 8}})
	s := p.Series[0]
	if !slices.Equal(s.X, []float64{0, 2, 4, 6, 8}) || !slices.Equal(s.Y, []float64{0.25, 0.125, 0, 0.125}) {
		t.Errorf("edges %v, heights %v", s.X, s.Y)
	}
	if !strings.Contains(p.Title, "1 of 9") {
		t.Errorf("the title %q hides the NaN", p.Title)
	}
}

func TestRankSeparatesChainsThatHaveNotMixed(t *testing.T) {
	chains := ar1(2, 1000, 0)
	for i := range chains[1] {
		chains[1][i] += 100
	}
	for c, s := range figure.Rank("x", chains).Series[:2] {
		for bin, got := range s.Y {
			want := 0.0
			if bin/10 == c {
				want = 2
			}
			if math.Abs(got-want) > 1e-12 {
				t.Errorf("chain %d, bin %d: %g, want %g", c+1, bin, got, want)
			}
		}
	}
}

func TestRanksFillTheirAxis(t *testing.T) {
	p := figure.Rank("x", ar1(2, 10_000, 0))
	y := slices.Concat(p.Series[0].Y, p.Series[1].Y)
	lo, hi := slices.Min(y), slices.Max(y)
	if lo < p.Y.Min || hi > p.Y.Max || (hi-lo)/(p.Y.Max-p.Y.Min) < 0.6 {
		t.Errorf("densities from %g to %g are on an axis from %g to %g", lo, hi, p.Y.Min, p.Y.Max)
	}
}

func TestDegenerateChains(t *testing.T) {
	for name, plot := range chainPlots {
		for _, chains := range [][][]float64{{{1}}, {{2, 2, 2}, {2, 2, 2}}, {{1, 2, 3}, {}}, {{1, math.NaN(), math.Inf(1), 2}}} {
			if err := plot("x", chains).Save(t.TempDir() + "/p.svg"); err != nil {
				t.Errorf("%s of %v: %v", name, chains, err)
			}
		}
		if got := plot("x", nil).HTML(); !strings.Contains(got, "no series") {
			t.Errorf("%s of no chains gives %.200s", name, got)
		}
	}
	if name := figure.Autocorrelation("x", [][]float64{{2, 2, 2, 2}}).Series[0].Name; !strings.Contains(name, "undefined") {
		t.Errorf("a frozen chain is listed as %q", name)
	}
}

func BenchmarkFourMillionDraws(b *testing.B) {
	chains := ar1(4, 1_000_000, 0.99)
	for name, plot := range chainPlots {
		b.Run(name, func(b *testing.B) {
			var fragment string
			for b.Loop() {
				fragment = plot("x", chains).HTML()
			}
			b.ReportMetric(float64(len(fragment))/1000, "kB")
		})
	}
}

package figure

import (
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/figure/internal/scene"
	"github.com/spheremc/spheremc/sphmc/diag"
)

func chainSeries(c int, style Style, x, y []float64) Series {
	return Series{Name: fmt.Sprintf("chain %d", c+1), Style: style, Colour: nthColour(c), X: x, Y: y}
}

// Trace plots each chain's draws of the named quantity in order. A long chain
// is cut into stretches, of which only the lowest and highest draws are kept,
// so that the plot stays small and no excursion is lost.
func Trace(name string, chains [][]float64) Plot {
	p := Plot{Title: "Trace of " + name, X: Axis{Label: "draw"}, Y: Axis{Label: name}, Height: 320}
	for c, draws := range chains {
		x, y := decimate(draws, max(50, 600/max(2, len(chains))))
		p.Series = append(p.Series, chainSeries(c, Line, x, y))
		if len(draws) > 1 {
			p.X.Max = max(p.X.Max, float64(len(draws)))
		}
	}
	return p
}

// decimate keeps, from each of n stretches, the extremes and the first draw
// that is not finite, with their positions counted from 1.
func decimate(draws []float64, n int) (x, y []float64) {
	length := 1
	if len(draws) > 2*n {
		length = (len(draws) + n - 1) / n
	}
	for start := 0; start < len(draws); start += length {
		low, high, gap := -1, -1, -1
		for i := start; i < min(start+length, len(draws)); i++ {
			switch v := draws[i]; {
			case !scene.Finite(v):
				if gap < 0 {
					gap = i
				}
			case low < 0:
				low, high = i, i
			case v < draws[low]:
				low = i
			case v >= draws[high]:
				high = i
			}
		}
		kept := []int{low, high, gap}
		slices.Sort(kept)
		for _, i := range slices.Compact(kept) {
			if i >= 0 {
				x, y = append(x, float64(i+1)), append(y, draws[i])
			}
		}
	}
	return x, y
}

// Autocorrelation plots each chain's autocorrelation against the lag, to twice
// the lag at which the slowest falls to 0.05, or to half the chain's length.
func Autocorrelation(name string, chains [][]float64) Plot {
	p := Plot{Title: "Autocorrelation of " + name, X: Axis{Label: "lag"}, Y: Axis{Label: "autocorrelation"}, Height: 320}
	correlations, lags := make([][]float64, len(chains)), 20
	for c, draws := range chains {
		rho := diag.Autocorrelation(draws, len(draws)/2)
		if faded := slices.IndexFunc(rho, func(r float64) bool { return !(r > 0.05) }); faded >= 0 {
			lags = max(lags, 2*faded)
		} else {
			lags = max(lags, len(rho))
		}
		correlations[c] = rho
	}
	for c, rho := range correlations {
		s := chainSeries(c, Line, nil, nil)
		for lag := 0; lag <= lags && lag < len(rho); lag += (lags + 149) / 150 {
			s.X, s.Y = append(s.X, float64(lag)), append(s.Y, rho[lag])
		}
		if !slices.ContainsFunc(s.Y, scene.Finite) {
			s.Name += " (undefined)"
		}
		p.Series = append(p.Series, s)
	}
	if len(chains) > 0 {
		p.Series = append(p.Series, Series{Style: Horizontal, Y: []float64{0}})
	}
	return p
}

// Histogram plots the draws of all chains together, scaled as a density. The
// title counts any draws that are left out because they are not finite.
func Histogram(name string, chains [][]float64) Plot {
	p := Plot{Title: "Histogram of " + name, X: Axis{Label: name}, Y: Axis{Label: "density"}, Height: 320}
	pooled := slices.Concat(chains...)
	total := len(pooled)
	pooled = slices.DeleteFunc(pooled, func(v float64) bool { return !scene.Finite(v) })
	if len(pooled) < total {
		p.Title += fmt.Sprintf(" (%d of %d draws are not finite)", total-len(pooled), total)
	}
	if len(pooled) == 0 {
		return p
	}
	bins := min(int(math.Ceil(2*math.Cbrt(float64(len(pooled))))), 60) // Rice's rule
	lo, hi := scene.Tight(slices.Min(pooled), slices.Max(pooled)).Padded()
	if slices.Min(pooled) > lo {
		bins = 21 // the draws are all equal, and belong in the middle
	}
	edges, density := binned(pooled, lo, hi, bins)
	p.Series = []Series{{Style: Bars, X: edges, Y: density}}
	return p
}

// binned estimates a density on [lo, hi] with equal bins.
func binned(values []float64, lo, hi float64, bins int) (edges, density []float64) {
	for i := range bins + 1 {
		edges = append(edges, scene.Lerp(lo, hi, float64(i)/float64(bins)))
	}
	density = make([]float64, bins)
	for _, v := range values {
		if u := (v - lo) / (hi - lo); u >= 0 && u <= 1 {
			density[min(int(u*float64(bins)), bins-1)]++
		}
	}
	for i := range density {
		density[i] *= float64(bins) / (hi - lo) / float64(len(values))
	}
	return edges, density
}

// Rank plots, for each chain, a histogram of its draws' ranks among those of
// all chains. Chains that have mixed are all flat, at 1. The axis is fitted
// round 1, so read its numbers before its shape.
func Rank(name string, chains [][]float64) Plot {
	p := Plot{
		Title: "Ranks of " + name, Height: 320,
		X: Axis{Label: "rank among all chains, as a fraction"}, Y: Axis{Label: "density"},
	}
	total := 0
	for _, draws := range chains {
		total += len(draws)
	}
	if total == 0 {
		return p
	}
	reach := 0.01
	for c, ranks := range diag.Ranks(chains) {
		edges, density := binned(ranks, 0.5, float64(total)+0.5, 20)
		for i := range edges {
			edges[i] = float64(i) / float64(len(density))
		}
		for i := range density {
			density[i] *= float64(total)
		}
		s := chainSeries(c, Steps, edges, density)
		if len(ranks) == 0 || slices.ContainsFunc(ranks, math.IsNaN) {
			s.Name, s.Y = s.Name+" (undefined)", scene.NaNs(len(density))
		}
		for _, y := range s.Y {
			if scene.Finite(y) {
				reach = max(reach, 1.15*math.Abs(y-1))
			}
		}
		p.Series = append(p.Series, s)
	}
	p.Y.Min, p.Y.Max = max(0, 1-reach), 1+reach
	p.Series = append(p.Series, Series{Name: "uniform", Style: Horizontal, Dashed: true, Y: []float64{1}})
	return p
}

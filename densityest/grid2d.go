package densityest

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/densityest/internal/surface"
)

// A Grid holds the posterior of a density on equal cells. Density[j][i] is that of
// the cell whose centre is (X[i], Y[j]).
type Grid struct {
	Bounds                    [4]float64 // of the cells together
	X, Y                      []float64
	Density, SD, Lower, Upper [][]float64
}

// Grid covers the domain, less any part so remote that it would hide the rest; on
// the sphere, it covers the data. Detail that is finer than a cell is spread over
// it, so that no mass falls between the points.
func (e *Estimate2D) Grid() Grid {
	g, cells := Grid{Bounds: e.Model.window()}, [2]int{128, 128}
	if width, height := g.Bounds[1]-g.Bounds[0], g.Bounds[3]-g.Bounds[2]; e.Model.opts.Sphere && width >= 2*height {
		cells = [2]int{180, 90}
	}
	for i, centres := range []*[]float64{&g.X, &g.Y} {
		lo, hi := g.Bounds[2*i], g.Bounds[2*i+1]
		for k := range cells[i] {
			*centres = append(*centres, lo+(hi-lo)*(float64(k)+0.5)/float64(cells[i]))
		}
	}
	for _, row := range e.posterior.OnGrid(g.X, g.Y) {
		var mean, sd, lower, upper []float64
		for _, v := range row {
			mean, sd, lower, upper = append(mean, v.Mean), append(sd, v.SD), append(lower, v.Lower), append(upper, v.Upper)
		}
		g.Density, g.SD, g.Lower, g.Upper = append(g.Density, mean), append(g.SD, sd), append(g.Lower, lower), append(g.Upper, upper)
	}
	return g
}

func (m *Model2D) window() [4]float64 {
	const tail, remote, margin = 0.01, 0.75, 0.15
	w := m.Domain()
	for i, values := range m.data {
		sorted := slices.Sorted(slices.Values(values))
		if m.opts.Sphere && i == 0 {
			sorted = unwound(sorted)
		}
		lo, hi, room := rounding.Quantile(sorted, tail), rounding.Quantile(sorted, 1-tail), remote
		if m.opts.Sphere {
			lo, hi, room = sorted[0], sorted[len(sorted)-1], margin
		}
		if lo == hi {
			continue
		}
		lo, hi = rounding.Tidy(lo-room*(hi-lo), (hi-lo)/20), rounding.Tidy(hi+room*(hi-lo), (hi-lo)/20)
		switch {
		case !m.opts.Sphere || i == 1:
			w[2*i], w[2*i+1] = max(w[2*i], lo), min(w[2*i+1], hi)
		case hi-lo < 360:
			w[0], w[1] = lo, hi
		}
	}
	return w
}

// unwound returns sorted longitudes from the far side of their widest gap, which
// may take them past 180.
func unwound(longitudes []float64) []float64 {
	start, widest := longitudes[0], longitudes[0]+360-longitudes[len(longitudes)-1]
	for k, x := range longitudes[1:] {
		if gap := math.Mod(x-longitudes[k], 360); gap > widest {
			start, widest = x, gap
		}
	}
	for k, x := range longitudes {
		longitudes[k] = surface.East(start, x)
	}
	slices.Sort(longitudes)
	return longitudes
}

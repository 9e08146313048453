package densityest

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Histogram shows a model's data on the scale of its density.
type Histogram struct {
	// Edges bound the bins, which are narrower under sharp peaks. They leave out
	// values so remote that they would hide the rest.
	Edges []float64

	Density []float64 // the share of the data in each bin, over its width
	Outside float64   // the share of the data that no bin holds

	// Log says that the data are so skewed that they need a logarithmic axis, to
	// which the bins are suited.
	Log bool
}

// Histogram returns that of the data, with their counts or weights. A rounded
// value is spread over its cell.
func (m *Model) Histogram() Histogram {
	s := m.sample
	low, middle, high := s.quantile(0.01), s.quantile(0.5), s.quantile(0.99)
	h := Histogram{Log: !m.periodic && s.cells[0].lo >= 0 && low > 0 && high > 30*low && high-middle > 12*(middle-low)}
	to, from := func(y float64) float64 { return y }, func(u float64) float64 { return u }
	if h.Log {
		to, from = math.Log, math.Exp
	}
	countTo := s.countTo
	if period := m.domain[1] - m.domain[0]; m.periodic { // cells may reach over its ends
		countTo = func(y float64) float64 { return s.countTo(y-period) + s.countTo(y) + s.countTo(y+period) }
	}

	edges := m.evenEdges(to, h.Log)
	var add func(lo, hi float64)
	add = func(lo, hi float64) {
		const mostOfAxis, fewest = 0.08, 8
		count := countTo(from(hi)) - countTo(from(lo))
		if mid := (lo + hi) / 2; count >= max(fewest, 3*math.Sqrt(s.n)/2) && m.axis.unit(from(hi))-m.axis.unit(from(lo)) > mostOfAxis*2 && from(mid)-from(lo) > 0.99*s.rounding && hi-lo > (edges[1]-edges[0])/1000 {
			add(lo, mid)
			add(mid, hi)
			return
		}
		h.Edges, h.Density = append(h.Edges, from(hi)), append(h.Density, count/s.n/(from(hi)-from(lo)))
	}
	h.Edges = []float64{from(edges[0])}
	for i := range edges[1:] {
		add(edges[i], edges[i+1])
	}
	if outside := 1 - (countTo(h.Edges[len(h.Density)])-countTo(h.Edges[0]))/s.n; outside > 1e-12 {
		h.Outside = outside
	}
	return h
}

// evenEdges returns those of Freedman and Diaconis's rule on the given scale, in
// whole rounding cells if that is the data's own.
func (m *Model) evenEdges(to func(float64) float64, log bool) []float64 {
	const fewest, most, remote = 8, 100, 2.5
	s := m.sample
	lo, hi := to(s.cells[0].lo), to(s.cells[len(s.cells)-1].hi)
	first, last := to(s.quantile(0.02)), to(s.quantile(0.98))
	if reach := remote * (last - first); reach > 0 {
		lo, hi = max(lo, first-reach), min(hi, last+reach)
	}
	if log && s.cells[0].lo == 0 {
		lo = max(lo, to(s.quantile(0.01)))
	}
	if m.periodic || lo == hi {
		lo, hi = m.domain[0], m.domain[1]
	}
	width := 2 * (to(s.quantile(0.75)) - to(s.quantile(0.25))) / math.Cbrt(s.n)
	bins := math.Ceil(max(fewest, min(most, max(math.Sqrt(s.n), (hi-lo)/(width+1e-300)))))
	if s.rounding == 0 || log || m.periodic {
		pad := (hi - lo) * 1e-9 // so that the first bin holds the least datum
		return floats.Span(make([]float64, int(bins)+1), lo-pad, hi+pad)
	}
	width = s.rounding * max(1, math.Round((hi-lo)/bins/s.rounding))
	anchor := s.cells[len(s.cells)/2].value + s.rounding/2
	edges := []float64{lo}
	for k := math.Floor((lo-anchor)/width+0.01) + 1; anchor+k*width < hi-width/100; k++ {
		edges = append(edges, anchor+k*width)
	}
	return append(edges, hi)
}

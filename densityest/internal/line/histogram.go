package line

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A Histogram is that of package densityest.
type Histogram struct {
	Edges, Density []float64
	Outside        float64
	Log            bool
}

// Histogram returns that of the sample.
func (m *Model) Histogram() Histogram {
	s := m.Sample
	low, middle, high := s.Quantile(0.01), s.Quantile(0.5), s.Quantile(0.99)
	h := Histogram{Log: !m.Periodic && s.Cells[0].Lo >= 0 && low > 0 && high > 30*low && high-middle > 12*(middle-low)}
	to, from := func(y float64) float64 { return y }, func(u float64) float64 { return u }
	if h.Log {
		to, from = math.Log, math.Exp
	}
	countTo := s.CountTo
	if period := m.Domain[1] - m.Domain[0]; m.Periodic { // cells may reach over its ends
		countTo = func(y float64) float64 { return s.CountTo(y-period) + s.CountTo(y) + s.CountTo(y+period) }
	}

	edges := m.evenEdges(to, h.Log)
	var add func(lo, hi float64)
	add = func(lo, hi float64) {
		const mostOfAxis, fewest = 0.08, 8
		count := countTo(from(hi)) - countTo(from(lo))
		if mid := (lo + hi) / 2; count >= max(fewest, 3*math.Sqrt(s.N)/2) && m.Axis.Unit(from(hi))-m.Axis.Unit(from(lo)) > mostOfAxis*2 && from(mid)-from(lo) > 0.99*s.Width && hi-lo > (edges[1]-edges[0])/1000 {
			add(lo, mid)
			add(mid, hi)
			return
		}
		h.Edges, h.Density = append(h.Edges, from(hi)), append(h.Density, count/s.N/(from(hi)-from(lo)))
	}
	h.Edges = []float64{from(edges[0])}
	for i := range edges[1:] {
		add(edges[i], edges[i+1])
	}
	if outside := 1 - (countTo(h.Edges[len(h.Density)])-countTo(h.Edges[0]))/s.N; outside > 1e-12 {
		h.Outside = outside
	}
	return h
}

// evenEdges returns those of Freedman and Diaconis's rule on the given scale, in
// whole rounding cells if that is the data's own.
func (m *Model) evenEdges(to func(float64) float64, log bool) []float64 {
	const fewest, most, remote = 8, 100, 2.5
	s := m.Sample
	lo, hi := to(s.Cells[0].Lo), to(s.Cells[len(s.Cells)-1].Hi)
	first, last := to(s.Quantile(0.02)), to(s.Quantile(0.98))
	if reach := remote * (last - first); reach > 0 {
		lo, hi = max(lo, first-reach), min(hi, last+reach)
	}
	if log && s.Cells[0].Lo == 0 {
		lo = max(lo, to(s.Quantile(0.01)))
	}
	if m.Periodic || lo == hi {
		lo, hi = m.Domain[0], m.Domain[1]
	}
	width := 2 * (to(s.Quantile(0.75)) - to(s.Quantile(0.25))) / math.Cbrt(s.N)
	bins := math.Ceil(max(fewest, min(most, max(math.Sqrt(s.N), (hi-lo)/(width+1e-300)))))
	if s.Width == 0 || log || m.Periodic {
		pad := (hi - lo) * 1e-9 // so that the first bin holds the least datum
		return floats.Span(make([]float64, int(bins)+1), lo-pad, hi+pad)
	}
	width = s.Width * max(1, math.Round((hi-lo)/bins/s.Width))
	anchor := s.Cells[len(s.Cells)/2].Value + s.Width/2
	edges := []float64{lo}
	for k := math.Floor((lo-anchor)/width+0.01) + 1; anchor+k*width < hi-width/100; k++ {
		edges = append(edges, anchor+k*width)
	}
	return append(edges, hi)
}

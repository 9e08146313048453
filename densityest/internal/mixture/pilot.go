// Package mixture fits normal mixtures to data on a line or a circle. The best few
// make a pilot estimate of the density, and a warp of the axis that suits it.
package mixture

import (
	"cmp"
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
)

// A Pilot is a quick fit to the data, which lays out the axis and centres the
// prior. It is an average of the few mixtures that describe the data best.
type Pilot []candidate

type candidate struct {
	mixture
	score float64 // the log-likelihood, less a cost for each parameter
	Share float64 // in the average
}

const (
	maxComponents = 40
	parameterCost = 0.55 // times log n: about Schwarz's
	screening     = 6    // steps that show which start is the most promising
	converging    = 80   // steps for that one
)

// A lineage is a sequence of mixtures on one frame, each with a component more.
type lineage struct {
	*fitter
	cost    float64 // of a parameter
	spread  float64 // of the data on the frame
	members []candidate
}

// NewPilot fits one to the sample.
func NewPilot(s *rounding.Sample, domain [2]float64, periodic bool) Pilot {
	groups, scales := s.Groups(), []stretch{nil}
	if !periodic {
		scales = append(scales, stretches(s, domain)...)
	}
	var lineages []*lineage
	for _, scale := range scales {
		l := &lineage{fitter: newFitter(newFrame(scale, domain, periodic), groups), cost: max(1.5, parameterCost*math.Log(s.N))}
		l.spread = l.summary(l.groups).sd
		l.begin()
		l.grow(3)
		lineages = append(lineages, l)
	}
	// Only the data's own scale and the best stretch go on.
	slices.SortStableFunc(lineages[1:], func(a, b *lineage) int { return cmp.Compare(b.best(), a.best()) })
	var all Pilot
	for i, l := range lineages {
		if i < 2 {
			l.grow(maxComponents)
		}
		all = append(all, l.members...)
	}
	return all.shortlist(s.N)
}

// shortlist keeps the best few, with shares that fall off with their scores.
func (p Pilot) shortlist(n float64) Pilot {
	const most, leastShare, temperature = 5, 0.05, 1.5
	// A component that holds no datum only repeats the mixture without it.
	p = slices.DeleteFunc(p, func(c candidate) bool {
		return slices.ContainsFunc(c.components, func(part component) bool { return part.weight*n < 0.5 })
	})
	slices.SortStableFunc(p, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	var kept Pilot
	var sum float64
	for _, c := range p[:min(len(p), most)] {
		if c.Share = math.Exp((c.score - p[0].score) / temperature); c.Share >= leastShare || len(kept) == 0 {
			kept, sum = append(kept, c), sum+c.Share
		}
	}
	for i := range kept {
		kept[i].Share /= sum
	}
	return kept
}

func (l *lineage) best() float64 {
	return slices.MaxFunc(l.members, func(a, b candidate) int { return cmp.Compare(a.score, b.score) }).score
}

func (l *lineage) add(start []component) {
	m, logLikelihood := l.refine(start, converging)
	l.members = append(l.members, candidate{mixture: m, score: logLikelihood - l.penalty(m)})
}

// penalty is an information criterion's. A bend was chosen to suit the data, much
// as a parameter is. A narrow component also pays for the many places where it
// might have been, or chance would often put one on a few close data.
func (l *lineage) penalty(m mixture) float64 {
	const bendCost, flatCost, narrowCost, broad = 1.3, 1.5, 1.2, 1.5
	penalty := l.cost * bendCost * float64(len(l.stretch))
	for _, c := range m.components {
		if c.flat() {
			penalty += l.cost * flatCost
		} else {
			penalty += 3*l.cost + narrowCost*max(0, math.Log(l.spread/c.sd)-broad)
		}
	}
	return penalty
}

// begin fits a flat density and a single normal one.
func (l *lineage) begin() {
	if len(l.stretch) == 0 {
		l.add([]component{{1, 0.5, math.Inf(1)}})
	}
	one := l.summary(l.groups)
	if l.periodic {
		var sin, cos float64
		for _, g := range l.groups {
			sin, cos = sin+g.Count*math.Sin(2*math.Pi*g.Value), cos+g.Count*math.Cos(2*math.Pi*g.Value)
		}
		one.mean = math.Mod(1+math.Atan2(sin, cos)/(2*math.Pi), 1)
		one.sd = min(0.3, math.Sqrt(max(1e-12, -2*math.Log(math.Hypot(sin, cos)/l.n)))/(2*math.Pi))
	}
	l.add([]component{one})
}

// summary returns the component with the weight, mean and spread of the groups.
func (t *fitter) summary(groups []rounding.Cell) (c component) {
	var count, squares float64
	for _, g := range groups {
		count, c.mean = count+g.Count, c.mean+g.Count*g.Value
	}
	c.mean /= count
	for _, g := range groups {
		squares += g.Count * ((g.Value-c.mean)*(g.Value-c.mean) + (g.Hi-g.Lo)*(g.Hi-g.Lo)/12)
	}
	c.weight, c.sd = count/t.n, math.Sqrt(squares/count)
	return c
}

// grow adds components, up to the limit, until a few in a row have not paid.
func (l *lineage) grow(limit int) {
	const patience = 2
	for {
		last, best := l.members[len(l.members)-1], l.best()
		recent := l.members[max(0, len(l.members)-patience):]
		if len(last.components) >= limit || float64(3*len(last.components)) >= l.n ||
			len(last.components) > patience && !slices.ContainsFunc(recent, func(c candidate) bool { return c.score == best }) {
			return
		}
		var start []component
		highest := math.Inf(-1)
		for _, proposal := range l.proposals(last.mixture) {
			m, logLikelihood := l.refine(proposal, screening)
			if score := logLikelihood - l.penalty(m); score > highest {
				start, highest = m.components, score
			}
		}
		if start == nil {
			return
		}
		l.add(start)
	}
}

// proposals returns starts with one component more than m: where the data most
// exceed it, under all of it, and by splitting its heaviest components.
func (t *fitter) proposals(m mixture) (starts [][]component) {
	with := func(c component) {
		start := append(slices.Clone(m.components), c)
		for k := range m.components {
			start[k].weight *= 1 - c.weight
		}
		starts = append(starts, start)
	}
	for _, c := range t.excesses(m) {
		with(c)
	}
	if !slices.ContainsFunc(m.components, component.flat) {
		with(component{0.05, 0.5, math.Inf(1)})
	}
	heaviest := slices.SortedStableFunc(slices.Values(m.components), func(a, b component) int { return cmp.Compare(b.weight, a.weight) })
	for k, c := range heaviest[:min(2, len(heaviest))] {
		if c.flat() {
			continue
		}
		split := func(a, b component) {
			start := append(slices.Clone(heaviest), b)
			start[k] = a
			starts = append(starts, start)
		}
		w := c.weight / 2
		split(component{w, c.mean - 0.7*c.sd, 0.7 * c.sd}, component{w, c.mean + 0.7*c.sd, 0.7 * c.sd})
		if k == 0 {
			split(component{w, c.mean, 0.6 * c.sd}, component{w, c.mean, 1.4 * c.sd})
		}
	}
	return starts
}

// excesses returns components for the few runs of groups that m most underrates.
func (t *fitter) excesses(m mixture) (components []component) {
	const most = 3
	size, parts := len(t.groups), make([]moments, len(m.components))
	// Each group stands for the stretch of the axis that is nearer to it than to the next.
	observed, expected := make([]float64, size+1), make([]float64, size+1)
	for i, g := range t.groups {
		var reach [2]float64
		if i > 0 {
			reach[0] = (g.Lo - t.groups[i-1].Hi) / 2
		}
		if i+1 < size {
			reach[1] = (t.groups[i+1].Lo - g.Hi) / 2
		}
		// A wide gap on one side belongs to no group.
		lo, hi := g.Lo-min(reach[0], 3*reach[1]+g.Hi-g.Lo), g.Hi+min(reach[1], 3*reach[0]+g.Hi-g.Lo)
		observed[i+1], expected[i+1] = observed[i]+g.Count, expected[i]
		if lo < hi {
			expected[i+1] += t.n * m.mass(parts, lo, hi)
		}
	}
	type run struct {
		from, to     int
		gain, excess float64
	}
	var runs []run
	for length := 1; length <= size/2; length += 1 + length/2 {
		for i := 0; i+length <= size; i += 1 + length/4 {
			o, e := observed[i+length]-observed[i], max(1e-9, expected[i+length]-expected[i])
			if o > max(e, 1.5) {
				runs = append(runs, run{i, i + length, (o-1)*math.Log(o/e) - (o - e), o - e})
			}
		}
	}
	for len(runs) > 0 && len(components) < most {
		top := slices.MaxFunc(runs, func(a, b run) int { return cmp.Compare(a.gain, b.gain) })
		c := t.summary(t.groups[top.from:top.to])
		c.weight = min(0.9, top.excess/t.n)
		components = append(components, c)
		runs = slices.DeleteFunc(runs, func(r run) bool { return r.from < top.to && top.from < r.to })
	}
	return components
}

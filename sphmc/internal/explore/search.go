package explore

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

const (
	// With so many descents, a basin of 1% of the prior is missed one time in 400.
	defaultDescents = 600
	fewestDescents  = 32

	// Without a gradient descents are dear, and the default ends after so many
	// evaluations for each step of the nominal warm-up.
	evalsPerStep = 10

	// A peak is firm if so many descents have ended there. A user's start counts as much.
	firm = 5

	maxPeaks = 512
)

// A peak is where descents have ended.
type peak struct {
	z         []float64
	others    [][]float64 // more ends, about as low, that show its extent if it is a ridge
	height    float64
	hits      int
	candidate int // that has taken it on, or unexamined
}

const unexamined = -1

type peaks []peak

func (ps *peaks) transfer(f *binfile.Codec) {
	binfile.Each(f, (*[]peak)(ps), func(p *peak, f *binfile.Codec) {
		f.Floats(&p.z)
		f.Vectors(&p.others)
		f.Float(&p.height)
		f.Int(&p.hits, &p.candidate)
	})
}

// absorb counts q's descents as p's, and keeps the lower of their tops.
func (p *peak) absorb(q peak) {
	const most, mostEntries = 32, 1 << 17
	if p.hits += q.hits; q.height < p.height && p.candidate == unexamined {
		p.z, q.z, p.height, q.height = q.z, p.z, q.height, p.height
		p.others, q.others = q.others, p.others
	}
	if q.height < p.height+ridge {
		others := slices.Concat(p.others, [][]float64{q.z}, q.others)
		p.others = others[:min(len(others), most, mostEntries/len(p.z))]
	}
}

// nearness orders peaks by their distance from the nearest image of z.
func (e *Explorer) nearness(z []float64, p *peak) float64 {
	inner, _ := e.symmetry.Inner(z, p.z, e.Lambda)
	for i := range e.Scalars {
		inner -= (z[i] - p.z[i]) * (z[i] - p.z[i]) / 2
	}
	if e.Ambient {
		_, squared := simd.Dots(p.z, p.z, e.Lambda)
		inner -= squared / 2
	}
	return inner
}

// file adds p to the list, or to the entry that no ridge parts it from, and
// returns its place. A full list gives up its highest lone peak.
func (d *desk) file(list *peaks, p peak) int {
	ps := *list
	nearest, scores := [2]int{-1, -1}, [2]float64{math.Inf(-1), math.Inf(-1)}
	for i := range ps {
		switch score := d.e.nearness(p.z, &ps[i]); {
		case score > scores[0]:
			nearest, scores = [2]int{i, nearest[0]}, [2]float64{score, scores[0]}
		case score > scores[1]:
			nearest[1], scores[1] = i, score
		}
	}
	for _, i := range nearest {
		if i >= 0 && !d.parted(&ps[i], &p) {
			ps[i].absorb(p)
			return i
		}
	}
	if len(ps) < min(maxPeaks, 16+(1<<24)/d.Dim()) {
		*list = append(ps, p)
		return len(ps)
	}
	worst := &p
	place := -1
	for i := range ps {
		if q := &ps[i]; q.candidate == unexamined && cmp.Or(cmp.Compare(worst.hits, q.hits), cmp.Compare(q.height, worst.height)) > 0 {
			worst, place = q, i
		}
	}
	*worst = p
	return place
}

// A search is one worker's descents: from its share of the user's starts, and
// then from the prior.
type search struct {
	*desk
	worker       int
	hints        [][]float64
	quota, least int // of descents from the prior
	budget       int // of evaluations, once the least number is done

	done, spent int
	found       peaks
	refutation  []float64
}

func (e *Explorer) buildSearch() {
	total, budget := e.Search, math.MaxInt
	if total == 0 {
		standard := NominalSlice
		if e.LongSteps() {
			standard = NominalHMC
		}
		total = max(fewestDescents, defaultDescents*min(e.nominal(), standard)/standard)
		if !e.Differentiable {
			budget = evalsPerStep * e.nominal()
		}
	}
	e.prepareSlopes()
	n := len(e.workers)
	for i, l := range e.workers {
		s := &search{desk: e.newDesk(l.phi), worker: i, quota: (total + n - 1 - i) / n, least: (fewestDescents + n - 1) / n, budget: budget / n}
		for j := i; j < len(e.hints); j += n {
			s.hints = append(s.hints, e.hints[j])
		}
		l.tasks = []task{s}
	}
}

// prepareSlopes makes what descents need, which a checkpoint does not hold.
func (e *Explorer) prepareSlopes() {
	if e.LacksGradient() && e.axes == nil {
		e.axes = e.NewAxes(maxDifferences)
	}
	if e.Differentiable && e.searched > 0 && e.sketch == nil {
		e.sketch = e.NewSketch(e.searched)
	}
}

func (s *search) descents() int { return max(0, s.done-len(s.hints)) }

func (s *search) steps() int { return s.done }

func (s *search) progress() float64 {
	if len(s.refutation) > 0 || s.done >= len(s.hints)+s.quota {
		return 1
	}
	byCost := min(float64(s.spent)/float64(s.budget), float64(s.descents())/float64(s.least))
	return min(1, max(byCost, float64(s.done)/float64(len(s.hints)+s.quota)))
}

func (s *search) step() {
	source := space.Generator(s.e.Seed, space.DeskStream, s.e.stream(2+s.worker), s.done)
	s.rng, s.phi.Evals, s.evals = rand.New(&source), 0, 0
	hinted := s.done < len(s.hints)
	if hinted && numeric.Finite(s.place(&s.a, s.hints[s.done])) || !hinted && s.drawFinite(&s.a) {
		p, ok := s.descend()
		if hinted {
			p.hits = firm
		}
		if !s.holds(s.e.symmetry, &s.a) {
			s.refutation = p.z
		}
		if ok {
			s.file(&s.found, p)
		}
	}
	if s.done++; !hinted {
		s.spent += s.phi.Evals + s.evals
	}
}

func (s *search) witness() []float64 { return s.refutation }

func (s *search) transfer(f *binfile.Codec) {
	f.Int(&s.done, &s.spent)
	s.found.transfer(f)
	f.Floats(&s.refutation)
}

func (e *Explorer) endSearch() {
	e.peaks, e.descents = nil, 0
	for _, s := range tasksOf[*search](e) {
		e.descents += s.descents()
		for _, p := range s.found {
			e.desk.file(&e.peaks, p)
		}
	}
	slices.SortStableFunc(e.peaks, func(p, q peak) int { return cmp.Compare(p.height, q.height) })
	e.phase = surveying
	e.beginSurvey()
}

// Descents returns the number that began at draws from the prior.
func (e *Explorer) Descents() int { return e.descents }

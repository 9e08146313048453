package explore

import (
	"math"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/search"
)

// readVersion2 loads the exploration of a checkpoint of that version. A finished
// one gives its chains as they were. Any other begins again, from its saved states.
func (e *Explorer) readVersion2(f *binfile.Codec) {
	var (
		count  int
		number float64
		flag   bool
		vector []float64
		list   [][]float64
	)
	s := &e.survey
	f.Int(&e.phase, &e.round, &e.age, &e.spent, &count, &e.reopenings, &e.descents)
	f.Vectors(&e.starts)
	f.Vectors(&e.hints)
	f.Vectors(&e.witnesses)
	e.Symmetry.Transfer(f)
	f.Bool(&e.Smooth, &e.useHMC)
	binfile.Each(f, &s.peaks, func(p *search.Peak, f *binfile.Codec) {
		f.Floats(&p.Z)
		f.Vectors(&list)
		f.Float(&p.Height)
		f.Int(&p.Hits, &count)
		s.owners = append(s.owners, count)
	})
	binfile.Each(f, &s.candidates, func(c *candidate, f *binfile.Codec) {
		f.Int(&c.id, &c.peak, &c.age, &c.size)
		f.Bool(&c.strays, &flag, &flag)
		f.Vectors(&c.states)
		c.component.Transfer(f)
		f.Float(&number, &number, &number)
		f.Floats(&vector, &vector)
		f.Float(&number, &number, &number, &number, &c.lower, &c.upper)
		c.level = math.Inf(1) // so that no chain seems stranded, which would cost the run its draws
	})
	f.Vectors(&list)
	f.Int(&count, &count, &count)
	f.Bool(&s.partial)
	if e.recipe.transfer(f); e.Done() {
		return
	}
	f.SkipRest()
	for _, c := range s.candidates {
		e.hints = append(e.hints, c.states...)
	}
	e.knowledge = knowledge{round: e.round + 1, starts: e.starts, hints: e.hints, witnesses: e.witnesses}
	e.restart = true
}

// Restart begins an exploration again that an earlier release left unfinished, if
// that is what was loaded. It calls the potential, so the file must be known to be sound.
func (e *Explorer) Restart() {
	if e.restart {
		e.restart = false
		e.Begin(e.starts, e.hints)
	}
}

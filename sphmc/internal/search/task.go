package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

const (
	// With so many descents, a basin of 1% of the prior is missed one time in 400.
	defaultDescents = 600
	// With so many, one of a sixth is.
	fewestDescents = 32

	// Without a gradient descents are dear. The default then ends after so many
	// evaluations; or, while they find one peak only, after they have read so many
	// numbers, which is about two seconds' worth.
	maxEvaluations = 200_000
	maxRead        = 50_000_000
)

// An Effort says how far a search goes.
type Effort struct {
	Descents int     // from the prior, or zero for the default
	Share    float64 // of the default that is affordable
}

// A Task is one worker's share of a search. In turn it descends from the user's
// starts and from a few draws of the prior, scans parameters from the best peak
// so far, and descends from more draws.
type Task struct {
	*Scout
	stream       int
	hints        [][]float64
	scans        []scan
	least, quota int // of descents from the prior
	budget       int // of evaluations, once the least is done
	loneBudget   int // the same, while there is one peak

	done, spent int
	found       []Peak
	witness     []float64
}

// NewTasks parts a search among workers, who have a potential each. The i-th takes the stream first+i.
func (l *Landscape) NewTasks(phis []*space.Potential, hints [][]float64, effort Effort, first int) (tasks []*Task) {
	total, budget, loneBudget, n := effort.Descents, math.MaxInt, math.MaxInt, len(phis)
	if total == 0 {
		if total = max(fewestDescents, int(defaultDescents*min(1, effort.Share))); !l.Differentiable {
			budget = int(effort.Share * maxEvaluations)
			loneBudget = min(budget, int(effort.Share*maxRead/float64(l.Width)))
		}
		if l.Convex && !phis[0].Surface() {
			loneBudget = 0
		}
	}
	for i, phi := range phis {
		quota := (total + n - 1 - i) / n
		tasks = append(tasks, &Task{
			Scout: l.NewScout(phi), stream: first + i, quota: quota, least: min(quota, (fewestDescents+n-1)/n), budget: budget / n, loneBudget: loneBudget / n,
		})
	}
	for i, z := range hints {
		tasks[i%n].hints = append(tasks[i%n].hints, z)
	}
	for i := range 2 * len(l.Scalars) {
		tasks[i%n].scans = append(tasks[i%n].scans, scan{i / 2, float64(2*(i%2) - 1)})
	}
	return tasks
}

// Steps returns the descents and scans that are done.
func (t *Task) Steps() int { return t.done }

// Evaluations returns those of the potential and its gradient so far, but for the user's starts.
func (t *Task) Evaluations() int { return t.spent }

// descents returns the number that began at draws from the prior.
func (t *Task) descents() int {
	n := max(0, t.done-len(t.hints))
	return max(min(n, t.least), n-len(t.scans))
}

// Progress is 1 when the task is done.
func (t *Task) Progress() float64 {
	given := len(t.hints) + len(t.scans)
	if len(t.witness) > 0 || t.done >= given+t.least && (t.spent >= t.budget || t.spent >= t.loneBudget && len(t.found) == 1) || t.done >= given+t.quota {
		return 1
	}
	return max(float64(t.done)/float64(given+t.quota), min(float64(t.spent)/float64(t.budget), float64(t.done)/float64(given+t.least)))
}

// Step does the next descent or scan.
func (t *Task) Step() {
	t.Reseed(t.stream, t.done)
	t.Phi.Evals, t.evals = 0, 0
	i := t.done - len(t.hints) - t.least
	// While there seems to be one peak, descents take its scales, which shortens them.
	if len(t.found) > 1 {
		t.metric = nil
	} else if i == len(t.scans) && len(t.found) == 1 && t.land.Smooth {
		t.metric = t.metricAt(t.found[0].Z)
	}
	switch {
	case t.done < len(t.hints):
		if numeric.Finite(t.At(t.hints[t.done]).Phi) {
			t.follow(Firm)
		}
		t.Phi.Evals, t.evals = 0, 0
	case i >= 0 && i < len(t.scans):
		t.scan(t.scans[i])
	case t.FromPrior() != nil:
		t.follow(1)
	}
	t.done, t.spent = t.done+1, t.spent+t.Phi.Evals+t.evals
}

// follow descends from t.a, audits the symmetry at the end, and files that with so many hits.
func (t *Task) follow(hits int) {
	t.known = t.found
	p, ok := t.descend()
	if t.known = nil; !t.holds(&t.a) {
		t.witness = p.Z
	}
	if p.Hits = hits; t.bound >= 0 {
		t.found[t.bound].Hits += hits
	} else if ok {
		t.found = t.file(t.found, p)
	}
}

// Witness returns a point at which the symmetry failed, if the task met one.
func (t *Task) Witness() []float64 { return t.witness }

// Transfer saves or loads the task's progress.
func (t *Task) Transfer(f *binfile.Codec) {
	f.Int(&t.done, &t.spent)
	binfile.Each(f, &t.found, (*Peak).Transfer)
	f.Floats(&t.witness, &t.metric)
}

// Pool returns the peaks of finished tasks, the lowest first, and the number of descents from the prior.
func (s *Scout) Pool(tasks []*Task) (peaks []Peak, descents int) {
	for _, t := range tasks {
		descents += t.descents()
		for _, p := range t.found {
			peaks = s.file(peaks, p)
		}
	}
	slices.SortStableFunc(peaks, byHeight)
	if len(peaks) > 0 && s.land.Smooth {
		tasks[0].polish(&peaks[0])
	}
	return peaks, descents
}

// polish goes on from a peak in its own scales. Where those differ by orders, as for predictors
// in large units, all the descents can stall in one valley, far above its lowest point.
func (t *Task) polish(p *Peak) {
	const rounds = 8
	t.Reseed(t.stream, t.done)
	for range rounds {
		t.metric = t.metricAt(p.Z)
		q, ok := t.DescendFrom(p.Z)
		if !ok || !(q.Height < p.Height-Ridge) {
			return
		}
		p.Z, p.Height = q.Z, q.Height
	}
}

func byHeight(p, q Peak) int { return cmp.Compare(p.Height, q.Height) }

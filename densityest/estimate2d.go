package densityest

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/densityest/internal/surface"
	"github.com/spheremc/spheremc/internal/amend"
	"github.com/spheremc/spheremc/sphmc"
)

// An Estimate2D is a sampled posterior of a density on a rectangle or on the sphere.
type Estimate2D struct {
	Model *Model2D
	Run   *sphmc.Result // its last quantities are the density at points across the data

	// These are as in an [Estimate].
	Reliable bool
	Warnings []string
	Notes    []string

	posterior *surface.Posterior
}

// Fit2D estimates the density of points with the default sampler and settings.
// To choose those, use [New2D] and [Model2D.Estimate].
func Fit2D(ctx context.Context, x, y []float64, opts Options2D) (*Estimate2D, error) {
	m, err := New2D(x, y, opts)
	if err != nil {
		return nil, err
	}
	return m.Estimate(ctx, sphmc.Auto{}, sphmc.Settings{})
}

// Estimate samples the posterior and checks its fit, as [Model.Estimate] does. The
// posterior has one mode, so Auto stands for informed HMC unless the settings ask
// for Search or Evidence. It goes on until it is reliable, for at most 20,000 draws.
func (m *Model2D) Estimate(ctx context.Context, kernel sphmc.Kernel, settings sphmc.Settings) (*Estimate2D, error) {
	begun, err := m.fit.For(settings.Checkpoint)
	if err != nil {
		return nil, err
	}
	fit, err := begun.Own()
	if err != nil {
		return nil, err
	}
	kernel, settings = simplify(kernel, settings)
	run, saveErr := m.fit.Sample(ctx, begun, kernel, settings, fit.Probes()...)
	if run == nil {
		return nil, saveErr
	}
	if begun != m.fit {
		m = &Model2D{m.opts, m.data, fit.Domain, begun, m.notes, m.doubts}
	}
	const summarised = 2000
	states := line.Thin(run.States(), summarised)
	if len(states) < 2 {
		return nil, errors.Join(errors.New("densityest: the run kept under two states; take more draws"), saveErr)
	}
	posterior := fit.Posterior(states)
	run = amend.Distrust(run, slices.Concat(m.doubts, misfits(posterior))...)
	return &Estimate2D{m, run, run.Reliable, slices.Clone(run.Warnings), slices.Concat(m.notes, evidenceNote(run)), posterior}, saveErr
}

// simplify replaces Auto, unless the settings need it. The likelihood is
// log-concave on a cone, so a search would find only places where it stalled.
func simplify(kernel sphmc.Kernel, s sphmc.Settings) (sphmc.Kernel, sphmc.Settings) {
	const ess, most = 1000, 20_000
	if _, auto := kernel.(sphmc.Auto); (auto || kernel == nil) && s.Search == 0 && !s.Evidence {
		if kernel = (sphmc.HMC{Informed: true}); s.Draws == 0 {
			s.ESS, s.MaxDraws = cmp.Or(s.ESS, ess), cmp.Or(s.MaxDraws, max(most, s.ESS))
		}
		return kernel, withDefaults(kernel, s, shortRun)
	}
	return kernel, withDefaults(kernel, s, 0)
}

// At returns the posterior mean of the density at a point, and a 95% credible
// interval. That allows for what the data leave in doubt about the point's
// neighbourhood, but not for detail finer than they can show.
func (e *Estimate2D) At(x, y float64) (density, lower, upper float64) {
	v := e.posterior.At(x, y)
	return v.Mean, v.Lower, v.Upper
}

// Probability returns the posterior of the probability of [x0, x1] × [y0, y1]. An
// end may be infinite. On the sphere the box runs east from x0 to x1, so that from
// 170 to −170 it crosses the date line. The interval always takes in that of a plain
// count of the points in the box.
func (e *Estimate2D) Probability(x0, x1, y0, y1 float64) (Probability, error) {
	o, err := e.Model.Probability(x0, x1, y0, y1)
	if err != nil {
		return Probability{}, err
	}
	box, _ := e.Model.box(x0, x1, y0, y1)
	if d := e.Model.Domain(); box[1]-box[0] >= d[1]-d[0] && box[3]-box[2] >= d[3]-d[2] { // the draws would be rounding error
		return Probability{Mean: 1, Lower: 1, Upper: 1, Reliable: e.Reliable}, nil
	}
	p, n := summarise(e.Run, e.Reliable, o.Name, e.posterior.Probability(box)), float64(len(e.Model.data[0]))
	count := headcount{e.posterior.Count(box), n, "points"}
	count.judge(&p, "box")
	count.widen(&p) // always, since the posterior has no doubt about detail finer than its patches
	if p.Mean*n < 3 {
		p.Notes = append(p.Notes, "the box is expected to hold under 3 of the points, so its probability rests on the smoothness of the estimate")
	}
	return p, nil
}

// Probability returns that of a box, as [Estimate2D.Probability] takes it, as an observable.
func (m *Model2D) Probability(x0, x1, y0, y1 float64) (sphmc.Observable, error) {
	box, err := m.box(x0, x1, y0, y1)
	if err != nil {
		return sphmc.Observable{}, err
	}
	return sphmc.Observable{Name: fmt.Sprintf("P(%v to %v, %v to %v)", x0, x1, y0, y1), Func: m.fit.Follow(func(fit *surface.Model) func([]float64) float64 {
		return fit.Probability(box)
	})}, nil
}

// box returns the part of one that is in the domain.
func (m *Model2D) box(x0, x1, y0, y1 float64) (surface.Box, error) {
	asked, d := [4]float64{x0, x1, y0, y1}, m.Domain()
	if m.opts.Sphere && x1 < x0 && !math.IsInf(x1-x0, 0) {
		x1 = surface.East(x0, x1)
	}
	if !(x0 < x1 && y0 < y1) {
		return surface.Box{}, fmt.Errorf("densityest: %s is not a box", showBox(asked))
	}
	b := surface.Box{max(x0, d[0]), min(x1, d[1]), max(y0, d[2]), min(y1, d[3])}
	if m.opts.Sphere && !math.IsInf(x1-x0, 0) {
		b[0], b[1] = x0, min(x1, x0+360)
	}
	if b[0] >= b[1] || b[2] >= b[3] {
		return b, fmt.Errorf("densityest: the box %s lies outside the domain %s", showBox(asked), showBox(d))
	}
	return b, nil
}

// Region returns the highest-density region that holds the given share of the
// posterior mean, such as 0.95: it is where the density is at least level. On the
// sphere its area is in steradians.
func (e *Estimate2D) Region(share float64) (level, area float64, err error) {
	if !(share > 0 && share < 1) {
		return 0, 0, fmt.Errorf("densityest: a region's share is %v, and must be between 0 and 1", share)
	}
	level, area = e.posterior.Region(share)
	return level, area, nil
}

// String returns what was fitted, the verdict, and the warnings and notes.
func (e *Estimate2D) String() string { return strings.Join(e.lines(), "\n") }

// HTML returns what String does as an HTML fragment.
func (e *Estimate2D) HTML() string { return paragraphs(e.lines()) }

func (e *Estimate2D) lines() []string {
	m, where := e.Model, showBox(e.Model.Domain())
	if m.opts.Sphere {
		where = "the sphere"
	}
	return report(fmt.Sprintf("density of %d points on %s, in dimension %d", len(m.data[0]), where, m.Dim()), e.Run, e.Reliable, e.Warnings, e.Notes)
}

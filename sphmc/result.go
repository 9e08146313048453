package sphmc

import (
	"math"
	"slices"
	"time"

	"github.com/spheremc/spheremc/sphmc/diag"
)

// A Result is a finished run. Its statistics leave out warm-up.
type Result struct {
	Sampler   string // the kernel's name; for Auto, that of the kernel it chose
	Warmup    int    // steps per chain
	Draws     int    // steps per chain
	KeepEvery int

	// Sphere is false under a Gaussian prior, whose states are not unit vectors.
	// Symmetric is the target's, and means that each state has a random sign.
	Sphere, Symmetric bool

	Quantities []Quantity // in the order of Settings.Observe, and then the parameters
	Chains     []Chain

	// Dim is the number of coordinates of x, or 0 if that is not known.
	Dim int

	// A run of package model has Variables, whose entries are its quantities, and no
	// x. Directions summarises those variables that are unit vectors.
	Variables  []Variable
	Directions []Direction

	Acceptance   float64 // the share of steps that moved
	EvalsPerStep float64 // evaluations of the potential and of its gradient
	Divergences  int     // HMC trajectories that no step size could follow

	// RMSJD is the root mean squared jump distance, in which a rejection is a
	// jump of 0. It is geodesic, or Euclidean under a Gaussian prior.
	// AxialRMSJD counts x and −x as one point; it is NaN under a Gaussian prior.
	RMSJD, AxialRMSJD float64

	SamplingTime time.Duration // wall time after warm-up

	// Modes lists those that [Auto] found and that are not negligible, the
	// heaviest first. Other kernels make no search, and leave it empty.
	Modes []Mode

	// MissedBasin is the share of the prior that a mode's basin must hold for
	// the search to find it 99 times in 100. It is 1 if there was no search.
	MissedBasin float64

	Temperatures int // the number that Auto's chains ran at, or 1

	Evidence *Evidence // nil unless the settings ask for it

	// Reliable is true if every quantity is, apart from the constant ones. If
	// not, Warnings says why.
	Reliable bool
	Warnings []string
	Doubts   []diag.Doubt // the same, as values

	// Data is a digest of the observations, if the target is one of this module's
	// models. Evidence compares only runs of the same data.
	Data string
}

// A Quantity is the record and the summary of one [Observable]. Its verdict
// also fails if the chains as a whole have not mixed, however well the
// quantity itself seems to have.
type Quantity struct {
	Name  string
	Draws [][]float64 // by chain
	diag.Summary

	// Period is 0 unless the quantity is an angle. Mean is then the mean direction, and
	// the rest of the summary is of the draws taken within half a period of that.
	Period float64
}

// A Mode is a part of the posterior with little mass between it and the rest.
// Peaks that are joined by a high pass count as one mode.
type Mode struct {
	Weight, MCSE float64   // its posterior probability, with that of its mirror images
	Peak         []float64 // its highest point found, or a typical one if it is a plateau; then the parameters. A model's has its quantities
	Copies       float64   // the number of its mirror images under changes of sign or order, itself included
}

// A Chain holds one chain's kept states and its statistics at every draw.
type Chain struct {
	Step float64 // the step size after warm-up, or NaN if the kernel has none

	// States[i] is the state at draw number (i+1)·KeepEvery, counting from 1.
	States [][]float64

	// LogLikelihood[i] is that of each datum at States[i], if the settings ask for it.
	LogLikelihood [][]float64

	// Potential is Φ. For a prior given by a density on the sphere, it
	// includes minus the log-density of the prior relative to its ACG reference.
	// A parameter whose prior is not normal or log-normal adds a term near zero.
	Potential []float64
	Evals     []uint16
	Accepted  []bool
	Divergent []bool
}

// States returns the kept states of all chains, one chain after another.
func (r *Result) States() [][]float64 {
	var states [][]float64
	for _, c := range r.Chains {
		states = append(states, c.States...)
	}
	return states
}

// result gathers the draws so far, which have yet to be summarised.
func (r *run) result() *Result {
	s := r.settings
	res := &Result{
		Sampler: r.plan.name, Warmup: r.warmup(), Draws: r.chains[0].record.draws(), KeepEvery: s.KeepEvery,
		SamplingTime: r.samplingTime, MissedBasin: 1, Temperatures: 1, Sphere: !r.model.Ambient, Symmetric: r.model.Symmetric,
		Data: r.model.target.fitted.Data,
	}
	var moves, evals int
	var jumps, axialJumps float64
	for _, c := range r.chains {
		rec := &c.record
		res.Chains = append(res.Chains, c.report())
		jumps += rec.jumps
		axialJumps += rec.axialJumps
		moves += countTrue(rec.accepted)
		res.Divergences += countTrue(rec.divergent)
		for _, n := range rec.evals {
			evals += int(n)
		}
	}
	steps := float64(res.Draws * s.Chains)
	res.Acceptance, res.EvalsPerStep = float64(moves)/steps, float64(evals)/steps
	res.RMSJD, res.AxialRMSJD = math.Sqrt(jumps/steps), math.Sqrt(axialJumps/steps)
	if r.model.Ambient {
		res.AxialRMSJD = math.NaN()
	}

	for i, o := range s.Observe {
		q := Quantity{Name: o.Name, Period: o.Period}
		for _, c := range r.chains {
			q.Draws = append(q.Draws, c.record.series[i])
		}
		res.Quantities = append(res.Quantities, q)
	}
	if res.Dim = r.model.Cov.Dim(); r.model.graph != nil {
		res.Dim, res.Sphere = 0, false
		for _, v := range r.model.graph.Variables {
			res.Variables = append(res.Variables, Variable(v))
		}
	}
	return res
}

func (c *chain) report() Chain {
	rec := &c.record
	out := Chain{
		Step: c.walker.StepSize(), States: slices.Collect(slices.Chunk(rec.states, c.walker.Cov.Dim())),
		Potential: rec.potential, Evals: rec.evals, Accepted: rec.accepted, Divergent: rec.divergent,
	}
	if out.Step == 0 {
		out.Step = math.NaN()
	}
	return out
}

func countTrue(flags []bool) (n int) {
	for _, f := range flags {
		if f {
			n++
		}
	}
	return n
}

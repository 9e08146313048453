package pde

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spheremc/spheremc/sphmc"
)

// Options describe a medium on a line, under a Whittle–Matérn prior. All but Boundary
// have defaults, which are the paper's. For other priors, make a [Problem].
type Options struct {
	Domain   [2]float64 // the default is [0, 1]
	Boundary [2]float64 // the pressure at its two ends

	Levels     [2]float64 // the two log-permeabilities; the default is −2 and 2
	Smoothness float64    // 0.5, 1.5 or 2.5; the default is 1.5
	Length     float64    // of correlation; the default is a tenth of the domain
	Dim        int        // the number of basis functions; the default is 100

	// InferNoise infers a common factor on the observations' Noise. If that is 0
	// in all of them, the factor is the noise itself.
	InferNoise bool

	// InferContrast infers Levels[1] − Levels[0], from 0 to twice what it is, about their midpoint.
	InferContrast bool

	// Checkpoint names the file in which [Fit] saves its run. If that holds the
	// model of these options already, the model is read and not computed.
	Checkpoint string
}

// Options2D describe a medium on a rectangle. All but Flow have defaults.
type Options2D struct {
	Mesh Mesh
	Flow Flow

	// These are as in [Options], but Smoothness and Dim are those of [Matern2D],
	// and the default Length is a tenth of the longer side.
	Levels                    [2]float64
	Smoothness, Length        float64
	Dim                       int
	InferNoise, InferContrast bool
	Checkpoint                string
}

const (
	defaultDim  = 100  // on a line, where the paper's results no longer change from 40 on
	noiseSpread = 1.5  // the prior's standard deviation of log noise: a factor of 19 either way
	noiseShare  = 0.05 // of the pressure drop: the prior's median, if no noise is given
)

// Model returns the posterior of the medium, given the data.
func (o Options) Model(data []Observation) (*Model, error) {
	p := Problem{Boundary: o.Boundary, Observations: slices.Clone(data)}
	r := request{o.Levels, o.Smoothness, o.Length, o.Dim, o.InferNoise, o.InferContrast, 0}
	if o.InferNoise && !slices.ContainsFunc(data, func(o Observation) bool { return o.Noise != 0 }) {
		r.drop = math.Abs(o.Boundary[1] - o.Boundary[0])
		for i := range p.Observations {
			p.Observations[i].Noise = 1
		}
	}
	grid, err := Grid{Domain: o.Domain}.resolve(maxBasisPoints)
	if err != nil {
		return nil, err
	}
	c := r.choose(grid.Domain[1]-grid.Domain[0], fmt.Sprint(o.Domain))
	if s := load(o.Checkpoint); s.answers(c) {
		c, p.Basis, p.Dim = s.Choices, s.basis(), len(s.Eigenvalues)
	} else if p.Basis, err = maternBasis(grid, c.Smoothness, c.Length); err != nil {
		return nil, err
	} else {
		p.Dim = cmp.Or(o.Dim, min(defaultDim, len(p.Basis.modes)))
	}
	return newModel(p, c)
}

func maternBasis(grid Grid, smoothness, length float64) (*Basis, error) {
	if grid == (Grid{}).withDefaults() && smoothness == 1.5 && length == 0.1 {
		return paperBasis()
	}
	covariance, err := Matern(smoothness, length)
	if err != nil {
		return nil, err
	}
	return NewBasis(covariance, grid)
}

// Model returns the posterior of the medium, given the data. A run on a rectangle is
// long, so data that no medium can fit are refused, with an [*ObservationError].
func (o Options2D) Model(data []Observation2D) (*Model2D, error) {
	p := Problem2D{Flow: o.Flow, Observations: slices.Clone(data)}
	r := request{o.Levels, o.Smoothness, o.Length, o.Dim, o.InferNoise, o.InferContrast, 0}
	mesh, err := o.Mesh.resolve()
	if err != nil {
		return nil, err
	}
	if o.InferNoise && !slices.ContainsFunc(data, func(o Observation2D) bool { return o.Noise != 0 }) {
		flow, err := newScheme(mesh, nil, o.Flow)
		if err != nil {
			return nil, err
		}
		r.drop = cmp.Or(p.survey(flow).drop(), 1)
		for i := range p.Observations {
			p.Observations[i].Noise = 1
		}
	}
	c := r.choose(max(mesh.X[1]-mesh.X[0], mesh.Y[1]-mesh.Y[0]), fmt.Sprint(o.Mesh.X, o.Mesh.Y, o.Mesh.Cells))
	if s := load(o.Checkpoint); s.answers(c) {
		c, p.Basis = s.Choices, s.basis2D()
	} else if p.Basis, err = Matern2D(mesh, c.Smoothness, c.Length, o.Dim); err != nil {
		return nil, err
	}
	m, err := newModel2D(p, c)
	if err == nil && !o.InferNoise {
		err = m.survey.checkHopeless()
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

// A request is what the options in one and in two dimensions share, as they were given.
type request struct {
	levels                    [2]float64
	smoothness, length        float64
	dim                       int
	inferNoise, inferContrast bool
	drop                      float64 // in pressure, if it has to stand in for the noise
}

// choices are what the defaults make of a request. A model of a Problem has none.
// Checkpoints hold them under these names.
type choices struct {
	Request            string // which later releases must spell alike
	Levels             [2]float64
	Smoothness, Length float64
	Noise              [2]float64 // the median and spread of the factor's log-normal prior, or zeros
	Contrast           [2]float64 // the ends of its uniform prior, or zeros
	Notes              []string
}

// choose takes the longer side of the domain, and the domain as it was given.
func (r request) choose(side float64, domain string) choices {
	c := choices{
		Request: fmt.Sprintln(domain, r.levels, r.smoothness, r.length, r.dim, r.inferNoise, r.inferContrast, r.drop),
		Levels:  cmp.Or(r.levels, [2]float64{-2, 2}), Smoothness: cmp.Or(r.smoothness, 1.5), Length: cmp.Or(r.length, side/10),
	}
	var assumed []string
	if r.levels != c.Levels {
		assumed = append(assumed, fmt.Sprintf("the levels %v and %v", c.Levels[0], c.Levels[1]))
	}
	if r.smoothness == 0 {
		assumed = append(assumed, fmt.Sprint("a smoothness of ", c.Smoothness))
	}
	if r.length == 0 {
		assumed = append(assumed, fmt.Sprintf("a correlation length of %.12g", c.Length))
	}
	if assumed != nil {
		c.Notes = append(c.Notes, "the prior follows the paper's, with "+strings.Join(assumed, ", "))
	}
	if r.inferNoise {
		median, what := 1.0, "a common factor on the given noise is inferred"
		if r.drop > 0 {
			median, what = noiseShare*r.drop, "one noise for all observations is inferred"
		}
		reach := math.Exp(1.96 * noiseSpread)
		c.Noise = [2]float64{median, noiseSpread}
		c.Notes = append(c.Notes, fmt.Sprintf("%s; its prior is log-normal with median %.3g, and 95%% of it lies from %.2g to %.2g", what, median, median/reach, median*reach))
	}
	if r.inferContrast {
		// The permeability grows like exp(contrast/2), so under a prior with a long
		// tail it has no mean. Both signs would let the materials trade places.
		limit := 2 * (c.Levels[1] - c.Levels[0])
		c.Contrast = [2]float64{min(0, limit), max(0, limit)}
		c.Notes = append(c.Notes, fmt.Sprintf("the contrast U2 − U1 is inferred about the levels' midpoint %.4g; its prior is uniform from %.4g to %.4g, with their difference in the middle",
			(c.Levels[0]+c.Levels[1])/2, c.Contrast[0], c.Contrast[1]))
	}
	return c
}

// apply sets a problem's fields, if there are choices.
func (c choices) apply(levels *[2]float64, noise, contrast *sphmc.ScalarPrior) {
	if c.Request == "" {
		return
	}
	if *levels = c.Levels; c.Noise != [2]float64{} {
		*noise = sphmc.LogNormal(math.Log(c.Noise[0]), c.Noise[1])
	}
	if c.Contrast != [2]float64{} {
		*contrast = sphmc.Uniform(c.Contrast[0], c.Contrast[1])
	}
}

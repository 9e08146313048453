package pde

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
)

// A posterior is what the models in one and in two dimensions share.
type posterior struct {
	target  sphmc.Target // which takes no model from a checkpoint
	media   media
	survey  survey
	choices choices
	saved   []byte
	notes   []string
}

// newPosterior gives the target the prior ACG(diag(λ)) of a basis, and the parameters.
func newPosterior(basis saved, m media, data survey, c choices) (p posterior, err error) {
	p = posterior{media: m, survey: data, choices: c, notes: slices.Clone(c.Notes)}
	if p.target, err = m.target(basis.Eigenvalues); err != nil {
		return p, err
	}
	if basis.Share < 0.95 {
		p.notes = append(p.notes, fmt.Sprintf("%d basis functions hold only %.0f%% of the prior's variance, so thin layers are left out; a higher dimension would allow them",
			len(basis.Eigenvalues), 100*basis.Share))
	}
	basis.Version, basis.Choices = savedVersion, c
	p.saved, err = json.Marshal(basis)
	fitted.Attach(&p.target, fitted.Model{Saved: p.saved, Data: data.digest(), LogConstant: data.logConstant()})
	return p, err
}

// Notes says, before any run, what was assumed and what looks wrong in the data.
func (p *posterior) Notes() []string {
	notes := slices.Clone(p.notes)
	for _, d := range p.survey.doubts(cmp.Or(p.choices.Noise[0], 1), isSet(p.media.noise)) {
		notes = append(notes, d.Finding)
	}
	return notes
}

// Draws returns at most so many of a run's kept states, evenly spaced, each
// followed by its parameters: as Profile takes them.
func (p *posterior) Draws(res *sphmc.Result, most int) ([][]float64, error) {
	if res == nil || len(res.States()) == 0 {
		return nil, errors.New("pde: the run kept no states; set KeepEvery")
	}
	states, kept := res.States(), len(res.Chains[0].States)
	if d := p.target.Prior.Dim(); len(states[0]) != d {
		return nil, fmt.Errorf("pde: the run has dimension %d, but the model has %d", len(states[0]), d)
	}
	draws := make([][]float64, max(0, min(most, len(states))))
	for i := range draws {
		k := (2*i + 1) * len(states) / (2 * len(draws))
		draws[i] = slices.Clone(states[k])
		for _, parameter := range p.target.Parameters {
			at := slices.IndexFunc(res.Quantities, func(q sphmc.Quantity) bool { return q.Name == parameter.Name })
			if at < 0 {
				return nil, fmt.Errorf("pde: the run is not of this model: it lacks the parameter %q", parameter.Name)
			}
			draws[i] = append(draws[i], res.Quantities[at].Draws[k/kept][(k%kept+1)*res.KeepEvery-1])
		}
	}
	return draws, nil
}

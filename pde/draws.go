package pde

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/sphmc"
)

// Draws returns at most so many of a run's kept states, evenly spaced, each
// followed by its parameters: as Profile takes them.
func (m *Model) Draws(res *sphmc.Result, most int) ([][]float64, error) {
	return drawsOf(m.target, res, most)
}

// Draws is as [Model.Draws].
func (m *Model2D) Draws(res *sphmc.Result, most int) ([][]float64, error) {
	return drawsOf(m.target, res, most)
}

func drawsOf(target sphmc.Target, res *sphmc.Result, most int) ([][]float64, error) {
	if res == nil || len(res.States()) == 0 {
		return nil, errors.New("pde: the run kept no states; set KeepEvery")
	}
	states, kept := res.States(), len(res.Chains[0].States)
	if d := target.Prior.Dim(); len(states[0]) != d {
		return nil, fmt.Errorf("pde: the run has dimension %d, but the model has %d", len(states[0]), d)
	}
	draws := make([][]float64, max(0, min(most, len(states))))
	for i := range draws {
		k := (2*i + 1) * len(states) / (2 * len(draws))
		draws[i] = slices.Clone(states[k])
		for _, p := range target.Parameters {
			at := slices.IndexFunc(res.Quantities, func(q sphmc.Quantity) bool { return q.Name == p.Name })
			if at < 0 {
				return nil, fmt.Errorf("pde: the run is not of this model: it lacks the parameter %q", p.Name)
			}
			draws[i] = append(draws[i], res.Quantities[at].Draws[k/kept][(k%kept+1)*res.KeepEvery-1])
		}
	}
	return draws, nil
}

package model

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/sphmc"
)

// A layout places the unknowns' coordinates in a target's x and among its parameters.
type layout struct {
	*scope
	prior      sphmc.Prior
	x, theta   nodes // the inputs that take those
	parameters []sphmc.Parameter
	cones      []fitted.Cone
	own        *variable // whose prior is the target's, if any is

	corrections map[*variable]*graph.Node // the term of each hierarchy's centring
}

// centreAll applies the centrings, once every unknown has its coordinates.
func (l *layout) centreAll(hierarchies []hierarchy, list centrings) {
	l.corrections = map[*variable]*graph.Node{}
	for i, c := range list {
		l.corrections[hierarchies[i].variable] = l.centre(hierarchies[i], c)
	}
}

const (
	maxParameters = 64 // of a target

	// A sphere of fewer coordinates has a radius too wide for trajectories, unless it is a cone.
	fewestForHMC = 10
)

// layOut makes a lone sphere the target's x, as the paper has it, if the rest fit among the
// parameters. Otherwise x is Gaussian, and its variances rank the coordinates of all blocks.
func (m *Model) layOut() *layout {
	l, unknowns, total := &layout{scope: newScope()}, m.with(latent), 0
	slices.SortStableFunc(unknowns, func(v, w *variable) int { return cmp.Compare(v.coordinates(), w.coordinates()) })
	var spheres []*variable
	for _, v := range unknowns {
		if total += v.coordinates(); v.value.unknown.cones {
			spheres = append(spheres, v)
		}
	}
	if len(spheres) == 1 {
		if v, d := spheres[0], spheres[0].coordinates(); v.value.unknown.alone != nil && total-d <= maxParameters && (d >= fewestForHMC || total < fewestForHMC) {
			l.own, l.prior, l.x = v, v.value.unknown.alone, nodes{l.input(v.value)}
		}
	}
	var variances []float64
	for i, v := range unknowns {
		u, n := v.value.unknown, v.coordinates()
		switch {
		case v == l.own:
		case l.own != nil || n == 1 && len(l.parameters) < maxParameters && i < len(unknowns)-1: // where the search scans its range
			l.theta = append(l.theta, l.input(u.z))
			l.parameters = append(l.parameters, slices.Repeat([]sphmc.Parameter{{Name: v.name, Prior: sphmc.Normal(0, 1)}}, n)...)
		default:
			for j := 0; u.cones && j < n; j += u.z.node.Rows {
				l.cones = append(l.cones, fitted.Cone{From: len(variances) + j, To: len(variances) + j + u.z.node.Rows, Surface: u.surface})
			}
			sd, x := u.importance(), l.input(u.z)
			l.x, l.bound[u.z] = append(l.x, x), graph.Div(x, sd)
			variances = append(variances, graph.Square(graph.Fill(sd, x.Rows, x.Cols)).Value...)
		}
	}
	if l.own == nil {
		prior, err := sphmc.NewDiagonalGaussian(variances)
		if l.prior = prior; err != nil {
			panic(failure{fmt.Errorf("model: its unknowns are too many: %w", err)})
		}
	}
	return l
}

func (v *variable) coordinates() int { return v.value.unknown.z.node.Len() }

// importance returns the deviations that x gives the coordinates, of which the largest is 1.
func (u *unknown) importance() *graph.Node {
	const least = 1e-50 // the deviations of a singular prior
	if u.sd == nil || slices.Min(u.sd) == slices.Max(u.sd) {
		return graph.Number(1)
	}
	sd := graph.Known(len(u.sd), 1, u.sd)
	return graph.Repeat(graph.Max(graph.Div(sd, graph.Number(sd.Hi)), graph.Number(least)), u.z.node.Cols)
}

package variables

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/internal/signs"
	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// A Direction is as [sphmc.Direction].
type Direction struct {
	Name  string
	Mean  []float64
	Cone  float64
	Axial bool
}

// Orient summarises the directions among the variables, whose entries lead the
// list. It returns the list with the coordinates of each axis turned to one side.
func Orient(entries []Series, all []Variable) (oriented []Series, directions []Direction) {
	oriented = slices.Clone(entries)
	rest := oriented
	for _, v := range all {
		for j := 0; v.Direction && j < v.Len()/len(v.Labels[0]); j++ {
			d, dim := Direction{Name: v.Name}, len(v.Labels[0])
			if len(v.Labels) > 1 {
				d.Name += "[:," + v.Labels[1][j] + "]"
			}
			d.describe(rest[j*dim:][:dim])
			directions = append(directions, d)
		}
		rest = rest[v.Len():]
	}
	return oriented, directions
}

func (d *Direction) describe(x []Series) {
	if sides := freeSigns(x); sides != nil {
		for i, coordinate := range x {
			x[i] = make(Series, len(sides))
			for c, side := range sides {
				x[i][c] = floats.MulTo(make([]float64, len(side)), side, coordinate[c])
			}
		}
		d.Axial = true
	}
	d.Mean = meanOf(x)
	floats.Scale(1/floats.Norm(d.Mean, 2), d.Mean)
	// The chord keeps the digits of a narrow cone, which the cosine would lose.
	chords := make([]float64, len(x[0])*len(x[0][0]))
	for i, coordinate := range x {
		for n, v := range slices.Concat(coordinate...) {
			chords[n] += (v - d.Mean[i]) * (v - d.Mean[i])
		}
	}
	slices.Sort(chords)
	d.Cone = 2 * math.Asin(min(1, math.Sqrt(stat.Quantile(0.95, stat.Empirical, chords, nil))/2)) * 180 / math.Pi
}

func meanOf(x []Series) []float64 {
	mean := make([]float64, len(x))
	for i, coordinate := range x {
		for _, chain := range coordinate {
			mean[i] += simd.Sum(chain) / float64(len(chain)*len(coordinate))
		}
	}
	return mean
}

// freeSigns returns the side of its axis that each draw is on, if x and −x seem equally
// probable: the sides are even and change often, and the mean is zero within its error.
func freeSigns(x []Series) (sides Series) {
	const errors, fewest, enough = 4.5, 400, 1000 // standard errors; effective draws; draws for the axis
	offset := floats.Norm(meanOf(x), 2)
	if !(offset < errors/math.Sqrt(fewest)) {
		return nil
	}
	var some [][]float64
	for c, chain := range x[0] {
		for n := 0; n < len(chain); n += 1 + len(chain)*len(x[0])/enough {
			state := make([]float64, len(x))
			for i := range x {
				state[i] = x[i][c][n]
			}
			some = append(some, state)
		}
	}
	projections := transform(x[0], func(float64) float64 { return 0 })
	for i, r := range signs.Reference([][][]float64{some}) {
		for c, sum := range projections {
			simd.Combine(sum, 1, sum, r, x[i][c])
		}
	}
	sides = transform(projections, func(v float64) float64 { return math.Copysign(1, v) })
	if s := diag.Summarize(sides); s.ESS >= fewest && max(math.Abs(s.Mean), offset) < errors/math.Sqrt(s.ESS) {
		return sides
	}
	return nil
}

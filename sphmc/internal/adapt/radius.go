package adapt

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// RestoreRadius mends a fit to walkers that are still close to a peak on the sphere.
//
// The lifted posterior is a cone, whose mass lies away from its tip only because
// it widens. Scores near the axis show nothing of that, and draw the mean to the
// tip. But the radius of the cone, whose coordinates are given in order, has the prior's law
// whatever the data. So the mean moves out along the axis until its mean square is right.
func (p Pool) RestoreRadius(g *Fit, cone []int) {
	k := len(g.Mean)
	fitted, _ := slices.BinarySearch(cone, k)
	if cone = cone[:fitted]; fitted == 0 {
		return
	}
	centre, axis := meanOf(p.rows(k, false)), make([]float64, k)
	for _, i := range cone {
		axis[i] = centre[i]
	}
	way, variances := g.covariance(axis)
	lack, mw, ww := float64(fitted), 0.0, 0.0
	for _, i := range cone {
		lack, mw, ww = lack-g.Mean[i]*g.Mean[i]-variances[i], mw+g.Mean[i]*way[i], ww+way[i]*way[i]
	}
	if lack > 0 && ww > 0 {
		simd.Combine(g.Mean, 1, g.Mean, (math.Sqrt(mw*mw+ww*lack)-mw)/ww, way)
	}
}

// covariance returns the product of the fit's with v, and its diagonal.
func (g *Fit) covariance(v []float64) (product, diagonal []float64) {
	t := g.LowRank
	if len(t.Scale) == 0 {
		factor := g.Factor()
		for i := range v {
			diagonal = append(diagonal, simd.Dot(factor.Row(i), factor.Row(i)))
		}
		return factor.Apply(factor.T().Apply(v)), diagonal
	}
	product, diagonal = make([]float64, len(v)), slices.Repeat([]float64{1}, len(v))
	for j, u := range t.Basis {
		simd.Mul(product, 1, u, u)
		simd.Combine(diagonal, 1, diagonal, t.Stretch[j]*t.Stretch[j]-1, product)
	}
	simd.Mul(diagonal, 1, diagonal, t.Scale)
	simd.Mul(diagonal, 1, diagonal, t.Scale)
	t.MulTransVec(product, v)
	t.MulVec(product, product)
	return product, diagonal
}

// distance returns ‖T⁻¹v‖².
func (g *Fit) distance(v []float64) float64 {
	white := make([]float64, len(v))
	if len(g.LowRank.Scale) > 0 {
		g.LowRank.Inverse().MulVec(white, v)
	} else {
		for i := range v {
			row := g.Factor().Row(i)
			white[i] = (v[i] - simd.Dot(row[:i], white[:i])) / row[i]
		}
	}
	return simd.Dot(white, white)
}

package targets

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// A peak is weight·vMF(centre, κ), normalised with respect to surface measure.
type peak struct {
	weight, kappa float64
	centre        []float64
}

func sumOf(peaks []peak) (s logSum) {
	for _, p := range peaks {
		d := len(p.centre)
		s = append(s, term{offset: math.Log(p.weight) - logVMF(d, p.kappa) - logArea(d), slope: scaled(p.kappa, p.centre)})
	}
	return s
}

// mixture has the sum of the peaks as its likelihood. Their weights add up to
// 1, so Z is one over the sphere's area.
func mixture(peaks ...peak) Case {
	d, s, last := len(peaks[0].centre), sumOf(peaks), len(peaks)-1
	c := Case{Target: s.target(uniform(d)), LogZ: -logArea(d)}
	mean := make([]float64, d)
	for _, p := range peaks {
		floats.AddScaled(mean, p.weight*meanVMF(d, p.kappa), p.centre)
		c.Weights, c.Peaks = append(c.Weights, p.weight), append(c.Peaks, p.centre)
	}
	c.Weights = decreasing(c.Weights)
	c.observe(coordinate(0), mean[0])
	c.observe(coordinate(1), mean[1])
	c.observe(s.share(last), peaks[last].weight)
	return c
}

// twoPeaks is 0.7·vMF(e₁, κ₁) + 0.3·vMF(e₂, κ₂).
func twoPeaks(d int, kappa1, kappa2 float64) Case {
	return mixture(peak{0.7, kappa1, axis(d, 0)}, peak{0.3, kappa2, axis(d, 1)})
}

// fivePeaks has equal peaks in d = 10, at the same random centres for every κ.
func fivePeaks(kappa float64) Case {
	var peaks []peak
	for _, centre := range scattered(5, 10, seeded(1)) {
		peaks = append(peaks, peak{0.2, kappa, centre})
	}
	return mixture(peaks...)
}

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

// mildPeaks overlap on S², with a saddle about a third as high as the lower one.
func mildPeaks() Case {
	c := mixture(peak{0.6, 7, axis(3, 0)}, peak{0.4, 7, axis(3, 1)})
	c.Weights = nil
	return c
}

// circlePeaks has three peaks of different widths in the lowest dimension.
func circlePeaks() Case {
	return mixture(peak{0.5, 100, axis(2, 0)}, peak{0.3, 400, []float64{-0.6, 0.8}}, peak{0.2, 50, []float64{-0.6, -0.8}})
}

// minorMode has 2% of its mass in a second peak.
func minorMode() Case { return mixture(peak{0.98, 150, axis(20, 0)}, peak{0.02, 150, axis(20, 1)}) }

// antipodalPeaks has peaks of one shape at ±μ, whose masses are 0.9 and 0.1.
func antipodalPeaks() Case {
	centres := bothSigns(normalise(normals(40, seeded(6))))
	return mixture(peak{0.9, 200, centres[0]}, peak{0.1, 200, centres[1]})
}

// twelvePeaks has weights in the ratios 15 : 14 : … : 4, and κ from 100 to 120.
func twelvePeaks() Case {
	var peaks []peak
	for k, centre := range scattered(12, 5, seeded(7)) {
		peaks = append(peaks, peak{float64(15-k) / 114, float64(100 + 10*(k%3)), centre})
	}
	return mixture(peaks...)
}

// mirrorAndBump has equal peaks at ±e₁ and a narrower one at e₂ alone, so that
// Φ(x) = Φ(−x) to rounding error at most points.
func mirrorAndBump() Case {
	const d = 10
	pair := bothSigns(axis(d, 0))
	c := mixture(peak{0.4, 100, pair[0]}, peak{0.4, 100, pair[1]}, peak{0.2, 180, axis(d, 1)})
	c.Weights = []float64{0.8, 0.2}
	return c
}

// closePeaks are 10° apart and of unequal width, so that from afar they look like one.
func closePeaks() Case {
	const d = 10
	sin, cos := math.Sincos(10 * math.Pi / 180)
	return mixture(peak{0.6, 5000, axis(d, 0)}, peak{0.4, 5250, append([]float64{cos, sin}, make([]float64, d-2)...)})
}

// spikeOnPlain has half of its mass in a peak, and half spread evenly. At a draw
// from the prior, Φ slopes towards the peak by about e⁻¹⁰⁰.
func spikeOnPlain() Case {
	const d = 30
	c := mixture(peak{0.5, 0, axis(d, 1)}, peak{0.5, 160, axis(d, 0)})
	c.Weights, c.Peaks = nil, nil
	return c
}

package report

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/simd"
)

// A projectedChain is the sign of one coordinate of Xₖ₊₁ = a·Xₖ + s·W, started
// at X₀ ~ N(0, 1). Were it a Markov chain, the probability of X₂ > 0 given
// X₁ > 0 would not change on learning that X₀ > 0.
type projectedChain struct {
	name  string
	a, s  float64
	paper [2]float64
}

var projectedChains = []projectedChain{
	{"random walk", 1, 1, [2]float64{0.8041, 0.8333}},
	{"pCN", math.Sqrt(0.75), 0.5, [2]float64{0.8333, 0.8620}},
}

// pathBlock is the number of paths that are drawn at once.
const pathBlock = 1000

// simulate estimates the two conditional probabilities from n paths.
func (c projectedChain) simulate(n int, rng *rand.Rand) (p [2]estimate) {
	positive := func(x float64) uint64 { return 1 - math.Float64bits(x)>>63 }
	var given, hits [2]uint64
	w := make([]float64, 3*pathBlock)
	for range n / pathBlock {
		simd.Normals(w, [4]uint64{rng.Uint64(), rng.Uint64(), rng.Uint64(), rng.Uint64()})
		for i := 0; i < len(w); i += 3 {
			x1 := c.a*w[i] + c.s*w[i+1]
			last, both, hit := positive(x1), positive(x1)&positive(w[i]), positive(c.a*x1+c.s*w[i+2])
			given[0], hits[0] = given[0]+last, hits[0]+last&hit
			given[1], hits[1] = given[1]+both, hits[1]+both&hit
		}
	}
	for i := range p {
		share := float64(hits[i]) / float64(given[i])
		p[i] = estimate{share, math.Sqrt(share * (1 - share) / float64(given[i]))}
	}
	return p
}

// exact uses the Gaussian orthant formulas in two and three dimensions.
func (c projectedChain) exact() [2]float64 {
	sd1 := math.Hypot(c.a, c.s)
	sd2 := math.Hypot(c.a*sd1, c.s)
	angle01, angle12, angle02 := math.Asin(c.a/sd1), math.Asin(c.a*sd1/sd2), math.Asin(c.a*c.a/sd2)
	pair := func(angle float64) float64 { return 0.25 + angle/(2*math.Pi) }
	triple := 0.125 + (angle01+angle12+angle02)/(4*math.Pi)
	return [2]float64{pair(angle12) / 0.5, triple / pair(angle01)}
}

func (b *builder) appendixSection() error {
	n, rng := b.samples(100_000_000), rand.New(rand.NewPCG(0xD, 0))
	table := figure.Table{Header: []string{"chain", "probability", "paper", "ours", "exact"}}
	for _, c := range projectedChains {
		ours, exact := c.simulate(n, rng), c.exact()
		for i, event := range []string{"P(X₂ > 0 | X₁ > 0)", "P(X₂ > 0 | X₁ > 0, X₀ > 0)"} {
			paper, value := fmt.Sprintf("%.4f", c.paper[i]), fmt.Sprintf("%.6f", exact[i])
			table.Rows = append(table.Rows, []string{c.name, event, paper, ours[i].String(), value})
			b.claim("Appendix D, "+c.name+", "+event, paper, ours[i].String(), value, ours[i].against(exact[i], "the exact value"))
		}
	}
	b.add(figure.Heading("Appendix D: a projected chain is not Markov"),
		figure.Paragraph(fmt.Sprintf("The sign of one coordinate along %d paths of an ambient chain. For a Markov chain the two probabilities would be equal. "+
			"The exact values are from the Gaussian orthant formulas.", n)),
		table)
	return nil
}

package space

import (
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/internal/binfile"
)

// The purposes for which a chain draws random numbers.
const (
	ScalarStream = iota
	noiseStream
	ProbeStream
	singleStream
	EvidenceStream
	DeskStream
)

// streamKey hashes the coordinates of a random stream into a generator's seed,
// so that no stream depends on how many numbers another has used.
func streamKey(seed uint64, purpose, chain, block int) (key [4]uint64) {
	for i := range key {
		h := uint64(i)
		for _, word := range [...]uint64{seed, uint64(purpose), uint64(chain), uint64(block)} {
			h = splitMix(h ^ splitMix(word))
		}
		key[i] = h
	}
	return key
}

// Generator returns the start of a block of one of a chain's streams.
func Generator(seed uint64, purpose, chain, block int) rand.PCG {
	key := streamKey(seed, purpose, chain, block)
	return *rand.NewPCG(key[0], key[1])
}

// splitMix is the output function of SplitMix64 (Steele, Lea and Flood 2014).
func splitMix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// ChiSquared draws from χ² with d ≥ 2 degrees of freedom (Marsaglia and Tsang
// 2000). It is on the hot path, where gonum's sampler is too slow.
func ChiSquared(rng *rand.Rand, d int) float64 {
	a := float64(d)/2 - 1.0/3
	b := 1 / math.Sqrt(9*a)
	for {
		n := rng.NormFloat64()
		v := 1 + b*n
		if v <= 0 {
			continue
		}
		v = v * v * v
		u := rng.Float64()
		if u < 1-0.0331*n*n*n*n || math.Log(u) < n*n/2+a*(1-v+math.Log(v)) {
			return 2 * a * v
		}
	}
}

// TransferGenerator saves or loads a generator's state.
func TransferGenerator(f *binfile.Codec, g *rand.PCG) {
	state, _ := g.MarshalBinary()
	f.Bytes(&state)
	f.Fail(g.UnmarshalBinary(state))
}

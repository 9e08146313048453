package simd

import (
	"math"
	"math/bits"
)

// Normal variates come from a ziggurat (Marsaglia and Tsang 2000) fed by
// xoshiro256++ (Blackman and Vigna 2021). Entry i takes one word from generator
// i mod 4: the low 10 bits pick a layer, and the high 52 a signed position in
// it. The 0.43% of candidates that are not accepted at once are settled by a
// fifth generator, which keeps the other four in step.
const (
	lanes  = 4
	layers = 1024
	// tailStart is the one value for which layers of equal area close at the mode.
	tailStart = 4.0388498461095045
)

// Layer i is the box of half-width layerEdge[i] between the heights
// layerFloor[i] and layerFloor[i+1] of exp(−x²/2). The part of layer 0 beyond
// tailStart stands for the tail.
var layerEdge, layerFloor = buildZiggurat()

func buildZiggurat() (edge, floor [layers + 1]float64) {
	edge[1], floor[1] = tailStart, math.Exp(-tailStart*tailStart/2)
	area := tailStart*floor[1] + math.Sqrt(math.Pi/2)*math.Erfc(tailStart/math.Sqrt2)
	edge[0] = area / floor[1]
	for i := 2; i < layers; i++ {
		floor[i] = floor[i-1] + area/edge[i-1]
		edge[i] = math.Sqrt(-2 * math.Log(floor[i]))
	}
	floor[layers] = 1
	return edge, floor
}

// Normals fills dst with independent standard normal variates. Entry i depends
// on key and i alone, and is the same on every backend of a platform.
func Normals(dst []float64, key [4]uint64) {
	var g laneGenerators
	spare := g.seed(key)
	for len(dst) > 0 {
		dst = dst[g.fill(dst):]
		last := dst[:min(lanes, len(dst))]
		for i := range last {
			last[i] = spare.settle(g.pending[i])
		}
		dst = dst[len(last):]
	}
}

type laneGenerators struct {
	state   [4][lanes]uint64 // word by word, as the vector kernels hold it
	pending [lanes]uint64
}

// seed makes every word of state depend on the whole key, and returns the fifth
// generator.
func (g *laneGenerators) seed(key [4]uint64) (spare xoshiro) {
	const golden = 0x9e3779b97f4a7c15
	var counter uint64
	for _, k := range key {
		counter = mix(counter + golden + k)
	}
	for w, k := range key {
		for lane := range lanes {
			counter += golden
			g.state[w][lane] = mix(counter + k)
		}
		counter += golden
		spare[w] = mix(counter + k)
	}
	return spare
}

// mix is the output function of SplitMix64.
func mix(z uint64) uint64 {
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// fill draws groups of four until one does not fit in dst or has a candidate
// that is not accepted at once. It leaves that group's words pending, and
// returns the number of entries before it.
func (g *laneGenerators) fill(dst []float64) int {
	if haveAsm && active != portable {
		return fillNormalsAsm(dst, g)
	}
	s := &g.state
	for n := 0; ; n += lanes {
		for l := range lanes {
			g.pending[l], s[0][l], s[1][l], s[2][l], s[3][l] = xoshiroStep(s[0][l], s[1][l], s[2][l], s[3][l])
		}
		if len(dst)-n < lanes {
			return n
		}
		for l := range lanes {
			x, layer := candidate(g.pending[l])
			if math.Abs(x) >= layerEdge[layer+1] {
				return n
			}
			dst[n+l] = x
		}
	}
}

// candidate turns a word into a layer and a uniform point across it. The grid
// of positions is symmetric about zero, and leaves zero out.
func candidate(word uint64) (x float64, layer uint64) {
	const twoBits = (exponentBias + 1) << fractionBits
	layer = word % layers
	u := math.Float64frombits(word>>12|twoBits) - 3 + 0x1p-52
	return u * layerEdge[layer], layer
}

type xoshiro [4]uint64

func xoshiroStep(a, b, c, d uint64) (word, _, _, _, _ uint64) {
	word = bits.RotateLeft64(a+d, 23) + a
	c ^= a
	d ^= b
	return word, a ^ d, b ^ c, c ^ b<<17, bits.RotateLeft64(d, 45)
}

func (s *xoshiro) next() (word uint64) {
	word, s[0], s[1], s[2], s[3] = xoshiroStep(s[0], s[1], s[2], s[3])
	return word
}

// uniform draws from (0, 1].
func (s *xoshiro) uniform() float64 { return float64(int64(s.next()>>11)+1) * 0x1p-53 }

// settle runs the whole ziggurat, starting from the candidate in word.
func (s *xoshiro) settle(word uint64) float64 {
	for ; ; word = s.next() {
		x, layer := candidate(word)
		if math.Abs(x) < layerEdge[layer+1] {
			return x
		}
		if layer == 0 {
			return math.Copysign(s.tail(), x)
		}
		low, high := layerFloor[layer], layerFloor[layer+1]
		if low+s.uniform()*(high-low) < math.Exp(-x*x/2) {
			return x
		}
	}
}

// tail draws from the normal law beyond tailStart, by rejection from an
// exponential one.
func (s *xoshiro) tail() float64 {
	for {
		excess := -math.Log(s.uniform()) / tailStart
		if -2*math.Log(s.uniform()) > excess*excess {
			return tailStart + excess
		}
	}
}

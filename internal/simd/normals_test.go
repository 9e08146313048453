package simd

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// maxScore bounds statistics that are about standard normal.
const maxScore = 4.5

func randomKey(rng *rand.Rand) [4]uint64 {
	return [4]uint64{rng.Uint64(), rng.Uint64(), rng.Uint64(), rng.Uint64()}
}

func upperTail(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }

// The first words of xoshiro256++ from the state (1, 2, 3, 4).
func TestXoshiro(t *testing.T) {
	s := xoshiro{1, 2, 3, 4}
	for i, want := range []uint64{41943041, 58720359, 3588806011781223, 3591011842654386} {
		if got := s.next(); got != want {
			t.Errorf("word %d is %d, want %d", i, got, want)
		}
	}
}

func TestZigguratLayersHaveOneArea(t *testing.T) {
	base := layerEdge[0] * layerFloor[1]
	for i := range layers {
		if area := layerEdge[i] * (layerFloor[i+1] - layerFloor[i]); math.Abs(area/base-1) > 1e-10 {
			t.Errorf("layer %d has area %v, the base %v", i, area, base)
		}
	}
}

// Every backend gives one stream, so the statistical tests need only run on one.
func TestNormalsDependOnKeyAndIndexAlone(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		key, want := randomKey(rng), make([]float64, 200_000)
		using(portable, func() { Normals(want, key) })
		for _, n := range append(awkwardLengths(), len(want)) {
			got := guarded(t, rng, guards(n))
			if Normals(got, key); !slices.Equal(got, want[:n]) {
				t.Fatalf("the first %d values differ from the Go stream", n)
			}
		}
		got := make([]float64, 2*lanes)
		for bit := range 256 {
			other := key
			other[bit/64] ^= 1 << (bit % 64)
			Normals(got, other)
			if slices.ContainsFunc(got, func(v float64) bool { return slices.Contains(want[:len(got)], v) }) {
				t.Fatalf("a value survives flipping bit %d of the key", bit)
			}
		}
	})
}

// normalityFaults names the tests that x fails as an independent normal sample.
func normalityFaults(x []float64) (faults []string) {
	n := float64(len(x))
	check := func(name string, score float64) {
		if within := math.Abs(score) < maxScore; !within {
			faults = append(faults, fmt.Sprintf("%s: %.1f standard errors", name, score))
		}
	}
	const bins = 2000
	var counts [bins]float64
	var moments [4]float64
	thresholds := [...]float64{3, 3.5, tailStart, 4.4}
	var above, below [len(thresholds)]float64
	squares := make([]float64, len(x))
	for i, v := range x {
		squares[i] = (v*v - 1) / math.Sqrt2
		counts[min(bins-1, int(bins*upperTail(v)))]++
		moments = [4]float64{moments[0] + v, moments[1] + v*v - 1, moments[2] + v*v*v, moments[3] + v*v*v*v - 3}
		for k := 0; k < len(thresholds) && math.Abs(v) > thresholds[k]; k++ {
			if v > 0 {
				above[k]++
			} else {
				below[k]++
			}
		}
	}
	for k, variance := range []float64{1, 2, 15, 96} {
		check(fmt.Sprint("moment ", k+1), moments[k]/math.Sqrt(n*variance))
	}
	for k, threshold := range thresholds {
		want := n * upperTail(threshold)
		check(fmt.Sprint("count above ", threshold), (above[k]-want)/math.Sqrt(want))
		check(fmt.Sprint("count below ", -threshold), (below[k]-want)/math.Sqrt(want))
	}
	var chi2, drift, widest float64
	for _, count := range counts {
		excess := count - n/bins
		chi2 += excess * excess / (n / bins)
		drift += excess
		widest = max(widest, math.Abs(drift))
	}
	check("χ²", (chi2-(bins-1))/math.Sqrt(2*(bins-1)))
	check("Kolmogorov–Smirnov", widest/math.Sqrt(n)/0.5) // the bridge's largest deviation is ½
	for lag := 1; lag <= 2*lanes; lag++ {
		check(fmt.Sprint("squares at lag ", lag), Dot(squares[lag:], squares[:len(x)-lag])/math.Sqrt(n))
		var products [lanes]float64
		for i, v := range x[lag:] {
			products[i%lanes] += v * x[i]
		}
		for lane, p := range products {
			check(fmt.Sprintf("lane %d at lag %d", lane, lag), p/math.Sqrt(n/lanes))
		}
	}
	return faults
}

func TestNormalsAreIndependentAndNormal(t *testing.T) {
	rng, x := rand.New(rand.NewPCG(1, 2)), make([]float64, 1<<22)
	for _, size := range []int{len(x), 3 * Batch} {
		for block := range slices.Chunk(x, size) {
			Normals(block, randomKey(rng))
		}
		if faults := normalityFaults(x); faults != nil {
			t.Errorf("in blocks of %d: %q", size, faults)
		}
	}
	for name, spoil := range map[string]func(i int, v float64) float64{
		"no tail":         func(_ int, v float64) float64 { return max(-tailStart, min(v, tailStart)) },
		"1% too wide":     func(_ int, v float64) float64 { return 1.01 * v },
		"dependent lanes": func(i int, v float64) float64 { return v + 0.01*x[i^1] },
	} {
		wrong := make([]float64, len(x)/2)
		for i := range wrong {
			wrong[i] = spoil(i, x[i])
		}
		if normalityFaults(wrong) == nil {
			t.Errorf("a sample with %s passes", name)
		}
	}
}

// Too few draws reach the tail and the wedges for the test above to see their shape.
func TestZigguratRarePaths(t *testing.T) {
	const n = 200_000
	rng := rand.New(rand.NewPCG(1, 2))
	s := xoshiro(randomKey(rng))
	check := func(name string, p float64, hit func() bool) {
		count := 0.0
		for range n {
			if hit() {
				count++
			}
		}
		if math.Abs(count-n*p) > maxScore*math.Sqrt(n*p*(1-p)) {
			t.Errorf("%s: %v of %d, want %.0f", name, count, n, n*p)
		}
	}
	for _, x := range []float64{4.1, 4.5, 5, 5.5} {
		check(fmt.Sprint("tail beyond ", x), upperTail(x)/upperTail(tailStart), func() bool { return s.tail() > x })
	}
	for _, layer := range []uint64{1, 2, 500, layers - 1} {
		// A word whose point lies a quarter of the way across the layer's wedge.
		u := 0.25 + 0.75*layerEdge[layer+1]/layerEdge[layer]
		word := uint64((u+1)*0x1p51)<<12 | layer
		x, _ := candidate(word)
		p := (math.Exp(-x*x/2) - layerFloor[layer]) / (layerFloor[layer+1] - layerFloor[layer])
		check(fmt.Sprint("wedge of layer ", layer), p, func() bool { return s.settle(word) == x })
	}
}

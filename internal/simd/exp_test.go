package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// arguments covers every range in which the kernels behave differently.
func arguments(rng *rand.Rand) []float64 {
	x := append(slices.Clone(specials), math.MaxFloat64, -1e150, -1.8e154, -1e155, 709.78, 709.79, -745, -746, 699.9, 700)
	for range 2000 {
		z := rng.NormFloat64()
		x = append(x, z, 5*z, 80*rng.Float64()-40, 1520*rng.Float64()-760, math.Ldexp(z, rng.IntN(2000)-1000))
	}
	return x
}

func near(got, want, relative, absolute float64) bool {
	if math.IsNaN(want) || math.IsInf(want, 0) {
		return got == want || math.IsNaN(got) && math.IsNaN(want)
	}
	return math.Abs(got-want) <= relative*math.Abs(want)+absolute
}

func plainExp(x float64) float64 {
	if x > 700 {
		return math.Exp(x-32) * math.Exp(32)
	}
	return math.Exp(x)
}

func plainLogLogistic(x float64) float64 { return min(x, 0) - math.Log1p(math.Exp(-math.Abs(x))) }

func plainDensity(x float64) float64 {
	if math.Abs(x) > 40 {
		return 0
	}
	high := float64(float32(x)) // whose square is exact
	return math.Exp(-high*high/2) * math.Exp(-(x-high)*(x+high)/2) / math.Sqrt(2*math.Pi)
}

// plainHazard uses Laplace's continued fraction in the lower tail.
func plainHazard(x float64) float64 {
	if x > -3 {
		return plainDensity(x) / (math.Erfc(-x/math.Sqrt2) / 2)
	}
	h := -x
	for k := 100.0; k > 0; k-- {
		h = k/h - x
	}
	return h
}

func plainLogNormalCDF(x float64) float64 {
	switch {
	case x < -3:
		return -0.5*x*x - math.Log(plainHazard(x)) - math.Log(2*math.Pi)/2
	case x > 3:
		return math.Log1p(-plainDensity(x) / plainHazard(-x))
	}
	if x > 0 {
		return math.Log1p(-math.Erfc(x/math.Sqrt2) / 2)
	}
	return math.Log(math.Erfc(-x/math.Sqrt2) / 2)
}

func TestFunctions(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		x := arguments(rng)
		for _, c := range []struct {
			name               string
			kernel             func(dst, x []float64)
			plain              func(float64) float64
			relative, absolute float64
		}{
			{"Exp", Exp, plainExp, 4 * 0x1p-52, 5e-324},
			{"LogisticTail", LogisticTail, func(x float64) float64 { return 1 / (1 + math.Exp(x)) }, 6e-7, 1e-304},
			{"NormalHazard", NormalHazard, plainHazard, 1e-8, 1e-304},
		} {
			all := make([]float64, len(x))
			c.kernel(all, x)
			for i, v := range x {
				if want := c.plain(v); !near(all[i], want, c.relative, c.absolute) || math.IsInf(v, 0) && want == 0 && all[i] != 0 {
					t.Fatalf("%s(%v) = %v, not %v", c.name, v, all[i], want)
				}
			}
			for _, n := range awkwardLengths() {
				from := len(specials) + rng.IntN(100)
				part := guarded(t, rng, x[from:][:n])
				if c.kernel(part, part); !Equal(part, all[from:][:n]) {
					t.Fatalf("%s in place on %d entries depends on their position", c.name, n)
				}
			}
		}
	})
}

func TestSumsOfLogarithms(t *testing.T) {
	eachBackend(t, func(t *testing.T, rng *rand.Rand) {
		for _, c := range []struct {
			name     string
			kernel   func([]float64) float64
			plain    func(float64) float64
			relative float64
		}{
			{"SumLogLogistic", SumLogLogistic, plainLogLogistic, 4 * 0x1p-52},
			{"SumLogNormalCDF", SumLogNormalCDF, plainLogNormalCDF, 1e-14},
		} {
			for _, v := range arguments(rng) {
				if got, want := c.kernel([]float64{v}), c.plain(v); !near(got, want, c.relative, 1e-304) {
					t.Fatalf("%s(%v) = %v, not %v", c.name, v, got, want)
				}
			}
			check := func(x []float64) {
				var want, lost float64
				for _, v := range x {
					term := c.plain(v)
					if sum := want + term; !math.IsInf(sum, 0) {
						lost += (min(want, term) - sum) + max(want, term)
					}
					want += term
				}
				if got := c.kernel(guarded(t, rng, x)); !near(got, want+lost, 5e-14, 0) {
					t.Fatalf("%s of %d entries is %v, not %v", c.name, len(x), got, want+lost)
				}
			}
			for _, n := range awkwardLengths() {
				for _, s := range [][2]float64{{0, 0}, {1, 0}, {30, 0}, {0.3, 3}, {1, 25}, {1e149, -1e150}, {0, math.Inf(1)}} {
					x := random(rng, n)
					Affine(x, s[0], x, s[1])
					check(x)
				}
				if x := random(rng, n); n > 0 {
					x[rng.IntN(n)] = specials[rng.IntN(len(specials))]
					check(x)
				}
			}
		}
	})
}

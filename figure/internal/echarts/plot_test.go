package echarts

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// Whatever an axis spans, rounding moves no point by more than 1/10000 of its length.
func TestRoundingIsUnseen(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 2000 {
		a := math.Pow(10, 200*rng.Float64()-100)
		b := a * (1 + math.Pow(10, 20*rng.Float64()-10))
		s := scene.Scale{Lo: a, Hi: b}
		if rng.IntN(2) == 0 {
			s.Log, s.Lo, s.Hi = true, math.Log10(a), math.Log10(b)
		}
		rounded, err := strconv.ParseFloat(string(appendRounded(nil, s, b, 3)), 64)
		shift := rounded - b
		if s.Log {
			shift = math.Log1p(shift/b) / math.Ln10 // a difference of logarithms would cancel
		}
		if err != nil || math.Abs(shift) > 1e-4*(s.Hi-s.Lo) {
			t.Fatalf("on %+v, %g is rounded to %g", s, b, rounded)
		}
	}
}

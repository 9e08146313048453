package special

import (
	"math"
	"testing"
)

// bySeries sums the power series of I_ν in logarithms, which is slow but holds for any ν.
func bySeries(nu, kappa float64) (value, slope float64) {
	logTerm := func(k float64) float64 {
		a, _ := math.Lgamma(k + 1)
		b, _ := math.Lgamma(k + nu + 1)
		return 2*k*math.Log(kappa/2) - a - b
	}
	peak := math.Floor((math.Hypot(nu, kappa) - nu) / 2)
	var sum, next float64
	for k := 0.0; k < 2*peak+100; k++ {
		term := math.Exp(logTerm(k) - logTerm(peak))
		sum, next = sum+term, next+term*kappa/(2*(nu+k+1))
	}
	return math.Ln2 + (nu+1)*math.Log(math.Pi) + logTerm(peak) + math.Log(sum) - kappa, next/sum - 1
}

func TestSphereMassMatchesTheSeries(t *testing.T) {
	for _, d := range []int{2, 3, 4, 11, 40, 61, 62, 63, 1000, 1_000_000} {
		m := NewSphereMass(d)
		for _, kappa := range []float64{1e-300, 1e-3, 1, 5, 6, 23, 24, 29.9, 30, 100, 3000} {
			value, slope := m.Log(kappa)
			wantValue, wantSlope := bySeries(m.nu, kappa)
			if size := 1 + kappa + math.Abs(wantValue); !(math.Abs(value-wantValue) <= 1e-14*size && math.Abs(slope-wantSlope) <= 1e-13) {
				t.Errorf("d = %d, κ = %v: got %v with slope %v, want %v and %v", d, kappa, value, slope, wantValue, wantSlope)
			}
		}
	}
}

// At a large κ the distribution is normal in the d − 1 tangent directions.
func TestSphereMassAtLargeConcentrations(t *testing.T) {
	for _, d := range []int{2, 3, 500} {
		m, half := NewSphereMass(d), float64(d-1)/2
		for _, kappa := range []float64{1e18, 1e150, 1e300} {
			value, slope := m.Log(kappa)
			if !(math.Abs(value/(half*math.Log(2*math.Pi/kappa))-1) < 1e-14 && math.Abs(slope*kappa/half+1) < 1e-14) {
				t.Errorf("d = %d, κ = %v: got %v with slope %v", d, kappa, value, slope)
			}
		}
	}
}

func BenchmarkSphereMass(b *testing.B) {
	m := NewSphereMass(3)
	for name, kappa := range map[string]float64{"series": 29, "expansion": 31} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				m.Log(kappa)
			}
		})
	}
}

package simd

import "math"

const (
	turnSteps = 512

	// 2π/turnSteps in two parts, of which the first has so few bits that its multiples are exact.
	stepHead = 0x1.921fb5p-7
	stepRest = 2*math.Pi/turnSteps - stepHead
)

var turnTable = func() (table [turnSteps][2]float64) {
	for k := range table {
		sin, cos := math.Sincos(float64(k) * stepHead)
		rest := float64(k) * stepRest
		table[k] = [2]float64{sin + rest*(cos-rest*sin/2), cos - rest*(sin+rest*cos/2)}
	}
	return table
}()

// Sincos sets sinᵢ and cosᵢ to those of xᵢ, with an absolute error under 1e-15.
func Sincos(sin, cos, x []float64) {
	if len(sin) != len(x) || len(cos) != len(x) {
		panic(errLength)
	}
	const reach, round = 1e6, 0x1.8p52
	for i, v := range x {
		if !(math.Abs(v) < reach) {
			sin[i], cos[i] = math.Sincos(v)
			continue
		}
		shifted := float64(v*(turnSteps/(2*math.Pi))) + round
		k, near := shifted-round, &turnTable[math.Float64bits(shifted)%turnSteps]
		r := v - k*stepHead - k*stepRest
		q := r * r
		s, c := r-r*q*(1.0/6-q*(1.0/120)), q*(0.5-q*(1.0/24-q*(1.0/720)))
		sin[i], cos[i] = near[0]+(near[1]*s-near[0]*c), near[1]-(near[0]*s+near[1]*c)
	}
}

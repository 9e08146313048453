package simd

import "math"

// FirstWall finds which uᵢ·cos t + vᵢ·sin t falls to zero first, among those with
// vᵢ < 0, and returns the cotangent −vᵢ/uᵢ of that time. Unless uᵢ > 0 the
// cotangent is +Inf. Ties go to the lowest index, and if no vᵢ is negative the
// result is (−1, −Inf).
func FirstWall(u, v []float64) (i int, cot float64) {
	if len(v) != len(u) {
		panic(errLength)
	}
	i, cot = -1, math.Inf(-1)
	done := 0
	if haveAsm && active != portable && len(u) >= 8 {
		// Each lane finds its least vᵢ/uᵢ, or +Inf, and the step that met it.
		var least [4]float64
		var at [4]int
		done = len(u) &^ 3
		firstWallAsm(&least, &at, u[:done], v)
		for lane, q := range least {
			if j := at[lane] + lane; -q > cot || -q == cot && j < i {
				i, cot = j, -q
			}
		}
	}
	for j := done; j < len(u); j++ {
		if v[j] < 0 {
			c := math.Inf(1)
			if u[j] > 0 {
				c = -v[j] / u[j]
			}
			if c > cot {
				i, cot = j, c
			}
		}
	}
	return i, cot
}

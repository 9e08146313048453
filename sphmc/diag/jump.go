package diag

import "math"

// RMSJD returns the root mean squared jump distance of a chain of unit vectors:
// the root mean square of the angles, in radians, between consecutive states.
// A rejection is a jump of length 0, so the states must not be thinned. It is
// NaN if there are fewer than two states, or they are empty or differ in length.
func RMSJD(states [][]float64) float64 {
	if len(states) < 2 || len(states[0]) == 0 {
		return math.NaN()
	}
	total := 0.0
	for i, y := range states[1:] {
		x := states[i]
		if len(y) != len(x) {
			return math.NaN()
		}
		var diff, sum float64
		for j := range x {
			diff += (x[j] - y[j]) * (x[j] - y[j])
			sum += (x[j] + y[j]) * (x[j] + y[j])
		}
		// Unlike arccos(x·y), this keeps its digits near 0 and π.
		angle := 2 * math.Atan2(math.Sqrt(diff), math.Sqrt(sum))
		total += angle * angle
	}
	return math.Sqrt(total / float64(len(states)-1))
}

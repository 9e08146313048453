package diag

const (
	// roundingSpread is 256 to 512 units in the last place: room for the error of
	// a sum of thousands of terms, and far below any variation worth sampling.
	roundingSpread = 0x1p-44
	leastNormal    = 0x1p-1022 // below it the last place stops shrinking
)

const (
	constantFinding = "all draws are equal, at least up to rounding, so there is no error to estimate"
	constantRemedy  = "this needs no action if the value is constant by design, " +
		"but otherwise the chains are stuck or too short to see a rare event"
)

// equalUpToRounding reports whether rounding alone could spread a value over [lo, hi].
func equalUpToRounding(lo, hi float64) bool {
	return hi-lo <= roundingSpread*max(-lo, hi, leastNormal)
}

// constantMean returns the mean of draws that are equal up to rounding. Their
// differences from the least one are exact, and cannot overflow.
func constantMean(chains [][]float64, least float64) float64 {
	sum := 0.0
	for _, chain := range chains {
		for _, x := range chain {
			sum += x - least
		}
	}
	return least + sum/float64(len(chains)*len(chains[0]))
}

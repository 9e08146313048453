package sphmc

import "math"

// Sizes beyond these are refused before anything is allocated.
const (
	maxDim        = 100_000
	maxDenseDim   = 10_000
	maxMapEntries = 1 << 28
	maxChains     = 1024
	maxSteps      = min(1<<40, math.MaxInt>>7)
	maxRunBytes   = 8 << 30 // recorded draws, kept states and noise of one run
)

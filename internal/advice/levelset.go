package advice

// The remedies of level-set models.
const (
	CheckNoise   Remedy = "check the noise, the boundary pressures and the levels, or try a shorter correlation length"
	CheckSides   Remedy = "check the boundary pressures and the levels, or try a shorter correlation length"
	CheckReading Remedy = "check the boundary, the noise and that observation, and whether a well is pumping"
	SwapSides    Remedy = "check that its sides are not swapped"
	MoreCells    Remedy = "give the mesh more cells"
	WiderLevels  Remedy = "try levels farther apart"
)

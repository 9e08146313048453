package countcheck

import "github.com/spheremc/spheremc/internal/advice"

// The remedies for a density that does not suit its data, where they name an option.
const (
	Coarsen    advice.Remedy = "if detail so fine does not matter, set a coarser Rounding, and if the density stops there, end the domain there"
	RaiseDim   advice.Remedy = "raise the dimension, or fit the parts of the data one by one"
	RaiseDimTo advice.Remedy = "raise the dimension to {}, or leave it unset"
	LeaveOut   advice.Remedy = "if it is a code for missing values or a limit of detection, leave them out"
)

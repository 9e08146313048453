package sphmc

import "errors"

// Errors of a checkpoint, to be tested for with [errors.Is]. In either case the file is left as it was.
var (
	// ErrOtherRun means that the checkpoint is sound, but of another model or other settings.
	ErrOtherRun = errors.New("it is of another run")

	// ErrNotSaved means that the checkpoint could not be written.
	ErrNotSaved = errors.New("sphmc: the checkpoint was not saved, and any earlier one is intact")
)

// A SettingError is a field of [Settings] that cannot be used.
type SettingError struct {
	Field   string // such as "MaxDraws"
	Problem string // a phrase that follows the field's name
}

func (e *SettingError) Error() string { return "sphmc: " + e.Field + " " + e.Problem }

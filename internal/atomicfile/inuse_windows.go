package atomicfile

import (
	"errors"
	"syscall"
)

// inUse takes a denial of access too, which is how Windows refuses to replace an open file.
func inUse(err error) bool {
	const sharingViolation, lockViolation = syscall.Errno(32), syscall.Errno(33)
	return errors.Is(err, syscall.ERROR_ACCESS_DENIED) || errors.Is(err, sharingViolation) || errors.Is(err, lockViolation)
}

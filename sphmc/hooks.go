package sphmc

import (
	"context"

	"github.com/spheremc/spheremc/internal/earlier"
	"github.com/spheremc/spheremc/internal/fitted"
)

// An earlierRun finishes a checkpoint that an earlier definition of the target began.
type earlierRun = func(context.Context, Kernel, Settings) (*Result, error)

func init() {
	earlier.Attach = func(target, sample any) { target.(*Target).earlier = sample.(earlierRun) }
	fitted.Attach = func(target any, m fitted.Model) { target.(*Target).fitted = m }
	fitted.ReadHeader = readHeader
}

package sphmc

import (
	"cmp"
	"context"
	"errors"
	"reflect"
	"runtime"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/earlier"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/internal/variables"
	"github.com/spheremc/spheremc/sphmc/internal/space"
)

// An earlierRun finishes a checkpoint that an earlier definition of the target began.
type earlierRun = func(context.Context, Target, Kernel, Settings) (*Result, error)

func init() {
	earlier.Attach = func(target, sample any) {
		t := target.(*Target)
		t.earlier = unlessChanged(*t, sample.(func(context.Context, Kernel, Settings) (*Result, error)))
	}
	fitted.Attach = func(target any, m fitted.Model) { target.(*Target).fitted = m }
	fitted.ReadHeader = readHeader
	fitted.Spectrum = func(c mat.Symmetric) ([]float64, *mat.Dense, error) { return space.Spectrum(c, "covariance") }
	fitted.Rotate = func(acg any, variances []float64, axes *mat.Dense) (err error) {
		acg.(*ACG).cov, err = space.Rotated(variances, axes)
		return err
	}
	fitted.VectorOf = func(prior any) fitted.Vector { return prior.(Prior).law().open() }
	fitted.ScalarOf = func(prior any) (fitted.Scalar, error) { return prior.(ScalarPrior).open() }
	fitted.Summarise = func(result any) { result.(*Result).summarise(runtime.GOMAXPROCS(0)) }
	fitted.Shown = func(result any) []variables.Series { copied := *result.(*Result); return copied.shown() }
}

func (l law) open() fitted.Vector {
	if l.cov == nil {
		return fitted.Vector{}
	}
	return fitted.Vector{
		SD: l.cov.SD, Scale: l.cov.Scale, Mean: l.mean, Ambient: l.ambient, Colour: l.cov.Colour, Back: l.cov.ColourTransposed,
		LogDensity: l.logDensity.Value, Gradient: l.logDensity.Gradient, LogNorm: l.logNorm,
	}
}

func (p ScalarPrior) open() (fitted.Scalar, error) {
	if p.standard == nil {
		return fitted.Scalar{}, cmp.Or(p.err, errors.New("it is the zero ScalarPrior"))
	}
	correction := func(t float64) (_, _ float64) { return p.standard.Correction(t), p.standard.CorrectionSlope(t) }
	return fitted.Scalar{Value: p.standard.Value, Correction: correction}, p.err
}

// unlessChanged keeps a checkpoint's stored model from standing in for a target
// that the caller has changed, since the change would be lost in silence.
func unlessChanged(ours Target, sample func(context.Context, Kernel, Settings) (*Result, error)) earlierRun {
	return func(ctx context.Context, given Target, kernel Kernel, s Settings) (*Result, error) {
		if changed(ours, given) {
			if h, err := readHeader(s.Checkpoint); err == nil && len(h.Saved) > 0 {
				return nil, nil
			}
		}
		return sample(ctx, kernel, s)
	}
}

// changed reports whether an exported field differs. A function is known by its code.
func changed(ours, given Target) bool {
	a, b := reflect.ValueOf(ours), reflect.ValueOf(given)
	for i := range a.NumField() {
		switch a, b := a.Field(i), b.Field(i); {
		case !a.CanInterface():
		case a.Kind() == reflect.Func:
			if a.Pointer() != b.Pointer() {
				return true
			}
		case !reflect.DeepEqual(a.Interface(), b.Interface()):
			return true
		}
	}
	return false
}

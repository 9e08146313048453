package likelihood_test

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

func TestBadInput(t *testing.T) {
	second := func(_ sphmc.Target, err error) error { return err }
	rows := func(values ...float64) *mat.Dense { return mat.NewDense(len(values)/2, 2, values) }
	prior, a, y := uniform(2), rows(1, 0, 0, 1, 0.6, 0.8), []float64{1, 0, 1}
	none, signed := likelihood.Options{}, likelihood.Unknown("s", sphmc.Normal(0, 1))
	for phrase, err := range map[string]error{
		"there is no prior":     second(likelihood.Logistic(nil, a, y, none)),
		"no prior":              second(likelihood.Signs((*sphmc.ACG)(nil), a, y)),
		"there are no features": second(likelihood.Probit(prior, nil, nil, none)),
		"no features":           second(likelihood.Probit(prior, &mat.Dense{}, nil, none)),
		"there are no readings": second(likelihood.VonMisesFisher(prior, (*mat.Dense)(nil), unknownScale)),
		"2 columns, but the prior has dimension 3":  second(likelihood.Logistic(uniform(3), a, y, none)),
		"3 rows, but y has length 2":                second(likelihood.Poisson(prior, a, y[:2], none)),
		"NaN in row 3, column 1":                    second(likelihood.Logistic(prior, rows(1, 0, 0, 1, math.NaN(), 1), y, none)),
		"y is +Inf in row 2":                        second(likelihood.Normal(prior, a, []float64{0, math.Inf(1), 0}, unknownNoise, none)),
		"y is 2 in row 3; labels":                   second(likelihood.Logistic(prior, a, []float64{1, 1, 2}, none)),
		"y is 0 in row 1 but -1 in row 3":           second(likelihood.Signs(prior, a, []float64{0, 1, -1})),
		"y is -1 in row 2; counts":                  second(likelihood.Poisson(prior, a, []float64{0, -1, 2}, none)),
		"y is 2.5 in row 3; counts":                 second(likelihood.Poisson(prior, a, []float64{0, 1, 2.5}, none)),
		"row 2 are all 0":                           second(likelihood.Signs(prior, rows(1, 0, 0, 0, 1, 1), y)),
		"row 2 has length 5":                        second(likelihood.VonMisesFisher(prior, rows(1, 0, 3, 4), unknownScale)),
		"the scale is -1":                           second(likelihood.Probit(prior, a, y, known(-1, 0))),
		"the intercept is NaN":                      second(likelihood.Poisson(prior, a, y, known(1, math.NaN()))),
		"the noise is 0":                            second(likelihood.Normal(prior, a, y, likelihood.Known(0), none)),
		"the concentration is +Inf":                 second(likelihood.VonMisesFisher(prior, a, likelihood.Known(math.Inf(1)))),
		`"s" allows negative values, which the sca`: second(likelihood.Logistic(prior, a, y, likelihood.Options{Scale: signed})),
		"which the noise cannot take":               second(likelihood.Normal(prior, a, y, signed, none)),
		"which the concentration cannot take":       second(likelihood.VonMisesFisher(prior, a, signed)),
		`parameter "κ" is invalid`:                  second(likelihood.VonMisesFisher(prior, a, likelihood.Unknown("κ", sphmc.HalfNormal(-1)))),
		"has no Name":                               second(likelihood.VonMisesFisher(prior, a, likelihood.Unknown("", sphmc.HalfNormal(1)))),
		`named "s"`:                                 second(likelihood.Poisson(prior, a, y, likelihood.Options{Scale: signed, Intercept: signed})),
	} {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("the error is %v, want one with %q", err, phrase)
		}
	}
}

package densityest

import (
	_ "embed"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/densityest/internal/line"
	"github.com/spheremc/spheremc/densityest/internal/rounding"
	"github.com/spheremc/spheremc/densityest/internal/stored"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
)

//go:embed coal.txt
var coalText string

// Coal returns the dates, as decimal years, of the 191 British coal-mine
// disasters from 1851 to 1962 (Jarrett 1979; Hand et al. 1994, data set 204;
// by way of the R package boot).
func Coal() []float64 {
	var years []float64
	for row := range strings.Lines(coalText) {
		if year, err := strconv.ParseFloat(strings.TrimSpace(row), 64); err == nil { // the rest is the credit
			years = append(years, year)
		}
	}
	return years
}

const maxPaperDim = 50_000

// Paper returns the paper's model of the coal-mine data on 1850–1965, and its
// quantity of interest: the probability of 1900–1916, which the paper rounds
// to the part [0.435, 0.574] of the domain. Unlike in [New], the cosines lie on
// an even axis, the prior is fixed, and g may change sign.
func Paper(dim int) (*Model, sphmc.Observable, error) {
	const first, span = 1850, 115
	if err := checkDim(dim, maxPaperDim); err != nil {
		return nil, sphmc.Observable{}, err
	}
	domain := [2]float64{first, first + span}
	s := rounding.NewSample(rounding.Tally(Coal(), nil, false), domain, 0, false)
	fit, err := line.Paper(Coal(), s, domain, dim)
	if err != nil {
		return nil, sphmc.Observable{}, err
	}
	// Its likelihood is that of the dates on [0, 1], which are other data than the years.
	recipe := stored.Recipe[*line.Model]{Data: fitted.Digest(Coal(), domain[:]), Fit: func() (*line.Model, error) { return fit, nil }}
	m := &Model{domain: domain, sample: s, fit: stored.Hold(recipe)}
	f, _ := fit.Probability(first+0.435*span, first+0.574*span)
	return m, sphmc.Observable{Name: "probability", Func: f}, nil
}

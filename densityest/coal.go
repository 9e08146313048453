package densityest

import (
	_ "embed"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/sphmc"
)

//go:embed coal.txt
var coalText string

// Coal returns the dates, as decimal years, of the 191 British coal-mine
// disasters from 1851 to 1962 (Jarrett 1979; Hand et al. 1994, data set 204;
// by way of the R package boot).
func Coal() []float64 {
	var years []float64
	for line := range strings.Lines(coalText) {
		if year, err := strconv.ParseFloat(strings.TrimSpace(line), 64); err == nil { // the rest is the credit
			years = append(years, year)
		}
	}
	return years
}

// Paper returns the paper's model of the coal-mine data on 1850–1965, and its
// quantity of interest: the probability of 1900–1916, which the paper rounds
// to the part [0.435, 0.574] of the domain.
func Paper(dim int) (*Model, sphmc.Observable, error) {
	const first, span = 1850, 115
	m, err := New(Coal(), Options{Domain: [2]float64{first, first + span}, Dim: dim})
	if err != nil {
		return nil, sphmc.Observable{}, err
	}
	probability, err := m.Probability(first+0.435*span, first+0.574*span)
	probability.Name = "probability"
	return m, probability, err
}

package runjson

import (
	"strings"

	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// A Doubt is how a [diag.Doubt] is stored.
type Doubt struct {
	Kind     diag.Kind `json:"kind"`
	Quantity string    `json:"quantity"`
	Value    number    `json:"value"`
	Limit    number    `json:"limit"`
	Finding  string    `json:"finding"`
	Advice   string    `json:"advice"`
}

// Store returns the doubts to store, and never nil.
func Store(doubts []diag.Doubt) []Doubt {
	stored := []Doubt{}
	for _, d := range doubts {
		stored = append(stored, Doubt{d.Kind, d.Quantity, number(d.Value), number(d.Limit), d.Finding, d.Advice.String()})
	}
	return stored
}

// Restore undoes Store. Earlier releases stored the warnings alone, which become doubts of no kind.
func Restore(stored []Doubt, warnings []string) (doubts []diag.Doubt) {
	for i, w := range warnings {
		var d Doubt
		if i < len(stored) {
			d = stored[i]
		} else {
			d.Finding, d.Advice, _ = strings.Cut(w, "; ")
		}
		doubts = append(doubts, diag.Doubt{
			Kind: d.Kind, Quantity: d.Quantity, Value: float64(d.Value), Limit: float64(d.Limit), Finding: d.Finding, Advice: advice.To(advice.Remedy(d.Advice)),
		})
	}
	return doubts
}

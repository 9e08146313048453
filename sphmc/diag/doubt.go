package diag

import "github.com/spheremc/spheremc/internal/advice"

// A Doubt is a warning as a value, for a program to act on. Its words may change
// between releases, and its Kind does not.
type Doubt struct {
	Kind Kind

	// Quantity names the one that it is about, in a list of a whole run's doubts.
	Quantity string

	// Value is what was measured, and Limit the bound that it failed. Both are 0
	// if the doubt rests on no one number.
	Value, Limit float64

	Finding string        // what was seen
	Advice  advice.Advice // what may help, if anything; print it to read it
}

// A Kind is a cause of doubt. It is empty in a result that was stored without one.
type Kind string

// Later releases may add kinds.
const (
	TooShort    Kind = "too_short"    // there are too few effective draws
	Unmixed     Kind = "unmixed"      // the chains disagree, or stand still
	HeavyTail   Kind = "heavy_tail"   // the mean may have no standard error
	Undefined   Kind = "undefined"    // the draws allow no such number, as when all are equal
	Divergent   Kind = "divergent"    // trajectories could not enter some region
	MissedMode  Kind = "missed_mode"  // a mode may be missing, or wrongly weighed
	Biased      Kind = "biased"       // the chains do not keep the posterior
	Stopped     Kind = "stopped"      // the run ended short of its goal
	Misfit      Kind = "misfit"       // the model does not explain the data
	CoarseModel Kind = "coarse_model" // the answer depends on a mesh, basis, domain or prior
	BadData     Kind = "bad_data"     // the data may not be what they seem
)

// String returns the doubt's line in a list of warnings.
func (d Doubt) String() string {
	s := d.Finding
	if d.Quantity != "" {
		s = d.Quantity + ": " + s
	}
	if remedy := d.Advice.String(); remedy != "" {
		s += "; " + remedy
	}
	return s
}

// Warnings returns the doubts in words.
func Warnings(doubts []Doubt) []string {
	var lines []string
	for _, d := range doubts {
		lines = append(lines, d.String())
	}
	return lines
}

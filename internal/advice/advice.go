// Package advice says what to do about a doubt, in words that suit the reader:
// a program sets MaxDraws, where a command's user gives --max-draws.
package advice

import "strings"

// A Remedy is something to do, in the library's words. {} stands for its amount.
type Remedy string

// The remedies that name a setting of the sampler, or a change of the target.
const (
	RaiseMaxDraws Remedy = "raise MaxDraws to {} or more"
	LiftCap       Remedy = "raise MaxDraws to go on"
	UseAuto       Remedy = "run longer, or use the sampler auto with its default length"
	LeaveUnset    Remedy = "leave the warm-up and the draws unset, so that auto takes what it needs"
	GiveGradient  Remedy = "give the target a Gradient"
	LongerWarmup  Remedy = "set Warmup to {} for closer fits, give a Start in each mode that you know of, or make the potential less sharp"
	RaiseSearch   Remedy = "raise Search to {}, or give a Start near the mode that you expect"
	FindException Remedy = "raise Search or Warmup, so that the exception is found in time"
	Reparametrise Remedy = "if a scale can shrink to zero, give it a prior that keeps it away, and otherwise check the gradient or reparametrise the model"
	VisitAntipode Remedy = "if the two are equally probable, declare the target Symmetric, and if not, use the sampler auto with a Start on each side"
	SmallerStep   Remedy = "use a smaller step, a longer warm-up or another sampler"
	SoftenWalls   Remedy = "if the potential has walls of +Inf, soften them, as a probit likelihood does for signs"
	MoreChains    Remedy = "use more chains"
)

// Advice is a remedy with its amount. The zero value is no advice.
type Advice struct {
	remedy Remedy
	amount string
}

// To returns the advice to apply a remedy that has no amount.
func To(r Remedy) Advice { return Advice{remedy: r} }

// By returns the advice to apply the remedy by so much.
func (r Remedy) By(amount string) Advice { return Advice{r, amount} }

func (a Advice) String() string {
	if a.amount == "" {
		return string(a.remedy)
	}
	return strings.ReplaceAll(string(a.remedy), "{}", a.amount)
}

// MarshalText lets users print a doubt as JSON.
func (a Advice) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// UnmarshalText keeps the words, but not which remedy they were.
func (a *Advice) UnmarshalText(text []byte) error {
	*a = To(Remedy(text))
	return nil
}

// MarshalBinary keeps a result fit for package gob.
func (a Advice) MarshalBinary() ([]byte, error) { return a.MarshalText() }

// UnmarshalBinary undoes MarshalBinary.
func (a *Advice) UnmarshalBinary(data []byte) error { return a.UnmarshalText(data) }

// A Wording gives a door's own words for the remedies that its users would apply otherwise.
type Wording map[Remedy]Remedy

// Of returns the advice in those words.
func (w Wording) Of(a Advice) Advice {
	if own, ok := w[a.remedy]; ok {
		a.remedy = own
	}
	return a
}

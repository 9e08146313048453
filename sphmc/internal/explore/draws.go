package explore

import "math"

// The draws of a chain before a run's first look, if it has no goal of the user's.
const (
	fewestDraws = 250   // which can pass the verdict, if each is worth about one
	usualDraws  = 1_000 // as long as they read no more than cheapReads numbers
	cheapReads  = 1e7   // which takes a fraction of a second
	drawsUnit   = 50

	// Draws cost at least this share of the exploration, as fewer would save little of the
	// run. Without a settled fit the share is larger, as chains are long in finding what it misses.
	settledShare, unsettledShare = 0.25, 0.5
)

// Draws returns the number that a chain should take before its first look.
func (e *Explorer) Draws() int {
	cost := e.recipe.cost * float64(e.Chains)
	if cost == 0 {
		return e.AmpleDraws()
	}
	share := unsettledShare
	if e.settled() {
		share = settledShare
	}
	evaluations := max(share*float64(e.evaluations), min(usualDraws*cost, cheapReads/float64(e.Width)))
	return max(fewestDraws, drawsUnit*int(math.Round(evaluations/cost/drawsUnit)))
}

// AmpleDraws returns the number that is enough for most targets. A run from a checkpoint
// of version 2 first looks there, so these numbers cannot change.
func (e *Explorer) AmpleDraws() int {
	const swift, long, short, small = 2_500, 5_000, 40_000, 128
	switch {
	case e.useHMC && e.HMC.Swift && len(e.recipe.components[0].Mean) <= small:
		return swift
	case e.LongSteps() || e.Tempered(): // whose steps are several sweeps
		return long
	}
	return short
}

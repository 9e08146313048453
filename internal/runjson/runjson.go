// Package runjson holds the JSON keys that say how long a run went on and what
// it found, so that every command spells them alike.
package runjson

import (
	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/sphmc"
)

// Keys are to be embedded in an object. Those that it lacks are read as nil.
type Keys struct {
	Draws        *int      `json:"draws"`
	Temperatures *int      `json:"temperatures"`
	Modes        []mode    `json:"modes"`
	MissedBasin  *number   `json:"missed_basin"`
	Evidence     *evidence `json:"evidence"`
}

type mode struct {
	Weight number    `json:"weight"`
	MCSE   number    `json:"mcse"`
	Copies number    `json:"copies"`
	Peak   []float64 `json:"peak"`
}

type evidence struct {
	LogZ     number   `json:"log_z"`
	SE       number   `json:"se"`
	Reliable bool     `json:"reliable"`
	Warnings []string `json:"warnings"`
	Doubts   []Doubt  `json:"doubts"`
}

type number = jsonnum.Number

// Of returns the keys of a run. They are all null if it has no draws, which
// stands for one of which they were not recorded.
func Of(run *sphmc.Result) Keys {
	if run.Draws == 0 {
		return Keys{}
	}
	k := Keys{Draws: new(run.Draws), Temperatures: new(run.Temperatures), Modes: []mode{}, MissedBasin: new(number(run.MissedBasin))}
	for _, m := range run.Modes {
		k.Modes = append(k.Modes, mode{number(m.Weight), number(m.MCSE), number(m.Copies), m.Peak})
	}
	if e := run.Evidence; e != nil {
		k.Evidence = &evidence{number(e.LogZ), number(e.SE), e.Reliable, append([]string{}, e.Warnings...), Store(e.Doubts)}
	}
	return k
}

// Run returns the part of a run that the keys hold, and so undoes Of.
func (k Keys) Run() (run sphmc.Result) {
	if k.Draws == nil || k.Temperatures == nil || k.MissedBasin == nil {
		return run
	}
	run.Draws, run.Temperatures, run.MissedBasin = *k.Draws, *k.Temperatures, float64(*k.MissedBasin)
	for _, m := range k.Modes {
		run.Modes = append(run.Modes, sphmc.Mode{Weight: float64(m.Weight), MCSE: float64(m.MCSE), Copies: float64(m.Copies), Peak: m.Peak})
	}
	if e := k.Evidence; e != nil {
		run.Evidence = &sphmc.Evidence{LogZ: float64(e.LogZ), SE: float64(e.SE), Reliable: e.Reliable, Warnings: append([]string(nil), e.Warnings...), Doubts: Restore(e.Doubts, e.Warnings)}
	}
	return run
}

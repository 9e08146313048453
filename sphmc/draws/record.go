package draws

import (
	"encoding/json"

	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/internal/runjson"
	"github.com/spheremc/spheremc/sphmc"
)

// A record is what a run knows beyond its draws. A Zarr export holds it as the
// JSON text of one attribute, since netCDF has no nested ones.
type record struct {
	Sphere       bool             `json:"sphere"`
	Symmetric    bool             `json:"symmetric"`
	States       bool             `json:"states"` // x is the whole state, and not only observed coordinates
	Acceptance   number           `json:"acceptance"`
	EvalsPerStep number           `json:"evals_per_step"`
	RMSJD        number           `json:"rmsjd"`
	AxialRMSJD   number           `json:"axial_rmsjd"`
	Warnings     []string         `json:"warnings"`
	Doubts       []runjson.Doubt  `json:"doubts"`
	Data         string           `json:"data"`
	Quantities   []quantityRecord `json:"quantities"`
	Dim          int              `json:"dim,omitempty"`
	Variables    []variableRecord `json:"variables,omitempty"`
	runjson.Keys
}

type variableRecord struct {
	Name      string     `json:"name"`
	Labels    [][]string `json:"labels"`
	Direction bool       `json:"direction"`
}

type quantityRecord struct {
	Name     string          `json:"name"`
	InX      bool            `json:"in_x"` // it is a coordinate of x, and has no array of its own
	Reliable bool            `json:"reliable"`
	Warnings []string        `json:"warnings"`
	Doubts   []runjson.Doubt `json:"doubts"`
	Period   float64         `json:"period,omitempty"`
}

type number = jsonnum.Number

func (t *table) record() string {
	r := record{
		Sphere: t.Sphere, Symmetric: t.Symmetric, States: len(t.Chains[0].States) > 0,
		Acceptance: number(t.Acceptance), EvalsPerStep: number(t.EvalsPerStep), RMSJD: number(t.RMSJD), AxialRMSJD: number(t.AxialRMSJD),
		Warnings: t.Warnings, Doubts: runjson.Store(t.Doubts), Data: t.Data, Dim: t.Dim, Keys: runjson.Of(t.Result),
	}
	for i, q := range t.Quantities {
		r.Quantities = append(r.Quantities, quantityRecord{q.Name, t.inX[i], q.Reliable, q.Warnings, runjson.Store(q.Doubts), q.Period})
	}
	for _, v := range t.Variables {
		r.Variables = append(r.Variables, variableRecord(v))
	}
	text, _ := json.Marshal(r) // a number cannot fail
	return string(text)
}

// restore sets what the draws cannot give.
func (r *record) restore(res *sphmc.Result) {
	res.Sphere, res.Symmetric, res.Doubts, res.Data = r.Sphere, r.Symmetric, runjson.Restore(r.Doubts, r.Warnings), r.Data
	res.Acceptance, res.EvalsPerStep, res.RMSJD, res.AxialRMSJD = float64(r.Acceptance), float64(r.EvalsPerStep), float64(r.RMSJD), float64(r.AxialRMSJD)
	res.Dim = r.Dim
	for _, v := range r.Variables {
		res.Variables = append(res.Variables, sphmc.Variable(v))
	}
	found := r.Run()
	res.Modes, res.MissedBasin, res.Temperatures, res.Evidence = found.Modes, found.MissedBasin, found.Temperatures, found.Evidence
}

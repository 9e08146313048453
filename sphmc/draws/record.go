package draws

import (
	"encoding/json"

	"github.com/spheremc/spheremc/internal/jsonnum"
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
	MissedBasin  number           `json:"missed_basin"`
	Temperatures int              `json:"temperatures"`
	Warnings     []string         `json:"warnings"`
	Quantities   []quantityRecord `json:"quantities"`
	Modes        []modeRecord     `json:"modes"`
	Evidence     *evidenceRecord  `json:"evidence"`
}

type quantityRecord struct {
	Name     string   `json:"name"`
	InX      bool     `json:"in_x"` // it is a coordinate of x, and has no array of its own
	Reliable bool     `json:"reliable"`
	Warnings []string `json:"warnings"`
}

type modeRecord struct {
	Weight number   `json:"weight"`
	MCSE   number   `json:"mcse"`
	Copies number   `json:"copies"`
	Peak   []number `json:"peak"`
}

type evidenceRecord struct {
	LogZ     number   `json:"log_z"`
	SE       number   `json:"se"`
	Reliable bool     `json:"reliable"`
	Warnings []string `json:"warnings"`
}

// A number is null in JSON if it is undefined.
type number float64

func (n number) MarshalJSON() ([]byte, error) { return jsonnum.To((*float64)(&n)).MarshalJSON() }

func (n *number) UnmarshalJSON(data []byte) error {
	return new(jsonnum.To((*float64)(n))).UnmarshalJSON(data)
}

func convert[To, From ~float64](values []From) (out []To) {
	for _, v := range values {
		out = append(out, To(v))
	}
	return out
}

func (t *table) record() string {
	r := record{
		Sphere: t.Sphere, Symmetric: t.Symmetric, States: len(t.Chains[0].States) > 0,
		Acceptance: number(t.Acceptance), EvalsPerStep: number(t.EvalsPerStep), RMSJD: number(t.RMSJD), AxialRMSJD: number(t.AxialRMSJD),
		MissedBasin: number(t.MissedBasin), Temperatures: t.Temperatures, Warnings: t.Warnings,
	}
	for i, q := range t.Quantities {
		r.Quantities = append(r.Quantities, quantityRecord{q.Name, t.inX[i], q.Reliable, q.Warnings})
	}
	for _, m := range t.Modes {
		r.Modes = append(r.Modes, modeRecord{number(m.Weight), number(m.MCSE), number(m.Copies), convert[number](m.Peak)})
	}
	if e := t.Evidence; e != nil {
		r.Evidence = &evidenceRecord{number(e.LogZ), number(e.SE), e.Reliable, e.Warnings}
	}
	text, _ := json.Marshal(r) // a number cannot fail
	return string(text)
}

// restore sets what the draws cannot give.
func (r *record) restore(res *sphmc.Result) {
	res.Sphere, res.Symmetric, res.Warnings = r.Sphere, r.Symmetric, r.Warnings
	res.Acceptance, res.EvalsPerStep, res.RMSJD, res.AxialRMSJD = float64(r.Acceptance), float64(r.EvalsPerStep), float64(r.RMSJD), float64(r.AxialRMSJD)
	res.MissedBasin, res.Temperatures = float64(r.MissedBasin), r.Temperatures
	for _, m := range r.Modes {
		res.Modes = append(res.Modes, sphmc.Mode{Weight: float64(m.Weight), MCSE: float64(m.MCSE), Copies: float64(m.Copies), Peak: convert[float64](m.Peak)})
	}
	if e := r.Evidence; e != nil {
		res.Evidence = &sphmc.Evidence{LogZ: float64(e.LogZ), SE: float64(e.SE), Reliable: e.Reliable, Warnings: e.Warnings}
	}
}

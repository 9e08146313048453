package study

import (
	"encoding/json"
	"math"
	"slices"
	"time"

	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/internal/runjson"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// A Result is what a store keeps of a job. Its fields are as in [sphmc.Result].
type Result struct {
	Job     Job
	Sampler string // the kernel that ran, which for auto is its choice

	diag.Summary // of the problem's quantity of interest

	Acceptance, EvalsPerStep float64
	RMSJD, AxialRMSJD        float64
	Divergences              int
	SamplingTime             time.Duration
	States                   [][]float64 // if the job keeps any

	// These are zero in a result that was stored without them.
	Draws, Temperatures int
	Modes               []sphmc.Mode
	MissedBasin         float64
	Evidence            *sphmc.Evidence
}

// Summarize returns the job's result, given a run from its [Job.Setup].
func (j Job) Summarize(res *sphmc.Result) Result {
	q := res.Quantities[0]
	q.Doubts = slices.Clone(q.Doubts)
	for _, d := range res.Doubts {
		if d.Kind == diag.Stopped || d.Quantity != "" && d.Quantity != q.Name { // which only the run has
			q.Doubts = append(q.Doubts, d)
		}
	}
	q.Warnings = diag.Warnings(q.Doubts)
	return Result{
		Job: j, Sampler: res.Sampler, Summary: q.Summary,
		Acceptance: res.Acceptance, EvalsPerStep: res.EvalsPerStep, RMSJD: res.RMSJD, AxialRMSJD: res.AxialRMSJD,
		Divergences: res.Divergences, SamplingTime: res.SamplingTime, States: res.States(),
		Draws: res.Draws, Temperatures: res.Temperatures, Modes: res.Modes, MissedBasin: res.MissedBasin, Evidence: res.Evidence,
	}
}

// resultJSON points into a Result, so that one list of keys serves both directions.
type resultJSON struct {
	Job             *Job            `json:"job"`
	Sampler         *string         `json:"sampler"`
	Mean            jsonnum.Ref     `json:"mean"`
	SD              jsonnum.Ref     `json:"sd"`
	MCSE            jsonnum.Ref     `json:"mcse"`
	MeanLower       jsonnum.Ref     `json:"mean_lower"`
	MeanUpper       jsonnum.Ref     `json:"mean_upper"`
	Median          jsonnum.Ref     `json:"median"`
	Lower           jsonnum.Ref     `json:"lower"`
	Upper           jsonnum.Ref     `json:"upper"`
	IACT            jsonnum.Ref     `json:"iact"`
	ESS             jsonnum.Ref     `json:"ess"`
	BulkESS         jsonnum.Ref     `json:"bulk_ess"`
	TailESS         jsonnum.Ref     `json:"tail_ess"`
	RHat            jsonnum.Ref     `json:"rhat"`
	ParetoK         jsonnum.Ref     `json:"pareto_k"`
	Constant        *bool           `json:"constant"`
	Acceptance      jsonnum.Ref     `json:"acceptance"`
	RMSJD           jsonnum.Ref     `json:"rmsjd"`
	AxialRMSJD      jsonnum.Ref     `json:"axial_rmsjd"`
	EvalsPerStep    jsonnum.Ref     `json:"evals_per_step"`
	Divergences     *int            `json:"divergences"`
	SamplingSeconds float64         `json:"sampling_seconds"`
	Reliable        *bool           `json:"reliable"`
	Warnings        []string        `json:"warnings"`
	Doubts          []runjson.Doubt `json:"doubts"`
	States          [][]float64     `json:"states,omitempty"`
	runjson.Keys
}

func (r *Result) view() resultJSON {
	to := jsonnum.To
	return resultJSON{
		Job: &r.Job, Sampler: &r.Sampler,
		Mean: to(&r.Mean), SD: to(&r.SD), MCSE: to(&r.MCSE), MeanLower: to(&r.MeanLower), MeanUpper: to(&r.MeanUpper),
		Median: to(&r.Median), Lower: to(&r.Lower), Upper: to(&r.Upper),
		IACT: to(&r.IACT), ESS: to(&r.ESS), BulkESS: to(&r.BulkESS), TailESS: to(&r.TailESS), RHat: to(&r.RHat),
		ParetoK: to(&r.ParetoK), Constant: &r.Constant,
		Acceptance: to(&r.Acceptance), RMSJD: to(&r.RMSJD), AxialRMSJD: to(&r.AxialRMSJD), EvalsPerStep: to(&r.EvalsPerStep),
		Divergences: &r.Divergences, SamplingSeconds: r.SamplingTime.Seconds(),
		Reliable: &r.Reliable, Warnings: append([]string{}, r.Warnings...), Doubts: runjson.Store(r.Doubts), States: r.States,
		Keys: runjson.Of(&sphmc.Result{Draws: r.Draws, Temperatures: r.Temperatures, Modes: r.Modes, MissedBasin: r.MissedBasin, Evidence: r.Evidence}),
	}
}

// MarshalJSON writes the object that "spheremc sample --json" prints. An
// undefined number is null.
func (r Result) MarshalJSON() ([]byte, error) { return json.Marshal(r.view()) }

// UnmarshalJSON reads what MarshalJSON writes.
func (r *Result) UnmarshalJSON(data []byte) error {
	nan := math.NaN()
	r.ParetoK, r.Median, r.Lower, r.Upper = nan, nan, nan, nan // which an earlier release did not store
	v := r.view()
	v.Keys, v.Doubts = runjson.Keys{}, nil
	if err := json.Unmarshal(data, &v); err != nil {
		return err
	}
	r.SamplingTime = time.Duration(v.SamplingSeconds*float64(time.Second) + 0.5)
	r.Warnings, r.Doubts, r.States = append([]string(nil), v.Warnings...), runjson.Restore(v.Doubts, v.Warnings), v.States
	run := v.Run()
	r.Draws, r.Temperatures, r.Modes, r.MissedBasin, r.Evidence = run.Draws, run.Temperatures, run.Modes, run.MissedBasin, run.Evidence
	return nil
}

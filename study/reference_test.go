package study_test

import (
	"math"
	"slices"
	"testing"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/study"
)

// A referenceValue comes from an independent, plain implementation. Its mean
// has the given 95% interval; its IACT is good to 15% and its RMSJD to 5%.
type referenceValue struct {
	mean, interval     float64
	iact, rmsjd, evals float64
}

// runReference runs one chain, or as many as the job says. The IACT is their
// median: its estimate has a long right tail.
func runReference(t *testing.T, j study.Job) study.Result {
	t.Helper()
	j.Chains, j.Seed = max(1, j.Chains), 1
	target, kernel, settings, err := j.Setup()
	if err != nil {
		t.Fatal(err)
	}
	res, err := sphmc.Sample(t.Context(), target, kernel, settings)
	if err != nil {
		t.Fatal(err)
	}
	var iacts []float64
	for _, chain := range res.Quantities[0].Draws {
		iacts = append(iacts, diag.Summarize([][]float64{chain}).IACT)
	}
	slices.Sort(iacts)
	r := j.Summarize(res)
	r.IACT = iacts[len(iacts)/2]
	return r
}

func (ref referenceValue) agrees(r study.Result) bool {
	return math.Abs(r.Mean-ref.mean) <= 4*math.Hypot(r.MCSE, ref.interval/1.96)
}

func TestPaperSamplersAgainstReferenceValues(t *testing.T) {
	for _, c := range []struct {
		problem    study.Problem
		dim, draws int
		sampler    string
		referenceValue
	}{
		{study.LevelSet, 3, 100_000, "pcn", referenceValue{0.268170, 0, 11, 0.32, 1}},
		{study.LevelSet, 3, 100_000, "slice", referenceValue{0.268170, 0, 5.2, 0.45, 3.9}},
		{study.LevelSet, 3, 100_000, "geodesic", referenceValue{0.268170, 0, 9, 0.38, 1}},
		{study.LevelSet, 3, 100_000, "tangent", referenceValue{0.268170, 0, 17, 0.27, 0}},
		{study.LevelSet, 40, 100_000, "pcn", referenceValue{0.3263, 0.0010, 18, 0.40, 1}},
		{study.LevelSet, 40, 50_000, "slice", referenceValue{0.3263, 0.0010, 8.7, 0.53, 3.9}},
		{study.LevelSet, 640, 40_000, "pcn", referenceValue{0.3273, 0.0025, 18, 0.40, 1}},
		{study.LevelSet, 640, 20_000, "slice", referenceValue{0.3273, 0.0025, 9.9, 0.53, 3.9}},
		{study.Coal, 30, 300_000, "pcn", referenceValue{0.08769, 0.0001, 110, 0.031, 1}},
		{study.Coal, 30, 100_000, "slice", referenceValue{0.08769, 0.0001, 50, 1.0, 6.5}},
		{study.Coal, 30, 500_000, "geodesic", referenceValue{0.08769, 0.0001, 630, 0.015, 1}},
		{study.Coal, 30, 500_000, "tangent", referenceValue{0.08769, 0.0001, 640, 0.015, 1}},
		{study.Coal, 800, 100_000, "pcn", referenceValue{0.0877, 0.0004, 125, 0.031, 1}},
		{study.Coal, 800, 40_000, "slice", referenceValue{0.0877, 0.0004, 55, 1.0, 6.5}},
	} {
		r := runReference(t, study.Job{Problem: c.problem, Dim: c.dim, Sampler: c.sampler, Chains: 5, Warmup: 4000, Draws: c.draws / 5})
		if !c.agrees(r) {
			t.Errorf("%v: the mean is %.5f ± %.5f, want %v", r.Job, r.Mean, r.MCSE, c.mean)
		}
		// Summing to lag 3τ, an IACT has the relative standard error √(12/ESS) (Sokal 1997).
		if math.Abs(r.IACT/c.iact-1) > 0.15+3*math.Sqrt(12/r.ESS) {
			t.Errorf("%v: the IACT is %.1f, want %v", r.Job, r.IACT, c.iact)
		}
		if math.Abs(r.RMSJD/c.rmsjd-1) > 0.05+3/math.Sqrt(r.ESS) {
			t.Errorf("%v: the RMSJD is %.4f, want %v", r.Job, r.RMSJD, c.rmsjd)
		}
		if c.evals > 0 && math.Abs(r.EvalsPerStep-c.evals) > 0.05+3/math.Sqrt(r.ESS) {
			t.Errorf("%v: %.2f evaluations a step, want %v", r.Job, r.EvalsPerStep, c.evals)
		}
	}
}

func TestStuckWalksAreUnreliable(t *testing.T) {
	for _, sampler := range []string{"geodesic", "tangent"} {
		r := runReference(t, study.Job{Problem: study.LevelSet, Dim: 40, Sampler: sampler, Draws: 200_000})
		// The step was tuned wherever the chain happened to be, so only the scale can agree.
		if r.Reliable || r.IACT < 2000 || r.RMSJD < 0.026/1.5 || r.RMSJD > 0.026*1.5 {
			t.Errorf("%v: reliable %t, IACT %.0f, RMSJD %.3f", r.Job, r.Reliable, r.IACT, r.RMSJD)
		}
		if r := runReference(t, study.Job{Problem: study.Coal, Dim: 800, Sampler: sampler, Draws: 20_000}); r.Reliable {
			t.Errorf("%v is reliable, with the mean %.4f ± %.4f", r.Job, r.Mean, r.MCSE)
		}
	}
}

// Flatness is judged by the jump distance and the cost of a step, which short
// chains measure well. The rival, which is not flat, shows that the test can tell.
func TestNewKernelsAgreeAndAreFlatInDimension(t *testing.T) {
	coal, levelSet := referenceValue{mean: 0.08769, interval: 0.0001}, referenceValue{mean: 0.3263, interval: 0.0010}
	for _, c := range []struct {
		job  study.Job
		ref  referenceValue
		flat bool
	}{
		{study.Job{Problem: study.Coal, Sampler: "hmc", Warmup: 400, Draws: 500}, coal, true},
		{study.Job{Problem: study.Coal, Sampler: "informed-hmc", Draws: 5000}, coal, true},
		{study.Job{Problem: study.Coal, Sampler: "informed-pcn", Draws: 20_000}, coal, true},
		{study.Job{Problem: study.Coal, Sampler: "informed-slice", Draws: 20_000}, coal, true},
		{study.Job{Problem: study.LevelSet, Sampler: "informed-pcn", Draws: 20_000}, levelSet, true},
		{study.Job{Problem: study.LevelSet, Sampler: "informed-slice", Draws: 20_000}, levelSet, true},
		{study.Job{Problem: study.Coal, Sampler: "geoslice", Warmup: 10_000, Draws: 60_000}, coal, false},
	} {
		c.job.Dim = 40
		low := runReference(t, c.job)
		c.job.Dim = 240
		high := runReference(t, c.job)
		if !c.ref.agrees(low) || c.flat && !c.ref.agrees(high) {
			t.Errorf("%v: the means are %.5f ± %.5f and %.5f ± %.5f, want %v", c.job, low.Mean, low.MCSE, high.Mean, high.MCSE, c.ref.mean)
		}
		if flat := high.AxialRMSJD > low.AxialRMSJD/1.5 && high.EvalsPerStep < 1.5*low.EvalsPerStep; flat != c.flat {
			t.Errorf("%v: the axial RMSJD goes from %.4f to %.4f, and the evaluations from %.1f to %.1f",
				c.job, low.AxialRMSJD, high.AxialRMSJD, low.EvalsPerStep, high.EvalsPerStep)
		}
	}
}

package report

import (
	"encoding/csv"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

const csvHeader = "problem,dim,sampler,chains,warmup,draws,seed,quick," +
	"mean,sd,mcse,mean_lower,mean_upper,iact,ess,bulk_ess,tail_ess,rhat,acceptance,rmsjd,axial_rmsjd,evals_per_step,sampling_seconds," +
	"divergences,reliable,warnings,constant,pareto_k"

func csvNumber(v float64) string {
	if math.IsNaN(v) {
		return "NA"
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func (r Report) writeCSV(path string) error {
	rows := [][]string{strings.Split(csvHeader, ",")}
	for _, res := range r.Results {
		j := res.Job
		row := []string{
			string(j.Problem), strconv.Itoa(j.Dim), j.Sampler, strconv.Itoa(j.Chains), strconv.Itoa(j.Warmup), strconv.Itoa(j.Draws),
			strconv.FormatUint(j.Seed, 10), strconv.FormatBool(r.Quick),
		}
		for _, v := range []float64{
			res.Mean, res.SD, res.MCSE, res.MeanLower, res.MeanUpper, res.IACT, res.ESS, res.BulkESS, res.TailESS, res.RHat,
			res.Acceptance, res.RMSJD, res.AxialRMSJD, res.EvalsPerStep, res.SamplingTime.Seconds(),
		} {
			row = append(row, csvNumber(v))
		}
		rows = append(rows, append(row, strconv.Itoa(res.Divergences), strconv.FormatBool(res.Reliable), strings.Join(res.Warnings, " | "),
			strconv.FormatBool(res.Constant), csvNumber(res.ParetoK)))
	}
	return atomicfile.Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(rows) })
}

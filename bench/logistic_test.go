package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/sphmc/likelihood"
)

const sharpness = 4

// A regression has features that are AR(1) at 0.6, and a truth from its prior, ACG(diag(1/i)).
type regression struct {
	prior    *sphmc.ACG
	features *mat.Dense
	outcomes []float64
}

func newRegression(b *testing.B, d, n int) regression {
	const correlation = 0.6
	variances := make([]float64, d)
	for i := range variances {
		variances[i] = 1 / float64(i+1)
	}
	prior, err := sphmc.NewDiagonalACG(variances)
	if err != nil {
		b.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(uint64(d), uint64(n)))
	r, truth := regression{prior, mat.NewDense(n, d, nil), make([]float64, n)}, prior.Rand(rng)
	for i := range n {
		row, last := r.features.RawRowView(i), rng.NormFloat64()
		for j := range row {
			last = correlation*last + math.Sqrt(1-correlation*correlation)*rng.NormFloat64()
			row[j] = last
		}
		if rng.Float64() < 1/(1+math.Exp(-sharpness*floats.Dot(row, truth))) {
			r.outcomes[i] = 1
		}
	}
	return r
}

func (r regression) save(b *testing.B) string {
	var text strings.Builder
	for i, y := range r.outcomes {
		fmt.Fprint(&text, y)
		for _, v := range r.features.RawRowView(i) {
			fmt.Fprint(&text, ",", v)
		}
		text.WriteByte('\n')
	}
	path := filepath.Join(b.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte(text.String()), 0o600); err != nil {
		b.Fatal(err)
	}
	return path
}

// fit returns the mean of x₁, the least bulk ESS over all coordinates, and the
// seconds from the data to the result.
func (r regression) fit(b *testing.B, seed uint64) (mean, ess, seconds float64) {
	start := time.Now()
	target, err := likelihood.Logistic(r.prior, r.features, r.outcomes, likelihood.Options{Scale: likelihood.Known(sharpness)})
	if err != nil {
		b.Fatal(err)
	}
	res, err := sphmc.Sample(b.Context(), target, nil, sphmc.Settings{Seed: seed, Workers: 1, KeepEvery: 1})
	if err != nil || !res.Reliable {
		b.Fatal(err, res)
	}
	seconds, ess = time.Since(start).Seconds(), math.Inf(1)
	for j := range r.prior.Dim() {
		series := make([][]float64, len(res.Chains))
		for c, chain := range res.Chains {
			for _, x := range chain.States {
				series[c] = append(series[c], x[j])
			}
		}
		ess = min(ess, diag.Summarize(series).BulkESS)
	}
	return res.Quantities[0].Mean, ess, seconds
}

// BenchmarkLogistic compares auto with Stan's NUTS on one core, by the worst
// coordinate and with warm-up. Without R it reports our side alone.
func BenchmarkLogistic(b *testing.B) {
	var cases []regression
	args := []string{"stan/logistic.R", "stan/logistic.stan"}
	for _, size := range [][2]int{{20, 1000}, {100, 5000}, {400, 1000}} {
		r := newRegression(b, size[0], size[1])
		cases, args = append(cases, r), append(args, r.save(b))
	}
	out, err := exec.Command("Rscript", args...).Output()
	if err != nil {
		b.Log("Stan did not run:", err)
	}
	lines := strings.NewReader(string(out))
	for _, r := range cases {
		var stanMean, stanESS, stanSeconds float64
		_, absent := fmt.Fscan(lines, &stanMean, &stanESS, &stanSeconds)
		n, d := r.features.Dims()
		b.Run(fmt.Sprintf("d=%d/n=%d", d, n), func(b *testing.B) {
			var mean, ess, seconds, runs float64
			for b.Loop() {
				m, e, s := r.fit(b, uint64(runs))
				mean, ess, seconds, runs = m, ess+e, seconds+s, runs+1
			}
			metrics := map[string]float64{"auto-ESS/s": ess / seconds, "auto-s": seconds / runs, "auto-mean": mean}
			if absent == nil {
				metrics["Stan-ESS/s"], metrics["Stan-mean"], metrics["×Stan"] = stanESS/stanSeconds, stanMean, ess/seconds/(stanESS/stanSeconds)
			}
			report(b, metrics)
		})
	}
}

package bench

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/internal/testing/targets"
	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
	"github.com/spheremc/spheremc/study"
)

// peerData is what the models in peers/ read.
type peerData struct {
	N        int         `json:"n"`
	D        int         `json:"d"`
	PriorSD  []float64   `json:"prior_sd,omitempty"`
	Features [][]float64 `json:"features,omitempty"`
	Outcome  []float64   `json:"outcome,omitempty"`
	Group    []int       `json:"group,omitempty"`
	Basis    [][]float64 `json:"basis,omitempty"`
	Overlap  [][]float64 `json:"overlap,omitempty"`
}

// A timedFit is a whole run of four chains on one core, warm-up included.
type timedFit struct {
	Name    string
	Seconds float64
	Draws   [][][]float64 // by quantity and chain
}

// leastESS judges every sampler by the same estimator of the bulk ESS.
func (f timedFit) leastESS() float64 {
	least := math.Inf(1)
	for _, chains := range f.Draws {
		least = min(least, diag.Summarize(chains).BulkESS)
	}
	return least
}

// runPeers returns the fits of CmdStan and NumPyro, or none if no environment has them.
func runPeers(b *testing.B, model string, data peerData) (fits []timedFit) {
	prefix := os.Getenv("SPHEREMC_BENCH_PEERS")
	if prefix == "" {
		b.Log("SPHEREMC_BENCH_PEERS names no micromamba environment, so the peers are left out")
		return nil
	}
	path := filepath.Join(b.TempDir(), "data.json")
	text, err := json.Marshal(data)
	if err == nil {
		err = os.WriteFile(path, text, 0o600)
	}
	if err != nil {
		b.Fatal(err)
	}
	command := exec.CommandContext(b.Context(), "micromamba", "run", "--prefix", prefix, "python", "peers/nuts.py", model, path)
	command.Stderr = os.Stderr
	out, err := command.Output()
	if err != nil {
		b.Fatal(err)
	}
	for line := range bytes.Lines(out) {
		var f timedFit
		if err := json.Unmarshal(line, &f); err != nil {
			b.Fatal(err)
		}
		fits = append(fits, f)
	}
	return fits
}

// compare reports ours, over a seed for each iteration, beside the peers.
func compare(b *testing.B, peers []timedFit, ours func(seed uint64) timedFit) {
	var ess, seconds, mean, runs float64
	for b.Loop() {
		f := ours(uint64(runs) + 1)
		ess, seconds, mean, runs = ess+f.leastESS(), seconds+f.Seconds, mean+diag.Summarize(f.Draws[0]).Mean, runs+1
	}
	metrics, best := map[string]float64{"auto-ESS": ess / runs, "auto-ESS/s": ess / seconds, "auto-s": seconds / runs, "auto-mean": mean / runs}, 0.0
	for _, p := range peers {
		least := p.leastESS()
		best = max(best, least/p.Seconds)
		metrics[p.Name+"-ESS"], metrics[p.Name+"-ESS/s"], metrics[p.Name+"-mean"] = least, least/p.Seconds, diag.Summarize(p.Draws[0]).Mean
		metrics["×better"] = ess / seconds / best
	}
	report(b, metrics)
}

// timeAuto asks for about the ESS that the peers deliver. Its time includes building the target.
func timeAuto(b *testing.B, settings sphmc.Settings, build func() sphmc.Target) (*sphmc.Result, float64) {
	settings.ESS, settings.Workers = 4000, 1
	start := time.Now()
	res, err := sphmc.Sample(b.Context(), build(), nil, settings)
	if err != nil || !res.Reliable {
		b.Fatal(err, res)
	}
	return res, time.Since(start).Seconds()
}

func rowsOf(a *mat.Dense) (rows [][]float64) {
	for i := range a.RawMatrix().Rows {
		rows = append(rows, a.RawRowView(i))
	}
	return rows
}

// BenchmarkPeersLogistic judges by the worst of all coordinates.
func BenchmarkPeersLogistic(b *testing.B) {
	for _, size := range regressionSizes {
		d, n := size[0], size[1]
		b.Run(fmt.Sprintf("d=%d/n=%d", d, n), func(b *testing.B) {
			r := targets.LogisticData(d, n)
			data := peerData{N: n, D: d, Features: rowsOf(r.Features), Outcome: r.Outcomes}
			for i := range d {
				data.PriorSD = append(data.PriorSD, 1/math.Sqrt(float64(i+1)))
			}
			compare(b, runPeers(b, "logistic", data), func(seed uint64) timedFit { return timeLogistic(b, seed, r) })
		})
	}
}

func timeLogistic(b *testing.B, seed uint64, r targets.Regression) timedFit {
	res, seconds := timeAuto(b, sphmc.Settings{Seed: seed, KeepEvery: 1}, r.Logistic)
	f := timedFit{Seconds: seconds, Draws: make([][][]float64, r.Prior.Dim())}
	for j := range f.Draws {
		f.Draws[j] = make([][]float64, len(res.Chains))
		for c, chain := range res.Chains {
			for _, x := range chain.States {
				f.Draws[j][c] = append(f.Draws[j][c], x[j])
			}
		}
	}
	return f
}

// coalData has the paper's cosine basis on 1850 to 1965, and its interval of interest.
func coalData(d int) peerData {
	const from, to = 0.435, 0.574
	years, cells := densityest.Coal(), 10*d // some 70 to the shortest wave of a product
	cosines := func(n int, at func(i float64) float64) *mat.Dense {
		a := mat.NewDense(n, d, nil)
		a.Apply(func(i, j int, _ float64) float64 {
			return math.Sqrt(float64(1+min(j, 1))) * math.Cos(math.Pi*float64(j)*at(float64(i)))
		}, a)
		return a
	}
	width := (to - from) / float64(cells)
	nodes, overlap := cosines(cells, func(i float64) float64 { return from + (i+0.5)*width }), new(mat.Dense)
	overlap.Mul(nodes.T(), nodes)
	overlap.Scale(width, overlap)
	basis := cosines(len(years), func(i float64) float64 { return (years[int(i)] - 1850) / 115 })
	data := peerData{N: len(years), D: d, Basis: rowsOf(basis), Overlap: rowsOf(overlap)}
	for j := range d {
		data.PriorSD = append(data.PriorSD, 0.5/math.Sqrt(0.1+math.Pow(math.Pi*float64(j), 2)))
	}
	return data
}

// BenchmarkPeersCoal judges by the paper's quantity of interest.
func BenchmarkPeersCoal(b *testing.B) {
	for _, d := range []int{30, 100, 800} {
		b.Run(fmt.Sprint("d=", d), func(b *testing.B) {
			target, _, paper, err := study.Job{Problem: study.Coal, Dim: d, Sampler: "auto"}.Setup()
			if err != nil {
				b.Fatal(err)
			}
			compare(b, runPeers(b, "coal", coalData(d)), func(seed uint64) timedFit {
				res, seconds := timeAuto(b, sphmc.Settings{Seed: seed, Observe: paper.Observe}, func() sphmc.Target { return target })
				return timedFit{Seconds: seconds, Draws: [][][]float64{res.Quantities[0].Draws}}
			})
		})
	}
}

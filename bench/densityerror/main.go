// Densityerror measures package densityest on data simulated from known
// densities: its integrated absolute error beside a Gaussian kernel estimate's,
// and the coverage of its bands and intervals. It prints a Markdown table.
//
//	go run ./bench/densityerror
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/sphmc"
)

type distribution interface {
	Prob(y float64) float64
	Quantile(p float64) float64
}

// twoPeaks is an even mixture of two normal distributions.
type twoPeaks [2]distuv.Normal

func (m twoPeaks) Prob(y float64) float64 { return (m[0].Prob(y) + m[1].Prob(y)) / 2 }

func (m twoPeaks) Quantile(p float64) float64 {
	lo, hi := m[0].Quantile(p), m[1].Quantile(p)
	for range 40 {
		if mid := (lo + hi) / 2; m[0].CDF(mid)+m[1].CDF(mid) < 2*p {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo
}

var truths = []struct {
	name string
	distribution
}{
	{"normal", distuv.UnitNormal},
	{"two peaks", twoPeaks{{Mu: 0, Sigma: 0.3}, {Mu: 3, Sigma: 1}}},
	{"uniform", distuv.UnitUniform},
	{"exponential", distuv.Exponential{Rate: 1}},
	{"log-normal", distuv.LogNormal{Sigma: 1}},
	{"Student, 3 df", distuv.StudentsT{Sigma: 1, Nu: 3}},
}

func main() {
	samples := flag.Int("samples", 20, "samples for each density and size")
	flag.Parse()
	fmt.Println("| density | n | error | kernel, rule of thumb | kernel, best width | band covers | interval covers | reliable |")
	fmt.Println("| --- | --- | --- | --- | --- | --- | --- | --- |")
	for i, truth := range truths {
		for _, n := range []int{100, 1000, 10_000} {
			var sum score
			for k := range *samples {
				if err := sum.add(truth, n, rand.New(rand.NewPCG(uint64(i*n+n+i), uint64(k)))); err != nil {
					log.Fatal(err)
				}
			}
			m := float64(*samples)
			fmt.Printf("| %s | %d | %.3f | %.3f | %.3f | %.0f%% | %.0f%% | %d of %d |\n",
				truth.name, n, sum.ours/m, sum.thumb/m, sum.best/m, 100*sum.band/m, 100*sum.interval/m, sum.reliable, *samples)
		}
	}
}

// A score holds sums over samples.
type score struct {
	ours, thumb, best float64 // errors
	band, interval    float64 // shares covered
	reliable          int
}

// add draws a sample, and scores the estimates at evenly spaced quantiles of the truth.
func (s *score) add(truth distribution, n int, rng *rand.Rand) error {
	data, points := make([]float64, n), make([]float64, 250)
	for i := range data {
		data[i] = truth.Quantile(rng.Float64())
	}
	slices.Sort(data)
	for i := range points {
		points[i] = truth.Quantile((float64(i) + 0.5) / float64(len(points)))
	}
	// Two densities f and h have ∫|f − h| = 2∫(f − h)₊ = 2·E_f[(1 − h/f)₊].
	distance := func(h func(y float64) float64) (sum float64) {
		for _, y := range points {
			sum += 2 * max(0, 1-h(y)/truth.Prob(y))
		}
		return sum / float64(len(points))
	}

	model, err := densityest.New(data, densityest.Options{})
	if err != nil {
		return err
	}
	e, err := model.Estimate(context.Background(), sphmc.Auto{}, sphmc.Settings{Chains: 2, Warmup: 1000, Draws: 2000, Seed: rng.Uint64()})
	if err != nil {
		return err
	}
	if e.Reliable {
		s.reliable++
	}
	s.ours += distance(func(y float64) float64 { return interpolate(e.Grid, e.Density, y) })
	for _, y := range points {
		if f := truth.Prob(y); interpolate(e.Grid, e.Lower, y) <= f && f <= interpolate(e.Grid, e.Upper, y) {
			s.band += 1 / float64(len(points))
		}
	}
	const fifths = 5
	for k := range fifths {
		p, err := e.Probability(truth.Quantile(float64(k)/fifths+1e-9), truth.Quantile(float64(k+1)/fifths-1e-9))
		if err != nil {
			return err
		}
		if p.Lower <= 1.0/fifths && 1.0/fifths <= p.Upper {
			s.interval += 1.0 / fifths
		}
	}

	// Silverman's rule of thumb, then multiples of it from 1/8 to 2.
	iqr := stat.Quantile(0.75, stat.Empirical, data, nil) - stat.Quantile(0.25, stat.Empirical, data, nil)
	thumb := 0.9 * min(stat.StdDev(data, nil), iqr/1.34) * math.Pow(float64(n), -0.2)
	s.thumb += distance(kernelEstimate(data, thumb))
	best := math.Inf(1)
	for power := -3.0; power <= 1; power += 0.5 {
		best = min(best, distance(kernelEstimate(data, thumb*math.Exp2(power))))
	}
	s.best += best
	return nil
}

func kernelEstimate(sorted []float64, width float64) func(y float64) float64 {
	return func(y float64) (sum float64) {
		first, _ := slices.BinarySearch(sorted, y-5*width)
		end, _ := slices.BinarySearch(sorted, y+5*width)
		for _, v := range sorted[first:end] {
			sum += distuv.UnitNormal.Prob((y - v) / width)
		}
		return sum / width / float64(len(sorted))
	}
}

// interpolate is linear on the grid, and 0 outside it.
func interpolate(grid, values []float64, y float64) float64 {
	i, _ := slices.BinarySearch(grid, y)
	if i == 0 || i == len(grid) {
		return 0
	}
	return values[i-1] + (values[i]-values[i-1])*(y-grid[i-1])/(grid[i]-grid[i-1])
}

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
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/sphmc"
)

func main() {
	samples := flag.Int("samples", 20, "samples for each density and size")
	only := flag.String("only", "", "take only the densities whose names hold this")
	flag.Parse()
	fmt.Println("| density | n | error | kernel, best width | band | fifths | tails | quantiles | outside | misfits |")
	fmt.Println("| --- | --- | --- | --- | --- | --- | --- | --- | --- | --- |")
	var total score
	for i, truth := range truths {
		for _, n := range []int{100, 2000} {
			if !strings.Contains(truth.name, *only) {
				continue
			}
			var sum score
			for k := range *samples {
				s, err := measure(truth, n, rand.New(rand.NewPCG(uint64(i*n+n+i), uint64(k))))
				if err != nil {
					log.Fatal(err)
				}
				floats.Add(sum[:], s[:])
			}
			sum.print(truth.name, fmt.Sprint(n))
			floats.Add(total[:], sum[:])
		}
	}
	total.print("all", "")
}

// A score holds sums over samples.
type score [measures]float64

const (
	fits = iota
	ourError
	kernelError
	band // this and the next three are shares covered
	fifths
	tails
	quantiles
	outside // the probability beyond the domain
	misfits
	measures
)

func (s score) print(name, n string) {
	fmt.Printf("| %s | %s | %.3f | %.3f |", name, n, s[ourError]/s[fits], s[kernelError]/s[fits])
	for _, covered := range s[band : quantiles+1] {
		fmt.Printf(" %.0f%% |", 100*covered/s[fits])
	}
	fmt.Printf(" %.2f%% | %.0f of %.0f |\n", 100*s[outside]/s[fits], s[misfits], s[fits])
}

// measure draws a sample, and scores the estimates at evenly spaced quantiles of the truth.
func measure(truth truth, n int, rng *rand.Rand) (s score, err error) {
	data, points := make([]float64, n), make([]float64, 250)
	for i := range data {
		if data[i] = truth.Quantile(rng.Float64()); truth.rounding > 0 {
			data[i] = truth.rounding * math.Round(data[i]/truth.rounding)
		}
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
		return s, err
	}
	e, err := model.Estimate(context.Background(), sphmc.HMC{Informed: true}, sphmc.Settings{Chains: 1, Warmup: 300, Draws: 800, KeepEvery: 1, Seed: rng.Uint64()})
	if err != nil {
		return s, err
	}
	s[fits], s[outside] = 1, 1-truth.CDF(model.Domain()[1])+truth.CDF(model.Domain()[0])
	if len(e.Warnings) > len(e.Run.Warnings) {
		s[misfits]++
		log.Print(truth.name, ": ", e.Warnings[0])
	}
	s[ourError] = distance(func(y float64) float64 { return interpolate(e.Grid, e.Density, y) })
	cover := func(measure, cases int, lower, value, upper float64) {
		if lower <= value && value <= upper {
			s[measure] += 1 / float64(cases)
		}
	}
	for _, y := range points {
		cover(band, len(points), interpolate(e.Grid, e.Lower, y), truth.Prob(y), interpolate(e.Grid, e.Upper, y))
	}
	// An interval outside the domain is an error, and then covers nothing.
	between := func(measure, cases int, from, to float64) {
		p, _ := e.Probability(truth.Quantile(from+1e-9), truth.Quantile(to-1e-9))
		cover(measure, cases, p.Lower, to-from, p.Upper)
	}
	for k := range 5 {
		between(fifths, 5, float64(k)/5, float64(k+1)/5)
	}
	between(tails, 2, 0, 2/float64(n))
	between(tails, 2, 1-2/float64(n), 1)
	for _, p := range []float64{0.06, 0.25, 0.55, 0.75, 0.94} {
		q, err := e.Quantile(p)
		if err != nil {
			return s, err
		}
		cover(quantiles, 5, q.Lower, truth.Quantile(p), q.Upper)
	}

	// Multiples of Silverman's rule of thumb from 1/256 to 2.
	iqr := stat.Quantile(0.75, stat.Empirical, data, nil) - stat.Quantile(0.25, stat.Empirical, data, nil)
	thumb := 0.9 * min(stat.StdDev(data, nil), iqr/1.34) * math.Pow(float64(n), -0.2)
	s[kernelError] = math.Inf(1)
	for power := -8.0; power <= 1; power += 0.5 {
		if width := thumb * math.Exp2(power); width > truth.rounding/2 {
			s[kernelError] = min(s[kernelError], distance(kernelEstimate(data, width)))
		}
	}
	return s, nil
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

package densityest

import (
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/stat"
)

// The truth is the share of 400,000 further points. Each box has two of those for its corners.
func TestBatteryOfPoints(t *testing.T) {
	if os.Getenv("SPHEREMC_BATTERY") == "" {
		t.Skip("set SPHEREMC_BATTERY=1 to run it")
	}
	const boxes = 12
	var coverages, regions []float64
	alarms := 0
	for _, p := range patterns {
		truthX, truthY := p.simulate(400_000, 0)
		for _, size := range []struct{ n, samples int }{{200, 12}, {3000, 3}} {
			from, misfits := len(coverages), 0
			for seed := range uint64(size.samples) {
				x, y := p.simulate(size.n, 1+seed)
				e, r, covered := fitPoints(t, x, y, Options2D{Sphere: p.sphere}), rand.New(rand.NewPCG(seed, 2)), 0.0
				if misfitsOf(e.Run.Doubts) != "" {
					misfits++
				}
				for k := 0; k < boxes; {
					i, j := r.IntN(1000), r.IntN(1000)
					box := [4]float64{min(truthX[i], truthX[j]), max(truthX[i], truthX[j]), min(truthY[i], truthY[j]), max(truthY[i], truthY[j])}
					truth := shareIn(box, truthX, truthY)
					got, err := e.Probability(box[0], box[1], box[2], box[3])
					if truth*float64(size.n) < 5 || err != nil {
						continue
					}
					if k++; got.Lower <= truth && truth <= got.Upper {
						covered++
					}
				}
				level, _, _ := e.Region(0.8)
				inside := 0.0
				for range 1000 {
					if density, _, _ := e.At(p.draw(r)); density >= level {
						inside++
					}
				}
				coverages, regions = append(coverages, covered/boxes), append(regions, inside/1000)
			}
			t.Logf("| %s | %d | %.0f%% | %.0f%% | %d of %d |", p.name, size.n, 100*stat.Mean(coverages[from:], nil), 100*stat.Mean(regions[from:], nil), misfits, size.samples)
			alarms += misfits
			// Where the density is flat, a region is drawn about the sample's own clumps, and holds less.
			if share := stat.Mean(regions[from:], nil); math.Abs(share-0.8) > 0.1 {
				t.Errorf("%s: the 80%% regions of %d points hold %.3f of new ones", p.name, size.n, share)
			}
		}
	}
	coverage, sd := stat.MeanStdDev(coverages, nil)
	se := sd / math.Sqrt(float64(len(coverages)))
	held, spread := stat.MeanStdDev(regions, nil)
	heldSE := spread / math.Sqrt(float64(len(regions)))
	t.Logf("boxes: %.3f ± %.3f; 80%% regions: %.3f ± %.3f; %d misfits in %d fits", coverage, se, held, heldSE, alarms, len(coverages))
	const optimism = 0.01 // of a region that is drawn about the sample
	if math.Abs(held-0.8) > optimism+3*heldSE {
		t.Error("the 80% regions do not hold 80% of new points")
	}
	if coverage < 0.95-3*se {
		t.Error("the intervals of boxes are too narrow")
	}
	if expected := 0.02 * float64(len(coverages)); float64(alarms) > expected+2*math.Sqrt(expected) {
		t.Error("there are too many false alarms")
	}
}

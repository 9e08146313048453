package sphmc_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/spheremc/spheremc/sphmc"
)

// A run that stops as soon as its ESS looks enough prefers draws whose error bar came
// out too small. The control takes as many draws on average, but fixed beforehand.
func TestBatteryEarlyStopping(t *testing.T) {
	e := batteryEffort(t)
	if e == 0 {
		t.Skip("it needs SPHEREMC_BATTERY")
	}
	var stopped, fixed []*series
	table := "\n| case | draws | coverage, stopped | fixed | largest bias, stopped | fixed |\n| --- | --- | --- | --- | --- | --- |\n"
	for _, c := range e.cases([]string{"two-peaks-10", "minor-mode-20", "dirichlet-10", "banana-2", "hierarchy-10", "lognormal-s1"}) {
		var draws []float64
		// It returns the largest mean of a quantity's signed errors, in their standard errors.
		run := func(way string, settings sphmc.Settings) (*series, float64) {
			s, biases := &series{Case: c, way: way, settings: settings, seeds: e.seeds(150)}, make([]float64, len(c.Truth))
			s.score = func(s *series, res *sphmc.Result) (tally, string) {
				var errors []float64
				for i, q := range res.Quantities {
					z := (q.Mean - c.Truth[i]) / q.MCSE
					errors, biases[i] = append(errors, math.Abs(z)), biases[i]+z/float64(s.seeds)
				}
				draws = append(draws, float64(res.Draws))
				return tallyOf(true, errors...), ""
			}
			runAll(t, s)
			return s, largest(biases)
		}
		early, earlyBias := run("stopped", sphmc.Settings{ESS: 400})
		length := int(stat.Mean(draws, nil))
		control, controlBias := run("fixed", sphmc.Settings{Draws: length})
		stopped, fixed = append(stopped, early), append(fixed, control)
		table += fmt.Sprintf("| %s | %d | %.1f%% | %.1f%% | %.2f | %.2f |\n", c.Name, length, 100*early.coverage(), 100*control.coverage(), earlyBias, controlBias)
	}
	early, control := pooled(stopped), pooled(fixed)
	t.Logf("%s\nOf %d intervals, %.1f%% cover when stopped, and %.1f%% when fixed.", table, early.intervals, 100*early.coverage(), 100*control.coverage())
	// So few draws leave a skewed quantity's interval short even at a fixed length, so the control sets the bar.
	if loss := control.coverage() - early.coverage(); loss > 3*math.Sqrt(2*0.95*0.05/float64(early.intervals)) {
		t.Errorf("stopping early costs %.1f points of coverage", 100*loss)
	}
}

func largest(values []float64) (v float64) {
	for _, u := range values {
		if math.Abs(u) > math.Abs(v) {
			v = u
		}
	}
	return v
}

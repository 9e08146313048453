package plots

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/sphmc"
)

// Compare ranks models of the same data by their evidence, which their settings
// must have asked for. The probabilities take the models as equally probable
// beforehand, and are left out if any evidence is unreliable.
func Compare(models map[string]*sphmc.Result) figure.Column {
	names := slices.Sorted(maps.Keys(models))
	if len(names) < 2 {
		return figure.Column{figure.Plot{Err: fmt.Errorf("a comparison needs two models or more, and has %d", len(names))}}
	}
	sound := true
	for _, name := range names {
		if models[name] == nil || models[name].Evidence == nil {
			return figure.Column{figure.Plot{Err: fmt.Errorf("the model %q has no evidence; sample it with Evidence in the settings", name)}}
		}
		sound = sound && models[name].Evidence.Reliable
	}
	slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(models[b].Evidence.LogZ, models[a].Evidence.LogZ) })
	best, total := models[names[0]].Evidence, 0.0
	for _, name := range names {
		total += math.Exp(models[name].Evidence.LogZ - best.LogZ)
	}
	t := figure.Table{
		Caption: "Models by their evidence, with Monte Carlo standard errors",
		Header:  []string{"model", "log Z", "log Bayes factor", "probability", "verdict"},
	}
	for i, name := range names {
		e := models[name].Evidence
		factor, probability := "0", "–"
		if i > 0 {
			factor = fmt.Sprintf("%.2f ± %.1g", e.LogZ-best.LogZ, math.Hypot(e.SE, best.SE))
		}
		if sound {
			probability = fmt.Sprintf("%.3g", math.Exp(e.LogZ-best.LogZ)/total)
		}
		t.Rows = append(t.Rows, []string{name, fmt.Sprintf("%.2f ± %.1g", e.LogZ, e.SE), factor, probability, withReason(e.Reliable, e.Warnings)})
	}
	return figure.Column{t}
}

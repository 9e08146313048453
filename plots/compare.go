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
//
// It gives an error in place of the table if it can tell that two runs were of
// different data: by their [sphmc.Result.Data], or else by the number of their
// pointwise log-likelihoods. A target of your own has only the second, if that.
func Compare(models map[string]*sphmc.Result) figure.Column {
	names := slices.Sorted(maps.Keys(models))
	if len(names) < 2 {
		return figure.Column{figure.Plot{Err: fmt.Errorf("a comparison needs two models or more, and has %d", len(names))}}
	}
	sound := true
	for i, name := range names {
		if models[name] == nil || models[name].Evidence == nil {
			return figure.Column{figure.Plot{Err: fmt.Errorf("the model %q has no evidence; sample it with Evidence in the settings", name)}}
		}
		for _, other := range names[:i] {
			if how := otherData(models[other], models[name]); how != "" {
				return figure.Column{figure.Plot{Err: fmt.Errorf("the models %q and %q were fitted to different data (%s), so their evidence cannot be compared; "+
					"give each the same rows, in the same order and units", other, name, how)}}
			}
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
		t.Rows = append(t.Rows, []string{name, fmt.Sprintf("%.2f ± %.1g", e.LogZ, e.SE), factor, probability, mark(e.Reliable, e.Warnings...)})
	}
	return figure.Column{t}
}

// otherData says how the runs' data are known to differ, if they are.
func otherData(a, b *sphmc.Result) string {
	if a.Data != "" && a.Data == b.Data {
		return "" // however the models group their log-likelihoods
	}
	if m, n := observations(a), observations(b); m > 0 && n > 0 && m != n {
		return fmt.Sprintf("%d observations and %d", m, n)
	}
	if a.Data != "" && b.Data != "" {
		return "the observed values are not the same"
	}
	return ""
}

// observations is the number of a run's pointwise log-likelihoods, or 0 if it has none.
func observations(res *sphmc.Result) int {
	if len(res.Chains) == 0 || len(res.Chains[0].LogLikelihood) == 0 {
		return 0
	}
	return len(res.Chains[0].LogLikelihood[0])
}

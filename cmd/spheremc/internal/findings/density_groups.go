package findings

import (
	"encoding/json"
	"fmt"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/plots"
)

// groupsJSON has no key that describes one density. Each group has them all.
type groupsJSON struct {
	Version  int            `json:"version"`
	N        int            `json:"n"`
	Column   string         `json:"column"`
	Group    string         `json:"group"`
	Reliable bool           `json:"reliable"`
	Warnings []string       `json:"warnings"`
	Notes    []string       `json:"notes"`
	Groups   []*densityJSON `json:"groups"`
}

func densityGroups(data *table.Data, by string, fits []*DensityFit) *Report {
	source := data.Columns[0]
	r := &Report{name: "density", title: fmt.Sprintf("Density of %s by %s", source.Name, by)}
	r.Reliable, r.Warnings, r.Notes = true, append([]string{}, data.Warnings...), append([]string{}, data.Notes...)
	out := groupsJSON{Version: 1, N: len(source.Values), Column: source.Name, Group: by}
	var names []string
	var estimates []*densityest.Estimate
	for _, fit := range fits {
		part, object := oneDensity(&table.Data{Columns: data.Columns}, fit)
		part.label, part.title, object.Label = fit.Label, fmt.Sprintf("%s %q", by, fit.Label), &fit.Label
		for _, w := range part.Warnings[len(data.Warnings):] {
			r.Warnings = append(r.Warnings, part.title+": "+w)
		}
		for _, note := range part.Notes {
			r.Notes = append(r.Notes, part.title+": "+note)
		}
		r.Reliable, r.parts, out.Groups = r.Reliable && part.Reliable, append(r.parts, part), append(out.Groups, object)
		names, estimates = append(names, fit.Label), append(estimates, fit.judged())
	}
	r.plots = []figure.Plot{annotate(plots.Densities(names, estimates), source, fits[0].questions.Interval)}
	out.Reliable, out.Warnings, out.Notes = r.Reliable, r.Warnings, r.Notes
	r.marshal = func() ([]byte, error) { return json.Marshal(out) }
	return r
}

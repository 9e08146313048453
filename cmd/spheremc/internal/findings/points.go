package findings

import (
	"encoding/json"
	"fmt"
	"slices"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/internal/jsonnum"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/plots"
)

type pointsJSON struct {
	common
	Domain  [4]float64      `json:"domain"` // which hides that of common
	Columns [2]string       `json:"columns"`
	LonLat  bool            `json:"lonlat"`
	X       []float64       `json:"x"`
	Y       []float64       `json:"y"`
	Density [][]float64     `json:"density"`
	SD      [][]float64     `json:"sd"`
	Lower   [][]float64     `json:"lower"`
	Upper   [][]float64     `json:"upper"`
	Regions []region        `json:"regions"`
	Prob    *boxProbability `json:"prob,omitempty"`
}

type region struct {
	Share float64 `json:"share"`
	Level float64 `json:"level"`
	Area  float64 `json:"area"`
}

type boxProbability struct {
	Box []jsonnum.Ref `json:"box"` // an infinite end is null
	scalar
}

// A PointsFit is an estimate in two dimensions, with its answer.
type PointsFit struct {
	estimate    *densityest.Estimate2D
	box         *[4]float64
	probability densityest.Probability
}

// AskPoints is [AskDensity] for the probability of the box, if that is not nil.
func AskPoints(data *table.Data, e *densityest.Estimate2D, box *[4]float64) (fit PointsFit, err error) {
	fit = PointsFit{estimate: e, box: box}
	if box != nil {
		if fit.probability, err = e.Probability(box[0], box[1], box[2], box[3]); err != nil {
			return fit, err
		}
		addAnswer(e.Run, fit.probability.Reliable, fit.probability.Doubts)
	}
	distrustFile(e.Run, data)
	return fit, nil
}

// Points reports an estimate from the two columns of data. Its notes begin with the data's.
func Points(data *table.Data, fit PointsFit) *Report {
	e, box, p := *fit.estimate, fit.box, fit.probability
	e.Reliable, e.Warnings = e.Run.Reliable, e.Run.Warnings
	x, y, g, sphere := data.Columns[0], data.Columns[1], e.Grid(), e.Model.Options().Sphere
	var ys []float64
	for _, v := range g.Y {
		ys = append(ys, slices.Repeat([]float64{v}, len(g.X))...)
	}
	r := &Report{
		name: "density", title: fmt.Sprintf("Density of %s and %s", x.Name, y.Name), run: e.Run,
		common: newCommon(len(x.Values), [2]float64{}, e.Model.Dim(), e.Run),
		columns: []column{
			{"x", slices.Repeat(g.X, len(g.Y))}, {"y", ys}, {"density", slices.Concat(g.Density...)},
			{"sd", slices.Concat(g.SD...)}, {"lower", slices.Concat(g.Lower...)}, {"upper", slices.Concat(g.Upper...)},
		},
	}
	r.Reliable, r.Warnings = e.Reliable, append(r.Warnings, e.Warnings...)
	r.Notes = append(r.Notes, slices.Concat(data.Notes, e.Notes, p.Notes)...)
	out := pointsJSON{
		Domain: e.Model.Domain(), Columns: [2]string{x.Name, y.Name}, LonLat: sphere,
		X: g.X, Y: g.Y, Density: g.Density, SD: g.SD, Lower: g.Lower, Upper: g.Upper,
	}
	show := func(b [4]float64) string {
		return showInterval(x, [2]float64(b[:2]), 0) + " × " + showInterval(y, [2]float64(b[2:]), 0)
	}
	where, unit := "the domain "+show(out.Domain), ""
	if sphere {
		where, unit = "the sphere", " steradians"
	}
	r.summary = []string{fmt.Sprintf("%s of %q and %q, on %s, with %d basis functions", counted(r.N, "point"), x.Name, y.Name, where, r.Dim)}
	if box != nil {
		r.summary = append(r.summary, fmt.Sprintf("probability of %s: %s", show(*box), posterior(p.Mean, p.SD, p.MCSE, p.Lower, p.Upper)))
		out.Prob = &boxProbability{jsonnum.Each(box[:]), scalar{p.Mean, jsonnum.To(&p.SD), jsonnum.To(&p.MCSE), p.Lower, p.Upper}}
	}
	for _, share := range []float64{0.5, 0.8, 0.95} {
		level, area, _ := e.Region(share) // the shares are valid
		out.Regions = append(out.Regions, region{share, level, area})
		r.summary = append(r.summary, fmt.Sprintf("the %.0f%% highest-density region has an area of %.3g%s, and a density over %.3g", 100*share, area, unit, level))
	}
	out.common = r.common
	r.marshal = func() ([]byte, error) { return json.Marshal(out) }

	if sphere {
		r.maps = append(r.maps, plots.PointsGlobe(&e))
	}
	r.maps = append(r.maps, labelled(plots.Points(&e), data))
	return r
}

package plots

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/figure"
)

var regionShares = []float64{0.5, 0.8, 0.95}

// regions returns the contours of the highest-density regions, and whether the
// density ranges too widely for a linear colour scale.
func regions(est *densityest.Estimate2D) (c figure.Contours, wide bool) {
	for _, share := range regionShares {
		level, _, _ := est.Region(share) // the shares are valid
		c.Levels, c.Labels = append(c.Levels, level), append(c.Labels, fmt.Sprintf("%.0f%%", 100*share))
	}
	top, _, _ := est.Region(0.05)
	return c, top > 30*c.Levels[1]
}

func pointsTitle(what string, est *densityest.Estimate2D) string {
	if !est.Reliable {
		return "UNRELIABLE: " + what
	}
	return what
}

// Points maps the posterior mean of a density on a rectangle or, by longitude and
// latitude, on the sphere. It has the data on top, and the highest-density regions
// of 50%, 80% and 95%. Beside it is the density's standard deviation.
func Points(est *densityest.Estimate2D) figure.Grid {
	if est == nil {
		return figure.Grid{Err: errNoResult}
	}
	grid, sphere := est.Grid(), est.Model.Options().Sphere
	contours, wide := regions(est)
	mean := figure.Map{
		Title: "Mean, with highest-density regions", Values: grid.Density, Bounds: grid.Bounds, Contours: contours,
		X: figure.Axis{Label: "x"}, Y: figure.Axis{Label: "y"}, Bar: figure.Axis{Label: "density", Log: wide},
	}
	width, height := grid.Bounds[1]-grid.Bounds[0], grid.Bounds[3]-grid.Bounds[2]
	if mean.FreeAspect = !sphere && max(width/height, height/width) > 3; sphere {
		mean.X.Label, mean.Y.Label, mean.Bar.Label = "longitude", "latitude", "density per steradian"
	}
	sd := mean
	sd.Title, sd.Bar.Label, sd.Values, sd.Contours = "Its uncertainty", "standard deviation", grid.SD, figure.Contours{}
	if wide { // the scale would otherwise be spent on the empty places
		mean.Values, sd.Values = atLeast(grid.Density, contours.Levels[2]/10), atLeast(grid.SD, contours.Levels[2]/30)
	}
	data := figure.Series{Name: "data", Style: figure.Points, Colour: figure.Vermilion}
	data.X, data.Y = est.Model.Data()
	for i := 0; sphere && i < len(data.X); i++ {
		data.X[i] -= 360 * math.Floor((data.X[i]-grid.Bounds[0])/360)
	}
	mean.Series = []figure.Series{data}
	g := figure.Grid{Title: pointsTitle("Posterior density", est), Width: 940, PanelHeight: 400, Panels: []figure.Panel{mean, sd}}
	if !mean.FreeAspect && width > 1.6*height {
		g.Columns, g.Width, g.PanelHeight = 1, 800, 110+int(640*height/width)
	}
	return g
}

func atLeast(rows [][]float64, least float64) (raised [][]float64) {
	for _, row := range rows {
		row = slices.Clone(row)
		for i := range row {
			row[i] = max(row[i], least)
		}
		raised = append(raised, row)
	}
	return raised
}

// PointsGlobe draws the posterior mean of a density on the sphere, with the data
// and the regions of [Points].
func PointsGlobe(est *densityest.Estimate2D) figure.Globe {
	if est == nil || !est.Model.Options().Sphere {
		return figure.Globe{Err: errors.New("a globe needs an estimate with the option Sphere")}
	}
	const degree = math.Pi / 180
	data := figure.Sample{Name: "data"}
	x, y := est.Model.Data()
	for i := range x {
		data.Points = append(data.Points, []float64{math.Cos(y[i]*degree) * math.Cos(x[i]*degree), math.Cos(y[i]*degree) * math.Sin(x[i]*degree), math.Sin(y[i] * degree)})
	}
	g := figure.Globe{Title: pointsTitle("Posterior density", est), Geographic: true, DensityLabel: "density per steradian", Samples: []figure.Sample{data}, Width: 640, Height: 560}
	contours, wide := regions(est)
	scale := func(density float64) float64 { return density }
	if wide {
		least := math.Pow(10, math.Floor(math.Log10(contours.Levels[2]/3)))
		most, _, _ := est.Region(0.4) // narrower peaks than that would take the scale, and the view
		scale = func(density float64) float64 { return math.Log10(min(max(density, least), most) / least) }
		g.DensityLabel = fmt.Sprintf("log₁₀(density ÷ %g per steradian)", least)
	}
	for i, level := range contours.Levels {
		contours.Levels[i] = scale(level)
	}
	g.Contours, g.Density = contours, func(p []float64) float64 {
		density, _, _ := est.At(math.Atan2(p[1], p[0])/degree, math.Atan2(p[2], math.Hypot(p[0], p[1]))/degree)
		return scale(density)
	}
	return g
}

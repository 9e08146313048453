package figure_test

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/spheremc/spheremc/figure"
)

func dated(from, seconds float64) figure.Plot {
	x, y := tabulate(from, from+seconds/(366*86400), 50, func(t float64) float64 { return math.Sin((t - from) * 2e8 / seconds) })
	return figure.Plot{Width: 480, Height: 180, X: figure.Axis{Label: "time", Dates: true}, Series: []figure.Series{{X: x, Y: y}}}
}

func forest(rows int) figure.Plot {
	p := figure.Plot{Title: "A forest", X: figure.Axis{Label: "value"}}
	thin := figure.Series{Name: "95%", Style: figure.Intervals, Colour: figure.Blue}
	thick := figure.Series{Name: "50%", Style: figure.ThickIntervals, Colour: figure.Blue}
	for i, x := range ar1(1, rows, 0)[0] {
		y := -float64(i)
		p.Y.Ticks, p.Y.TickLabels = append(p.Y.Ticks, y), append(p.Y.TickLabels, fmt.Sprintf("x[%d]", i+1))
		thin.X, thin.Y, thin.Lower, thin.Upper = append(thin.X, x), append(thin.Y, y), append(thin.Lower, x-2), append(thin.Upper, x+2)
		thin.Unreliable, thin.Hover = append(thin.Unreliable, i%4 == 2), append(thin.Hover, "ESS 812")
		thick.Y, thick.Lower, thick.Upper = append(thick.Y, y), append(thick.Lower, x-0.7), append(thick.Upper, x+0.7)
	}
	p.Series = []figure.Series{{Style: figure.Vertical, X: []float64{0}}, thick, thin}
	return p
}

// peak is a von Mises–Fisher log-density with a standard deviation in degrees, and a large offset.
func peak(mean [3]float64, degrees float64) (logDensity func([]float64) float64, draws [][]float64) {
	sd, norm := degrees*math.Pi/180, math.Hypot(math.Hypot(mean[0], mean[1]), mean[2])
	z := ar1(3, 400, 0)
	for i := range z[0] {
		draws = append(draws, []float64{mean[0]/norm + sd*z[0][i], mean[1]/norm + sd*z[1][i], mean[2]/norm + sd*z[2][i]})
	}
	return func(x []float64) float64 { return (x[0]*mean[0] + x[1]*mean[1] + x[2]*mean[2]) / norm / (sd * sd) }, draws
}

func narrow(degrees float64) figure.Globe {
	logDensity, draws := peak([3]float64{-1, -2, 0.5}, degrees)
	return figure.Globe{
		Title: fmt.Sprintf("A peak of %g°", degrees), LogDensity: logDensity, Contours: figure.Contours{Mass: []float64{0.5, 0.95}},
		Samples: []figure.Sample{{Name: "draws", Points: draws}},
	}
}

func earth() figure.Globe {
	a, _ := peak([3]float64{-1, 1, 0.9}, 9)
	b, _ := peak([3]float64{-1, 0.4, 0.1}, 14)
	return figure.Globe{
		Title: "Longitude and latitude", Geographic: true, Contours: figure.Contours{Mass: []float64{0.5, 0.9}},
		Density: func(x []float64) float64 { return 3*math.Exp(a(x)-40.5) + math.Exp(b(x)-16.7) },
	}
}

func grid(n int, f func(x, y float64) float64) (values [][]float64) {
	for j := range n {
		_, row := tabulate(0, 1, n, func(x float64) float64 { return f(x, float64(j)/float64(n-1)) })
		values = append(values, row)
	}
	return values
}

func aquifer(n int, phase float64) figure.Map {
	return figure.Map{
		Title: "Probability of sand", X: figure.Axis{Label: "x (km)"}, Y: figure.Axis{Label: "y (km)"}, Bounds: [4]float64{0, 3, 0, 2},
		Bar: figure.Axis{Label: "probability"}, Diverging: true, Contours: figure.Contours{Levels: []float64{0.1, 0.5, 0.9}},
		Values: grid(n, func(x, y float64) float64 {
			if x > 0.85 && y > 0.8 {
				return math.NaN()
			}
			return 1 / (1 + math.Exp(4*math.Sin(7*x+phase)*math.Cos(5*y+2*x)))
		}),
		Series: []figure.Series{{
			Name: "wells", Style: figure.Points, X: []float64{0.5, 1.5, 2.5}, Y: []float64{0.4, 1.6, 1},
			Hover: []string{"pressure 0.81", "pressure 0.52", "pressure 0.13"},
		}},
	}
}

func geyser() figure.Map {
	rng := rand.New(rand.NewPCG(5, 6))
	data := figure.Series{Name: "data", Style: figure.Points}
	for i := range 5000 {
		k := float64(i % 3 / 2)
		data.X, data.Y = append(data.X, 4.3-2.3*k+0.35*rng.NormFloat64()), append(data.Y, 80-25*k+6*rng.NormFloat64())
	}
	bump := func(x, y float64) float64 { return math.Exp(-x*x/(2*0.35*0.35)-y*y/72) / (2 * math.Pi * 0.35 * 6) }
	return figure.Map{
		Title: "A density", X: figure.Axis{Label: "minutes"}, Y: figure.Axis{Label: "wait"}, Bar: figure.Axis{Label: "density"},
		Bounds: [4]float64{0.5, 6, 30, 105}, Nodes: true, FreeAspect: true, Contours: figure.Contours{Mass: []float64{0.5, 0.95}},
		Values: grid(128, func(x, y float64) float64 {
			x, y = 0.5+5.5*x, 30+75*y
			return (2*bump(x-4.3, y-80) + bump(x-2, y-55)) / 3
		}),
		Series: []figure.Series{data},
	}
}

func pairs() figure.Grid {
	z := ar1(6, 300, 0)
	g := figure.Grid{Title: "Pairs", Columns: 3, Width: 660, Panels: make([]figure.Panel, 9)}
	for i := range 3 {
		h := figure.Histogram(fmt.Sprint("x", i), z[i:i+1])
		h.Title = ""
		g.Panels[4*i] = h
		for j := range i {
			g.Panels[3*i+j] = figure.Plot{X: figure.Axis{Label: fmt.Sprint("x", j)}, Y: figure.Axis{Label: fmt.Sprint("x", i)}, Series: []figure.Series{
				{Name: "chain 1", Style: figure.Points, X: z[j], Y: z[i]}, {Name: "chain 2", Style: figure.Points, X: z[j+3], Y: z[i+3]},
			}}
		}
	}
	return g
}

func summary() figure.Column {
	return figure.Column{
		figure.Verdict{Reasons: []string{"x[1]: R-hat is 1.31, above 1.01; the chains disagree, so run them for longer or give each a start of its own", hostile}},
		figure.Verdict{OK: true},
		figure.Fold{Summary: "The numbers", Blocks: []figure.Block{figure.Table{
			Caption: "Summary", Header: []string{"quantity", "mean", "verdict"},
			Rows: [][]string{{"=x[1]", "−0.31", "✘ unreliable: R-hat is 1.31"}, {"x[2]", "0.52", "✔ reliable"}},
		}}},
	}
}

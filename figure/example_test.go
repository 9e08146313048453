package figure_test

import (
	"fmt"
	"log"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/spheremc/spheremc/figure"
)

func ExamplePlot() {
	p := figure.Plot{
		X: figure.Axis{Label: "dimension d", Log: true},
		Y: figure.Axis{Label: "IACT", Log: true},
		Series: []figure.Series{{
			Name: "a random walk", Style: figure.LinePoints, Colour: figure.Green,
			X: []float64{10, 100, 1000}, Y: []float64{20, 900, 50_000},
			Unreliable: []bool{false, false, true},
		}},
	}
	dir, err := os.MkdirTemp("", "figure")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)
	fmt.Println(p.Save(filepath.Join(dir, "iact.pdf")))
	fmt.Println(p.Save("iact.jpg"))
	// Output:
	// <nil>
	// figure: cannot save iact.jpg: the name must end in .svg, .pdf, .png or .html, or for a table .csv
}

func ExampleGlobe() {
	g := figure.Globe{
		Density: func(x []float64) float64 { return math.Exp(3 * x[2]) },
		Samples: []figure.Sample{{Name: "mode", Points: [][]float64{{0, 0, 1}}}},
	}
	fragment := g.HTML() // in a notebook: gonbui.DisplayHTML(g.HTML())
	fmt.Println(strings.Count(fragment, "<img"), "static picture")
	// Output: 1 static picture
}

func ExampleTrace() {
	p := figure.Trace("x₁", [][]float64{{0.1, 0.4, 0.3}, {0.2, 0.2, 0.5}})
	p.Y.Min, p.Y.Max = -1, 1 // the result is an ordinary Plot
	fmt.Println(p.Title, p.Series[1].Name, p.Series[1].Y)
	// Output: Trace of x₁ chain 2 [0.2 0.2 0.5]
}

func ExamplePage() {
	page := figure.Page{Title: "Results", Blocks: []figure.Block{
		figure.Heading("Means"),
		figure.Table{Header: []string{"quantity", "mean"}, Rows: [][]string{{"x₁"}}},
	}}
	fmt.Println(page.Save("report.html"))
	// Output: figure: table "": row 1 has 1 cells, not 2
}

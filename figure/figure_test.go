package figure_test

import (
	"bytes"
	"encoding/xml"
	"image"
	"image/png"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/spheremc/spheremc/figure"
)

func TestMain(m *testing.M) {
	os.Unsetenv("SPHEREMC_ECHARTS")
	os.Unsetenv("GONB_TMP_DIR")
	os.Unsetenv("SPHEREMC_ECHARTS_URL")
	os.Exit(m.Run())
}

func saved(t *testing.T, p picture, name string) (path string, content []byte) {
	t.Helper()
	path = filepath.Join(t.ArtifactDir(), name)
	if err := p.Save(path); err != nil {
		t.Fatal(err)
	}
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return path, content
}

func pixels(t *testing.T, p picture) image.Image {
	t.Helper()
	_, content := saved(t, p, "pixels.png")
	img, err := png.Decode(bytes.NewReader(content))
	if err != nil {
		t.Fatal(err)
	}
	return img
}

// inked returns the columns of the image that hold the colour, as stretches.
func inked(img image.Image, rgb uint32) (stretches []image.Rectangle) {
	for x := range img.Bounds().Dx() {
		for y := range img.Bounds().Dy() {
			if r, g, b, _ := img.At(x, y).RGBA(); r>>8<<16|g>>8<<8|b>>8 != rgb {
				continue
			}
			dot := image.Rect(x, y, x+1, y+1)
			if last := len(stretches) - 1; last >= 0 && stretches[last].Max.X >= x {
				stretches[last] = stretches[last].Union(dot)
			} else {
				stretches = append(stretches, dot)
			}
		}
	}
	return stretches
}

const blue = 0x0072b2

func TestGallery(t *testing.T) {
	for _, e := range gallery() {
		fragment := e.HTML()
		t.Logf("%s: %d kB", e.name, len(fragment)/1000)
		if len(fragment) > 110_000 || !strings.Contains(fragment, `<img src="data:image/png;base64,`) {
			t.Errorf("%s: the fragment is too large, or has no picture: %.200s", e.name, fragment)
		}
		if _, pdf := saved(t, e, e.name+".pdf"); !bytes.Contains(pdf, []byte("/FontFile2")) {
			t.Errorf("%s: the PDF embeds no font", e.name)
		}
		_, svg := saved(t, e, e.name+".svg")
		if err := xml.Unmarshal(svg, new(struct{})); err != nil || bytes.Contains(svg, []byte(",NaN")) {
			t.Errorf("%s: the SVG is malformed: %v", e.name, err)
		}
	}
}

func TestPDFTextIsUnicode(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not on PATH")
	}
	p := sweep()
	p.Title = "Φ λ x₁ S² †"
	path, _ := saved(t, p, "text.pdf")
	if text, err := exec.Command("pdftotext", path, "-").Output(); err != nil || !strings.Contains(string(text), p.Title) {
		t.Errorf("the PDF reads %q, %v", text, err)
	}
}

func TestStaticGaps(t *testing.T) {
	p := gaps()
	p.Series[0].Name, p.Width, p.Height = "", 320, 240
	if got := inked(pixels(t, p), blue); len(got) != 4 {
		t.Errorf("a NaN, an infinity and a zero leave the pieces %v, want 4", got)
	}
}

func TestEqualAspectMakesCirclesRound(t *testing.T) {
	circle := diagram().Series[0]
	circle.Colour = figure.Blue
	p := figure.Plot{EqualAspect: true, Width: 400, Height: 200, X: figure.Axis{Min: -1.5, Max: 4}, Series: []figure.Series{circle}}
	got := inked(pixels(t, p), blue)
	if len(got) != 1 || math.Abs(float64(got[0].Dx()-got[0].Dy())) > 2 {
		t.Errorf("the circle covers %v", got)
	}
}

func TestGlobeShowsTheNearSideUnmirrored(t *testing.T) {
	g := figure.Globe{Width: 200, Height: 200, View: [3]float64{1, 0, 0}, Samples: []figure.Sample{
		{Colour: figure.Blue, Points: [][]float64{{2, 1, 1}, {-2, -1, 1}, {0, 0, 0}, {math.NaN(), 1, 1}}},
	}}
	img := pixels(t, g)
	middle := img.Bounds().Max.Div(2)
	if got := inked(img, blue); len(got) != 1 || got[0].Min.X < middle.X || got[0].Max.Y > middle.Y {
		t.Errorf("seen along x₁, (2, 1, 1) should be alone, above and right of %v; got %v", middle, got)
	}
}

func TestInvalidDescriptions(t *testing.T) {
	two := []float64{1, 2}
	one := func(s figure.Series) figure.Plot { return figure.Plot{Title: hostile, Series: []figure.Series{s}} }
	onAxis := func(a figure.Axis) figure.Plot { return figure.Plot{Y: a, Series: []figure.Series{{Y: two}}} }
	for want, p := range map[string]picture{
		"no series":            figure.Plot{},
		"1 X values but":       one(figure.Series{X: two[:1], Y: two}),
		"but 0 Upper":          one(figure.Series{Y: two, Lower: two}),
		"Unreliable has 1":     one(figure.Series{Y: two, Unreliable: []bool{true}}),
		"no style 99":          one(figure.Series{Style: 99}),
		"no colour -1":         one(figure.Series{Colour: -1}),
		"needs a Text":         one(figure.Series{Style: figure.Labels, Y: two}),
		"cannot show Lower":    one(figure.Series{Style: figure.Rug, X: two, Lower: two, Upper: two}),
		"rescale the data":     one(figure.Series{Y: []float64{-1e308, 1e308}}),
		"is not below":         onAxis(figure.Axis{Min: 2, Max: 1}),
		"range is negative":    onAxis(figure.Axis{Log: true, Min: -1, Max: 1}),
		"1 TickLabels":         onAxis(figure.Axis{TickLabels: []string{"a"}}),
		"its size":             figure.Plot{Width: -1},
		"give decimal years":   figure.Plot{X: figure.Axis{Dates: true}, Series: []figure.Series{{X: []float64{1.7e9, 1.8e9}, Y: two}}},
		"for each row":         one(figure.Series{Style: figure.Intervals, Y: two}),
		"no Values":            figure.Map{},
		"row 2 of its Values":  figure.Map{Values: [][]float64{two, two[:1]}},
		"each pair rising":     figure.Map{Values: [][]float64{two}, Bounds: [4]float64{0, 0, 1, 1}},
		"Mass is 95":           figure.Map{Values: [][]float64{two}, Contours: figure.Contours{Mass: []float64{95}}},
		"neither a density":    figure.Globe{},
		"has 2 coordinates":    figure.Globe{Samples: []figure.Sample{{Points: [][]float64{two}}}},
		"is nowhere finite":    figure.Globe{Density: func([]float64) float64 { return math.NaN() }},
		"View, [NaN 0 0], is ": figure.Globe{Samples: []figure.Sample{{}}, View: [3]float64{math.NaN()}},
	} {
		if got := p.HTML(); !strings.Contains(got, want) || !strings.Contains(got, "spheremc-error") || strings.Contains(got, "<img") {
			t.Errorf("want an escaped box saying %q, got %.300s", want, got)
		}
		for _, name := range []string{"p.svg", "p.html"} {
			path := filepath.Join(t.TempDir(), name)
			if err := p.Save(path); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("Save gives %v, want %q", err, want)
			}
			if _, err := os.Stat(path); err == nil {
				t.Errorf("%s: a file was written", want)
			}
		}
	}
}

func TestTextIsEscaped(t *testing.T) {
	page := figure.Page{Title: hostile, Blocks: []figure.Block{
		figure.Heading(hostile), figure.Paragraph(hostile), gaps(),
		figure.Table{Caption: hostile, Header: []string{hostile}, Rows: [][]string{{hostile}}},
	}}.HTML() + figure.ProgressBar(hostile, 0, 0)
	if strings.Count(page, "</script>") != 1 || strings.Contains(page, "<img src=x") {
		t.Error("text has become markup")
	}
}

func TestProgressBar(t *testing.T) {
	for want, got := range map[string]string{
		"run 29%, 1m31s left<": figure.ProgressBar("run", 0.29, 90700*time.Millisecond),
		"run 100%<":            figure.ProgressBar("run", 7, time.Second),
		"run 0%<":              figure.ProgressBar("run", math.NaN(), -1),
	} {
		if !strings.Contains(got, want) {
			t.Errorf("want %q in %s", want, got)
		}
	}
}

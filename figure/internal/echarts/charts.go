// Package echarts writes settled figures as data for ECharts, with the scripts
// in assets that draw them.
package echarts

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"

	"github.com/spheremc/spheremc/figure/internal/globe"
	"github.com/spheremc/spheremc/figure/internal/scene"
)

// Charts gathers the figures of a fragment or a page, and the scripts that they need.
type Charts struct {
	specs   strings.Builder
	scripts []string
}

// Add returns the figure's kind, and the attributes by which the script finds and draws it.
func (c *Charts) Add(d scene.Figure) (kind, attributes string, err error) {
	var chart chartSpec
	switch s := d.(type) {
	case *scene.Scene:
		chart = plotChart(s)
	case *globe.Globe:
		chart = globeChart(s)
	}
	// encoding/json escapes <, > and &, which leaves only the attribute's quote.
	spec, err := json.Marshal(chart)
	c.specs.Write(spec)
	for _, name := range append(chart.needs, chart.Kind) {
		if !slices.Contains(c.scripts, name) {
			c.scripts = append(c.scripts, name)
		}
	}
	return chart.Kind, fmt.Sprintf(`data-kind="%s" data-needs="%s" data-version="%s" data-spec='%s'`,
		chart.Kind, strings.Join(chart.needs, " "), scriptVersion(), bytes.ReplaceAll(spec, []byte("'"), []byte(`\u0027`))), err
}

// Script returns the script that makes the figures live. With an error, it
// has no local copy of ECharts.
func (c *Charts) Script(wholePage bool) (string, error) {
	if len(c.scripts) == 0 {
		return "", nil
	}
	lib, err := findLibrary(wholePage, c.specs.String())
	where, _ := json.Marshal(lib) // strings and bytes cannot fail
	code := script("mount")
	for _, name := range c.scripts {
		code += script(name)
	}
	return fmt.Sprintf("<script>(() => {\n'use strict';\nconst kinds = {};\n%sstart(%q, %q, %s);\n})();</script>", code, scriptVersion(), strings.Join(c.scripts, " "), where), err
}

//go:embed assets/*.js
var assets embed.FS

// script is an embedded script without its indentation and whole-line comments.
func script(name string) string {
	source, err := assets.ReadFile("assets/" + name + ".js")
	if err != nil {
		panic(err) // the names are constants
	}
	var out strings.Builder
	for line := range strings.Lines(string(source)) {
		if line = strings.TrimSpace(line); line != "" && !strings.HasPrefix(line, "//") {
			out.WriteString(line + "\n")
		}
	}
	return out.String()
}

// scriptVersion ties a figure to the script that was written with it, since a
// notebook may hold the output of several versions of this package.
var scriptVersion = sync.OnceValue(func() string {
	sum := sha256.New()
	files, _ := assets.ReadDir("assets") // it is compiled in
	for _, f := range files {
		sum.Write([]byte(script(strings.TrimSuffix(f.Name(), ".js"))))
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:4])
})

// chartSpec is what the scripts in assets draw. go-echarts builds Option; the
// scripts add what must be functions, or depends on the page's theme and width.
// Its own renderer is not used, because that does not escape text.
type chartSpec struct {
	Kind   string          `json:"-"`
	needs  []string        // the scripts that it needs besides its kind's
	Option json.RawMessage `json:"option"`
	Width  int             `json:"width"`
	Height int             `json:"height"`
	Legend []entrySpec     `json:"legend,omitempty"`
	Pale   bool            `json:"pale,omitempty"` // the series lie on a surface that is pale on either theme
	Plot   *plotSpec       `json:"plot,omitempty"`
	Globe  *globeSpec      `json:"globe,omitempty"`
}

type entrySpec struct {
	Name    string    `json:"name"`
	Colour  [2]string `json:"colour"`
	Icon    string    `json:"icon"`
	Opacity float64   `json:"opacity"`
	Hollow  bool      `json:"hollow,omitempty"`
}

// newChart completes the chart with what every figure has.
func newChart(f *scene.Frame, kind string, chart *charts.RectChart) chartSpec {
	chart.SetGlobalOptions(
		charts.WithAnimation(false),
		charts.WithTitleOpts(opts.Title{Title: f.Title, Subtitle: f.Note}),
		charts.WithToolboxOpts(opts.Toolbox{Show: opts.Bool(true), Feature: &opts.ToolBoxFeature{
			SaveAsImage: &opts.ToolBoxFeatureSaveAsImage{Show: opts.Bool(true), Type: "png", Title: "Save as image"},
		}}),
	)
	option := chart.JSON()
	delete(option, "color")
	live := chartSpec{Kind: kind, Width: f.Width, Height: f.Height}
	// A failure leaves Option empty; numbers never cause one, as rowsOf spells gaps.
	live.Option, _ = json.Marshal(option)
	for _, e := range f.Legend {
		live.Legend = append(live.Legend, entrySpec{e.Name, e.Colour.CSS(), svgPath(e.Icon...), e.Opacity, e.Hollow})
	}
	return live
}

// svgPath writes the shapes in hundredths, with y downwards.
func svgPath(shapes ...scene.Polygon) string {
	var path strings.Builder
	for _, shape := range shapes {
		command := "M"
		for _, p := range shape {
			fmt.Fprintf(&path, "%s%d %d", command, int(math.Round(100*p[0])), int(math.Round(-100*p[1])))
			command = "L"
		}
		path.WriteString("Z")
	}
	return path.String()
}

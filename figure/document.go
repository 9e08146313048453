package figure

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
)

// The pinned ECharts, and the hash of dist/echarts.min.js in its npm package.
const (
	echartsURL       = "https://cdn.jsdelivr.net/npm/echarts@5.6.0/dist/echarts.min.js"
	echartsIntegrity = "sha384-pPi0zxBAoDu6+JXW/C68UZLvBUUtU+7zonhif43rqj7pxsGyqyqzcian2Rj37Rss"
)

// noMaths holds the classes that keep MathJax away from dollar signs in text.
const noMaths = "tex2jax_ignore mathjax_ignore"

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

// document gathers HTML, and the scripts and errors of the blocks in it.
type document struct {
	text    strings.Builder
	specs   strings.Builder // of the figures
	scripts []string
	tables  []Table
	errs    []error
}

func display(b Block) string {
	var d document
	d.add(b)
	d.addScripts(false)
	return d.text.String()
}

func (d *document) printf(format string, args ...any) { fmt.Fprintf(&d.text, format, args...) }

func (d *document) add(b Block) {
	if b == nil {
		d.fail(errNilBlock)
		return
	}
	nativeOf(b).render(d)
}

func (d *document) fail(err error) {
	d.errs = append(d.errs, err)
	d.printf(`<div class="spheremc-error %s" role="alert" style="border:1px solid %s;border-left-width:5px;padding:8px 12px;margin:8px 0">figure: %s</div>`,
		noMaths, Vermilion.css()[0], escape(err.Error()))
}

// figure writes a static picture and the data from which a script makes it
// live. It has no id, so the same output may stand on a page any number of times.
func (d *document) figure(p Panel) {
	drawn, err := p.prepare(false)
	if err != nil {
		d.fail(err)
		return
	}
	d.drawn(drawn, 10)
}

func (d *document) drawn(drawn drawing, margin int) {
	chart, f := drawn.live(), drawn.outline()
	// encoding/json escapes <, > and &, which leaves only the attribute's quote.
	spec, jsonErr := json.Marshal(chart)
	picture, pngErr := preview(stillOf(drawn))
	if err := errors.Join(jsonErr, pngErr); err != nil {
		d.fail(err)
		return
	}
	d.specs.Write(spec)
	for _, name := range append(chart.needs, chart.Kind) {
		if !slices.Contains(d.scripts, name) {
			d.scripts = append(d.scripts, name)
		}
	}
	d.printf(`<div class="spheremc-figure" data-kind="%s" data-needs="%s" data-version="%s" data-spec='%s' style="position:relative;width:%dpx;max-width:100%%;margin:%dpx 0">`,
		chart.Kind, strings.Join(chart.needs, " "), scriptVersion(), bytes.ReplaceAll(spec, []byte("'"), []byte(`\u0027`)), f.width, margin)
	d.printf("%s</div>", imageTag(picture, cmp.Or(f.title, chart.Kind), f.width, "max-width:100%;height:auto"))
}

func imageTag(png []byte, alt string, width int, style string) string {
	return fmt.Sprintf(`<img src="data:image/png;base64,%s" alt="%s" width="%d" style="%s;margin:0">`,
		base64.StdEncoding.EncodeToString(png), escape(alt), width, style)
}

func (d *document) addScripts(wholePage bool) {
	if len(d.scripts) == 0 {
		return
	}
	lib, err := findLibrary(wholePage, d.specs.String())
	if err != nil {
		d.fail(err)
	}
	where, _ := json.Marshal(lib) // strings and bytes cannot fail
	d.printf("<script>(() => {\n'use strict';\nconst kinds = {};\n%s", script("mount"))
	for _, name := range d.scripts {
		d.text.WriteString(script(name))
	}
	d.printf("start(%q, %q, %s);\n})();</script>", scriptVersion(), strings.Join(d.scripts, " "), where)
}

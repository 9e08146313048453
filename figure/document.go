package figure

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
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
	sum := sha256.Sum256([]byte(script("mount") + script("plot") + script("globe")))
	return fmt.Sprintf("%x", sum[:4])
})

// document gathers HTML, and the scripts and errors of the blocks in it.
type document struct {
	text  strings.Builder
	kinds []string
	errs  []error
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
		d.fail(errors.New("a block is nil"))
		return
	}
	b.render(d)
}

func (d *document) fail(err error) {
	d.errs = append(d.errs, err)
	d.printf(`<div class="spheremc-error %s" role="alert" style="border:1px solid %s;border-left-width:5px;padding:8px 12px;margin:8px 0">figure: %s</div>`,
		noMaths, Vermilion.css()[0], escape(err.Error()))
}

// figure writes a static picture and the data from which a script makes it
// live. It has no id, so the same output may stand on a page any number of times.
func (d *document) figure(desc description) {
	drawn, err := desc.prepare(false)
	if err != nil {
		d.fail(err)
		return
	}
	chart, f := drawn.live(), drawn.outline()
	// encoding/json escapes <, > and &, which leaves only the attribute's quote.
	spec, jsonErr := json.Marshal(chart)
	picture, pngErr := preview(drawn)
	if err := errors.Join(jsonErr, pngErr); err != nil {
		d.fail(err)
		return
	}
	if !slices.Contains(d.kinds, chart.Kind) {
		d.kinds = append(d.kinds, chart.Kind)
	}
	d.printf(`<div class="spheremc-figure" data-kind="%s" data-version="%s" data-spec='%s' style="position:relative;width:%dpx;max-width:100%%;margin:10px 0">`,
		chart.Kind, scriptVersion(), bytes.ReplaceAll(spec, []byte("'"), []byte(`\u0027`)), f.width)
	d.printf(`<img src="data:image/png;base64,%s" alt="%s" width="%d" style="max-width:100%%;height:auto;margin:0"></div>`,
		base64.StdEncoding.EncodeToString(picture), escape(cmp.Or(f.title, chart.Kind)), f.width)
}

// library tells the browser where to find ECharts.
type library struct {
	Gzipped   []byte   `json:"gzipped,omitempty"`
	URLs      []string `json:"urls"`
	Integrity string   `json:"integrity"`
}

// libraryShown is set once a fragment of this process has carried ECharts.
var libraryShown atomic.Bool

func findLibrary(wholePage bool) (library, error) {
	lib := library{URLs: []string{echartsURL}, Integrity: echartsIntegrity}
	path, url := os.Getenv("SPHEREMC_ECHARTS"), os.Getenv("SPHEREMC_ECHARTS_URL")
	if url != "" {
		lib.URLs = []string{url, echartsURL}
	}
	if path == "" || !wholePage && (url != "" || libraryShown.Load()) {
		return lib, nil
	}
	source, err := os.ReadFile(path)
	if err != nil {
		return lib, fmt.Errorf("SPHEREMC_ECHARTS must name a copy of echarts.min.js: %w", err)
	}
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, _ = w.Write(source) // a buffer cannot fail
	_ = w.Close()
	lib.Gzipped = packed.Bytes()
	if !wholePage {
		libraryShown.Store(true)
	}
	return lib, nil
}

func (d *document) addScripts(wholePage bool) {
	if len(d.kinds) == 0 {
		return
	}
	lib, err := findLibrary(wholePage)
	if err != nil {
		d.fail(err)
	}
	where, _ := json.Marshal(lib) // strings and bytes cannot fail
	d.printf("<script>(() => {\n'use strict';\nconst kinds = {};\n%s", script("mount"))
	for _, kind := range d.kinds {
		d.text.WriteString(script(kind))
	}
	d.printf("start(%q, %s);\n})();</script>", scriptVersion(), where)
}

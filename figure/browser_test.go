package figure_test

import (
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/spheremc/spheremc/figure"
	bt "github.com/spheremc/spheremc/internal/testing/browsertest"
)

const head = `<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,">`

func quote(s string) string {
	quoted, _ := json.Marshal(s)
	return string(quoted)
}

func TestBrowserGallery(t *testing.T) {
	b := bt.Start(t)
	var row figure.Row
	for _, e := range gallery() {
		row = append(row, e.picture)
	}
	b.OpenHTML(figure.Page{Title: "Gallery", Blocks: []figure.Block{row}}.HTML())
	b.CheckAll(len(row))
	b.Screenshot("light")

	b.SetDark(true)
	b.Resize(380, 800)
	b.Wait("narrow charts", `[...document.querySelectorAll('canvas')].every(c => c.clientWidth <= 340)`)
	b.Wait("no sideways scrolling", `document.documentElement.scrollWidth <= 380`)
	if ink := bt.Probe[string](b, 0, `drawnText('pCN')[0].style.fill`); ink != "#e4e4e4" {
		t.Errorf("text on a dark page is %s", ink)
	}
	b.Screenshot("dark-narrow")
	b.CheckFallback(len(row))
}

func TestBrowserTextAndGaps(t *testing.T) {
	b := bt.Start(t)
	g := globe()
	g.Title, g.DensityLabel, g.Samples[0].Name = hostile, hostile, hostile
	labelled := figure.Plot{
		X:      figure.Axis{Ticks: []float64{1}, TickLabels: []string{hostile}},
		Series: []figure.Series{{Style: figure.Points, Y: []float64{0.123456}, Text: []string{hostile}, Unreliable: []bool{true}}},
	}
	b.OpenHTML(head + gaps().HTML() + g.HTML() + labelled.HTML())
	b.CheckAll(3)
	for n, want := range [][]string{{hostile + ": 5e−5"}, {hostile + " ≈"}, {"x: " + hostile, hostile + ": 0.123456", "unreliable"}} {
		tip := b.CheckTooltip(n)
		for _, part := range want {
			if !strings.Contains(tip, part) {
				t.Errorf("the tooltip of figure %d is %q, want %q in it", n, tip, part)
			}
		}
		if bt.Probe[int](b, n, "drawnText("+quote(hostile)+").length") == 0 {
			t.Errorf("figure %d does not draw the text as it is", n)
		}
	}
	if bt.Eval[bool](b, `'broken' in window`) {
		t.Error("text has run as a script")
	}
	gapsAt := bt.Probe[[]int](b, 0, `chart.getOption().series[0].data.flatMap(([x, y]) => isNaN(y) ? [x] : [])`)
	if !slices.Equal(gapsAt, []int{3, 6, 8}) {
		t.Errorf("the gaps are at %v", gapsAt)
	}
}

func TestBrowserLegendHidesIntervals(t *testing.T) {
	b := bt.Start(t)
	b.OpenHTML(head + sweep().HTML())
	b.CheckDrawn(1)
	const orange = `chart.getZr().storage.getDisplayList(true).filter(e => [e.style.fill, e.style.stroke].includes('#e69f00')).length`
	before := bt.Probe[int](b, 0, orange)
	click(b, `legendItem('slice')`)
	b.Resize(500, 900) // the choice outlasts a redraw
	b.Wait("the redraw", `document.querySelector('canvas').clientWidth < 500`)
	if after := bt.Probe[int](b, 0, orange); before < 9 || after != 0 {
		t.Errorf("the series had %d shapes, and has %d when hidden", before, after)
	}
}

func click(b *bt.Browser, member string) {
	p := b.Locate(0, member)
	bt.Run(b, chromedp.MouseClickXY(p.X, p.Y))
}

func TestBrowserZoomScrollAndSave(t *testing.T) {
	b := bt.Start(t)
	b.OpenHTML(head + sweep().HTML() + `<div style="height:3000px"></div>`)
	b.CheckDrawn(1)
	const span = `(([z]) => z.end - z.start)(document.querySelector('.spheremc-figure').spheremc.chart.getOption().dataZoom)`
	wheel := func(delta float64, modifiers ...chromedp.Modifier) {
		p := b.Locate(0, "datum()")
		bt.Run(b, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseWheel, p.X, p.Y, chromedp.ButtonModifiers(modifiers...),
			func(e *input.DispatchMouseEventParams) { e.DeltaX, e.DeltaY = 0.01, delta })) // a zero would be omitted, and refused
	}
	wheel(-240, chromedp.ModifierCtrl)
	b.Wait("Ctrl and the wheel to zoom", span+` < 100`)
	click(b, `tool('myReset')`)
	b.Wait("the reset", span+` === 100`)

	click(b, `tool('dataZoom', 'zoom')`)
	bt.Run(b, chromedp.DragAndDropXY(120, 250, 260, 335))
	b.Wait("the box to zoom", span+` < 30`)
	b.Screenshot("zoomed")
	if bt.Probe[int](b, 0, `drawnText('50').length`) == 0 {
		t.Error("the zoomed logarithmic axis has no tick at 50")
	}
	click(b, `tool('myReset')`)

	bt.Eval[bool](b, `!!(HTMLAnchorElement.prototype.dispatchEvent = function () { window.saved = this.href })`)
	click(b, `tool('saveAsImage')`)
	b.Wait("the image", `window.saved?.startsWith('data:image/png') && saved.length > 20000`)

	wheel(120)
	b.Wait("the wheel alone to scroll the page", `scrollY > 0 && `+span+` === 100`)
	b.CheckDrawn(1)
}

func TestBrowserGlobe(t *testing.T) {
	b := bt.Start(t)
	bt.Run(b, chromedp.EmulateViewport(600, 800, chromedp.EmulateTouch))
	g := figure.Globe{View: [3]float64{0, -1, 1}, Density: func(x []float64) float64 { return 4 + x[0] + 2*x[1] + x[2] }}
	b.OpenHTML(head + g.HTML() + `<div style="height:3000px"></div>`)
	b.CheckDrawn(1)
	var x [3]float64
	var density float64
	tip := strings.ReplaceAll(b.CheckTooltip(0), "−", "-")
	if _, err := fmt.Sscanf(tip, "x = (%g, %g, %g)\ndensity ≈ %g", &x[0], &x[1], &x[2], &density); err != nil {
		t.Fatalf("tooltip %q: %v", tip, err)
	}
	// Both are shown to two digits.
	if miss := density - g.Density(x[:]); x[1] > -0.5 || x[2] < 0.5 || miss*miss > 0.1*0.1 {
		t.Errorf("the middle of the globe reads %q", tip)
	}

	p := b.Locate(0, "datum()")
	touch := func(kind input.DispatchTouchEventType, points ...*input.TouchPoint) {
		bt.Call(b, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: kind, TouchPoints: points})
	}
	touch(input.DispatchTouchEventTypeTouchStart, &input.TouchPoint{X: p.X, Y: p.Y})
	for _, rise := range []float64{30, 60, 90, 150} {
		touch(input.DispatchTouchEventTypeTouchMove, &input.TouchPoint{X: p.X, Y: p.Y - rise})
	}
	touch(input.DispatchTouchEventTypeTouchEnd)
	b.Wait("a finger to turn the globe and not the page", `document.querySelector('.spheremc-figure').spheremc.kind.view.lat < 0 && !scrollY`)
}

// A notebook inserts fragments into a page that is already open.
func TestBrowserCells(t *testing.T) {
	cell := quote(sweep().HTML() + sweep().HTML() + globe().HTML())
	for name, library := range map[string]string{"plain": "", "RequireJS": "/usr/share/javascript/requirejs/require.js"} {
		t.Run(name, func(t *testing.T) {
			page := head + `<body><main></main>`
			if library != "" {
				if _, err := os.Stat(library); err != nil {
					t.Skip("Debian's libjs-requirejs is not installed")
				}
				page += `<script src="file://` + library + `"></script><script>define.amd.checked = true</script>`
			}
			b := bt.Start(t)
			b.OpenHTML(page)
			run := func() {
				bt.Eval[bool](b, `!document.querySelector('main').replaceChildren(document.createRange().createContextualFragment(`+cell+`))`)
				b.CheckDrawn(3)
			}
			run()
			bt.Eval[bool](b, `!!(window.old = document.querySelector('.spheremc-figure'), window.chart = old.spheremc.chart)`)
			run()
			b.Wait("the first run's chart to be freed", `chart.isDisposed()`)
			bt.Eval[bool](b, `!document.body.append(old)`)
			b.CheckAll(4)
			b.Reload()
			run()
		})
	}
}

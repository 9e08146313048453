package browsertest

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
)

//go:embed probe.js
var probe string

const figures = `[...document.querySelectorAll('.spheremc-figure')]`

// Point is a position in the window, in CSS pixels.
type Point struct {
	X float64 `json:"x"`
	Y float64 `json:"y"`
}

// Probe evaluates a member of probe.js, such as "entries()", for the live
// figure numbered n from zero.
func Probe[T any](b *Browser, n int, member string) T {
	b.t.Helper()
	return Eval[T](b, fmt.Sprintf("(%s)(%d).%s", probe, n, member))
}

// Locate scrolls to figure n and returns the point that a member of probe.js
// finds, or nil.
func (b *Browser) Locate(n int, member string) *Point {
	b.t.Helper()
	Probe[bool](b, n, "show()")
	b.settle()
	return Probe[*Point](b, n, member)
}

// CheckAll checks that at least the given number of figures have drawn, and
// tries the tooltip, the legend and the turning of each that has them.
func (b *Browser) CheckAll(atLeast int) {
	b.t.Helper()
	b.CheckDrawn(atLeast)
	for n, kind := range Eval[[]string](b, figures+`.map(f => f.dataset.kind)`) {
		if b.Locate(n, "datum()") != nil {
			b.CheckTooltip(n)
		}
		if len(Probe[[]string](b, n, "entries().filter(name => !name.startsWith('hollow:'))")) > 0 {
			b.CheckLegend(n)
		}
		if kind == "globe" {
			b.CheckTurns(n)
		}
	}
	b.checkConsole()
}

// CheckDrawn waits until there are at least the given number of figures and
// all are live, and checks that there is no error box and no console error.
func (b *Browser) CheckDrawn(atLeast int) {
	b.t.Helper()
	b.Wait(fmt.Sprint(atLeast, " figures"), fmt.Sprintf(`%s.length >= %d`, figures, atLeast))
	b.Wait("every figure to draw", figures+`.every(f => f.dataset.state === 'live' && f.querySelector('canvas')?.height &&
		getComputedStyle(f.querySelector('img')).display === 'none')`)
	for _, box := range Eval[[]string](b, `[...document.querySelectorAll('.spheremc-error')].map(e => e.textContent)`) {
		b.t.Errorf("the page shows an error: %s", box)
	}
	b.checkConsole()
}

func (b *Browser) checkConsole() {
	b.t.Helper()
	b.settle()
	if found := b.Errors(); len(found) > 0 {
		b.t.Fatalf("console errors:\n%s", strings.Join(found, "\n"))
	}
}

// CheckTooltip moves the mouse over the data of figure n, and returns the text
// of the tooltip that must appear.
func (b *Browser) CheckTooltip(n int) string {
	b.t.Helper()
	var text string
	nudge := 0.5
	b.until(fmt.Sprint("a tooltip on figure ", n), func() bool {
		p := b.Locate(n, "datum()")
		if p == nil {
			b.t.Fatalf("figure %d has no data to hover over", n)
		}
		nudge = -nudge
		Run(b, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, p.X+nudge, p.Y))
		b.settle()
		text = Probe[string](b, n, "tooltip()")
		return text != ""
	})
	return text
}

// CheckLegend clicks the first entry in the legend of figure n, checks that its
// series go, and clicks again to bring them back.
func (b *Browser) CheckLegend(n int) {
	b.t.Helper()
	name, err := json.Marshal(Probe[string](b, n, "entries()[0]"))
	b.must(err)
	for _, want := range []bool{false, true} {
		p := b.Locate(n, fmt.Sprintf("legendItem(%s)", name))
		Run(b, chromedp.MouseClickXY(p.X, p.Y))
		b.until(fmt.Sprintf("a click to toggle %s in figure %d", name, n), func() bool {
			return Probe[bool](b, n, fmt.Sprintf("shown(%s)", name)) == want
		})
	}
}

// CheckTurns drags the globe that is figure n, and checks that both its view
// and its picture change.
func (b *Browser) CheckTurns(n int) {
	b.t.Helper()
	p := b.Locate(n, "datum()")
	longitude, pixels := Probe[float64](b, n, "kind.view.lon"), Probe[int](b, n, "pixels()")
	Run(b, chromedp.DragAndDropXY(p.X, p.Y, p.X+60, p.Y+20, 4))
	b.until(fmt.Sprint("globe ", n, " to turn"), func() bool {
		return Probe[float64](b, n, "kind.view.lon") < longitude && Probe[int](b, n, "pixels()") != pixels
	})
}

// CheckFallback reloads the page with the CDN unreachable, and checks that at
// least the given number of static pictures stay. The page must have been made
// without SPHEREMC_ECHARTS and SPHEREMC_ECHARTS_URL. The CDN stays unreachable.
func (b *Browser) CheckFallback(atLeast int) {
	b.t.Helper()
	b.SetCDNReachable(false)
	b.Reload()
	b.until("the page to give up on ECharts", func() bool {
		return slices.ContainsFunc(b.messages(), func(m chromedp.ConsoleMessage) bool {
			return strings.Contains(m.Text, "keeping the static figures")
		})
	})
	b.CheckStatic(atLeast)
}

// CheckStatic checks that there are at least the given number of figures, and
// that each shows its static picture, as in a notebook that is not trusted.
func (b *Browser) CheckStatic(atLeast int) {
	b.t.Helper()
	b.Wait("the static pictures", fmt.Sprintf(`%[1]s.length >= %[2]d && %[1]s.every(f => {
		const picture = f.querySelector('img');
		return picture.naturalWidth && picture.clientHeight && !f.querySelector('canvas');
	})`, figures, atLeast))
	b.checkConsole()
}

package figure_test

import (
	"bytes"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/spheremc/spheremc/figure"
	bt "github.com/spheremc/spheremc/internal/testing/browsertest"
)

func TestEveryBlockSaves(t *testing.T) {
	for _, b := range []picture{figure.Heading("h"), figure.Paragraph(""), figure.Table{}, figure.Row{summary(), forest(2)}, pairs()} {
		if _, pdf := saved(t, b, "b.pdf"); !bytes.Contains(pdf, []byte("/Count 1\n")) {
			t.Errorf("%T is not one page", b)
		}
	}
	const want = "quantity,mean,verdict\n'=x[1],-0.31,✘ unreliable: R-hat is 1.31\nx[2],0.52,✔ reliable\n"
	if _, got := saved(t, summary(), "b.csv"); string(got) != want {
		t.Errorf("the table is saved as\n%s", got)
	}
	if page := summary().HTML(); !strings.Contains(page, `<td colspan="3"`) || !strings.Contains(page, "✘ R-hat is 1.31</td>") {
		t.Errorf("the reason has no line of its own in %s", page)
	}
	for phrase, c := range map[string]struct {
		picture
		name string
	}{
		"there are 0": {figure.Verdict{}, "b.csv"}, "is nil": {figure.Column{nil}, "b.png"}, "no blocks": {figure.Row{}, "b.svg"},
		"needs a panel": {figure.Grid{}, "b.html"}, "panel 2: plot": {figure.Grid{Panels: []figure.Panel{nil, figure.Plot{}}}, "b.pdf"},
	} {
		if err := c.Save(filepath.Join(t.TempDir(), c.name)); err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("got %v, want %q", err, phrase)
		}
	}
}

func TestBrowserBlocks(t *testing.T) {
	b := bt.Start(t)
	panel := dated(2024.1, 86400*5)
	panel.Width = 300
	b.OpenHTML(figure.Page{Blocks: []figure.Block{figure.Row{panel, panel, panel}, figure.Row{forest(5), summary()}, pairs()}}.HTML())
	b.Resize(860, 900)
	b.CheckAll(10)
	b.Wait("three panels on a line", `new Set([...document.querySelectorAll('.spheremc-figure')].slice(0, 3).map(f => f.getBoundingClientRect().top)).size === 1`)
	for n, want := range map[int]string{0: "time: 9 Feb 2024 03:37", 3: "x[3]\n● 50%"} {
		if tip := b.CheckTooltip(n); !strings.Contains(tip, want) {
			t.Errorf("the tooltip of figure %d is %q, want %q in it", n, tip, want)
		}
	}
	bt.Eval[bool](b, `!document.querySelector('[data-series="chain 2"]').click()`)
	if bt.Probe[bool](b, 5, `shown('chain 2')`) || bt.Probe[bool](b, 8, `shown('chain 2')`) || !bt.Probe[bool](b, 8, `shown('chain 1')`) {
		t.Error("the grid's legend does not hide a series in every panel")
	}
	bt.Probe[bool](b, 0, `chart.dispatchAction({type: 'dataZoom', dataZoomIndex: 0, start: 50, end: 50.01}) ?? true`)
	b.Wait("ticks at seconds", `document.querySelector('.spheremc-figure').spheremc.chart.getZr().storage.getDisplayList(true).some(e => e.style.text === '02:24:30')`)
	b.SetDark(true)
	b.Wait("the theme", `document.querySelector('.spheremc-figure').spheremc.chart.getOption().textStyle.color === '#e4e4e4'`)
	b.Screenshot("blocks")
}

func TestBrowserSurfaces(t *testing.T) {
	b := bt.Start(t)
	m := figure.Map{
		Bounds: [4]float64{0, 30, 0, 20}, Values: [][]float64{{1, 2, 3}, {4, -5.25, 6}, {7, 8, 9}}, Bar: figure.Axis{Label: hostile},
		Series: []figure.Series{{Style: figure.Points, X: []float64{25}, Y: []float64{3}, Hover: []string{hostile}}},
	}
	b.SetDark(true)
	b.OpenHTML(figure.Page{Blocks: []figure.Block{figure.Row{m, earth(), narrow(0.05), geyser()}}}.HTML())
	b.CheckDrawn(4)
	b.Screenshot("surfaces")
	for n, want := range []string{"x: 15, y: 10\n" + hostile + " ≈ −5.25", "°N\ndensity ≈ ", "density relative to its peak ≈ 0.9"} {
		if tip := b.CheckTooltip(n); !strings.Contains(tip, want) {
			t.Errorf("the tooltip of figure %d is %q, want %q in it", n, tip, want)
		}
	}
	well := b.Locate(0, "at(25, 3)")
	bt.Run(b, chromedp.MouseEvent(input.DispatchMouseEventTypeMouseMoved, well.X, well.Y))
	b.Wait("the well's tooltip", `document.querySelector('.spheremc-tooltip').innerText.startsWith(`+quote(hostile+"\nx: 25, y: 3")+`)`)

	const zoom = `document.querySelectorAll('.spheremc-figure')[2].spheremc.kind.view.zoom`
	for _, step := range [][2]string{{"onCanvas(kind => kind.locator().centre)", " === 1"}, {"onCanvas(kind => kind.rings()[0].at)", " > 100"}} {
		p := b.Locate(2, step[0])
		bt.Run(b, chromedp.MouseClickXY(p.X, p.Y))
		b.Wait("a click to zoom", zoom+step[1])
	}
	b.CheckDrawn(4)
}

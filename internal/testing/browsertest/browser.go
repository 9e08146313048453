// Package browsertest checks pages that hold figures in headless Chromium, with
// real mouse events. No request leaves the machine.
//
//	b := browsertest.Start(t)
//	b.Open("report.html") // a file, or a URL on loopback
//	b.CheckAll(12)
//	b.CheckFallback(12)
package browsertest

import (
	"context"
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/fetch"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
)

// patience bounds each wait. It is long because only a failure reaches it.
const patience = 60 * time.Second

// Browser is one tab. Its methods end the test when they fail.
type Browser struct {
	t           testing.TB
	ctx         context.Context
	address     string
	echarts     []byte
	unreachable atomic.Bool

	mu      sync.Mutex
	console []chromedp.ConsoleMessage
	ignored []string
}

// EChartsFile returns the path in SPHEREMC_TEST_ECHARTS, or skips the test.
func EChartsFile(t testing.TB) string {
	t.Helper()
	path := os.Getenv("SPHEREMC_TEST_ECHARTS")
	if _, err := os.Stat(path); err != nil {
		t.Skip("SPHEREMC_TEST_ECHARTS does not name dist/echarts.min.js of npm's echarts@5.6.0")
	}
	return path
}

// Start opens a light 1200 by 900 window that closes with the test, or skips
// the test if Chromium or ECharts is absent.
func Start(t testing.TB) *Browser {
	t.Helper()
	echarts, err := os.ReadFile(EChartsFile(t))
	if err != nil {
		t.Fatal(err)
	}
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(findChromium(t)), chromedp.DisableGPU,
		chromedp.Flag("no-sandbox", os.Geteuid() == 0),
		chromedp.Flag("disable-quic", true), chromedp.Flag("disable-component-update", true),
		chromedp.Flag("no-proxy-server", true),
		// This stops what interception cannot see: sockets, workers, the browser itself.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1, EXCLUDE ::1"),
	)
	ctx, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopBrowser)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(closeTab)
	b := &Browser{t: t, ctx: ctx, echarts: echarts}
	b.must(chromedp.Do(ctx))

	requests, messages := chromedp.Events(ctx, fetch.RequestPaused), chromedp.Console(ctx)
	go func() {
		for request, err := range requests {
			if err == nil {
				go b.answer(request)
			}
		}
	}()
	go func() {
		for m, err := range messages {
			if err == nil {
				b.mu.Lock()
				b.console = append(b.console, m)
				b.mu.Unlock()
			}
		}
	}()
	Call(b, fetch.Enable, fetch.EnableParams{})
	b.Resize(1200, 900)
	b.SetDark(false)
	return b
}

func findChromium(t testing.TB) string {
	t.Helper()
	for _, name := range []string{"chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	t.Skip("chromium is not on PATH")
	return ""
}

func isLocal(address string) bool {
	u, err := url.Parse(address)
	if err != nil {
		return false
	}
	return u.Host == "" || u.Hostname() == "localhost" || net.ParseIP(u.Hostname()).IsLoopback()
}

// answer plays the CDN, so that the page's integrity hash is really checked.
// Errors are dropped: they mean that the page has gone.
func (b *Browser) answer(r fetch.EventRequestPaused) {
	switch {
	case isLocal(r.Request.URL):
		_, _ = chromedp.Call(b.ctx, fetch.ContinueRequest, fetch.ContinueRequestParams{RequestID: r.RequestID})
	case strings.HasSuffix(r.Request.URL, "/echarts@5.6.0/dist/echarts.min.js") && !b.unreachable.Load():
		_, _ = chromedp.Call(b.ctx, fetch.FulfillRequest, fetch.FulfillRequestParams{
			RequestID: r.RequestID, ResponseCode: 200, Body: b.echarts,
			ResponseHeaders: []*fetch.HeaderEntry{
				{Name: "Access-Control-Allow-Origin", Value: "*"},
				{Name: "Cache-Control", Value: "no-store"},
				{Name: "Content-Type", Value: "text/javascript; charset=utf-8"},
			},
		})
	default:
		_, _ = chromedp.Call(b.ctx, fetch.FailRequest, fetch.FailRequestParams{
			RequestID: r.RequestID, ErrorReason: network.ErrorReasonBlockedByClient,
		})
	}
}

func (b *Browser) must(err error) {
	b.t.Helper()
	if err != nil {
		b.t.Fatalf("browser: %v", err)
	}
}

// Call sends any DevTools command to the tab.
func Call[P, R any](b *Browser, command cdp.Command[P, R], params P) {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	_, err := chromedp.Call(ctx, command, params)
	b.must(err)
}

// Run performs any chromedp action in the tab.
func Run[T any](b *Browser, action chromedp.Action[T]) T {
	b.t.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	b.must(err)
	return result
}

// Eval returns the value of a JavaScript expression or promise.
func Eval[T any](b *Browser, expression string) T {
	b.t.Helper()
	return Run(b, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// Wait returns once the JavaScript expression is truthy; what names the event.
func (b *Browser) Wait(what, expression string) {
	b.t.Helper()
	b.until(what, func() bool { return Eval[bool](b, "Boolean("+expression+")") })
}

func (b *Browser) until(what string, done func() bool) {
	b.t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(50 * time.Millisecond) {
		if time.Now().After(deadline) {
			b.t.Fatalf("gave up waiting for %s; the console holds %v", what, b.messages())
		}
	}
}

// Open loads a file or a URL on loopback, and forgets the console so far.
func (b *Browser) Open(address string) {
	b.t.Helper()
	if !strings.Contains(address, "://") {
		path, err := filepath.Abs(address)
		b.must(err)
		address = (&url.URL{Scheme: "file", Path: filepath.ToSlash(path)}).String()
	}
	// A notebook would otherwise ask whether to leave.
	Eval[bool](b, `!(window.onbeforeunload = null)`)
	b.mu.Lock()
	b.console = nil
	b.mu.Unlock()
	b.address = address
	Run(b, chromedp.Navigate(address))
}

// OpenHTML loads the document from a temporary file.
func (b *Browser) OpenHTML(document string) {
	b.t.Helper()
	path := filepath.Join(b.t.TempDir(), "page.html")
	b.must(os.WriteFile(path, []byte(document), 0o666))
	b.Open(path)
}

// Reload opens the last address again.
func (b *Browser) Reload() {
	b.t.Helper()
	b.Open(b.address)
}

// SetCDNReachable decides whether later requests for ECharts are answered.
func (b *Browser) SetCDNReachable(reachable bool) { b.unreachable.Store(!reachable) }

// Resize sets the size of the window.
func (b *Browser) Resize(width, height int) {
	b.t.Helper()
	Run(b, chromedp.EmulateViewport(int64(width), int64(height)))
}

// SetDark sets prefers-color-scheme.
func (b *Browser) SetDark(dark bool) {
	b.t.Helper()
	scheme := "light"
	if dark {
		scheme = "dark"
	}
	Call(b, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
}

// Screenshot saves the whole page as name.png among the test's artifacts, which
// go test -artifacts -outputdir DIR keeps. Jupyter scrolls inside its window,
// so Resize that to be tall first.
func (b *Browser) Screenshot(name string) {
	b.t.Helper()
	b.settle()
	b.must(os.WriteFile(filepath.Join(b.t.ArtifactDir(), name+".png"), Run(b, chromedp.FullScreenshot(100)), 0o666))
}

// settle waits for the page to draw what it has been asked to.
func (b *Browser) settle() {
	b.t.Helper()
	Eval[bool](b, `(async () => { for (let i = 0; i < 3; i++) await new Promise(requestAnimationFrame); return true })()`)
}

// IgnoreErrors excuses console errors whose text or URL holds one of the
// fragments, for pages that have errors of their own.
func (b *Browser) IgnoreErrors(fragments ...string) { b.ignored = append(b.ignored, fragments...) }

func (b *Browser) messages() []chromedp.ConsoleMessage {
	b.mu.Lock()
	defer b.mu.Unlock()
	return slices.Clone(b.console)
}

// Errors returns the console errors and uncaught exceptions since Open, apart
// from those that report a request which this package blocked.
func (b *Browser) Errors() []string {
	var found []string
	for _, m := range b.messages() {
		line := fmt.Sprintf("%s (%s)", m.Text, m.URL)
		excused := strings.Contains(line, "ERR_BLOCKED_BY_CLIENT") ||
			slices.ContainsFunc(b.ignored, func(s string) bool { return strings.Contains(line, s) })
		if (m.Type == chromedp.ConsoleError || m.IsException()) && !excused {
			found = append(found, line)
		}
	}
	return found
}

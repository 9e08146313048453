package echarts_test

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spheremc/spheremc/figure"
	"github.com/spheremc/spheremc/figure/internal/echarts"
	bt "github.com/spheremc/spheremc/internal/testing/browsertest"
)

func TestMain(m *testing.M) {
	os.Unsetenv("SPHEREMC_ECHARTS")
	os.Unsetenv("GONB_TMP_DIR")
	os.Unsetenv("SPHEREMC_ECHARTS_URL")
	os.Exit(m.Run())
}

const head = `<!DOCTYPE html><meta charset="utf-8"><link rel="icon" href="data:,">`

func bars(height float64) figure.Plot {
	return figure.Plot{Series: []figure.Series{{Style: figure.Bars, Y: []float64{height, 3}}}}
}

func TestLocalLibraryIsCopiedSparingly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "echarts.min.js")
	t.Setenv("SPHEREMC_ECHARTS", path)
	p := bars(1)
	if err := p.Save(path + ".html"); err == nil || !strings.Contains(err.Error(), "SPHEREMC_ECHARTS") {
		t.Errorf("a missing library gives %v", err)
	}
	if err := os.WriteFile(path, []byte("// a library"), 0o666); err != nil {
		t.Fatal(err)
	}
	check := func(what, html string, want int) {
		t.Helper()
		if got := strings.Count(html, `"gzipped":`); got != want {
			t.Errorf("%s holds %d copies, want %d", what, got, want)
		}
	}
	echarts.ForgetLibrary()
	t.Setenv("SPHEREMC_ECHARTS_URL", "/static/echarts.min.js")
	check("a fragment with a URL", p.HTML(), 0)
	check("a page", figure.Page{Blocks: []figure.Block{p, p}}.HTML(), 1)
	t.Setenv("SPHEREMC_ECHARTS_URL", "")
	check("the first fragment", p.HTML(), 1)
	check("the second fragment", p.HTML(), 0)

	other := bars(2)
	t.Setenv("GONB_TMP_DIR", t.TempDir())
	for i, c := range []struct {
		cell figure.Plot
		want int
	}{{p, 1}, {other, 0}, {p, 1}, {other, 0}} {
		echarts.ForgetLibrary()
		check(fmt.Sprint("cell ", i), c.cell.HTML(), c.want)
	}
}

func TestBrowserOffline(t *testing.T) {
	b := bt.Start(t)
	b.SetCDNReachable(false)
	p := bars(1)
	mux := http.NewServeMux()
	mux.HandleFunc("/{$}", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, head+p.HTML()) })
	mux.HandleFunc("/echarts.js", func(w http.ResponseWriter, r *http.Request) { http.ServeFile(w, r, bt.EChartsFile(t)) })
	mux.HandleFunc("/altered.js", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "window.broken = 1") })
	server := httptest.NewServer(mux)
	defer server.Close()

	t.Setenv("SPHEREMC_ECHARTS_URL", "/echarts.js")
	b.Open(server.URL)
	b.CheckDrawn(1)

	t.Setenv("SPHEREMC_ECHARTS_URL", "")
	early := p.HTML()
	t.Setenv("SPHEREMC_ECHARTS", bt.EChartsFile(t))
	b.OpenHTML(figure.Page{Blocks: []figure.Block{p}}.HTML())
	b.CheckDrawn(1)
	echarts.ForgetLibrary()
	b.OpenHTML(head + early + p.HTML() + p.HTML())
	b.CheckDrawn(3)

	// The output that carried the library is cleared, and the notebook opened again.
	echarts.ForgetLibrary()
	for range 2 {
		b.Open(server.URL)
		b.CheckDrawn(1)
	}
	bt.Eval[bool](b, `!localStorage.clear()`)

	t.Setenv("SPHEREMC_ECHARTS_URL", "/altered.js")
	b.IgnoreErrors("integrity", "altered.js")
	b.Open(server.URL)
	b.CheckFallback(1)
	if bt.Eval[bool](b, `'broken' in window`) {
		t.Error("a library with the wrong hash has run")
	}
}

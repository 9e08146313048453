package notebooks_test

import (
	"crypto/rand"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/spheremc/spheremc/internal/testing/browsertest"
)

// browsed is the notebook that has globes, legends and plots of chains.
const browsed = "01-start.ipynb"

func TestExportInBrowser(t *testing.T) {
	b := browsertest.Start(t)
	needJupyter(t, "nbconvert")
	b.OpenHTML(string(nbconvert(t, read(t, browsed), environment(), "--to=html")))
	b.CheckAll(notebooks[browsed].figures)
	b.Screenshot("export")
	b.CheckFallback(notebooks[browsed].figures)
}

func TestClassicNotebookInBrowser(t *testing.T) {
	b := browsertest.Start(t)
	needJupyter(t, "notebook")
	if version, _ := exec.CommandContext(t.Context(), "jupyter", "notebook", "--version").Output(); len(version) == 0 || version[0] != '6' {
		t.Skipf("classic Notebook is version 6, and this is %s", version)
	}
	dir, home := t.TempDir(), t.TempDir()
	env := environment("JUPYTER_CONFIG_DIR="+home, "JUPYTER_DATA_DIR="+home, "JUPYTER_RUNTIME_DIR="+home)

	// Without a kernelspec the page needs no GoNB to show the saved outputs.
	var notebook map[string]json.RawMessage
	if err := json.Unmarshal(read(t, browsed), &notebook); err != nil {
		t.Fatal(err)
	}
	notebook["metadata"] = json.RawMessage("{}")
	data, err := json.Marshal(notebook)
	if err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, browsed), data, 0o666); err != nil {
		t.Fatal(err)
	}
	address, figures := serve(t, dir, home, env), notebooks[browsed].figures

	// These are Notebook's own: ipywidgets is optional, the page picks a kernel
	// twice, and MathJax probes for fonts at about:blank.
	b.IgnoreErrors("nbextensions/widgets", "SessionAlreadyStarting", "about:blank")
	b.Open(address)
	b.CheckStatic(figures) // not trusted yet, so no script runs
	b.Wait("the notebook to load", `Jupyter.notebook._fully_loaded`)
	browsertest.Eval[bool](b, `(async () => {
		for (const cell of Jupyter.notebook.get_cells()) if (cell.output_area) cell.output_area.trusted = true;
		await Jupyter.notebook.save_notebook();
		return true;
	})()`)
	b.Reload()
	b.CheckAll(figures)
	b.Wait("the mathematics", `document.querySelector('.MathJax_Display')`)
	b.Screenshot("classic")
	b.CheckFallback(figures)
}

// serve starts classic Notebook on a free loopback port, and returns the
// address of the browsed notebook.
func serve(t *testing.T, dir, home string, env []string) string {
	t.Helper()
	token := rand.Text()
	cmd := exec.CommandContext(t.Context(), "jupyter", "notebook", "--no-browser", "--allow-root",
		"--ip=127.0.0.1", fmt.Sprint("--port=", freePort(t)), "--notebook-dir="+dir)
	cmd.Env = append(env, "JUPYTER_TOKEN="+token)
	// On SIGTERM the server also stops its kernels.
	cmd.Cancel = func() error { return cmd.Process.Signal(syscall.SIGTERM) }
	cmd.WaitDelay = 10 * time.Second
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = cmd.Wait() }) // its error only says that it was stopped
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(100 * time.Millisecond) {
		var server struct{ URL string }
		info, _ := os.ReadFile(filepath.Join(home, fmt.Sprintf("nbserver-%d.json", cmd.Process.Pid)))
		if json.Unmarshal(info, &server) == nil {
			return server.URL + "notebooks/" + browsed + "?token=" + token
		}
	}
	t.Fatal("jupyter notebook did not start")
	return ""
}

func freePort(t *testing.T) int {
	t.Helper()
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	return listener.Addr().(*net.TCPAddr).Port
}

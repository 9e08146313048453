package notebooks_test

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/spheremc/spheremc/internal/atomicfile"
)

var save = flag.String("save", "", "make TestKernel overwrite the notebooks with a run at these lengths: quick or paper")

// needJupyter skips the test unless the subcommand is installed.
func needJupyter(t *testing.T, subcommand string) {
	t.Helper()
	if err := exec.CommandContext(t.Context(), "jupyter", subcommand, "--version").Run(); err != nil {
		t.Skipf("jupyter %s is not installed: %v", subcommand, err)
	}
}

// nbconvert pipes a notebook through jupyter nbconvert, run in this folder.
func nbconvert(t *testing.T, notebook []byte, env []string, args ...string) []byte {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "jupyter", append([]string{"nbconvert", "--stdin", "--stdout"}, args...)...)
	var stderr bytes.Buffer
	cmd.Stdin, cmd.Stderr, cmd.Env = bytes.NewReader(notebook), &stderr, env
	cmd.WaitDelay = 10 * time.Second // a kernel that outlives nbconvert keeps its pipes open
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("jupyter nbconvert: %v\n%s", err, &stderr)
	}
	return out
}

// TestKernel runs the notebooks on the installed GoNB kernel, each from an empty
// store. With -save it keeps those that pass, their setting matching their output.
func TestKernel(t *testing.T) {
	switch *save {
	case "quick", "paper":
	case "":
		if os.Getenv("SPHEREMC_TEST_GONB") != "1" {
			t.Skip("set SPHEREMC_TEST_GONB=1 to run the notebooks on an installed GoNB kernel, which takes minutes")
		}
	default:
		t.Fatalf("-save is %q, and must be quick or paper", *save)
	}
	for _, name := range names() {
		t.Run(name, func(t *testing.T) {
			executed := nbconvert(t, withSetting(t, read(t, name), *save != "paper"), environment("SPHEREMC_STORE="+t.TempDir()),
				"--to=notebook", "--execute", "--allow-errors",
				"--ExecutePreprocessor.timeout=-1", "--ExecutePreprocessor.record_timing=False")
			executed = withoutWidgets(t, executed)
			checkExecuted(t, name, executed)
			if reason := notStored.Find(executed); reason != nil {
				t.Errorf("%s", reason)
			}
			if *save == "" || t.Failed() {
				return
			}
			// GoNB names no lexer, and nbconvert would colour the code as Python.
			executed = bytes.Replace(executed, []byte(`"pygments_lexer": ""`), []byte(`"pygments_lexer": "go"`), 1)
			if err := atomicfile.WriteBytes(name, executed); err != nil {
				t.Fatal(err)
			}
		})
	}
}

// withoutWidgets drops GoNB's own outputs, which work only while their cell runs,
// and the empty ones that progress bars leave.
func withoutWidgets(t *testing.T, notebook []byte) []byte {
	t.Helper()
	var file map[string]json.RawMessage
	var cells []map[string]json.RawMessage
	encode := func(err error, value any) []byte {
		var b bytes.Buffer
		encoder := json.NewEncoder(&b)
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", " ")
		if err = cmp.Or(err, encoder.Encode(value)); err != nil {
			t.Fatal(err)
		}
		return b.Bytes()
	}
	err := cmp.Or(json.Unmarshal(notebook, &file), json.Unmarshal(file["cells"], &cells))
	for _, c := range cells {
		var outputs []json.RawMessage
		if json.Unmarshal(c["outputs"], &outputs) == nil {
			c["outputs"] = encode(err, slices.DeleteFunc(outputs, func(o json.RawMessage) bool { return transient.Match(o) }))
		}
	}
	file["cells"] = encode(err, cells)
	return encode(nil, file)
}

var notStored = regexp.MustCompile(`This fit is not stored[^<]*`)

var transient = regexp.MustCompile(`gonb_comm|gonb_slider|"text/html": (\[\]|"")`)

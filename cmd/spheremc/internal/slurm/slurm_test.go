//go:build unix

package slurm

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// fake makes a shell script the only program on the PATH.
func fake(t *testing.T, name, body string) string {
	dir := t.TempDir()
	t.Setenv("PATH", dir)
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+body+"\n"), 0o755); err != nil {
		t.Fatal(err)
	}
	return path
}

func prepare(t *testing.T, b Batch, limit int) []Array {
	t.Helper()
	arrays, err := b.Prepare(limit)
	if err != nil {
		t.Fatal(err)
	}
	return arrays
}

func (a Array) script() string { return a.args[len(a.args)-1] }

func runTask(a Array, id int) (string, error) {
	cmd := exec.Command(a.script())
	cmd.Env = []string{fmt.Sprint("SLURM_ARRAY_TASK_ID=", id), "SLURM_CPUS_PER_TASK=3"}
	out, err := cmd.Output()
	return string(out), err
}

func TestEachTaskGetsItsTextUnchanged(t *testing.T) {
	b := Batch{
		Dir:     filepath.Join(t.TempDir(), "it's $HOME 100%\n#SBATCH --hold"),
		Program: fake(t, "program", `printf '%s|' "$GOMAXPROCS" "$@"`),
		Args:    []string{"a b"},
		Tasks:   []string{"", "plain", `'"`, "$(echo no) `echo no` $0", "two\nlines ;; esac", `\ * ~ %s %j`, "-n"},
	}
	arrays := prepare(t, b, 3)
	if len(arrays) != 3 || arrays[1].Tasks != 3 || arrays[2].Tasks != 1 {
		t.Fatalf("the arrays are %v", arrays)
	}

	// Neither a new program nor new tasks may touch the earlier arrays.
	changed := b
	changed.Program, changed.Tasks = fake(t, "program", "echo changed"), []string{"other"}
	prepare(t, changed, 3)
	if err := os.Remove(b.Program); err != nil {
		t.Fatal(err)
	}

	for i, task := range b.Tasks {
		if got, err := runTask(arrays[i/3], i%3); err != nil || got != "3|a b|"+task+"|" {
			t.Errorf("task %q got %q, error %v", task, got, err)
		}
	}
	if got, err := runTask(arrays[2], 1); err == nil || got != "" {
		t.Errorf("a task beyond the array ran, and printed %q", got)
	}
}

func TestPreparingAgainLeavesTheProgramInPlace(t *testing.T) {
	b := Batch{Dir: t.TempDir(), Program: fake(t, "program", ""), Tasks: []string{"a"}}
	var copies [2]os.FileInfo
	for i := range copies {
		prepare(t, b, 1)
		paths, _ := filepath.Glob(filepath.Join(b.Dir, "spheremc-*"))
		copies[i], _ = os.Stat(paths[0])
	}
	if !os.SameFile(copies[0], copies[1]) {
		t.Error("the program was replaced")
	}
	b.Dir = filepath.Join(b.Dir, `a\b`)
	if _, err := b.Prepare(1); err == nil || !strings.Contains(err.Error(), "backslash") {
		t.Errorf("a backslash gave %v", err)
	}
}

func TestLimit(t *testing.T) {
	for config, want := range map[string]int{
		"exit 1":                     1001,
		"echo 'MaxArraySize    = 7'": 7,
		"echo 'MaxArraySize    = 0'": 0,
		"echo MaxArraySize = 999999": largestArray,
		"echo MaxArraySize = 100001; echo SchedulerParameters = bf_continue,max_array_tasks=500": 500,
	} {
		fake(t, "scontrol", config)
		if got, err := Limit(t.Context()); got != want || (err != nil) != (want == 0) {
			t.Errorf("%s: got %d and %v, want %d", config, got, err, want)
		}
	}
}

func TestSubmit(t *testing.T) {
	for body, want := range map[string]string{
		"echo 12":                           "12  <nil>",
		"echo '12;east'; printf warned >&2": "12 warned <nil>",
		"echo no such account >&2; exit 1":  "  sbatch failed (exit status 1): no such account",
	} {
		fake(t, "sbatch", body)
		var stderr strings.Builder
		id, err := Array{}.Submit(t.Context(), &stderr)
		if got := fmt.Sprintf("%s %s %v", id, &stderr, err); got != want {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
}

func TestCheckOptions(t *testing.T) {
	for option, refused := range map[string]bool{
		"-a": true, "-a1-3": true, "--array": true, "--arr=1": true, "--wrap=ls": true,
		"-A": false, "--account=a": false, "--wait": false, "--time=5": false,
	} {
		if err := CheckOptions([]string{"--hold", option}); (err != nil) != refused {
			t.Errorf("%s: got %v", option, err)
		}
	}
}

//go:build unix

package slurm

import (
	"errors"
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
		Program: fake(t, "program", `printf '%s|' "$GOMAXPROCS" "${PWD##*/}"; while [ $# -gt 3 ]; do printf '%s|' "$1"; shift; done; read -r input <"$1"; echo "$input $2/$3"`),
		Args:    []string{"", "a b", `'"`, "$(echo no) `echo no` $0", "two\nlines ;; esac", `\ * ~ %s %j`, "-n"},
		Input:   []byte("jobs\n"),
		Tasks:   7,
	}
	b.WorkDir = b.Dir
	arrays := prepare(t, b, 3)
	if len(arrays) != 3 || arrays[1].Tasks != 3 || arrays[2].Tasks != 1 {
		t.Fatalf("the arrays are %v", arrays)
	}

	// Neither a new program nor new input may touch the earlier arrays.
	changed := b
	changed.Program, changed.Input = fake(t, "program", "echo changed"), []byte("other\n")
	prepare(t, changed, 3)
	if err := os.Remove(b.Program); err != nil {
		t.Fatal(err)
	}

	for i := range b.Tasks {
		want := fmt.Sprintf("3|%s|%s|jobs %d/7\n", filepath.Base(b.Dir), strings.Join(b.Args, "|"), i)
		if got, err := runTask(arrays[i/3], i%3); err != nil || got != want {
			t.Errorf("task %d got %q, want %q; error %v", i, got, want, err)
		}
	}
	if got, err := runTask(arrays[2], 1); err == nil || got != "" {
		t.Errorf("a task beyond the array ran, and printed %q", got)
	}
}

func TestPreparingAgainLeavesTheProgramInPlace(t *testing.T) {
	b := Batch{Dir: t.TempDir(), Program: fake(t, "program", ""), Tasks: 1}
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

func TestLimits(t *testing.T) {
	for config, want := range map[string][2]int{
		"exit 1":                     {1001, 600},
		"echo 'MaxArraySize    = 7'": {7, 600},
		"echo 'MaxArraySize    = 0'": {0, 600},
		"echo MaxArraySize = 100001; echo SchedulerParameters = bf_continue,max_array_tasks=500": {500, 600},
		"echo MaxJobCount = 500": {1001, 249},
		"echo MaxJobCount = 603": {1001, 600},
		"echo MaxJobCount = 2":   {1001, 1},
	} {
		squeue := filepath.Dir(fake(t, "squeue", "echo 1; echo 2_0"))
		t.Setenv("PATH", filepath.Dir(fake(t, "scontrol", config))+":"+squeue)
		if l, err := Ask(t.Context(), nil); [2]int{l.Array, l.Fit(600)} != want || (err != nil) != (want[0] == 0) {
			t.Errorf("%s: got %v and %v, want %v", config, l, err, want)
		}
	}
}

// submit returns what Submit and Wait say.
func submit(t *testing.T, tasks, limit int, options ...string) string {
	var said strings.Builder
	b := Batch{Dir: t.TempDir(), Program: "/bin/sh", InPlace: true, Tasks: tasks, Options: options}
	jobs, err := b.Submit(t.Context(), limit, &said, func(j *Job) { fmt.Fprintf(&said, "%s×%d\n", j.ID, j.Tasks) })
	for _, j := range jobs {
		err = errors.Join(err, j.Wait(&said))
	}
	return strings.ReplaceAll(fmt.Sprint(&said, " ", err), "\n", "|")
}

func TestSubmit(t *testing.T) {
	for body, want := range map[string]string{
		"echo 12":                           "12×2|12×1| <nil>",
		"echo Welcome; echo 12":             "12×2|12×1| <nil>",
		"echo '12;east'; printf warned >&2": "12×2|12×1|warnedwarned <nil>",
		"echo no such account >&2; exit 1":  " sbatch failed (exit status 1): no such account",
		"echo 12; exit 3":                   "12×2|12×1| a task of array 12 failed or was cancelled (exit status 3)|a task of array 12 failed or was cancelled (exit status 3)",
	} {
		fake(t, "sbatch", body)
		if got := submit(t, 3, 2, "--wait"); got != want {
			t.Errorf("%s: got %q, want %q", body, got, want)
		}
	}
}

func TestTasksGrowFewerUntilSlurmTakesThem(t *testing.T) {
	const policy = "sbatch: error: Batch job submission failed: Job violates accounting/QOS policy (job submit limit, user s size and/or time limits)"
	for _, c := range []struct {
		reason       string
		tasks, limit int
		want         string
	}{
		{"QOSMaxSubmitJobPerUserLimit", 600, 1001, "Slurm does not take 600 tasks; trying 300|300×300| <nil>"},
		{"AssocMaxSubmitJobLimit", 600, 250, "250×250|500×250|cancelled array 250|cancelled array 500|Slurm does not take 600 tasks; trying 500|250×250|500×250| <nil>"},
		{"QOSMaxWallDurationPerJobLimit", 600, 1001, " sbatch failed (exit status 1): sbatch: error: QOSMaxWallDurationPerJobLimit|" + policy},
	} {
		queue := Quote(filepath.Join(t.TempDir(), "queue"))
		scancel := filepath.Dir(fake(t, "scancel", ": >"+queue))
		sbatch := fake(t, "sbatch", fmt.Sprintf(`: >>%[1]s; read -r n <%[1]s; n=$((n + ${3#--array=0-} + 1))
			if [ $n -gt 500 ]; then printf 'sbatch: error: %[2]s\n%[3]s\n' >&2; exit 1; fi; echo $n >%[1]s; echo $n`, queue, c.reason, policy))
		t.Setenv("PATH", filepath.Dir(sbatch)+":"+scancel)
		if got := submit(t, c.tasks, c.limit); got != c.want {
			t.Errorf("%s: got %q, want %q", c.reason, got, c.want)
		}
	}
}

// Both clusters have a job 12, and only east's is ours.
func TestAnotherClusterIsAskedAndCancelledThere(t *testing.T) {
	scontrol := fake(t, "scontrol", `case $1 in --clusters=east) echo MaxArraySize = 7;; *) echo MaxArraySize = 9;; esac`)
	for options, want := range map[string]int{
		"-M east": 7, "-Meast -H": 7, "--clusters=east": 7, "-Mwest --cluster east": 7, "": 9, "--cluster-constraint=east": 9, "--comment=-Meast": 9,
	} {
		if l, err := Ask(t.Context(), strings.Fields(options)); err != nil || l.Array != want {
			t.Errorf("%q: got %v and %v, want arrays of %d", options, l, err, want)
		}
	}

	queue := Quote(filepath.Join(filepath.Dir(scontrol), "queue"))
	scancel := fake(t, "scancel", `[ "$*" = '--clusters=east 12' ] && : >`+queue)
	sbatch := fake(t, "sbatch", fmt.Sprintf(`if [ -s %[1]s ]; then echo QOSMaxSubmitJobPerUserLimit >&2; exit 1; fi; echo full >%[1]s; echo '12;east'`, queue))
	t.Setenv("PATH", filepath.Dir(sbatch)+":"+filepath.Dir(scancel))
	if got, want := submit(t, 3, 2), "12×2|cancelled array 12 on cluster east|Slurm does not take 3 tasks; trying 2|12×2| <nil>"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestWaits(t *testing.T) {
	for option, want := range map[string]bool{"--wait": true, "-W": true, "-HW": true, "-WQ": true, "--wait-all-nodes=1": false, "-pWide": false} {
		if Waits([]string{"--hold", option}) != want {
			t.Errorf("%s: want %v", option, want)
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

//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/spheremc/spheremc/study"
)

// awkwardFolder means something to a shell, and to sbatch's names of logs.
const awkwardFolder = `it's "100%j" $HOME;` + "`id` é"

func sweepInto(dir string, more ...string) []string {
	return append(append(strings.Fields(shortSweep), "--out", dir), more...)
}

// checkAgainstLocalRun compares all of the stored results but their times.
func checkAgainstLocalRun(t *testing.T, p program, dir string) {
	t.Helper()
	local := t.TempDir()
	p.run(t, sweepInto(local)...)
	var printed [2]string
	for i, dir := range []string{dir, local} {
		results, missing, err := storeIn(dir).Load(shortSweepJobs())
		if err != nil || len(missing) > 0 {
			t.Fatalf("%s lacks %v; error %v", dir, missing, err)
		}
		for _, r := range results {
			r.SamplingTime = 0
			printed[i] += fmt.Sprintf("%#v\n", r)
		}
	}
	if printed[0] != printed[1] {
		t.Errorf("the tasks gave\n%swant\n%s", printed[0], printed[1])
	}
}

// testDryRun plays Slurm's part with a shell, so it runs where there is no Slurm.
func testDryRun(t *testing.T, p program) {
	p.env = []string{"PATH="} // out of reach of a real cluster
	dir := filepath.Join(t.TempDir(), awkwardFolder)
	if proc := p.start(t, sweepInto(dir, "--slurm")...); proc.status() != 1 || !strings.Contains(proc.stderr.String(), "sbatch is not on the PATH") {
		t.Errorf("without Slurm: status %d, errors %q", proc.status(), &proc.stderr)
	}
	command := p.run(t, sweepInto(dir, "--slurm", "--dry-run", "--", "--comment", "a b")...)
	args := strings.Split(strings.TrimSpace(program{path: "/bin/sh"}.run(t, "-c", `sbatch() { printf '%s\n' "$@"; }; `+command)), "\n")
	script := args[len(args)-1]
	if got, want := strings.Join(args[:len(args)-1], "|"), "--parsable|--output="+strings.ReplaceAll(dir, "%", "%%")+"/slurm/%A_%a.log|--comment|a b|--array=0-3"; got != want {
		t.Errorf("sbatch would get %s, want %s", got, want)
	}

	// Another study in the same folder changes nothing for the tasks of the first.
	if paper := p.run(t, "reproduce", "--quick", "--slurm", "--dry-run", "--out", dir); !strings.Contains(paper, fmt.Sprintf("--array=0-%d ",
		len(study.Paper(study.Coal, true))+len(study.Paper(study.LevelSet, true))-1)) {
		t.Errorf("the paper's array is %s", paper)
	}
	var tasks []*process
	for _, id := range "012330" { // with duplicates, all at once
		tasks = append(tasks, program{script, []string{"SLURM_ARRAY_TASK_ID=" + string(id)}}.start(t))
	}
	for _, task := range tasks {
		if task.status() != 0 {
			t.Errorf("a task failed: %s", &task.stderr)
		}
	}
	checkAgainstLocalRun(t, p, dir)
	if again := p.run(t, sweepInto(dir, "--slurm")...); again != "" {
		t.Errorf("a finished study gave %q", again)
	}

	// A task with several jobs goes on after one that fails.
	dir = t.TempDir()
	words := strings.Fields(p.run(t, sweepInto(dir, "--slurm", "--dry-run", "--tasks=1")...))
	if err := os.MkdirAll(filepath.Join(storeIn(dir).Dir, shortSweepJobs()[0].String()+".json"), 0o777); err != nil {
		t.Fatal(err)
	}
	if task := (program{words[len(words)-1], []string{"SLURM_ARRAY_TASK_ID=0"}}).start(t); task.status() != 1 || len(filesIn(t, storeIn(dir).Dir)) != 3 {
		t.Errorf("the task gave status %d and %q", task.status(), &task.stderr)
	}
}

var submitted = regexp.MustCompile(`submitted array (\d+), tasks (0-\d+)`)

func testSlurm(t *testing.T, p program) {
	c := startCluster(t, "MaxArraySize=3")
	p.env = c.env
	dir := filepath.Join(t.TempDir(), awkwardFolder)
	submit := func(p program, tasks string, args ...string) (ids []string) {
		t.Helper()
		var ranges []string
		for _, match := range submitted.FindAllStringSubmatch(p.run(t, args...), -1) {
			ids, ranges = append(ids, match[1]), append(ranges, match[2])
		}
		if got := strings.Join(ranges, " "); got != tasks {
			t.Fatalf("submitted the tasks %q, want %q", got, tasks)
		}
		return ids
	}

	// As under "go run", the program is gone before any task starts.
	temporary := program{filepath.Join(t.TempDir(), "exe"), c.env}
	if err := os.Link(p.path, temporary.path); err != nil {
		t.Fatal(err)
	}
	ids := submit(temporary, "0-2 0-0", sweepInto(dir, "--slurm", "--", "--hold")...) // MaxArraySize is 3
	if err := os.Remove(temporary.path); err != nil {
		t.Fatal(err)
	}
	c.run(t, "scancel", ids[0]+"_1")
	c.run(t, "scontrol", "release", ids[0]+"_0,"+ids[0]+"_2,"+ids[1])
	c.drain(t)
	report := p.start(t, "report", "--out", dir)
	if want := fmt.Sprintf("missing: %v\nwriting", shortSweepJobs()[1]); report.status() != 0 || !strings.HasPrefix(report.stderr.String(), want) {
		t.Fatalf("the report said %q, want %q; the logs are %q", &report.stderr, want, logsIn(t, dir))
	}

	// The cancelled task is resubmitted, and a finished one requeued.
	finished := filepath.Join(storeIn(dir).Dir, shortSweepJobs()[0].String()+".json")
	before := textOf(t, finished)
	c.run(t, "scontrol", "requeue", ids[0]+"_0")
	c.run(t, "scontrol", "update", "JobId="+ids[0]+"_0", "StartTime=now")
	submit(p, "0-0", sweepInto(dir, "--slurm")...)
	c.drain(t)
	if log := logsIn(t, dir)[ids[0]+"_0.log"]; strings.Count(log, "stored") != 2 || textOf(t, finished) != before {
		t.Errorf("the requeued task changed its result, or did not run: %q", log)
	}
	checkAgainstLocalRun(t, p, dir)

	// A long task that is cancelled as it runs saves its work.
	long := study.Job{Problem: study.Coal, Dim: 10, Sampler: "pcn", Chains: 1, Warmup: 1 << 30, Draws: 10, Seed: 1}
	ids = submit(p, "0-0", "sweep", "coal", "--dims=10", "--samplers=pcn", "--chains=1", "--draws=10", fmt.Sprint("--warmup=", long.Warmup), "--out", dir, "--slurm")
	checkpoint := filepath.Join(storeIn(dir).Dir, long.String()+".checkpoint")
	await(t, "the long task", 50*time.Millisecond, func() bool { return savedSteps(checkpoint) >= 0 })
	c.run(t, "scancel", ids[0])
	c.drain(t)
	if log := logsIn(t, dir)[ids[0]+"_0.log"]; !strings.Contains(log, "sampling stopped") || savedSteps(checkpoint) < 0 {
		t.Errorf("the cancelled task did not stop and save: %q", log)
	}

	testWaitFailure(t, p)
	testWaitForCancelledTask(t, p)

	if refused := p.start(t, sweepInto(t.TempDir(), "--slurm", "--", "--partition=absent")...); refused.status() != 1 || !strings.Contains(refused.stderr.String(), "invalid partition") {
		t.Errorf("a bad option gave status %d and %q", refused.status(), &refused.stderr)
	}
}

func logsIn(t *testing.T, dir string) map[string]string {
	logs := map[string]string{}
	entries, _ := os.ReadDir(filepath.Join(dir, "slurm"))
	for _, e := range entries {
		if filepath.Ext(e.Name()) == ".log" {
			logs[e.Name()] = textOf(t, filepath.Join(dir, "slurm", e.Name()))
		}
	}
	return logs
}

// testSlurmLimits has a queue of 20 jobs, in which ended ones stay.
func testSlurmLimits(t *testing.T, p program) {
	c := startCluster(t, "MaxArraySize=100\nMaxJobCount=20")
	p.env = c.env
	sweep := func(dir, seeds string, more ...string) []string {
		return append(strings.Fields("sweep coal --dims 10 --samplers pcn --chains 1 --warmup 10 --draws 50 --slurm --out "+dir+" --seeds "+seeds), more...)
	}
	stored := func(dir string) int { return len(filesIn(t, storeIn(dir).Dir)) }

	// A limit that scontrol does not tell of shows in a refusal.
	dir, tools := t.TempDir(), t.TempDir()
	if err := os.Symlink("/bin/false", filepath.Join(tools, "scontrol")); err != nil {
		t.Fatal(err)
	}
	blind := program{p.path, append([]string{"PATH=" + tools + ":" + os.Getenv("PATH")}, c.env...)}
	if out := blind.run(t, sweep(dir, "1-24")...); !strings.Contains(out, "tasks 0-11\n") {
		t.Errorf("24 jobs gave %q", out)
	}
	if c.drain(t); stored(dir) != 24 {
		t.Errorf("%d of 24 jobs were stored; the logs are %q", stored(dir), logsIn(t, dir))
	}

	// Those 12 tasks leave room for 8.
	if out := p.run(t, sweep(dir, "1-54", "--", "--wait")...); !strings.Contains(out, "tasks 0-3\n") || stored(dir) != 54 {
		t.Errorf("30 more jobs gave %q, and %d in all", out, stored(dir))
	}
}

// testWaitFailure has a task of the first of two arrays fail.
func testWaitFailure(t *testing.T, p program) {
	dir := t.TempDir()
	store := storeIn(dir).Dir
	// The job is missing when it is submitted, and its task cannot store it.
	blocked := filepath.Join(store, shortSweepJobs()[1].String()+".json")
	waiting := p.start(t, sweepInto(dir, "--slurm", "--", "--wait", "--hold")...)
	c := cluster{p.env}
	await(t, "the first array", 50*time.Millisecond, func() bool { return c.run(t, "squeue", "--noheader") != "" })
	if err := os.MkdirAll(blocked, 0o777); err != nil {
		t.Fatal(err)
	}
	await(t, "sbatch", 200*time.Millisecond, func() bool {
		for id := range strings.FieldsSeq(c.run(t, "squeue", "--noheader", "--states=pending", "--format=%F")) {
			program{"scontrol", c.env}.start(t, "release", id).status() // which may have begun meanwhile
		}
		return waiting.exited()
	})
	ids := submitted.FindAllStringSubmatch(waiting.stdout.String(), -1)
	if waiting.status() != 1 || len(ids) != 2 || !strings.Contains(waiting.stderr.String(), "a task of array "+ids[0][1]+" failed") || len(filesIn(t, store)) != 3 {
		t.Errorf("status %d, output %q, errors %q, and %d results", waiting.status(), &waiting.stdout, &waiting.stderr, len(filesIn(t, store)))
	}
}

// testWaitForCancelledTask cancels a task before it starts, which sbatch --wait takes for success.
func testWaitForCancelledTask(t *testing.T, p program) {
	waiting := p.start(t, strings.Fields("sweep coal --dims 10 --samplers pcn --draws 50 --seeds 1-2 --slurm --out "+t.TempDir()+" -- --wait --hold")...)
	c, id := cluster{p.env}, ""
	await(t, "the array", 50*time.Millisecond, func() bool {
		id = strings.TrimSpace(c.run(t, "squeue", "--noheader", "--states=pending", "--format=%F"))
		return id != ""
	})
	c.run(t, "scancel", id+"_0")
	c.run(t, "scontrol", "release", id+"_1")
	if waiting.status() != 1 || !strings.Contains(waiting.stderr.String(), "ended with 1 of 2 jobs missing") {
		t.Errorf("status %d, errors %q", waiting.status(), &waiting.stderr)
	}
}

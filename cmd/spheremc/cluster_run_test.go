//go:build unix

package main

import (
	"context"
	"crypto/sha256"
	"fmt"
	"log"
	"maps"
	"os"
	"os/signal"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spheremc/spheremc/sphmc"
)

// A fit is a short run of a command on a file, with all its outputs in a folder.
type fit struct {
	command, data string
	flags         []string
}

func newFit(t *testing.T, command, data string, flags ...string) fit {
	f := fit{command, filepath.Join(t.TempDir(), "it's $HOME.csv"), flags}
	if err := os.WriteFile(f.data, []byte(data), 0o600); err != nil {
		t.Fatal(err)
	}
	return f
}

func (f fit) into(dir string, more ...string) []string {
	args := append(strings.Fields("--dim 10 --chains 3 --warmup 400 --draws 400 --json"), "--out", dir, "--export", dir+".zarr")
	return slices.Concat([]string{f.command, f.data}, f.flags, args, more)
}

var seconds = regexp.MustCompile(`"sampling_(seconds|time)":[^,}]+`)

func exported(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	for path, text := range filesIn(t, dir+".zarr") {
		files[strings.TrimPrefix(path, dir)] = seconds.ReplaceAllString(text, "")
	}
	return files
}

// check compares what the command has printed and written with a local run.
func (f fit) check(t *testing.T, p program, printed, dir string) {
	t.Helper()
	local := filepath.Join(t.TempDir(), "out")
	if want := p.run(t, f.into(local)...); seconds.ReplaceAllString(printed, "") != seconds.ReplaceAllString(want, "") {
		t.Errorf("the tasks gave\n%swant\n%s", printed, want)
	}
	table := f.command + ".csv"
	if textOf(t, filepath.Join(dir, table)) != textOf(t, filepath.Join(local, table)) {
		t.Error("the tables differ")
	}
	if got, want := exported(t, dir), exported(t, local); len(want) == 0 || !maps.Equal(got, want) {
		t.Error("the exports differ")
	}
	if _, err := os.Stat(filepath.Join(dir, f.command+".checkpoint.shared")); err == nil {
		t.Error("the shared folder is left")
	}
}

// testSharedByHand plays Slurm's part with a shell.
func testSharedByHand(t *testing.T, p program) {
	p.env = []string{"PATH="} // out of reach of a real cluster
	f, dir := newFit(t, "density", coalColumn("year")), filepath.Join(t.TempDir(), "out")
	dry := p.start(t, f.into(dir, "--slurm", "--dry-run", "--", "--time=5")...)
	if dry.status() != 0 || dry.stdout.Len() > 0 {
		t.Fatalf("status %d, output %q, errors %q", dry.status(), &dry.stdout, &dry.stderr)
	}
	script := regexp.MustCompile(`--time=5 --array=0-2 (.*)`).FindStringSubmatch(dry.stderr.String())
	if script == nil {
		t.Fatalf("the dry run said %q", &dry.stderr)
	}
	var tasks []*process
	for _, id := range "0120" {
		tasks = append(tasks, program{script[1], []string{"SLURM_ARRAY_TASK_ID=" + string(id)}}.start(t))
	}
	for _, task := range tasks {
		if task.status() != 0 {
			t.Errorf("a task failed: %s", &task.stderr)
		}
	}
	f.check(t, p, tasks[0].stdout.String(), dir)
	if merged := p.run(t, f.into(dir, "--slurm")...); merged != tasks[0].stdout.String() {
		t.Errorf("the same command gave\n%safter a task's\n%s", merged, &tasks[0].stdout)
	}
}

// TestMain lets the test binary stand for a user's program.
func TestMain(m *testing.M) {
	if checkpoint, asUser := os.LookupEnv("SPHEREMC_TEST_SHARED"); !asUser {
		m.Run()
	} else if err := userProgram(checkpoint); err != nil {
		log.Fatal(err)
	}
}

// userProgram is for [testSlurmRun]. Its task 0 stops in mid-step, says so, and waits for its end.
func userProgram(checkpoint string) error {
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM)
	defer stop()
	prior, err := sphmc.NewDiagonalACG([]float64{1, 0.5, 0.2, 0.1})
	if err != nil {
		return err
	}
	evaluations := 0
	res, err := sphmc.Sample(ctx, sphmc.Target{Prior: prior, Potential: func(x []float64) float64 {
		if evaluations++; evaluations == 500 && os.Getenv("SLURM_ARRAY_TASK_ID") == "0" {
			fmt.Println("stalled")
			<-ctx.Done()
		}
		return -30*x[0]*x[1] - x[0]
	}}, nil, sphmc.Settings{Chains: 3, Warmup: 2000, Draws: 2000, Evidence: true, Workers: 1, Checkpoint: checkpoint, Shared: checkpoint != ""})
	if err != nil {
		return err
	}
	fmt.Printf("result %x\n", sha256.Sum256(fmt.Append(nil, res.Chains, res.Modes, *res.Evidence, res)))
	return nil
}

func testSlurmRun(t *testing.T, p program) {
	c := startCluster(t, "")
	p.env = c.env

	// A user's program loses the task that holds a lane of the search.
	self, err := os.Executable()
	if err != nil {
		t.Fatal(err)
	}
	dir := filepath.Join(t.TempDir(), awkwardFolder)
	user := program{p.path, append([]string{"SPHEREMC_TEST_SHARED=" + filepath.Join(dir, "run")}, c.env...)}
	id := submitted.FindStringSubmatch(user.run(t, "array", "--tasks=3", "--out", dir, self, "--", "--hold"))[1]
	log := func(task string) string { return logsIn(t, dir)[id+"_"+task+".log"] }
	c.run(t, "scontrol", "release", id+"_0")
	await(t, "task 0", 50*time.Millisecond, func() bool { return strings.Contains(log("0"), "stalled") })
	c.run(t, "scontrol", "release", id+"_1,"+id+"_2")
	await(t, "the other lanes", 50*time.Millisecond, func() bool {
		entries, _ := os.ReadDir(filepath.Join(dir, "run.shared"))
		return strings.Count(fmt.Sprint(entries), ".done-") >= 2
	})
	c.run(t, "scancel", id+"_0")
	c.drain(t)
	want, _, _ := strings.Cut(program{self, []string{"SPHEREMC_TEST_SHARED="}}.run(t), "\n")
	if !strings.Contains(log("0"), "sampling stopped") || !strings.Contains(log("1"), want) || !strings.Contains(log("2"), want) {
		t.Errorf("a local run gives %q, and the logs are %q", want, logsIn(t, dir))
	}

	// Of density's tasks, one is cancelled and the others run one after another.
	f := newFit(t, "density", coalColumn("year"))
	dir = filepath.Join(t.TempDir(), awkwardFolder)
	submission := p.start(t, f.into(dir, "--slurm", "--", "--hold")...)
	if submission.status() != 0 {
		t.Fatal(&submission.stderr)
	}
	id = submitted.FindStringSubmatch(submission.stderr.String())[1]
	c.run(t, "scontrol", "update", "JobId="+id, "ArrayTaskThrottle=1")
	c.run(t, "scancel", id+"_1")
	c.run(t, "scontrol", "release", id+"_0,"+id+"_2")
	c.drain(t)
	f.check(t, p, p.run(t, f.into(dir, "--slurm")...), dir)

	for _, f := range []fit{
		newFit(t, "levelset", paperObservations(t, "position,value,noise", 1, 1)),
		newFit(t, "levelset", twoWells, "--domain=0,1,0,1", "--cells=8", "--noise=0.3"),
		newFit(t, "density", places("lon,lat"), "--lonlat"),
	} {
		dir := filepath.Join(t.TempDir(), "out")
		f.check(t, p, p.run(t, f.into(dir, "--slurm", "--tasks=2", "--", "--wait")...), dir)
	}
}

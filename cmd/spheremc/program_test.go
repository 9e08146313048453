//go:build unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// TestProgram holds the tests that need a process of their own, so that they
// share one build.
func TestProgram(t *testing.T) {
	if _, err := exec.LookPath("go"); err != nil {
		t.Skip("the go command is not on the PATH")
	}
	p := program{path: filepath.Join(t.TempDir(), "spheremc")}
	if out, err := exec.Command("go", "build", "-buildvcs=false", "-ldflags=-s", "-o", p.path, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for name, test := range map[string]func(*testing.T, program){
		"Kill": testKill, "Signals": testSignals, "FullDisk": testFullDisk, "DryRun": testDryRun, "SharedByHand": testSharedByHand,
		"Slurm": testSlurm, "SlurmLimits": testSlurmLimits, "SlurmRun": testSlurmRun,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			test(t, p)
		})
	}
}

// A program is an executable, with additions to its environment.
type program struct {
	path string
	env  []string
}

type process struct {
	*exec.Cmd
	stdout, stderr strings.Builder
	done           chan struct{}
}

// start starts a process, which does not outlive the test.
func (p program) start(t *testing.T, args ...string) *process {
	t.Helper()
	proc := &process{Cmd: exec.Command(p.path, args...), done: make(chan struct{})}
	proc.Env, proc.Stdout, proc.Stderr = append(os.Environ(), p.env...), &proc.stdout, &proc.stderr
	if err := proc.Start(); err != nil {
		t.Fatal(err)
	}
	go func() {
		_ = proc.Wait()
		close(proc.done)
	}()
	t.Cleanup(func() { proc.stop(os.Kill) })
	return proc
}

// run returns the standard output of a process that must succeed.
func (p program) run(t *testing.T, args ...string) string {
	t.Helper()
	proc := p.start(t, args...)
	if proc.status() != 0 {
		t.Fatalf("%v: %v\n%s", proc.Args, proc.ProcessState, &proc.stderr)
	}
	return proc.stdout.String()
}

// status waits for the exit status.
func (p *process) status() int {
	<-p.done
	return p.ProcessState.ExitCode()
}

func (p *process) stop(signal os.Signal) {
	_ = p.Process.Signal(signal)
	<-p.done
}

func (p *process) exited() bool {
	select {
	case <-p.done:
		return true
	default:
		return false
	}
}

// await polls until the condition holds. The time limit only ends a hang.
func await(t *testing.T, what string, interval time.Duration, condition func() bool) {
	t.Helper()
	for start := time.Now(); !condition(); time.Sleep(interval) {
		if time.Since(start) > 2*time.Minute {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

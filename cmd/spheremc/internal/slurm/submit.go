package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"regexp"
	"time"
)

// A Job is an array that Slurm has accepted.
type Job struct {
	ID      string // empty if an option such as --test-only made sbatch print none
	Cluster string // empty unless an option such as --clusters made sbatch name one
	Tasks   int

	ended      chan struct{}
	err        error // of sbatch
	complaints *listener
}

// String names the array. An ID means another job on another cluster.
func (j *Job) String() string {
	switch {
	case j.ID == "":
		return "the array"
	case j.Cluster == "":
		return "array " + j.ID
	}
	return "array " + j.ID + " on cluster " + j.Cluster
}

// onCluster returns one of Slurm's commands, addressed to a cluster if one is named.
func onCluster(ctx context.Context, cluster, command string, args ...string) *exec.Cmd {
	if cluster != "" {
		args = append([]string{"--clusters=" + cluster}, args...)
	}
	return exec.CommandContext(ctx, command, args...)
}

// Submit submits the batch, and tells of each array as it is accepted. While
// Slurm finds the tasks too many, it tries again with fewer, and says so on stderr.
// It returns the arrays that are in the queue, even with an error.
func (b Batch) Submit(ctx context.Context, limit int, stderr io.Writer, accepted func(*Job)) (jobs []*Job, err error) {
	for {
		arrays, err := b.Prepare(limit)
		queued := 0
		for i := 0; i < len(arrays) && err == nil; i++ {
			var job *Job
			if job, err = arrays[i].submit(ctx); err == nil {
				jobs, queued = append(jobs, job), queued+job.Tasks
				accepted(job)
			}
		}
		if !errors.As(err, new(crowded)) || b.Tasks == 1 {
			return jobs, err
		}
		// The work is dealt by the number of tasks, so those of another deal must go.
		for _, job := range jobs {
			if job.ID == "" || onCluster(ctx, job.Cluster, "scancel", job.ID).Run() != nil {
				return jobs, err
			}
			fmt.Fprintln(stderr, "cancelled", job)
		}
		fewer := queued
		if queued == 0 {
			fewer = (min(b.Tasks, 2*limit) + 1) / 2
		}
		fmt.Fprintf(stderr, "Slurm does not take %d tasks; trying %d\n", b.Tasks, fewer)
		b.Tasks, jobs = fewer, nil
	}
}

// crowded is a refusal that fewer tasks might escape.
type crowded struct{ error }

var (
	idLine = regexp.MustCompile(`(?m)^(\d+)(?:;(\S*))?\r?\n`) // a cluster's name may follow

	// At MaxJobCount sbatch says this, and then tries again for two minutes.
	queueFull = regexp.MustCompile(`(?i)queue full|temporarily unable to accept`)
	// The first is followed by the limit's name, and the second is all that some sites say.
	overLimit = regexp.MustCompile(`(?i)(Max|Grp)SubmitJob|job submit limit`)
	// These are named before the same second line.
	otherLimit = regexp.MustCompile(`(?m): (QOS|Assoc)\w*(Wall|Cpu|Node|Mem|GRES|TRES|Billing)\w*`)
)

// submit returns once sbatch has given the job's ID, which with --wait is long before it ends.
func (a Array) submit(ctx context.Context) (*Job, error) {
	out := listen(idLine)
	job := &Job{Tasks: a.Tasks, ended: make(chan struct{}), complaints: listen(queueFull)}
	cmd := exec.CommandContext(ctx, "sbatch", a.args...)
	cmd.Stdout, cmd.Stderr, cmd.WaitDelay = out, job.complaints, time.Second
	if err := cmd.Start(); errors.Is(err, exec.ErrNotFound) {
		return nil, errors.New("sbatch is not on the PATH; run this on a cluster's login node")
	} else if err != nil {
		return nil, err
	}
	go func() {
		job.err = cmd.Wait()
		close(job.ended)
	}()
	full := job.complaints.heard
	if a.Tasks == 1 { // which can only wait for room
		full = nil
	}
	select {
	case <-out.heard:
	case <-job.ended:
	case <-full:
		_ = cmd.Process.Kill()
		<-job.ended
	}
	select {
	case <-out.heard:
		job.ID, job.Cluster = out.match[1], out.match[2]
		return job, nil
	default:
	}
	said := bytes.TrimSpace(job.complaints.text.Bytes())
	err := fmt.Errorf("sbatch failed (%w): %s", job.err, said)
	switch {
	case job.err == nil:
		return job, nil
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case len(said) == 0 && Waits(a.args): // --quiet has kept the ID back
		return job, nil
	case queueFull.Match(said) || overLimit.Match(said) && !otherLimit.Match(said):
		return nil, crowded{err}
	}
	return nil, err
}

// Wait waits for sbatch to end, and passes its warnings on. With --wait its
// status is that of the worst task, so the error is no refusal. A task that is
// cancelled before it starts has no status, so success does not show that all ran.
func (j *Job) Wait(stderr io.Writer) error {
	<-j.ended
	_, _ = j.complaints.text.WriteTo(stderr)
	if j.err == nil || errors.Is(j.err, exec.ErrWaitDelay) {
		return nil
	}
	return fmt.Errorf("a task of %s failed or was cancelled (%w)", j, j.err)
}

// A listener keeps what a program writes, and signals when that first matches a pattern.
type listener struct {
	text    bytes.Buffer
	pattern *regexp.Regexp // nil once it has matched
	heard   chan struct{}
	match   []string // the pattern's groups
}

func listen(pattern *regexp.Regexp) *listener {
	return &listener{pattern: pattern, heard: make(chan struct{})}
}

func (l *listener) Write(p []byte) (int, error) {
	if l.text.Write(p); l.pattern != nil {
		if l.match = l.pattern.FindStringSubmatch(l.text.String()); l.match != nil {
			l.pattern = nil
			close(l.heard)
		}
	}
	return len(p), nil
}

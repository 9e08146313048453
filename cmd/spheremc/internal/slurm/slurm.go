// Package slurm turns a list of tasks into Slurm job arrays. Scheduling,
// requeueing and cancelling are left to Slurm.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Batch runs one command once for each of its tasks.
type Batch struct {
	Dir     string   // receives the program's copy, the scripts and the logs; nodes must see it
	Program string   // the path of an executable, which may be temporary
	Args    []string // the arguments that all tasks share
	Tasks   []string // the last argument of each
	Options []string // the user's own, for sbatch
}

// An Array is a job array that is ready to submit.
type Array struct {
	Tasks int
	args  []string // of sbatch, ending with the script
}

// Prepare writes the batch into its folder, as arrays of at most limit tasks.
// Every file is named after its content, so no later batch can change what a
// queued task will run.
func (b Batch) Prepare(limit int) ([]Array, error) {
	dir, err := filepath.Abs(b.Dir)
	if err != nil {
		return nil, err
	}
	// A log's path is a pattern, in which % can be escaped and \ cannot. Slurm
	// expands the working directory too, so a relative path would not help.
	if strings.Contains(dir, `\`) {
		return nil, fmt.Errorf("no log of Slurm's can be written in %s, because the path holds a backslash; choose another folder", dir)
	}
	logs := "--output=" + strings.ReplaceAll(dir, "%", "%%") + "/%A_%a.log"
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	content, err := os.ReadFile(b.Program)
	if err != nil {
		return nil, fmt.Errorf("cannot copy the program: %w", err)
	}
	program, err := install(dir, "spheremc-%s", content)
	if err != nil {
		return nil, err
	}
	var arrays []Array
	for tasks := range slices.Chunk(b.Tasks, limit) {
		path, err := install(dir, "array-%s.sh", script(append([]string{program}, b.Args...), tasks))
		if err != nil {
			return nil, err
		}
		// The last of two options wins: the user may move the logs, but not
		// change the indices, and neither may SBATCH_ARRAY_INX.
		args := slices.Concat([]string{"--parsable", logs}, b.Options, []string{arrayOption(len(tasks)), path})
		arrays = append(arrays, Array{len(tasks), args})
	}
	return arrays, nil
}

func arrayOption(tasks int) string { return "--array=0-" + strconv.Itoa(tasks-1) }

// sbatch takes any unambiguous abbreviation of a long option.
var ownOption = regexp.MustCompile(`^(-a|--(ar|arr|arra|array|wr|wra|wrap)(=|$))`)

// CheckOptions refuses the sbatch options that would replace the array or its script.
func CheckOptions(options []string) error {
	if i := slices.IndexFunc(options, ownOption.MatchString); i >= 0 {
		return fmt.Errorf("%s cannot be passed to sbatch, because spheremc makes the array and its script", options[i])
	}
	return nil
}

// Command returns the shell command that submits the array.
func (a Array) Command() string { return "sbatch " + words(a.args) }

// Submit submits the array and returns its job ID, which is empty if an option
// such as --test-only made sbatch print none. Its warnings go to stderr.
func (a Array) Submit(ctx context.Context, stderr io.Writer) (id string, err error) {
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, "sbatch", a.args...)
	cmd.Stderr = &complaints
	out, err := cmd.Output()
	if errors.Is(err, exec.ErrNotFound) {
		return "", errors.New("sbatch is not on the PATH; run this on a cluster's login node")
	}
	if err != nil {
		return "", fmt.Errorf("sbatch failed (%w): %s", err, bytes.TrimSpace(complaints.Bytes()))
	}
	_, _ = complaints.WriteTo(stderr)
	id, _, _ = strings.Cut(strings.TrimSpace(string(out)), ";") // a cluster's name may follow
	return id, nil
}

const (
	defaultLimit = 1001   // Slurm's own default
	largestArray = 10_000 // keeps a script under Slurm's default max_script_size of 4 MB
)

var limitSetting = regexp.MustCompile(`(?mi)(?:^MaxArraySize\s*=\s*|\bmax_array_tasks=)(\d+)`)

// Limit returns how many tasks the cluster allows in one array, or Slurm's
// default if scontrol does not say.
func Limit(ctx context.Context) (int, error) {
	config, _ := exec.CommandContext(ctx, "scontrol", "show", "config").Output()
	settings := limitSetting.FindAllSubmatch(config, -1)
	if len(settings) == 0 {
		return defaultLimit, nil
	}
	limit := largestArray
	for _, setting := range settings {
		n, _ := strconv.Atoi(string(setting[1])) // too many digits give the largest int
		limit = min(limit, n)
	}
	if limit == 0 {
		return 0, errors.New("this cluster has job arrays switched off: its MaxArraySize is 0")
	}
	return limit, nil
}

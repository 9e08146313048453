// Package slurm turns a command into Slurm job arrays. Scheduling and
// requeueing are left to Slurm.
package slurm

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Batch runs one command once for each of its tasks.
type Batch struct {
	Dir     string // receives the program's copy, the scripts and the logs; nodes must see it
	WorkDir string // of the tasks, if they need one
	Program string // the path of an executable, which may be temporary
	InPlace bool   // the program is to run where it is, and not from a copy
	Args    []string
	Options []string // the user's own, for sbatch
	Tasks   int

	// Input, if not nil, is stored in a file for the tasks to divide. The last
	// arguments of each are then its path, the task's number from 0, and the number of tasks.
	Input []byte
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
	command, err := b.command(dir)
	if err != nil {
		return nil, err
	}
	var arrays []Array
	for first := 0; first < b.Tasks; first += limit {
		tasks := min(limit, b.Tasks-first)
		path, err := installProgram(dir, "array-%s.sh", b.script(command, first, tasks))
		if err != nil {
			return nil, err
		}
		// The last of two options wins: the user may move the logs, but not
		// change the indices, and neither may SBATCH_ARRAY_INX.
		args := slices.Concat([]string{"--parsable", logs}, b.Options, []string{arrayOption(tasks), path})
		arrays = append(arrays, Array{tasks, args})
	}
	return arrays, nil
}

// command stores the program and the input in dir, and returns the words that all tasks share.
func (b Batch) command(dir string) ([]string, error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	command := append([]string{b.Program}, b.Args...)
	if !b.InPlace {
		content, err := os.ReadFile(b.Program)
		if err != nil {
			return nil, fmt.Errorf("cannot copy the program: %w", err)
		}
		if command[0], err = installProgram(dir, "spheremc-%s", content); err != nil {
			return nil, err
		}
	}
	if b.Input == nil {
		return command, nil
	}
	input, err := install(dir, "jobs-%s.json", b.Input)
	return append(command, input), err
}

func arrayOption(tasks int) string { return "--array=0-" + strconv.Itoa(tasks-1) }

// Command returns the shell command that submits the array.
func (a Array) Command() string { return "sbatch " + words(a.args) }

// sbatch takes any unambiguous abbreviation of a long option.
var ownOption = regexp.MustCompile(`^(-a|--(ar|arr|arra|array|wr|wra|wrap)(=|$))`)

// CheckOptions refuses the sbatch options that would replace the array or its script.
func CheckOptions(options []string) error {
	if i := slices.IndexFunc(options, ownOption.MatchString); i >= 0 {
		return fmt.Errorf("%s cannot be passed to sbatch, because spheremc makes the array and its script", options[i])
	}
	return nil
}

// Short options without a value may be run together.
var waitOption = regexp.MustCompile(`^(--wait$|-[HOQsv]*W)`)

// Waits reports whether sbatch, given these options, returns only when the tasks have ended.
func Waits(options []string) bool {
	_, set := os.LookupEnv("SBATCH_WAIT")
	return set || slices.ContainsFunc(options, waitOption.MatchString)
}

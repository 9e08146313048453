package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/findings"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/sphmc"
)

// fitFlags are those of the commands that fit a model to the user's file.
type fitFlags struct {
	runFlags
	table table.Options
	dim   int
}

func (f *fitFlags) register(cmd *cobra.Command) {
	f.runFlags.register(cmd)
	cmd.Flags().IntVar(&f.dim, "dim", 0, "number of basis functions (default: chosen for you)")
	cmd.Flags().StringVar(&f.out, "out", "", "write the table and the page in the folder `DIR` (default: spheremc-"+cmd.Name()+", or no files with --json)")
	registerTableFlags(cmd, &f.table)
}

// setup checks the flags that do not depend on the file, and returns the run that they ask for.
func (f *fitFlags) setup(cmd *cobra.Command, keepEvery int) (sphmc.Kernel, sphmc.Settings, error) {
	length, err := f.resolve(cmd)
	if err != nil {
		return nil, sphmc.Settings{}, err
	}
	settings := sphmc.Settings{Chains: length.chains, Warmup: length.warmup, Draws: length.draws, Seed: f.seed, KeepEvery: keepEvery}
	if settings.Draws > 0 {
		settings.KeepEvery = min(keepEvery, settings.Draws)
	}
	if cmd.Flags().Changed("dim") && f.dim < 2 {
		return nil, settings, misuse{fmt.Errorf("--dim is %d, and must be at least 2", f.dim)}
	}
	if err := f.table.Validate(); err != nil {
		return nil, settings, misuse{err}
	}
	kernel, err := sphmc.ParseKernel(f.sampler)
	if err != nil {
		return nil, settings, misuse{err}
	}
	if f.out == "" && !f.json {
		f.out = "spheremc-" + cmd.Name()
	}
	err = f.apply(cmd, &settings, f.dim)
	return kernel, settings, err
}

// prepareOutput finds out before a long run that its results would have
// nowhere to go, or would replace the data.
func (f *fitFlags) prepareOutput(cmd *cobra.Command, path string) error {
	outputs := []string{f.export}
	if f.out != "" {
		outputs = append(outputs, filepath.Join(f.out, cmd.Name()+".csv"))
	}
	if source, err := os.Stat(path); err == nil {
		for _, output := range outputs {
			if existing, err := os.Stat(output); err == nil && os.SameFile(source, existing) {
				return misuse{fmt.Errorf("%s holds the data, and the results would replace it; write them elsewhere", output)}
			}
		}
	}
	if f.out == "" {
		return nil
	}
	return os.MkdirAll(f.out, 0o777)
}

// deliver prints the report and writes its files.
func (f *fitFlags) deliver(cmd *cobra.Command, r *findings.Report) (err error) {
	messages := cmd.OutOrStdout()
	if f.json {
		err, messages = json.NewEncoder(messages).Encode(r), cmd.ErrOrStderr()
		for _, line := range r.Alerts() {
			fmt.Fprintln(messages, line)
		}
	} else {
		_, err = fmt.Fprintln(messages, r)
	}
	if err != nil || f.out == "" {
		return err
	}
	csv, page, err := r.Write(f.out)
	if err != nil {
		return err
	}
	_, err = fmt.Fprintf(messages, "table: %s\npage: %s\n", csv, page)
	return err
}

func printNotes(cmd *cobra.Command, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
}

// inFile puts the file's name before an error about its content.
func inFile(path string, err error) error {
	if path == "-" {
		path = "standard input"
	} else if named, ok := errors.AsType[*fs.PathError](err); ok && named.Path == path {
		return err
	}
	return fmt.Errorf("%s: %w", path, err)
}

// checkInside names the first value of the first column that is outside the domain.
func checkInside(data *table.Data, domain [2]float64) error {
	first, count := 0, 0
	for i, v := range data.Columns[0].Values {
		if v < domain[0] || v > domain[1] {
			if count++; count == 1 {
				first = i
			}
		}
	}
	if count == 0 {
		return nil
	}
	others := ""
	if count > 1 {
		others = fmt.Sprintf(" (the first of %d)", count)
	}
	return fmt.Errorf("%s: %v is outside the domain [%v, %v]%s; give a --domain that holds all the data",
		data.Where(first), data.Columns[0].Values[first], domain[0], domain[1], others)
}

// A pair is a flag of two numbers or dates with a comma between them.
type pair struct {
	values   [2]float64
	given    bool
	interval bool // the first must be the smaller
}

func (*pair) Type() string { return "A,B" }

func (p *pair) String() string {
	if p.values == [2]float64{} {
		return ""
	}
	return fmt.Sprintf("%v,%v", p.values[0], p.values[1])
}

func (p *pair) Set(s string) (err error) {
	parts := strings.Split(s, ",")
	if len(parts) != 2 {
		return fmt.Errorf("it needs two values with a comma between them, such as 0,2.5, and has %d", len(parts))
	}
	for i, part := range parts {
		if p.values[i], err = table.ParseValue(part); err != nil {
			return err
		}
	}
	if p.interval && p.values[0] >= p.values[1] {
		return fmt.Errorf("%v is not less than %v", p.values[0], p.values[1])
	}
	p.given = true
	return nil
}

package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/findings"
	"github.com/spheremc/spheremc/cmd/spheremc/internal/progress"
	"github.com/spheremc/spheremc/densityest"
	"github.com/spheremc/spheremc/internal/advice"
	"github.com/spheremc/spheremc/internal/amend"
	"github.com/spheremc/spheremc/internal/countcheck"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/sphmc"
)

type densityFlags struct {
	fitFlags
	column, counts, weights, group string
	columns                        []string
	lonLat                         bool
	domain                         extent
	rounding                       float64
	periodic                       bool
	prob                           openExtent
	quantiles                      []float64
}

func newDensity() *cobra.Command {
	f := densityFlags{domain: extent{pair: pair{interval: true}}}
	cmd := &cobra.Command{
		Use:   "density FILE",
		Short: "Estimate the density of one column of your file, or of two",
		Long: `Estimate the density of one column of a CSV, text or xlsx file (- for standard
input), with a credible band, and write DIR/density.csv and DIR/density.html.
With --columns or --lonlat, estimate that of points on a rectangle or the globe.`,
		Example: `  spheremc density faithful.csv --column eruptions --prob 3,inf --quantiles 0.5,0.9
  spheremc density wind.csv --column direction --domain 0,360 --periodic --group site
  spheremc density trees.csv --columns east,north --prob 0,100,50,inf
  spheremc density quakes.csv --lonlat`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	f.register(cmd)
	flags := cmd.Flags()
	flags.StringVar(&f.column, "column", "", "the column, by `name` or number (default: the only numeric one)")
	flags.StringSliceVar(&f.columns, "columns", nil, "two columns `A,B`, by name or number, for a density on a rectangle")
	flags.BoolVar(&f.lonLat, "lonlat", false, "the two columns are longitude and latitude in degrees, for a density on the globe")
	flags.StringVar(&f.counts, "counts", "", "the `column` that says how many times each value was observed")
	flags.StringVar(&f.weights, "weights", "", "the `column` of survey or importance weights, of which only the ratios matter")
	flags.StringVar(&f.group, "group", "", "estimate one density for each label in this `column`")
	flags.Var(&f.domain, "domain", "the interval `LO,HI` on which the density lives, or A0,A1,B0,B1 for two columns (default: a little wider than the data)")
	flags.BoolVar(&f.periodic, "periodic", false, "the domain is one turn of a circle, as for angles (default: only for times of day)")
	flags.Float64Var(&f.rounding, "rounding", 0, "take the values as rounded to multiples of this `unit` (default: what their ties show)")
	flags.Var(&f.prob, "prob", "also estimate the probability of the interval `A,B`, or of the box A0,A1,B0,B1; an end may be inf or -inf")
	flags.Float64SliceVar(&f.quantiles, "quantiles", nil, "also estimate the quantiles at these `probabilities`, such as 0.05,0.5,0.95")
	flags.Lookup("quantiles").DefValue = ""
	return cmd
}

// checkQuestions reports a flag that is wrong whatever the file holds.
func (f *densityFlags) checkQuestions() error {
	for _, p := range f.quantiles {
		if !(p > 0 && p < 1) {
			return fmt.Errorf("--quantiles has %v, and each must be between 0 and 1, such as 0.95", p)
		}
	}
	if f.counts != "" && f.weights != "" {
		return errors.New("--counts cannot go with --weights")
	}
	return densityest.Options{Domain: f.domain.values, Dim: f.dim, Rounding: f.rounding}.Check()
}

func (f *densityFlags) run(cmd *cobra.Command, path string) error {
	kernel, settings, err := f.setup(cmd, 1)
	if err != nil {
		return err
	}
	if !cmd.Flags().Changed("keep-every") {
		settings.KeepEvery = 0 // the library suits it to the sampler
	}
	if f.onPlane() {
		return f.runPlane(cmd, path, kernel, settings)
	}
	if err := f.checkQuestions(); err != nil {
		return misuse{err}
	}
	in, err := f.read(cmd, path)
	if err != nil {
		return inFile(path, err)
	}
	groups, err := f.split(in)
	if err != nil {
		return inFile(path, err)
	}
	if err := f.checkInterval(groups); err != nil {
		return misuse{err}
	}
	for _, g := range groups {
		settings.Checkpoint = g.checkpoint
		if err := checkDensityRun(g.model.Target, kernel, settings); err != nil {
			return err
		}
		if err := g.prepareOutput(cmd, path); err != nil {
			return err
		}
	}

	questions := findings.DensityQuestions{Quantiles: f.quantiles}
	if f.prob.given {
		questions.Interval = &f.prob.values
	}
	// The results are shown even if a last checkpoint or an export failed.
	var fits []*findings.DensityFit
	var saveErr, spare error
	for _, g := range groups {
		fit, err := g.estimate(cmd, in.Data, questions, kernel, settings)
		switch {
		case errors.Is(err, sphmc.ErrSpare): // the next group may have work for this task
			spare = err
		case fit == nil:
			return errors.Join(saveErr, err)
		default:
			fits, saveErr = append(fits, fit), errors.Join(saveErr, err)
		}
	}
	if spare != nil {
		return spare
	}
	report := findings.Density(in.Data, in.labels, fits)
	printNotes(cmd, report.Notes[len(in.Notes):])
	return errors.Join(saveErr, f.deliver(cmd, report))
}

// checkInterval refuses a --prob that no group's domain meets.
func (f *densityFlags) checkInterval(groups []densityGroup) (err error) {
	if !f.prob.given {
		return nil
	}
	a, b := f.prob.values[0], f.prob.values[1]
	if a == b || a > b && !groups[0].model.Options().Periodic {
		return fmt.Errorf("--prob: %v is not less than %v", a, b)
	}
	for _, g := range groups {
		if _, err = g.model.Probability(a, b); err == nil {
			return nil
		}
	}
	return fmt.Errorf("--prob: %w, which --domain can widen", err)
}

// densityWording gives the advice of a density in terms of flags.
var densityWording = advice.Wording{
	countcheck.Coarsen:    "if detail so fine does not matter, give a coarser --rounding, and if the density stops there, end the --domain there",
	countcheck.RaiseDim:   "raise --dim, or fit the parts of the data one by one",
	countcheck.RaiseDimTo: "raise --dim to {}, or leave it unset",
	countcheck.LeaveOut:   "if it is a code for missing values or a limit of detection, leave them out with --na",
}

// checkDensityRun is [checkRun], but spares a stored run the fit that target would make.
// Only the limit on memory depends on the model, and the sampler checks that again.
func checkDensityRun(target func() sphmc.Target, kernel sphmc.Kernel, settings sphmc.Settings) error {
	if h, err := fitted.ReadHeader(settings.Checkpoint); err == nil && len(h.Saved) > 0 {
		least, _, _ := densityest.Paper(2) // the dimension is valid
		target = least.Target
	}
	return checkRun(target(), kernel, settings)
}

// finishDensity is [runFlags.finish] for a run whose verdict is complete.
func (f runFlags) finishDensity(cmd *cobra.Command, run *sphmc.Result, err error) error {
	*run = *amend.Reword(run, densityWording)
	return f.finish(cmd, run, err)
}

// estimate samples the group's posterior, answers the questions, and exports the run.
func (g densityGroup) estimate(cmd *cobra.Command, data *table.Data, q findings.DensityQuestions, kernel sphmc.Kernel, settings sphmc.Settings) (*findings.DensityFit, error) {
	meter := progress.New(cmd.ErrOrStderr(), g.task)
	settings.Progress, settings.Checkpoint = meter.Update, g.checkpoint
	estimate, err := g.model.Estimate(cmd.Context(), kernel, settings)
	meter.Close()
	if estimate == nil {
		return nil, g.finish(cmd, nil, err)
	}
	fit, askErr := findings.AskDensity(data, estimate, q)
	if askErr != nil {
		return nil, errors.Join(err, askErr)
	}
	fit.Label, fit.Rows = g.label, g.rows
	return fit, g.finishDensity(cmd, estimate.Run, err)
}

package main

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/internal/progress"
	"github.com/spheremc/spheremc/internal/report"
	"github.com/spheremc/spheremc/study"
)

func newReproduce() *cobra.Command {
	var quick bool
	var out string
	cmd := &cobra.Command{
		Use:   "reproduce",
		Short: "Run every experiment of the paper and write a report",
		Long: `Run every experiment of the paper on all cores, and write DIR/report.html,
DIR/results.csv and DIR/figures. Each job is kept in DIR/store as it ends, so a
second run does only what is missing.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			jobs := slices.Concat(study.Paper(study.LevelSet, quick), study.Paper(study.Coal, quick))
			meter := progress.New(cmd.ErrOrStderr(), "sampling")
			results, err := study.Store{Dir: filepath.Join(out, "store")}.Run(cmd.Context(), jobs, meter.Update)
			meter.Close()
			if err != nil {
				return err
			}
			fmt.Fprintln(cmd.ErrOrStderr(), "writing the report")
			if err := (report.Report{Paper: true, Quick: quick, Results: results}).Write(out); err != nil {
				return err
			}
			label := "report"
			if quick {
				label = "quick report"
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", label, filepath.Join(out, "report.html"))
			return err
		},
	}
	cmd.Flags().BoolVar(&quick, "quick", false, "use chains a twentieth as long as the paper's")
	cmd.Flags().StringVar(&out, "out", "spheremc-results", "the folder `DIR` to write to")
	return cmd
}

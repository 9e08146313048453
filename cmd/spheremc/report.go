package main

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/cmd/spheremc/internal/report"
	"github.com/spheremc/spheremc/study"
)

func newReport() *cobra.Command {
	var out string
	cmd := &cobra.Command{
		Use:   "report",
		Short: "Write a study's report from its stored results, and name the missing jobs",
		Long: `Write the report of the study that reproduce or sweep last started in DIR, from
the results in DIR/store. Jobs without a result are named, and are not run.`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			m, err := readManifest(out)
			if errors.Is(err, fs.ErrNotExist) {
				return fmt.Errorf("%s holds no study; give the --out of a reproduce or sweep command", out)
			}
			if err != nil {
				return err
			}
			results, missing, err := storeIn(out).Load(m.Jobs)
			if err != nil {
				return err
			}
			return writeReport(cmd, out, m, results, missing)
		},
	}
	cmd.Flags().StringVar(&out, "out", paperFolder, "the study's folder `DIR`")
	return cmd
}

func writeReport(cmd *cobra.Command, dir string, m manifest, results []study.Result, missing []study.Job) error {
	for _, j := range missing {
		fmt.Fprintln(cmd.ErrOrStderr(), "missing:", j)
	}
	fmt.Fprintln(cmd.ErrOrStderr(), "writing the report")
	if err := (report.Report{Paper: m.Paper, Quick: m.Quick, Results: results, Missing: missing}).Write(dir); err != nil {
		return err
	}
	label := "report"
	if m.Quick {
		label = "quick report"
	}
	if len(missing) > 0 {
		label = fmt.Sprintf("incomplete %s (%d of %d jobs missing)", label, len(missing), len(m.Jobs))
	}
	_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", label, filepath.Join(dir, "report.html"))
	return err
}

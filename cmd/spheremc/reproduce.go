package main

import (
	"slices"

	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/study"
)

const paperFolder = "spheremc-results"

func newReproduce() *cobra.Command {
	var flags studyFlags
	var quick bool
	cmd := &cobra.Command{
		Use:   "reproduce",
		Short: "Run every experiment of the paper and write a report",
		Long:  "Run every experiment of the paper on all cores.\n\n" + studyHelp,
		Example: `  spheremc reproduce --quick
  spheremc reproduce --slurm -- --partition=short --time=10`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			jobs := slices.Concat(study.Paper(study.LevelSet, quick), study.Paper(study.Coal, quick))
			return flags.run(cmd, manifest{Paper: true, Quick: quick, Jobs: jobs})
		},
	}
	flags.register(cmd, paperFolder, cobra.NoArgs)
	cmd.Flags().BoolVar(&quick, "quick", false, "use chains a twentieth as long as the paper's")
	return cmd
}

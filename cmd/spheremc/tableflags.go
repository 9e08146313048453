package main

import (
	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/internal/table"
)

// registerTableFlags adds the flags that settle how a file is read.
func registerTableFlags(cmd *cobra.Command, opts *table.Options) {
	cmd.Flags().StringVar(&opts.DateOrder, "date-order", "", "dmy or mdy, for dates such as 01/02/2024")
	cmd.Flags().StringVar(&opts.Decimal, "decimal", "", "point or comma: the file's decimal mark")
	cmd.Flags().StringVar(&opts.Sheet, "sheet", "", "the sheet of a workbook, by `name` or number")
	cmd.Flags().StringVar(&opts.Encoding, "encoding", "", "the file's code page, such as windows-1251")
}

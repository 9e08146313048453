package main

import (
	"github.com/spf13/cobra"

	"github.com/spheremc/spheremc/internal/table"
)

// registerTableFlags adds the flags that settle how a file is read.
func registerTableFlags(cmd *cobra.Command, opts *table.Options) {
	cmd.Flags().StringVar(&opts.HeaderRow, "header-row", "", "the `line` that names the columns, or none (default: found for you)")
	cmd.Flags().StringVar(&opts.Rows, "rows", "", "the lines `A-B` that hold the data; either end may be left out")
	cmd.Flags().StringArrayVar(&opts.Where, "where", nil, "keep the rows that meet a `condition`, such as site=Bern or 'year>=2000'; may be repeated")
	cmd.Flags().StringSliceVar(&opts.NA, "na", nil, "further `codes` for a missing value, such as -999 or -99.9,M")
	cmd.Flags().BoolVar(&opts.List, "list", false, "read every cell as a value of one column")
	cmd.Flags().StringVar(&opts.Delimiter, "delimiter", "", "what separates the columns: tab, space or a `character` (default: found for you)")
	cmd.Flags().StringVar(&opts.DateOrder, "date-order", "", "dmy or mdy, for dates such as 01/02/2024")
	cmd.Flags().StringVar(&opts.Decimal, "decimal", "", "point or comma: the file's decimal mark")
	cmd.Flags().StringVar(&opts.Sheet, "sheet", "", "the sheet of a workbook, by `name` or number")
	cmd.Flags().StringVar(&opts.Encoding, "encoding", "", "the file's code page, such as windows-1251")
}

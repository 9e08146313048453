package table

import (
	"regexp"
	"strings"

	reader "github.com/spheremc/spheremc/internal/table"
)

// Options settle how a file is read. The zero value suits most files, and an
// error names the field that another needs.
type Options struct {
	// Labels names columns to read as text. [Read] puts them into Table.Labels. To
	// [ReadRegression] they hold categories, though these may look like numbers or NA.
	Labels []string

	Groups []string // columns that [ReadRegression] puts into Regression.Groups
	Aside  []string // and into Regression.Aside: weights, trials, exposures and the like

	NA    []string // further codes for a missing value, such as "-999"
	Where []string // conditions that a row must meet, such as "site=Bern" or "year>=2000"

	HeaderRow string // the line that names the columns, such as "3", or "none"
	Rows      string // the lines that hold the data, such as "5-40" or "5-"
	List      bool   // every cell is a value of one column
	Delimiter string // "tab", "space" or a character
	Decimal   string // "point" or "comma"
	DateOrder string // "dmy" or "mdy"
	Sheet     string // of a workbook: a name, or a number from 1
	Encoding  string // such as "windows-1251"

	// Note takes each remark on what was skipped, assumed or converted. If it is
	// nil, they are printed on standard error.
	Note func(string)
}

func (o Options) internal() reader.Options {
	return reader.Options{
		NA: o.NA, Where: o.Where, HeaderRow: o.HeaderRow, Rows: o.Rows, List: o.List,
		Delimiter: o.Delimiter, Decimal: o.Decimal, DateOrder: o.DateOrder, Sheet: o.Sheet, Encoding: o.Encoding,
		Words: true,
	}
}

var fields = map[string]string{
	"--na": "NA", "--where": "Where", "--header-row": "HeaderRow", "--rows": "Rows", "--list": "List",
	"--delimiter": "Delimiter", "--decimal": "Decimal", "--date-order": "DateOrder", "--sheet": "Sheet", "--encoding": "Encoding",
}

const quoted = `"(?:[^"\\]|\\.)*"`

// flagOrText matches a flag with its value, or the user's text, which is always quoted.
var flagOrText = regexp.MustCompile(quoted + `|--[a-z-]+(?: (?:NAME|LINE|point|comma|dmy|mdy|none|-?\d[\d.e+-]*|` + quoted + `))?`)

// inOptions puts a message of the reader, which names flags, in terms of Options.
func inOptions(message string) string {
	return flagOrText.ReplaceAllStringFunc(message, func(match string) string {
		flag, value, _ := strings.Cut(match, " ")
		field := fields[flag]
		switch {
		case field == "":
			return match
		case value == "" || value == "NAME" || value == "LINE":
			return "Options." + field
		case value[0] != '"':
			value = `"` + value + `"`
		}
		if field == "NA" || field == "Where" {
			value = "[]string{" + value + "}"
		}
		return "Options{" + field + ": " + value + "}"
	})
}

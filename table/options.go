package table

import (
	"regexp"
	"strings"

	reader "github.com/spheremc/spheremc/internal/table"
)

// Options settle how a file is read. The zero value suits most files, and an
// error names the field that another needs.
type Options struct {
	Labels []string // columns to read as text, into Table.Labels

	Decimal   string // "point" or "comma"
	DateOrder string // "dmy" or "mdy"
	Sheet     string // of a workbook: a name, or a number from 1
	Encoding  string // such as "windows-1251"

	// Note takes each remark on what was skipped, assumed or converted. If it is
	// nil, they are printed on standard error.
	Note func(string)
}

func (o Options) internal() reader.Options {
	return reader.Options{Sheet: o.Sheet, Encoding: o.Encoding, DateOrder: o.DateOrder, Decimal: o.Decimal}
}

var fields = map[string]string{
	"--decimal": "Decimal", "--date-order": "DateOrder", "--sheet": "Sheet", "--encoding": "Encoding",
}

// flagOrText matches a flag with its value, or the user's text, which is always quoted.
var flagOrText = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|--[a-z-]+(?: (?:NAME|point|comma|dmy|mdy)\b)?`)

// inOptions puts a message of the reader, which names flags, in terms of Options.
func inOptions(message string) string {
	return flagOrText.ReplaceAllStringFunc(message, func(match string) string {
		flag, value, _ := strings.Cut(match, " ")
		switch field := fields[flag]; {
		case field == "":
			return match
		case value == "" || value == "NAME":
			return "Options." + field
		default:
			return "Options{" + field + `: "` + value + `"}`
		}
	})
}

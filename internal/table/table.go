// Package table reads columns of numbers and dates from text files and Excel
// workbooks as people save them. It never guesses in silence: a choice that the
// file does not settle is an error naming the flag that does, and whatever is
// skipped or converted is reported in a note. docs/input-files.md has the rules.
package table

import (
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
)

// Limits on the input.
const (
	MaxBytes    = 512 << 20  // of a file or stream
	MaxUnpacked = 1 << 30    // bytes in a workbook once unzipped
	MaxRows     = 20_000_000 // of data
	MaxColumns  = 16_384     // as in Excel
)

// A Table is a file whose layout is known. Its cells are checked only when
// their column is read.
type Table struct {
	opts      Options
	mark      decimalMark // as opts gives it
	source    string      // a workbook's sheet is held as tab-separated text
	workbook  bool
	guessed   bool     // the encoding was assumed
	hashes    bool     // every row starts with #, so only "# " starts a comment
	fileNotes []string // those that hold whatever the layout

	zeroColumns map[int]bool // of a workbook, in which formulas give 0 and may not have been calculated
	earlyDates  map[int]bool // columns with date cells before 1900

	layout
}

// A layout is one way to cut the source into cells, names and data.
type layout struct {
	text      string
	delimiter byte
	joinTimes bool // a space between a date and a time ends no cell
	isHashRow func(line int, text string) bool

	width      int // the commonest number of cells in a row
	columns    []column
	names      []row    // the rows of the header
	header     []string // the one of them that labels the columns; nil if there is none
	headerLine int
	shifted    bool // the header lacked a name for the row names
	first, end int  // the data lie on lines first ≤ line < end
	subtotals  map[int]bool
	doubt      error // a question about the header, which a name may yet answer
	notes      []string
}

// Data holds the rows in which every chosen column has a value.
type Data struct {
	Columns []Column // in the order asked for
	Lines   []int    // the line of the file, or row of the sheet, of each value
	Notes   []string // what was skipped, assumed or converted; print them all
	// Warnings are those of the notes that put the values in doubt, such as a
	// -999 that may stand for a missing value.
	Warnings []string
	Choice   string   // the note, if there is one, that says which columns were read
	Missing  int      // rows left out for a missing cell
	Others   []string // the numeric columns that were not read, as Pick.Name would give them

	unit string
}

// A Column holds finite values, or text.
type Column struct {
	Name   string    // its header, or "column 2"; users' text, so escape it
	Values []float64 // nil for text, and for an optional field that the file lacks
	Labels []string  // the cells of a column picked as text
	Kind   Kind
	Unit   string // "hours" or "%" where the cells say so
	Dates  bool   // Kind is Date
}

// A Kind is what the values of a column stand for.
type Kind uint8

// The kinds of column.
const (
	Plain     Kind = iota
	Date           // decimal years
	TimeOfDay      // hours from midnight, 0 to 24
	Duration       // hours; with no Unit, cells such as 25:30, which may be minutes
	Percent        // 12% is 12
	Text
)

// Where names the origin of value i, as "line 12" or, in a workbook, "row 12".
func (d *Data) Where(i int) string { return fmt.Sprintf("%s %d", d.unit, d.Lines[i]) }

// Open reads the file at path, or stdin if path is "-". Only errors of the
// operating system name the file, here and in the methods of Table.
func Open(path string, stdin io.Reader, opts Options) (*Table, error) {
	if path == "-" {
		return Read(stdin, opts)
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(f, opts)
}

// Read reads a table from r, telling its format from its content.
func Read(r io.Reader, opts Options) (*Table, error) {
	if err := opts.Validate(); err != nil {
		return nil, err
	}
	raw, err := readAll(r, MaxBytes)
	if err != nil {
		return nil, err
	}
	if strings.HasPrefix(raw, "\x1f\x8b") {
		if raw, err = gunzip(raw, MaxBytes); err != nil {
			return nil, err
		}
	}
	t := &Table{opts: opts, mark: opts.mark(), workbook: strings.HasPrefix(raw, "PK\x03\x04")}
	switch {
	case t.workbook && opts.Delimiter != "":
		err = errors.New("--delimiter was given, but this is a workbook")
	case t.workbook:
		err = t.loadWorkbook(raw)
	case opts.Sheet != "":
		err = errors.New("--sheet was given, but this is not an xlsx workbook")
	default:
		err = t.decode(raw)
	}
	if t.fileNotes = t.notes; err == nil {
		err = t.layOut()
	}
	if err != nil {
		return nil, err
	}
	return t, nil
}

// gunzip unpacks at most limit bytes.
func gunzip(packed string, limit int64) (raw string, err error) {
	r, err := gzip.NewReader(strings.NewReader(packed))
	if err == nil {
		raw, err = readAll(r, limit)
	}
	if err != nil {
		return "", fmt.Errorf("cannot unpack the gzip file: %w", err)
	}
	return raw, nil
}

// readAll reads at most limit bytes. A file is measured before it is read.
func readAll(r io.Reader, limit int64) (string, error) {
	tooLarge := fmt.Errorf("the input is larger than the limit of %d MiB; keep only the columns you need", limit>>20)
	chunk := int64(64 << 10)
	if f, ok := r.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			if info.Size() > limit {
				return "", tooLarge
			}
			chunk = info.Size() + 1
		}
	}
	// Chunks, unlike a growing buffer, leave no garbage and never pass the limit.
	var chunks []string
	for total := int64(0); ; chunk = min(2*chunk, 4<<20) {
		var b strings.Builder
		size := min(chunk, limit+1-total)
		b.Grow(int(size))
		n, err := io.Copy(&b, io.LimitReader(r, size))
		if err != nil {
			return "", err
		}
		if total += n; total > limit {
			return "", tooLarge
		}
		chunks = append(chunks, b.String())
		if n < size {
			return strings.Join(chunks, ""), nil
		}
	}
}

// ParseValue reads one finite value from a flag, in the unit of its [Kind].
// Numbers have a decimal point and no thousands separators, since flags use the
// comma for lists. A date such as 01/02/2024 is refused as ambiguous.
func ParseValue(s string) (float64, error) {
	s = cleanCell(s)
	if n, ok := scanNumber(strings.TrimSuffix(s, "%")); ok && !strings.Contains(s, ",") {
		if x, ok := n.value(point); ok {
			return x, nil
		}
	}
	if d, ok := scanDate(s); ok && d.order == yearFirst {
		if x, ok := d.decimalYear(yearFirst); ok {
			return x, nil
		}
	}
	if c, ok := scanTime(s); ok {
		return c.value, nil
	}
	return 0, fmt.Errorf("%s is neither a finite number such as 1.5 nor a date such as 2024-01-31 nor a time such as 14:30", quote(s))
}

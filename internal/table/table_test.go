package table

import (
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// flags is what a user would give to read one column.
type flags struct {
	Options
	column string
}

var (
	none         flags
	columnX      = flags{column: "x"}
	decimalComma = flags{Options: Options{Decimal: "comma"}}
	decimalPoint = flags{Options: Options{Decimal: "point"}}
)

func readColumn(text string, f flags) (*Data, error) {
	t, err := Read(strings.NewReader(text), f.Options)
	if err != nil {
		return nil, err
	}
	return t.Select(Pick{Name: f.column, Flag: "--column"})
}

func encode(e encoding.Encoding, text string) string {
	encoded, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return encoded
}

// expect checks the values of a file and that one of its notes holds note.
func expect(t *testing.T, text string, f flags, want []float64, note string) {
	t.Helper()
	d, err := readColumn(text, f)
	if err != nil {
		t.Errorf("%.200q: %v", text, err)
		return
	}
	if !slices.EqualFunc(d.Columns[0].Values, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) ||
		!strings.Contains(strings.Join(d.Notes, "\n"), note) {
		t.Errorf("%.200q: got %v with notes %q, want %v and a note with %q", text, d.Columns[0].Values, d.Notes, want, note)
	}
}

func expectError(t *testing.T, text string, f flags, message string) {
	t.Helper()
	if d, err := readColumn(text, f); err == nil || !strings.Contains(err.Error(), message) {
		t.Errorf("%.200q: got %v and error %v, want an error with %q", text, d, err, message)
	}
}

// savedForms all hold the same three values.
var savedForms = []struct {
	text  string
	flags flags
	note  string
}{
	{"3.6\n-1.8\n4\n", none, "no header"},
	{"x\r\n3.6\r\n-1.8\r\n4", none, ""},
	{"x\r3.6\r-1.8\r4\r\x1a", none, ""},
	{"\ufeffx\n 3.6\u00a0\n−1.8\n+4e0\n", columnX, ""},
	{"x\n3,6\n-1,8\n4\n", none, "decimal commas"},
	{"3,6\n-1,8\n4\n", none, "decimal commas"},
	{"3,6\n-1,8\n4,0\n", decimalComma, ""},
	{"x\n\"3,6\"\n\"-1,8\"\n\"4,0\"\n", none, "decimal commas"},
	{"Time, min\n3,6\n-1,8\n4,0\n", decimalComma, ""},
	{"x\n=\"3.6\"\n'-1.8\n４\n", none, ""},
	{"y,X\n1,3.6\n2,-1.8\n3,4\n", columnX, `read column "X"`},
	{"y,x\n1,3.6\n2,-1.8\n3,4\n", flags{column: "2"}, ""},
	{"y,X (mm),\n1,3.6,\n2,-1.8,\n3,4,\n", columnX, ""},
	{"X,x\n1,3.6\n2,-1.8\n3,4\n", columnX, ""},
	{"y,x\n1,3.6,\n2,-1.8,\n3,4,\n", columnX, ""},
	{"y\tx\n\t3.6\n2\t-1.8\n3\t4\n", columnX, ""},
	{"y;x\n1,5;3,6\n2,5;-1,8\n3,5;4\n", columnX, "decimal commas"},
	{"sep=;\ny;x\n1;3.6\n2;-1.8\n3;4\n", columnX, ""},
	{"  y    x\n  1  3.6\n 20 -1.8 \n  3    4\n", columnX, ""},
	{"y x\n1,5 3,6\n2,5 -1,8\n3,5 4\n", columnX, "decimal commas"},
	{"site x\nBern 3,6\nOslo -1,8\nRome 4\n", none, "decimal commas"},
	{"| y | x |\n|---|---|\n| a | 3.6 |\n| b | -1.8 |\n| c | 4 |\n", none, ""},
	{"site,x\n\"a, \"\"b\"\"\nc\",3.6\nSite 12,-1.8\n5\" pipe,4\n", none, "line break"},
	{"\"\",\"x\"\n\"1\",3.6\n\"2\",-1.8\n\"3\",4\n", none, ""},
	{"\"x\"\n\"1\" 3.6\n\"2\" -1.8\n\"3\" 4\n", none, ""},
	{"\"x\"\n\"1\",3.6\n\"2\",-1.8\n\"3\",4\n", none, ""},
	{"x\ty\n1\t3.6\t7\n2\t-1.8\t8\n5\t4\t9\n", columnX, ""},
	{"\"x\" \"y\"\n\"Mazda RX4\" 3.6 7\n\"Fiat 128\" -1.8 8\n\"Volvo\" 4 9\n", columnX, ""},
	{",0\n0,3.6\n1,-1.8\n2,4\n", none, ""},
	{"Unnamed: 0,x\n0,3.6\n1,-1.8\n2,4\n", none, ""},
	{"country,2019,2020\nA,1,3.6\nB,2,-1.8\nC,3,4\n", flags{column: "2020"}, ""},
	{"Survey of 2024\n\nx\n3.6\n-1.8\n4\n", columnX, `1 title row (line 1: "Survey of 2024")`},
	{"2024 survey results\nx\n3.6\n-1.8\n4\n", columnX, "1 title row"},
	{"Survey, 2024\nYear,2024\n,\ny,x\n1,3.6\n2,-1.8\n3,4\n", columnX, "2 title rows"},
	{"Station,12,\nsite,y,x\na,1,3.6\nb,2,-1.8\nc,3,4\n", columnX, "1 title row"},
	{"Survey of 2024\ny x\n1 3.6\n2 -1.8\n3 4\n", columnX, "1 title row"},
	{"My data\n0.5 3.6 1\n0.5 -1.8 1\n0.7 4 1\n", flags{column: "2"}, "1 title row"},
	{",,\n,Report,\n,y,x\n,a,3.6\n,b,-1.8\n,c,4\n", none, "1 title row"},
	{"y,x\n(s),(mm)\n1,3.6\n2,-1.8\n3,4\n", columnX, "1 row of units"},
	{"# made by hand\n# y x\n1 3.6\n# 9 9\n2 -1.8\n3 4\n", columnX, "2 comments (lines 1, 4)"},
	{"x\nNA\n3.6\n#N/A\n-1.8\nnan\n4\n", columnX, "3 empty or NA cells (lines 2, 4, 6)"},
	{"NA\n3.6\n-1.8\n4\n", none, "1 empty or NA cell (line 1)"},
	{"x\n3.6\n\n-1.8\n4\n\n\n", none, "1 empty cell (line 3)"},
	{"y,x\n1,3.6\n,\n9\n2,-1.8\n3,4\n", columnX, "1 short row"},
	{"y,x\n1,3.6\ny,x\n2,-1.8\n3,4\n", columnX, "1 repeated header"},
	{"y,x\na,3.6\nb,-1.8\nc,4\nTOTAL,5.8\nMax,4\n\nSource: survey, 2024\n", columnX, "3 rows of totals or remarks"},
	{"y,x\n1,3.6\nSubtotal,3.6\n2,-1.8\n3,4\nTotal:,5.8\n", columnX, "1 row of totals (line 3"},
	{"x\n3.6\n-1.8\n4\nTotal 5.8\n", none, "totals or remarks"},
	{"x\n3.6\n-1.8\n4\n(3 rows)\n", none, "totals or remarks"},
	{"y,x\na,3.6\nb,-1.8\nc,4\nSource: survey, 2024\n", columnX, "1 row of totals or remarks"},
	{"y,x\nsite:,3.6\nsite:,-1.8\n\nsite:,4\n", columnX, ""},
	{"Group,Values\nname,x\na,3.6\nb,-1.8\nc,4\n", columnX, "1 title row"},
	{"who,x\nTotal,3.6\nMax,-1.8\nTotal,4\n", none, "kept 2 rows"},
	{encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), "y\tx\r\né\t3.6\r\nb\t-1.8\r\nc\t4"), columnX, ""},
	{encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), "x\n3.6\n-1.8\n4"), columnX, ""},
	{encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), "x\n3.6\n-1.8\n4"), columnX, ""},
	{encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), "x\n3.6\n-1.8\n4"), columnX, ""},
	{encode(charmap.Windows1252, "Höhe\n3.6\n–1.8\n4"), flags{column: "HÖHE"}, "windows-1252"},
	{encode(charmap.Windows1251, "Рост\n3.6\n-1.8\n4"), flags{Options{Encoding: "cp1251"}, "рост"}, ""},
}

func TestSavedFormsGiveTheSameValues(t *testing.T) {
	for _, tc := range savedForms {
		expect(t, tc.text, tc.flags, []float64{3.6, -1.8, 4}, tc.note)
	}
}

func TestCleanFileHasNoNotes(t *testing.T) {
	d, err := readColumn("x\n3.6\n1.8\n", none)
	if err != nil || len(d.Notes) > 0 || d.Columns[0].Name != "x" || d.Where(1) != "line 3" {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestThousands(t *testing.T) {
	for _, text := range []string{
		"x\n1,234.5\n2,000\n", "x\n1.234,5\n2.000\n", "x\n1 234,5\n2\u202f000\n", "x\n1'234.5\n2’000\n",
		"x\n1 234.5\n2 000\n", "y,x\na,\"1,234.5\"\nb,\"2,000\"\n",
	} {
		expect(t, text, none, []float64{1234.5, 2000}, "")
	}
	expect(t, "x\n1,234\n12,34,567\n", none, []float64{1234, 1234567}, "")
	expect(t, "x\n1,234\n850\n", decimalPoint, []float64{1234, 850}, "")
	expect(t, "x\n1,234\n850\n", decimalComma, []float64{1.234, 850}, "")
	expect(t, "x\n1.234\n850\n", decimalComma, []float64{1234, 850}, "")
	expect(t, "x\n1.234\n2.500\n", none, []float64{1.234, 2.5}, "--decimal comma")
	expect(t, "x;y\n1,234;0,5\n", columnX, []float64{1.234}, "decimal commas")
}

func TestUnlabelledTotalsAndDatesAreDoubted(t *testing.T) {
	expect(t, "x\n1.5\n2\n4\n7.5\n", none, []float64{1.5, 2, 4, 7.5}, "line 5 of column \"x\" is the sum")
	expect(t, "x\n20240131\n", none, []float64{20240131}, "if they are dates")
	expect(t, "Date\n45000\n", none, []float64{45000}, "if they are dates")
}

func TestDates(t *testing.T) {
	// 2 July is day 184 of the leap year 2024, so 183 of 366 days have passed.
	for _, cell := range []string{
		"2024-07-02", "2024/7/2", "2024.07.02", "2 Jul 2024", "July 2, 2024", "02-JUL-2024", "02JUL2024",
		"2024-07-02T00:00:00Z", "2024-07-02 02:00:00.000+02:00", "2024-07-01T18:30-0530", "2024-07-02 12:00 AM",
	} {
		expect(t, "x\n"+cell+"\n"+cell, none, []float64{2024.5, 2024.5}, "decimal years")
	}
	expect(t, "x\n2023-07-02 12:00\n1851-01\n", none, []float64{2023.5, 1851}, "")
	expect(t, "x\n02/07/2024\n31.12.2023\n", none, []float64{2024.5, 2023 + 364.0/365}, "day first")
	expect(t, "x\n7/2/2024\n12/31/2023\n", none, []float64{2024.5, 2023 + 364.0/365}, "month first")
	expect(t, "x\n07/02/2024\n", flags{Options: Options{DateOrder: "mdy"}}, []float64{2024.5}, "month first")
	expect(t, "x\n07/02/2024\n", flags{Options: Options{DateOrder: "dmy"}}, []float64{2024 + 37.0/366}, "day first")
}

var refusals = []struct {
	text    string
	flags   flags
	message string
}{
	{"", none, "no data"},
	{"x,y\n", none, "no cell holds"},
	{"x,y\nNA,1\n", columnX, `no row has a value in column "x"`},
	{"x,y\n1.5,2\n", none, `"x" (1), "y" (2); choose one with --column`},
	{"id,price\n1,$5\n2,$6\n", none, "--column"},
	{"x,y\n" + strings.Repeat("1.5,\n", 2*sampleSize) + "1.5,2\n", none, "--column"},
	{"x,y\n1.5,2\n", flags{column: "z"}, `no column "z"; the header on line 1 has "x" (1), "y" (2)`},
	{"1.5,2.5\n", flags{column: "3"}, "from 1 to 2"},
	{"x,x\n1.5,2\n", columnX, "several columns are named"},
	{"3,6\n1,8\n", none, "--decimal comma"},
	{"Site 1,25\nSite 2,50\n", none, "--decimal comma"},
	{"x\n1,234\n850\n", none, `line 2, column "x": "1,234" may have`},
	{"x\n850\n1.200\n", none, "--decimal"},
	{"x;y\n1.234;a\n", none, "--decimal"},
	{"x;y\n1.5;a\n2,5;b\n", none, `line 3, column "x": "2,5" has a decimal comma`},
	{"x\n1.5\n", decimalComma, "does not fit --decimal comma"},
	{"x\n01/02/2024\n", none, "--date-order"},
	{"x\n13/02/2024\n02/13/2024\n", none, "line 3"},
	{"x\n13/02/2024\n", flags{Options: Options{DateOrder: "mdy"}}, "not in the calendar"},
	{"x\n2023-02-29\n", none, "not in the calendar"},
	{"x\n13/02/24\n", none, "two-digit year"},
	{"x\n2024-01-01\n2024\n2024-01-02\n", none, "line 3, column \"x\": \"2024\" is a number among dates"},
	{"x\n1\n2024-01-01\n2\n", none, "is a date among numbers"},
	{"x\n3.6x\n1\n2\n", none, "line 2"},
	{"x\nabout 3.6\n1\n2\n", none, "line 2"},
	{"<0.5\n1\n2\n", none, "line 1"},
	{"x\n1\nabc\n2\n", none, "line 3"},
	{"x\n1\n2\nabc\n", none, "line 4"},
	{"x\n1\n2\n\nother\n3\n4\n", none, "line 5"},
	{"x,y\nabc,1\n2,3.5\n4,5\n", columnX, "line 2"},
	{"y,x\na,about 3\nb,3.5\nc,5\n", none, `line 2, column "x"`},
	{"y,x\na,1\nb,3.5\nc,oops\n", columnX, "line 4"},
	{"x\n1\nInf\n", none, "line 3"},
	{"x\n1\n1e999\n", none, "too large"},
	{"x\n1\n0x10\n", none, "line 3"},
	{"x\n1\n1_000\n", none, "line 3"},
	{"x\n#DIV/0!\n1\n", none, "line 2"},
	{"x\n5%\n6%\n0.07\n", none, "is a number among percentages"},
	{"x\n1.5\n2.5 3.5\n4\n", none, "line 3"},
	{"x,y\n1.5,2\n1,234.5,3\n2.5,4\n", columnX, "line 3 has 3 cells"},
	{"x y\n1.5 2\n3\n2.5 4\n", columnX, "line 3 has only 1"},
	{"x,y\n1.5,2,3\n2.5,4,5\n", columnX, "give every column a name"},
	{"x,y\n1.5,\"a\n2.5,b\n", columnX, "line 2 opens a quotation mark"},
	{"x,y\n1.5,\"a\n2.5,\"b\"\n3.5,c\n", columnX, "line 2 opens a quotation mark"},
	{strings.Repeat("1.5,", MaxColumns+1), none, "line 1"},
	{"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", none, ".xls"},
	{"\x89PNG\r\n\x1a\n\x00", none, "binary"},
	{"PK\x03\x04 cut short", none, "damaged"},
	{"\xd0\xee\xf1\xf2\n1\n", flags{column: "рост"}, "--encoding"},
	{"1\n", flags{Options: Options{Encoding: "klingon"}}, "--encoding"},
	{"1\n", flags{Options: Options{Decimal: "dot"}}, "point or comma"},
	{"1\n", flags{Options: Options{DateOrder: "ymd"}}, "dmy or mdy"},
	{"1\n", flags{Options: Options{Sheet: "a"}}, "not an xlsx"},
}

func TestRefusalsNameTheCause(t *testing.T) {
	for _, tc := range refusals {
		expectError(t, tc.text, tc.flags, tc.message)
	}
}

var observations = []Field{
	{Names: []string{"position", "x"}}, {Names: []string{"value", "pressure"}}, {Names: []string{"noise"}, Optional: true},
}

func TestColumns(t *testing.T) {
	full := [][]float64{{0.2, 0.4}, {1, 2}, {0.1, 0.3}}
	two := [][]float64{full[0], full[1], nil}
	for _, tc := range []struct {
		text, chosen string
		want         [][]float64
		message      string
	}{
		{"0.2 1 0.1\n0.4 2 0.3\n", "", full, ""},
		{"0.2,1\n0.4,2\n", "", two, ""},
		{"Noise;id;Pressure (kPa);X\n0,1;7;1;0,2\n0,2;8;NA;0,3\n0,3;9;2;0,4\n", "", full, ""},
		{",x,value\n0,0.2,1\n1,0.4,2\n", "", two, ""},
		{"x,value,noise\n0.2,1,\n0.4,2,NA\n", "", two, ""},
		{"a,b,c\n1,0.1,0.2\n2,0.3,0.4\n", "c,1,B", full, ""},
		{"a,b,c\n1,0.1,0.2\n2,0.3,0.4\n", "c,a", two, ""},
		{"a,b,c\n1,0.1,0.2\n", "", nil, "no column is named position or x"},
		{"x,value,sigma\n0.2,1,0.1\n", "", nil, `it could be "sigma" (3); give --columns`},
		{"x,position,value\n0.2,1,0.1\n", "", nil, "several columns could be the position"},
		{"0.1 2 3 4\n", "", nil, "--columns"},
		{"a,b\n1.5,2\n", "a,1", nil, "twice"},
		{"a,b\n1.5,2\n", "a", nil, "wrong number"},
		{"x,value\n0.2,1\nNA,oops\n0.4,2\n", "", nil, "line 3"},
	} {
		table, err := Read(strings.NewReader(tc.text), Options{})
		if err != nil {
			t.Errorf("%q: %v", tc.text, err)
			continue
		}
		d, err := table.Columns(observations, strings.FieldsFunc(tc.chosen, func(r rune) bool { return r == ',' }))
		if err != nil {
			if tc.message == "" || !strings.Contains(err.Error(), tc.message) {
				t.Errorf("%q: error %v, want %q", tc.text, err, tc.message)
			}
		} else if !slices.EqualFunc(d.Columns, tc.want, func(c Column, want []float64) bool { return slices.Equal(c.Values, want) }) {
			t.Errorf("%q: got %v, want %v or an error with %q", tc.text, d.Columns, tc.want, tc.message)
		}
	}
}

func TestLinesAreThoseOfTheFile(t *testing.T) {
	d, err := readColumn("sep=,\r\ntitle\r\n\r\ny,x\r\n\"a\r\nb\",1.5\r\n# no\r\nc,NA\r\nd,2\r\n", columnX)
	if err != nil || !slices.Equal(d.Lines, []int{5, 9}) {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestParseValue(t *testing.T) {
	for s, want := range map[string]float64{" 1.234": 1.234, "−2e3": -2000, "2024-07-02": 2024.5, "2023-07-02T12:00": 2023.5} {
		if got, err := ParseValue(s); err != nil || got != want {
			t.Errorf("ParseValue(%q) = %v, %v, want %v", s, got, err, want)
		}
	}
	for _, s := range []string{"", "NaN", "Inf", "1e999", "1,234", "01/02/2024", "2023-02-29"} {
		if got, err := ParseValue(s); err == nil {
			t.Errorf("ParseValue(%q) = %v, want an error", s, got)
		}
	}
}

func TestOpen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "data.xlsx") // the content decides, not the name
	if _, err := Open(path, nil, Options{}); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("absent file: %v", err)
	}
	if err := os.WriteFile(path, []byte("1\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{path, "-"} {
		if _, err := Open(name, strings.NewReader("1\n"), Options{}); err != nil {
			t.Errorf("%s: %v", name, err)
		}
	}
	if err := os.Truncate(path, MaxBytes+1); err != nil {
		t.Fatal(err)
	}
	if _, err := Open(path, nil, Options{}); err == nil || !strings.Contains(err.Error(), "512 MiB") {
		t.Errorf("oversized file: %v", err)
	}
}

func TestStreamStopsAtTheLimit(t *testing.T) {
	const limit = 1 << 20
	text := strings.Repeat("1234567\n", 2*limit/8)
	if got, err := readAll(strings.NewReader(text[:limit]), limit); err != nil || got != text[:limit] {
		t.Errorf("at the limit: %d bytes, %v", len(got), err)
	}
	r := strings.NewReader(text)
	_, err := readAll(r, limit)
	if read, _ := r.Seek(0, io.SeekCurrent); err == nil || read != limit+1 {
		t.Errorf("beyond the limit: read %d bytes, %v", read, err)
	}
}

func BenchmarkMillionRows(b *testing.B) {
	text := "id,site,date,x\n" + strings.Repeat("123456,Bern,2024-01-31,0.123456789012345\n", 1_000_000)
	for _, column := range []string{"x", "date"} {
		b.Run(column, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := readColumn(text, flags{column: column}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

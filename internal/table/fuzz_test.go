package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// checkAnyInput reads text in every way, and checks whatever is not refused.
func checkAnyInput(t *testing.T, text string, opts Options) {
	table, err := Read(strings.NewReader(text), opts)
	if err != nil {
		return
	}
	check := func(d *Data, err error) {
		if err != nil {
			return
		}
		if len(d.Lines) == 0 || d.Lines[0] < 1 || !slices.IsSorted(d.Lines) {
			t.Fatalf("lines %v", d.Lines)
		}
		for _, c := range d.Columns {
			if c.Values != nil && len(c.Values) != len(d.Lines) ||
				slices.ContainsFunc(c.Values, func(x float64) bool { return math.IsNaN(x - x) }) {
				t.Fatalf("values %v on lines %v", c.Values, d.Lines)
			}
		}
	}
	for _, name := range []string{"", "x", "1", "2"} {
		check(table.Select(Pick{Name: name, Flag: "--column"}))
	}
	check(table.All())
	check(table.Columns(observations, nil))
}

func FuzzText(f *testing.F) {
	for _, tc := range savedForms {
		f.Add(tc.text, uint8(0))
	}
	for _, tc := range refusals {
		f.Add(tc.text[:min(len(tc.text), 200)], uint8(1))
	}
	for i, tc := range layouts {
		f.Add(tc.text, uint8(9*i))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		extra := choice / 9
		checkAnyInput(t, text, Options{
			HeaderRow: map[uint8]string{1: "2", 2: "none", 3: "1"}[extra%8],
			Rows:      map[uint8]string{3: "3-", 4: "2-5"}[extra%8],
			Where:     map[uint8][]string{5: {"x>1", "1!=a*"}}[extra%8],
			NA:        map[uint8][]string{6: {"1", "x"}}[extra%8],
			List:      extra%8 == 7,
			Decimal:   []string{"", "point", "comma"}[choice%3],
			DateOrder: []string{"", "dmy", "mdy"}[choice/3%3],
		})
	})
}

// FuzzSheet replaces a sheet's XML, since a mutated zip file only fails its checksum.
func FuzzSheet(f *testing.F) {
	file := workbook(f, nil, "x", time.Date(2024, 7, 2, 0, 0, 0, 0, time.UTC))
	f.Add(`<row><c><f t="array" ref="A1:B2">1</f><v>0</v></c><c s="1"><v>-5</v></c></row><row><c><f>1</f></c></row>`)
	f.Add(`<row r="1"><c r="A1" t="s"><v>0</v></c></row><row r="3"><c r="A3" s="1"><v>45475.5</v></c><c t="b"><v>1</v></c></row>`)
	f.Fuzz(func(t *testing.T, rows string) {
		checkAnyInput(t, withRows(t, file, rows), Options{})
	})
}

// FuzzCell checks numbers against strconv and dates against package time.
func FuzzCell(f *testing.F) {
	for _, s := range []string{"-1.5e3", "1,234.5", "1 234", "2024-02-29", "5 Jan 2024 1:02:03 PM +01:00", "1e999", "0x1p3"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		got, err := ParseValue(s)
		if math.IsNaN(got - got) {
			t.Fatalf("%q gives %v", s, got)
		}
		if want, bad := strconv.ParseFloat(s, 64); bad == nil && strings.Trim(s, "0123456789+-.eE") == "" &&
			!strings.ContainsAny(s, "xX_") && (err != nil || got != want) {
			t.Fatalf("%q gives %v, %v, want %v", s, got, err, want)
		}
		if day, bad := time.Parse(time.DateOnly, s); bad == nil {
			days := time.Date(day.Year(), 12, 31, 0, 0, 0, 0, time.UTC).YearDay()
			if want := float64(day.Year()) + float64(day.YearDay()-1)/float64(days); math.Abs(got-want) > 1e-9 {
				t.Fatalf("%q gives %v, %v, want %v", s, got, err, want)
			}
		}
	})
}

// FuzzRoundTrip writes two columns in common dialects. They may be refused as
// ambiguous, but never misread.
func FuzzRoundTrip(f *testing.F) {
	for dialect := range uint8(16) {
		f.Add(int32(1234), int32(-5), int32(120000), uint8(3), dialect)
	}
	f.Fuzz(func(t *testing.T, a, b, c int32, decimals, dialect uint8) {
		delimiter := []string{",", ";", "\t", " "}[dialect%4]
		want := []float64{float64(a), float64(b), float64(c)}
		text := ""
		if dialect&4 != 0 {
			text = "y" + delimiter + "x\n"
		}
		for i := range want {
			want[i] /= math.Pow10(int(decimals % 5))
			cell := strconv.FormatFloat(want[i], 'f', -1, 64)
			if dialect&8 != 0 && delimiter != "," {
				cell = strings.Replace(cell, ".", ",", 1)
			}
			text += fmt.Sprint(i+1, delimiter, cell, "\n")
		}
		if d, err := readColumn(text, flags{column: "2"}); err == nil && !slices.Equal(d.Columns[0].Values, want) {
			t.Fatalf("%q gives %v", text, d.Columns[0].Values)
		} else if err != nil && !strings.Contains(err.Error(), "--decimal") {
			t.Fatalf("%q: %v", text, err)
		}
	})
}

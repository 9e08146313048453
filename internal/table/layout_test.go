package table

import (
	"compress/gzip"
	"fmt"
	"slices"
	"strings"
	"testing"
)

var heights = []float64{61.5, 48.2, 55, 39.9, 52.4, 47.1, 58.8, 44.6, 50.3, 42.2} // their sum is 500

// rows writes a line for each height. $i is its number, and $x the height.
func rows(format string) (text string) {
	for i, x := range heights {
		text += strings.NewReplacer("$i", fmt.Sprint(i+1), "$x", fmt.Sprintf("%.1f", x)).Replace(format) + "\n"
	}
	return text
}

func with(opts Options, column string) flags { return flags{opts, column} }

func named(column string) flags { return flags{column: column} }

func gzipped(text string) string {
	var b strings.Builder
	w := gzip.NewWriter(&b)
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		panic("cannot write to memory")
	}
	return b.String()
}

// layouts all hold the heights.
var layouts = []struct {
	text  string
	flags flags
	note  string
}{
	// Names in any row.
	{"t,x\nms,furlong\n" + rows("$i,$x"), columnX, ""},
	{"t,x\n-,1/s\n" + rows("$i,$x"), columnX, "1 row of units"},
	{"Q1,Q2\nWho are you?,How tall?\n{id},{id2}\n" + rows("p$i,$x"), named("Q2"), "2 rows of units or further names"},
	{"Q1,Q2\nWho are you?,How tall?\n" + rows("p$i,$x"), named("how tall"), `column "How tall?"`},
	{"# gauge\nsite\tx\n5s\t8n\n" + rows("A\t$x"), columnX, "1 row of units"},
	{"Town\nAt 50.1, 30m up, 2020\n  n   x\n      cm\n" + rows("  1  $x"), columnX, "2 title rows"},
	{"lat,lon,zone\n47.5,8.5,CET\n\nday,x\n" + rows("2024-03-$i,$x"), columnX, "2 title rows"},
	{"source,lat,lon\nsat,47.5,8.5\nn,y,x\n" + rows("$i,2,$x"), named("3"), "2 title rows"},
	{"Title,Index\nReleased,20-05-2025\nNotes,\n" + rows("$i,$x"), named("2"), "2 rows of units"},
	{"Latitude,47.5\n\nsite,x\n" + rows("s$i,$x"), columnX, "took line 3 for the header"},
	{"a,b\n" + rows("$i,7") + "\nc,x\n" + rows("$i,$x"), columnX, "took line 13 for the header"},
	{"SITE,47,north\n" + rows("1,2,3,4,5,$x"), named("6"), "1 title row"},
	{"n,x,y\n" + rows("$i,$x,1") + "\nx: height (0 = none, 90 = most)\n", columnX, "remarks"},
	// Names that are numbers.
	{"land,1990,2005,2020\n" + rows("s$i,1.5,$x,2"), named("3"), `column "2005"`},
	{"Source,Bank,\n\nland,code,2020,2021,\n" + rows("s$i,c,,$x,"), named("2021"), "1 title row"},
	{"land,2020 [YR2020]\n" + rows("s$i,$x"), none, ""},
	{"land,2020-01,2020-02\n" + rows("s$i,$x,1"), named("2"), `column "2020-01"`},
	{"0\n" + rows("$x"), named("0"), "for the header"},
	{"id,400,410,420\n" + rows("s$i,0.5,$x,0.5"), named("410"), "for the header"},
	// Spaces that end no cell.
	{"time x\n" + rows("2024-01-$i 1:30 PM $x"), columnX, ""},
	{"day time x\n" + rows("2024-01-$i 13:30 $x"), named("3"), `column "x"`},
	{"town       x      y\nRome              1\n" + rows("Le Havre   $x   2"), columnX, "fixed positions"},
	// Labels.
	{"tag,x\n# 1,2\n" + rows("#f$i,$x"), none, "kept 10 rows of data with #"},
	{"tag,x\n" + strings.Replace(rows("f$i,$x"), "f", "#", 3), none, "kept 3 rows of data with #"},
	{"n,x\n#0,7.5\n" + rows("$i,$x"), columnX, "1 comment"},
	{"what,x\n" + rows("Total P,$x") + "\nSource: lab\n", none, "kept 10 rows"},
	{"firm,x\n" + strings.Replace(rows("s$i,$x"), "s10", "Total", 1), none, "kept 1 row"},
	{"year,rating,x\n" + strings.Replace(rows("2020,s$i,$x"), "s10", "Average", 1), columnX, "kept 1 row"},
	{"s,x\n" + rows("s$i,$x") + "Total,500.1\nMax,61.5\n", none, "2 rows of totals"},
	{"s,x\n" + rows("s$i,$x") + "Total,560\n", none, "1 row of totals"},
	{"s,x\n" + rows("s$i,$x") + "Mean,50\nSD,7\n", none, "2 rows of totals"},
	{"s,x\n" + rows("s$i,$x") + "Median,49.25\n", none, "1 row of totals"},
	{"s,x\n" + strings.Replace(rows("s$i,$x"), "s3", "Subtotal,109.7\ns3", 1), none, "1 row of totals (line 4"},
	// Cells.
	{"s\tx\na\t: \nb\t: c\nc\t#NULL!\nd\t---\n" + rows("s\t$x"), none, "4 empty or NA cells"},
	{"s\tx\n" + strings.NewReplacer("48.2", "48.2 bp", "39.9", "39.9*").Replace(rows("s\t$x")), none, `"bp", "*"`},
	{gzipped("x\n" + rows("$x")), none, ""},
	// Flags.
	{"x\n-999.0\nM\n" + rows("$x") + "m\n", with(Options{NA: []string{"-999", "M"}}, ""), "3 empty or NA cells"},
	{"s;x\na;-999,000\n" + rows("s;$x"), with(Options{NA: []string{"-999"}}, ""), "1 empty or NA cell"},
	{"a,b\n1,2\n5,6\n" + rows("$i,$x"), with(Options{HeaderRow: "3"}, "6"), "2 title rows"},
	{"t,x\ns,1\n" + rows("$i,$x") + "9,9\n", with(Options{Rows: "3-12"}, "x"), "1 row below --rows"},
	{"s,x\n" + rows("s$i,$x") + "s,1\n", with(Options{Rows: "1-11"}, "x"), ""},
	{"n:x\n" + rows("$i:$x"), with(Options{Delimiter: ":"}, "x"), ""},
	{"k,x\n1,text\n" + rows("2.0,$x"), with(Options{Where: []string{"k=2|3"}}, ""), "1 row by --where"},
	{"s,day,x\nold,?x,1\na,31.12.2023,2\na,,3\n" + rows("b,$i.01.2024,$x"), with(Options{Where: []string{"day>=2024-01-01", "s!=ol*"}}, "x"), "3 rows by"},
	{"Heights\n61.5, 48.2, 55.0,\n39.9, 52.4, 47.1, 58.8\n44.6, 50.3\n42.2", with(Options{List: true}, ""), "1 title row"},
	{strings.ReplaceAll(rows("$x"), "\n", " "), with(Options{List: true}, ""), ""},
}

func TestLayoutsGiveTheSameValues(t *testing.T) {
	for _, tc := range layouts {
		expect(t, tc.text, tc.flags, heights, tc.note)
	}
}

func TestDataAreNotTakenForNames(t *testing.T) {
	expect(t, "0\n0.5\n1\n1.5\n", none, []float64{0, 0.5, 1, 1.5}, "--header-row 1")
	expect(t, "Ann,2019,2020\nBob,1990,2001\nCy,1985,1999\n", named("2"), []float64{2019, 1990, 1985}, "")
	expect(t, "item,a,b\nTV,1999,2000\npen,1.5,2.5\n", named("a"), []float64{1999, 1.5}, "")
	expect(t, "0\n"+rows("$x"), with(Options{HeaderRow: "none"}, ""), append([]float64{0}, heights...), "")
	expect(t, "s,x\n"+rows("s$i,$x")+"Total,500\n", with(Options{Rows: "2-12"}, ""), append(slices.Clone(heights), 500), "")
}

func TestRefusalsNameTheFlag(t *testing.T) {
	for _, tc := range []struct {
		text    string
		flags   flags
		message string
	}{
		{"0\n" + rows("$x"), none, "--header-row 1"},
		{"0,1,2\n" + rows("$x,$x,$x"), named("2"), "--header-row 1"},
		{"land,2020\n" + rows("s$i,$x"), none, "--header-row 1"},
		{"id,0.5,1.5\n" + rows("s$i,$x,$x"), named("2"), "--header-row 1"},
		{"id,50\n" + rows("$i,$x"), named("2"), "--header-row 1"},
		{"t,y,x\ns,m,1\n" + rows("$i,2,$x"), columnX, "--rows 3-"},
		{"Latitude,47.5\n\nsite,x\n" + rows("s$i,$x"), none, "--header-row 3"},
		{"Height,47\n\nn,x\n" + rows("$i,$x"), named("Height"), "no column"},
		{"a,x\n" + rows("$i,$x") + "\nc,d\n1,2\n", columnX, "--rows 2-12"},
		{"x\n1\nM\n2\n", none, `--na "M"`},
		{"x\n1\n12 m\n2\n", none, `"12 m"`},
		{"x\n1\n<0.01\n2\n", none, "biases"},
		{"s,x\na,ND\nb,1\nc,2\n", none, "biases"},
		{"1.5,2.5,3.5\n", none, "--list"},
		{"123,456,789\n123,456\n", with(Options{List: true}, ""), "--decimal"},
		{"s,x\na,1\n", with(Options{Where: []string{"s=b"}}, ""), "none of the 1 rows meets --where"},
		{"s,x\na,1\n", with(Options{Where: []string{"z=b"}}, ""), `--where: there is no column "z"`},
		{"s,x\na,1\n", with(Options{Where: []string{"x>2024-01-01"}}, ""), "a date with a number"},
		{"1\n", with(Options{Where: []string{"x"}}, ""), "--where needs"},
		{"1\n", with(Options{Rows: "5"}, ""), "--rows must"},
		{"1\n", with(Options{HeaderRow: "-2"}, ""), "--header-row must"},
		{"x\n\n1\n", with(Options{HeaderRow: "2"}, ""), "holds no names"},
		{gzipped("x\n1\n")[:20], none, "gzip"},
	} {
		expectError(t, tc.text, tc.flags, tc.message)
	}
}

func TestGzipStopsAtTheLimit(t *testing.T) {
	if _, err := gunzip(gzipped(strings.Repeat("1\n", 1<<20)), 1<<20); err == nil || !strings.Contains(err.Error(), "limit of 1 MiB") {
		t.Errorf("got %v", err)
	}
}

func TestCodesAreDoubted(t *testing.T) {
	for text, codes := range map[string][]string{
		rows("$x") + "-999\n9999\n-99.9\n": {"-999", "-99.9", "9999"},
		rows("$x") + "1e20\n":              {"1e+20"},
		rows("$x") + "500\n500\n500\n":     {"500"},
		"1\n2\n3\n4\n5\n9\n9\n":            {"9"},
		rows("$x") + "99\n":                nil,
		rows("$x") + "500\n":               nil,
		"-1\n0\n1\n-1\n-1\n1\n":            nil,
		"0\n0\n0\n" + rows("10$x"):         nil,
	} {
		d, err := readColumn("x\n"+text, none)
		if err != nil || !slices.EqualFunc(d.Warnings, codes, func(warning, code string) bool {
			return strings.HasSuffix(warning, "--na "+code) && slices.Contains(d.Notes, warning)
		}) {
			t.Errorf("%q: got %+v, %v, want warnings of %v", text, d, err, codes)
		}
	}
}

package table_test

import (
	"fmt"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/table"
)

// spell writes all that a regression holds but its lines, or the error.
func spell(r *table.Regression, err error) string {
	if err != nil {
		return "error: " + err.Error()
	}
	s := fmt.Sprintf("y=%v%v", r.Y, r.Levels)
	if r.X != nil {
		for j, name := range r.X.ColumnNames() {
			s += fmt.Sprintf(" %s%v", name, mat.Col(nil, j, r.X))
		}
	}
	if len(r.Groups)+len(r.Aside) > 0 {
		s += fmt.Sprint(" ", r.Groups, r.Aside)
	}
	return s
}

func matches(got, want string) bool {
	part, isError := strings.CutPrefix(want, "error: ")
	return got == want || isError && strings.HasPrefix(got, "error: ") && strings.Contains(got, part)
}

func TestRegression(t *testing.T) {
	type names = []string
	for _, c := range []struct {
		name, text string
		opts       table.Options
		predictors names
		want, note string
	}{
		{name: "an identifier and contrasts", text: "PatientId,y,age,ward\n7,Yes,57,west\n3,no,36,east\n9,YES,32,north\n4,No,44,west\n5,No,40,east\n",
			want: "y=[1 0 1 0 0][no Yes] age[57 36 32 44 40] ward=north[0 0 1 0 0] ward=west[1 0 0 1 0]", note: `"PatientId" (1)`},
		{name: "R's own file", text: "\"\",\"y\",\"x\",\"smokes\"\n\"1\",TRUE,1.5,FALSE\n\"2\",FALSE,2.5,TRUE\n\"3\",NA,3.5,TRUE\n\"4\",TRUE,4.5,NA\n",
			want: "y=[1 0][FALSE TRUE] x[1.5 2.5] smokes=TRUE[0 1]", note: "skipped 2 rows"},
		{name: "signs", text: "y x\n-1 0.5\n+1 0.7\n-1 0.1\n", want: "y=[0 1 0][-1 1] x[0.5 0.7 0.1]", note: "-1 is read as 0"},
		{name: "counts with two values", text: "y,x\n1,0.5\n2,0.7\n1,0.1\n", want: "y=[1 2 1][] x[0.5 0.7 0.1]"},
		{name: "sides against the alphabet", text: "y;arm;habit;x\ncase;drug;drinker;1,5\ncontrol;placebo;non-drinker;2,5\n",
			want: "y=[1 0][control case] arm=drug[1 0] habit=drinker[1 0] x[1.5 2.5]", note: `is 1 for "case" and 0 for "control"`},
		{name: "three classes", text: "x,y\n1.5,oak\n2.5,ash\n3.5,Elm\n4.5,ash\n5.5,oak\n", want: "y=[2 0 1 0 2][ash Elm oak] x[1.5 2.5 3.5 4.5 5.5]"},
		{name: "no numbers at all", text: "Survey\nsex\ty\nF\tyes\nM\tno\nF\tno\n", want: "y=[1 0 0][no yes] sex=M[0 1 0]", note: "1 title row"},
		{name: "free text costs no row", text: "name,y,x,remark,lab\nAl,1,2,,A\nBo,0,3,late,A\nCy,1,5,,A\nDi,0,7,ill,A\nEd,0,6,,A\n",
			want: "y=[1 0 1 0 0][] x[2 3 5 7 6]", note: `"name" (1), "remark" (4), "lab" (5)`},
		{name: "near and far", text: "y,at,alive\n1.5,N,yes\n2.5,F,yes\n", want: "y=[1.5 2.5][] at=N[1 0]"},
		{name: "genotypes", text: "y,g\n1.5,AA\n2.5,aa\n3.5,Aa\n4.5,AA\n5.5,aa\n", want: "y=[1.5 2.5 3.5 4.5 5.5][] g=Aa[0 0 1 0 0] g=aa[0 1 0 0 1]", note: "taken to differ"},
		{name: "None is a label", text: "y,drug\n1.5,aspirin\n2.5,None\n3.5,?\n", want: "y=[1.5 2.5][] drug=aspirin[1 0]"},
		{name: "declared labels", text: "y,kids,region\n1.5,10,NA\n2.5,2,EU\n3.5,3+,NA\n4.5,-9,EU\n", opts: table.Options{Labels: names{"kids", "region"}, NA: names{"-9"}},
			want: "y=[1.5 2.5 3.5][] kids=10[1 0 0] kids=3+[0 0 1] region=NA[1 0 1]"},
		{name: "only groups", text: "school,y,n,censored\n10,3,5,no\n9,1,4,yes\n10,2,6,no\n", opts: table.Options{Groups: names{"school"}, Aside: names{"n", "censored"}},
			want: "y=[3 1 2][] map[school:{[1 0 1] [9 10]}] map[censored:[0 1 0] n:[5 4 6]]"},
		{name: "a predictor that is also a group", text: "y,year\n3,2001\n1,2000\n", opts: table.Options{Groups: names{"year"}}, predictors: names{"year"},
			want: "y=[3 1][] year[2001 2000] map[year:{[1 0] [2000 2001]}] map[]"},
		{name: "labels among digits", text: "y,x,seat\n0,16,1\n1,28,2\n1,10,6A\n0,11,7\n", want: "error: if the column holds labels, name the predictors"},
		{name: "a slip is no category", text: "y,x\n0,1.5\n1,2.5\n1,1.5\n0,about 2\n", want: `error: line 5, column "x": "about 2" is not a number`},
		{name: "nor are results below a limit", text: "y,x\n0,0.5\n1,ND\n1,ND\n0,ND\n1,0.5\n", predictors: names{"x"}, want: "error: censored"},
		{name: "prices", text: "y,x\n$5,1\n$6,2\n$8,4\n", want: "error: holds text, with 3 labels in 3 rows"},
		{name: "one label", text: "y,x,lab\n1,2,A\n0,3,A\n", predictors: names{"lab"}, want: `error: only the label "A"`},
		{name: "a misspelt group", text: "y,x\n1,2\n0,3\n", opts: table.Options{Groups: names{"g"}}, want: `error: Options.Groups: there is no column "g"`},
	} {
		var notes string
		c.opts.Note = func(s string) { notes += s + "\n" }
		got := spell(table.ReadRegression(file(t, c.text), c.opts, "y", c.predictors...))
		if !matches(got, c.want) || !strings.Contains(notes, c.note) {
			t.Errorf("%s:\n got %s\nwant %s\nwith %q among the notes:\n%s", c.name, got, c.want, c.note, notes)
		}
	}
}

func TestNewRows(t *testing.T) {
	opts := quiet
	opts.Groups, opts.NA = []string{"site"}, []string{"-9"}
	first, err := table.ReadRegression(file(t, "y,dose (mg),ward,site\nYes,1,west,7\nNo,2,east,12\nNo,3,north,7\nYes,4,east,7\nNo,5,west,12\n"), opts, "y")
	if err != nil {
		t.Fatal(err)
	}
	before := spell(first, nil)
	for text, want := range map[string]string{
		"site,ward,other,Dose (mg)\n12,west,x,8\n":                        "y=[][No Yes] dose (mg)[8] ward=north[0] ward=west[1] map[site:{[1] [7 12]}] map[]",
		"y,dose (mg),ward,site\n?,8,east,3\n,9,east,7.0\nNA,-9,east,7\n":  "y=[][No Yes] dose (mg)[8 9] ward=north[0 0] ward=west[0 0] map[site:{[2 0] [7 12 3]}] map[]",
		"ward,site,dose (mg),y\nnorth,B,1,TRUE\neast,A,2,\nwest,B,3,no\n": "y=[1 NaN 0][No Yes] dose (mg)[1 2 3] ward=north[1 0 0] ward=west[0 0 1] map[site:{[2 3 2] [7 12 B A]}] map[]",
		"y,dose (mg),ward,site\nNo,8,east,7\nNo,8,south,7\n":              `error: line 3, column "ward": "south" is not among the levels`,
		"y,dose (mg),ward,site\nmaybe,8,east,7\n":                         `error: line 2, column "y": "maybe" is not among the levels`,
		"y,dose (g),ward,site\nNo,8,east,7\n":                             "error: in the same unit",
		"y,dose (mg),ward,site\nNo,8%,east,7\n":                           "error: holds percentages",
		"y,dose (mg),site\nNo,8,7\n":                                      `error: no column "ward"`,
	} {
		if got := spell(first.NewRows(file(t, text), table.Options{})); !matches(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
	if after := spell(first, nil); after != before {
		t.Errorf("new rows changed the first from %s to %s", before, after)
	}
}

func TestNewRowsOfOtherShapes(t *testing.T) {
	for _, c := range [][4]string{
		{"y,ward\n1.5,a\n2.5,b\n", "y", "ward\nb\na\n", "y=[][] ward=b[1 0]"},
		{"y,x\n-1,2\n1,3\n", "y", "x,y\n4,-1\n", "y=[0][-1 1] x[4]"},
		{"y,x\n-1,2\n1,3\n", "y", "x,y\n4,0\n", `error: "0" is not among the levels`},
		{"1.5 2 7\n2.5 3 1\n", "1", "NA 5 6\nNA 7 8\n", "y=[][] column 2[5 7] column 3[6 8]"},
		{"1.5 2 7\n2.5 3 1\n", "1", "5 6\n7 8\n", "error: the same 3 columns"},
	} {
		first, err := table.ReadRegression(file(t, c[0]), quiet, c[1])
		if err != nil {
			t.Fatal(err)
		}
		if got := spell(first.NewRows(file(t, c[2]), quiet)); !matches(got, c[3]) {
			t.Errorf("%q after %q:\n got %s\nwant %s", c[2], c[0], got, c[3])
		}
	}
}

func TestDesignWithText(t *testing.T) {
	for _, c := range [][3]string{
		{"id,y,x,ward\n1,Yes,5,a\n2,No,6,b\n", "[5 0 6 1] [1 0]", `"x", "ward=b"`},
		{"id,y,x,ward\n1,-1,5,a\n2,1,6,b\n", "[1 5 2 6] [-1 1]", `column "id" too`}, // as released
	} {
		var notes string
		a, y, err := table.Design(file(t, c[0]), table.Options{Note: func(s string) { notes += s }}, "y")
		if err != nil || fmt.Sprint(a.RawMatrix().Data, y) != c[1] || !strings.Contains(notes, c[2]) {
			t.Errorf("%q: got %v, %v, %v, with notes %s", c[0], a, y, err, notes)
		}
	}
}

package table

import (
	"math"
	"slices"
	"strings"
	"testing"
)

func TestSelect(t *testing.T) {
	table, err := Read(strings.NewReader("group,n,x\n1,2,0.5\n,3,0.6\n2,NA,0.7\n02,5,0.8\n"), Options{})
	must(t, err)
	d, err := table.Select(Pick{Flag: "--column"}, Pick{Name: "n"}, Pick{Name: "group", Text: true})
	must(t, err)
	if !slices.Equal(d.Columns[0].Values, []float64{0.5, 0.8}) || !slices.Equal(d.Columns[1].Values, []float64{2, 5}) ||
		!slices.Equal(d.Columns[2].Labels, []string{"1", "02"}) || d.Missing != 2 || d.Others != nil {
		t.Errorf("got %+v", d)
	}
	if d, err := table.Select(Pick{Name: "x", Flag: "--column"}); err != nil || !slices.Equal(d.Others, []string{"group", "n"}) {
		t.Errorf("got %+v, %v", d, err)
	}
	if _, err := table.Select(Pick{Name: "x"}, Pick{Name: "3", Flag: "--weights"}); err == nil || !strings.Contains(err.Error(), "--weights") {
		t.Errorf("one column twice gave %v", err)
	}
}

func TestCodesLeaveLabelsAlone(t *testing.T) {
	table, err := Read(strings.NewReader("sex,x,remark\nM,1.5,a\nM,M,b\nF,2.5,c\n"), Options{NA: []string{"M"}, Where: []string{"sex=M"}})
	must(t, err)
	d, err := table.All(Pick{Name: "sex", Text: true})
	if err != nil || !slices.Equal(d.Columns[0].Labels, []string{"M"}) || d.Missing != 1 ||
		!strings.Contains(d.Notes[len(d.Notes)-1], `nothing: "remark" (3)`) {
		t.Errorf("got %+v, %v", d, err)
	}
}

func TestKinds(t *testing.T) {
	for _, tc := range []struct {
		text string
		kind Kind
		want []float64
	}{
		{"x\n06:30\n23:45:36\n24:00\n", TimeOfDay, []float64{6.5, 23.76, 24}},
		{"x\n6:30 AM\n12:15 am\n2:00 PM\n", TimeOfDay, []float64{6.5, 0.25, 14}},
		{"x\n00:30+01:00\n", TimeOfDay, []float64{23.5}},
		{"who,x\na,3:00:36\nb,2:30:00\n", Duration, []float64{3.01, 2.5}},
		{"x\n26:30:00\n-0:30:00\n1 days 02:00:00\n", Duration, []float64{26.5, -0.5, 26}},
		{"x\n25:30\n1:01.5\n", Duration, []float64{25.5, 1.025}},
		{"x\n54:00\n1:06:00\n", Duration, []float64{0.9, 1.1}},
		{"who;x\na;12,5 %\nb;-3%\n", Percent, []float64{12.5, -3}},
		{"x\n2024-07-02\n", Date, []float64{2024.5}},
		{"time,x\n10:00,3.5\n11:00,4\n", Plain, []float64{3.5, 4}},
	} {
		d, err := readColumn(tc.text, none)
		if err != nil || d.Columns[0].Kind != tc.kind ||
			!slices.EqualFunc(d.Columns[0].Values, tc.want, func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }) {
			t.Errorf("%q: got %+v, %v", tc.text, d, err)
		}
	}
	expectError(t, "k,time\n1,10:00\n2,11:30\n3,09:15\n", none, "--column")
	expectError(t, "patient,time\n71,10:00\n12,11:30\n40,09:15\n", none, "--column")
	expectError(t, "age,finish\n71,2:59:00\n32,3:10:00\n40,3:15:00\n", none, "--column")
	expect(t, "time,cars\n10:00,71\n11:00,12\n12:00,40\n", none, []float64{71, 12, 40}, "")
	expectError(t, "x\n70:30\n1:06:00\n", none, "minutes and seconds")
	for s, want := range map[string]float64{"6:30": 6.5, "24:00": 24, "11:00 PM": 23, "1:30:00": 1.5, "12%": 12} {
		if got, _ := ParseValue(s); got != want {
			t.Errorf("ParseValue(%q) = %v, want %v", s, got, want)
		}
	}
}

package table

import (
	"archive/zip"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// workbook returns an xlsx file with cells down from B2, after edit has changed it.
func workbook(t testing.TB, edit func(*excelize.File), cells ...any) string {
	book := excelize.NewFile()
	defer book.Close()
	must(t, book.SetSheetCol("Sheet1", "B2", &cells))
	if edit != nil {
		edit(book)
	}
	file, err := book.WriteToBuffer()
	must(t, err)
	return file.String()
}

func styled(t *testing.T, style excelize.Style) func(*excelize.File) {
	return func(book *excelize.File) {
		id, err := book.NewStyle(&style)
		must(t, err)
		must(t, book.SetCellStyle("Sheet1", "B2", "B9", id))
	}
}

func TestWorkbookGivesStoredValues(t *testing.T) {
	want := []float64{0.30000000000000004, 1.234, -45000}
	days, red := `0.0 "days"`, `[Red]#,##0\ \m;General`
	for _, style := range []excelize.Style{{}, {NumFmt: 1}, {NumFmt: 9}, {NumFmt: 11}, {CustomNumFmt: &days}, {CustomNumFmt: &red}} {
		d, err := readColumn(workbook(t, func(book *excelize.File) {
			must(t, book.SetCellDefault("Sheet1", "B3", "0.30000000000000004")) // SetCellValue would round it
			styled(t, style)(book)
		}, "x", nil, nil, "NA", want[1], want[2]), none)
		must(t, err)
		if got := d.Columns[0].Values; [3]float64(got) != [3]float64(want) || d.Where(1) != "row 6" {
			t.Errorf("style %+v: got %+v", style, d)
		}
	}
}

func TestWorkbookDates(t *testing.T) {
	custom := `[$-407]d/\ mmmm\ yy;@`
	for _, style := range []excelize.Style{{NumFmt: 14}, {NumFmt: 17}, {NumFmt: 22}, {CustomNumFmt: &custom}} {
		// Excel has no dates before 1900, so users type those as text.
		file := workbook(t, styled(t, style), "x", 45475, 45109.5, 1, "1851-01-01")
		expect(t, file, none, []float64{2024.5, 2023.5, 1900, 1851}, "decimal years")
	}
	expect(t, workbook(t, nil, "x", time.Date(2024, 7, 2, 0, 0, 0, 0, time.UTC)), none, []float64{2024.5}, "")
	expect(t, workbook(t, func(book *excelize.File) {
		mac := true
		must(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &mac}))
		styled(t, excelize.Style{NumFmt: 14})(book)
	}, "x", 183, 0), none, []float64{1904.5, 1904}, "")
}

func TestWorkbookCells(t *testing.T) {
	expect(t, workbook(t, nil, "a \"title\"\n2", nil, "x", "3,6", 1.5), none, []float64{3.6, 1.5}, "1 title row (row 2")
	expect(t, workbook(t, func(book *excelize.File) {
		must(t, book.SetRowVisible("Sheet1", 4, false))
	}, "x", 1, 2, 4), none, []float64{1, 2, 4}, "1 hidden row (row 4)")
	expectError(t, workbook(t, nil, "x", "3,6", 1.234), none, "row 4")
	expectError(t, workbook(t, nil, "x", 1.5, 1, 2, nil, 0, 3, true, 2), none, `row 9, column "x": "TRUE"`)
	expect(t, workbook(t, styled(t, excelize.Style{NumFmt: 20}), "x", 0.5), columnX, []float64{12}, "times of day")
	expectError(t, workbook(t, func(book *excelize.File) {
		must(t, book.SetCellFormula("Sheet1", "B3", "1+1"))
	}, "x"), none, "formulas")
}

func TestWorkbookSheets(t *testing.T) {
	second := func(cell any, visible bool) string {
		return workbook(t, func(book *excelize.File) {
			_, err := book.NewSheet("More")
			must(t, err)
			must(t, book.SetCellValue("More", "A1", cell))
			must(t, book.SetSheetVisible("More", visible))
		}, "x", 1)
	}
	sheet := func(name string) flags { return flags{Options: Options{Sheet: name}} }
	expect(t, second("read me", true), none, []float64{1}, `read sheet "Sheet1"`)
	expect(t, second(2, false), none, []float64{1}, `read sheet "Sheet1"`)
	both := second(2, true)
	expectError(t, both, none, `"Sheet1", "More"; choose one with --sheet`)
	expectError(t, both, sheet("3"), "no sheet")
	expect(t, both, sheet("more"), []float64{2}, "")
	expect(t, both, sheet("2"), []float64{2}, "")
}

func TestArchivesAreCheckedBeforeUnpacking(t *testing.T) {
	archive := func(sizes map[string]uint64) string {
		var b strings.Builder
		w := zip.NewWriter(&b)
		for name, size := range sizes {
			_, err := w.CreateRaw(&zip.FileHeader{Name: name, Method: zip.Deflate, UncompressedSize64: size})
			must(t, err)
		}
		must(t, w.Close())
		return b.String()
	}
	expectError(t, archive(map[string]uint64{"content.xml": 0}), none, "not an xlsx workbook")
	expectError(t, archive(map[string]uint64{"xl/workbook.xml": 0, "xl/worksheets/sheet1.xml": MaxUnpacked + 1}), none, "limit")
	expectError(t, archive(map[string]uint64{"xl/workbook.xml": maxPartsInMemory + 1}), none, "limit")
	file := workbook(t, nil, "x", 1)
	expectError(t, file[:len(file)/2], none, "damaged")
}

package table

import (
	"archive/zip"
	"io"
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
	}, "x"), none, "formula that has not been calculated")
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

// withRows replaces the XML of a workbook's first sheet.
func withRows(t *testing.T, file, rows string) string {
	parts, err := zip.NewReader(strings.NewReader(file), int64(len(file)))
	must(t, err)
	var b strings.Builder
	w := zip.NewWriter(&b)
	for _, part := range parts.File {
		if !strings.HasSuffix(part.Name, "sheet1.xml") {
			must(t, w.Copy(part))
			continue
		}
		sheet, err := w.CreateHeader(&zip.FileHeader{Name: part.Name})
		must(t, err)
		_, err = io.WriteString(sheet, "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
		must(t, err)
	}
	must(t, w.Close())
	return b.String()
}

func TestWorkbookFormulas(t *testing.T) {
	sheet := func(stale bool, cells ...string) string {
		file := workbook(t, func(book *excelize.File) {
			must(t, book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: &stale}))
		})
		return withRows(t, file, "<row>"+strings.Join(cells, "</row><row>")+"</row>")
	}
	const two, zero, five = "<c><v>2</v></c>", "<c><f>A1</f><v>0</v></c>", "<c><f>A1</f><v>5</v></c>"
	expect(t, sheet(false, two, zero, five, `<c t="str"><f>A1</f><v></v></c>`, two), none, []float64{2, 0, 5, 2}, "1 empty cell")
	expect(t, sheet(true, two+zero, two+zero), named("1"), []float64{2, 2}, "")
	expect(t, sheet(true, two, zero, five), none, []float64{2, 0, 5}, "may only stand in")
	expect(t, sheet(false, two, zero), none, []float64{2, 0}, "may only stand in")
	expectError(t, sheet(true, two, zero), none, "row 2, column 1: the cell is a formula")
	expectError(t, sheet(false, two, "<c><f>A1</f><v></v></c>"), none, "row 2, column 1: the cell is a formula")
	array := sheet(true, two+`<c><f t="array" ref="B1:C1">A1</f><v>0</v></c><c><v>0</v></c>`)
	expectError(t, array, named("3"), "the cell is a formula")
}

func TestWorkbookEarlyDatesAndDurations(t *testing.T) {
	// 1 January 1851 is 17,895 days before 30 December 1899.
	expect(t, workbook(t, styled(t, excelize.Style{NumFmt: 14}), "x", -17895, 45475), none, []float64{1851, 2024.5}, "before 1900")
	expect(t, workbook(t, styled(t, excelize.Style{NumFmt: 46}), "x", 0.5, 1.25), none, []float64{12, 30}, "durations")
}

package table

import (
	"archive/zip"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// maxPartsInMemory bounds the parts of a workbook that excelize holds in memory.
// It puts larger sheets and string tables in temporary files.
const (
	maxPartsInMemory = 256 << 20
	streamFrom       = 16 << 20
)

// loadWorkbook sets t.source to the chosen sheet, one row a line.
func (t *Table) loadWorkbook(raw string) (err error) {
	defer func() {
		if p := recover(); p != nil { // excelize trusts the indices in a file
			err = damaged(fmt.Errorf("%v", p))
		}
	}()
	archive, err := zip.NewReader(strings.NewReader(raw), int64(len(raw)))
	if err != nil {
		return damaged(err)
	}
	if err := checkArchive(archive); err != nil {
		return err
	}
	book, err := excelize.OpenReader(strings.NewReader(raw),
		excelize.Options{UnzipSizeLimit: MaxUnpacked, UnzipXMLSizeLimit: streamFrom})
	if book != nil {
		defer book.Close()
	}
	if err != nil {
		return damaged(err)
	}
	sheet, err := t.chooseSheet(archive, book)
	if err != nil {
		return err
	}
	marks, err := findMarks(archive, book, sheet)
	if err != nil {
		return damaged(err)
	}
	return t.loadSheet(book, sheet, marks)
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged; save it again, or as CSV: %w", err)
}

// checkArchive refuses other zip files, and zip bombs before they are unpacked.
// The sizes can be trusted because archive/zip fails on a part that exceeds its own.
func checkArchive(archive *zip.Reader) error {
	var total, inMemory uint64
	isWorkbook := false
	for _, part := range archive.File {
		name, size := strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/")), min(part.UncompressedSize64, MaxUnpacked+1)
		isWorkbook = isWorkbook || strings.HasPrefix(name, "xl/workbook") && strings.HasSuffix(name, ".xml")
		total += size
		if size <= streamFrom || !strings.HasPrefix(name, "xl/worksheets/sheet") && name != "xl/sharedstrings.xml" {
			inMemory += size
		}
	}
	switch {
	case !isWorkbook:
		return errors.New("the file is a zip archive but not an xlsx workbook; unpack it, or save it as .xlsx or CSV")
	case total > MaxUnpacked || inMemory > maxPartsInMemory:
		return fmt.Errorf("the workbook unpacks to more than the limit of %d MiB, or %d MiB outside its large sheets; "+
			"save the sheet as CSV", MaxUnpacked>>20, maxPartsInMemory>>20)
	}
	return nil
}

// chooseSheet returns the sheet named by --sheet, or the only visible one with values.
func (t *Table) chooseSheet(archive *zip.Reader, book *excelize.File) (string, error) {
	sheets := book.GetSheetList()
	quoted := func(names []string) string {
		items := make([]string, len(names))
		for i, name := range names {
			items[i] = quote(name)
		}
		return list(items)
	}
	if name := t.opts.Sheet; name != "" {
		if i := slices.IndexFunc(sheets, func(s string) bool { return strings.EqualFold(cleanCell(s), cleanCell(name)) }); i >= 0 {
			return sheets[i], nil
		}
		if n, err := strconv.Atoi(name); err == nil && n >= 1 && n <= len(sheets) {
			return sheets[n-1], nil
		}
		return "", fmt.Errorf("--sheet: there is no sheet %s; the workbook has %s", quote(name), quoted(sheets))
	}
	if len(sheets) == 1 {
		return sheets[0], nil
	}
	found := slices.DeleteFunc(slices.Clone(sheets), func(sheet string) bool { return !showsValues(archive, book, sheet) })
	switch len(found) {
	case 0:
		return "", fmt.Errorf("no visible sheet holds numbers or dates; choose one of %s with --sheet NAME", quoted(sheets))
	case 1:
		t.note("read sheet %s, the only visible one with numbers or dates", quote(found[0]))
		return found[0], nil
	}
	return "", fmt.Errorf("several sheets hold numbers or dates: %s; choose one with --sheet NAME", quoted(found))
}

func showsValues(archive *zip.Reader, book *excelize.File, sheet string) bool {
	if visible, err := book.GetSheetVisible(sheet); err != nil || !visible {
		return false
	}
	rows, err := book.Rows(sheet)
	if err != nil {
		return false
	}
	defer rows.Close()
	for rows.Next() {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil || slices.ContainsFunc(cells, func(cell string) bool { return isValue(cleanCell(cell)) }) {
			return true // an error is reported if the sheet is read
		}
	}
	m, err := findMarks(archive, book, sheet)
	return err == nil && slices.ContainsFunc(m.marks, func(c mark) bool { return c.result == noResult })
}

// loadSheet converts a sheet to text.
func (t *Table) loadSheet(book *excelize.File, sheet string, m *sheetMarks) error {
	rows, err := book.Rows(sheet)
	if err != nil {
		return damaged(err)
	}
	defer rows.Close()
	var text strings.Builder
	var hidden tally
	t.zeroColumns, t.earlyDates = map[int]bool{}, map[int]bool{}
	marks := m.marks
	for line := 1; rows.Next(); line++ {
		isHidden := rows.GetRowOpts().Hidden
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return damaged(err)
		}
		if isHidden && len(cells) > 0 {
			hidden.add(line)
		}
		for ; len(marks) > 0 && int(marks[0].row) == line; marks = marks[1:] {
			i := int(marks[0].column) - 1
			cells = append(cells, make([]string, max(0, i+1-len(cells)))...)
			cells[i] = t.cellText(cells[i], marks[0], m)
		}
		for i, cell := range cells {
			if i > 0 {
				text.WriteByte('\t')
			}
			if strings.ContainsAny(cell, "\t\r\n\"") {
				cell = `"` + strings.ReplaceAll(oneLine(cell), `"`, `""`) + `"`
			}
			text.WriteString(cell)
		}
		if text.WriteByte('\n'); text.Len() > MaxBytes {
			return fmt.Errorf("the sheet is larger than the limit of %d MiB as text; keep only the columns you need", MaxBytes>>20)
		}
	}
	if err := rows.Error(); err != nil {
		return damaged(err)
	}
	if len(marks) > 0 {
		return damaged(errors.New("its rows are out of order"))
	}
	t.noteTally(&hidden, "included %d hidden row%s")
	t.source = text.String()
	return nil
}

// uncalculated stands in the text for a formula without a true result.
const uncalculated = "#UNCALCULATED!"

func isUncalculated(cell string) bool { return cell == uncalculated }

// cellText returns a marked cell as a text file would hold it.
func (t *Table) cellText(stored string, c mark, m *sheetMarks) string {
	switch {
	case c.result == noResult || c.result == zeroResult && m.stale && !m.calculated[c.column]:
		return uncalculated
	case c.result == zeroResult:
		t.zeroColumns[int(c.column)-1] = m.stale || !m.calculated[c.column]
	case c.format == asTruth:
		return strings.ToUpper(strconv.FormatBool(stored == "1" || stored == "true"))
	}
	serial, err := strconv.ParseFloat(stored, 64)
	if inCalendar := math.Abs(serial) < 3e6; err != nil || !inCalendar || c.format == asStored {
		return stored
	}
	if c.format == asElapsed || c.format == asClock && math.Abs(serial) < 366 {
		ms := int64(math.Round(math.Abs(serial) * 86400e3))
		clock := fmt.Sprintf("%02d:%02d:%02d.%03d", ms/3600e3, ms/60e3%60, ms/1e3%60, ms%1e3)
		if serial < 0 {
			return "-" + clock
		} else if c.format == asElapsed {
			return "0 days " + clock
		}
		return clock
	}
	// Excel counts a 29 February 1900, so earlier serial numbers are a day out. It
	// has no negative ones. XlsxWriter continues its count; others keep to the calendar.
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if m.from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if serial < 60 && (serial > 0 || m.xlsxWriter) {
		epoch = epoch.AddDate(0, 0, 1)
	}
	if serial < 1 && !m.from1904 {
		t.earlyDates[int(c.column)-1] = true
	}
	days := math.Floor(serial)
	clock := time.Duration(math.Round((serial-days)*86400e3)) * time.Millisecond
	return epoch.AddDate(0, 0, int(days)).Add(clock).Format("2006-01-02 15:04:05.999")
}

package table

import (
	"archive/zip"
	"errors"
	"fmt"
	"math"
	"regexp"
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

// loadWorkbook sets t.text to the chosen sheet, one row a line.
func (t *Table) loadWorkbook(raw string) (err error) {
	defer func() {
		if p := recover(); p != nil { // excelize trusts the indices in a file
			err = damaged(fmt.Errorf("%v", p))
		}
	}()
	if err := checkArchive(raw); err != nil {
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
	sheet, err := t.chooseSheet(book)
	if err != nil {
		return err
	}
	t.delimiter = '\t'
	return t.loadSheet(book, sheet)
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged; save it again, or as CSV: %w", err)
}

// checkArchive refuses other zip files, and zip bombs before they are unpacked.
// The sizes can be trusted because archive/zip fails on a part that exceeds its own.
func checkArchive(raw string) error {
	archive, err := zip.NewReader(strings.NewReader(raw), int64(len(raw)))
	if err != nil {
		return damaged(err)
	}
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
func (t *Table) chooseSheet(book *excelize.File) (string, error) {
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
	found := slices.DeleteFunc(slices.Clone(sheets), func(sheet string) bool { return !showsValues(book, sheet) })
	switch len(found) {
	case 0:
		return "", fmt.Errorf("no visible sheet holds numbers or dates; choose one of %s with --sheet NAME", quoted(sheets))
	case 1:
		t.note("read sheet %s, the only visible one with numbers or dates", quote(found[0]))
		return found[0], nil
	}
	return "", fmt.Errorf("several sheets hold numbers or dates: %s; choose one with --sheet NAME", quoted(found))
}

func showsValues(book *excelize.File, sheet string) bool {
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
	return false
}

// loadSheet converts a sheet to text. excelize's stream gives neither types nor
// styles, so two streams run side by side: one has the stored values, and the
// other, which moves only when it is needed, shows which of them are dates, times
// and truth values.
func (t *Table) loadSheet(book *excelize.File, sheet string) error {
	props, err := book.GetWorkbookProps()
	if err != nil {
		return damaged(err)
	}
	from1904 := props.Date1904 != nil && *props.Date1904
	hasDates := simplifyFormats(book)
	var streams [2]*excelize.Rows
	for i := range streams {
		if streams[i], err = book.Rows(sheet); err != nil {
			return damaged(err)
		}
		defer streams[i].Close()
	}
	var text strings.Builder
	var hidden tally
	for line, shownLine := 1, 0; streams[0].Next(); line++ {
		isHidden := streams[0].GetRowOpts().Hidden
		stored, err := streams[0].Columns(excelize.Options{RawCellValue: true})
		shown := stored
		if err == nil && (hasDates || slices.Contains(stored, "0") || slices.Contains(stored, "1")) {
			for ; shownLine < line; shownLine++ {
				streams[1].Next()
			}
			shown, err = streams[1].Columns()
		}
		if err != nil {
			return damaged(err)
		}
		if isHidden && len(stored) > 0 {
			hidden.add(line)
		}
		for i, cell := range stored {
			if i > 0 {
				text.WriteByte('\t')
			}
			writeCell(&text, cellText(cell, row{cells: shown}.cell(i), from1904))
		}
		if text.WriteByte('\n'); text.Len() > MaxBytes {
			return fmt.Errorf("the sheet is larger than the limit of %d MiB as text; keep only the columns you need", MaxBytes>>20)
		}
	}
	if err := streams[0].Error(); err != nil {
		return damaged(err)
	}
	t.noteTally(&hidden, "included %d hidden row%s")
	t.text = text.String()
	return nil
}

func writeCell(text *strings.Builder, cell string) {
	if strings.ContainsAny(cell, "\t\r\n\"") {
		cell = `"` + strings.ReplaceAll(strings.Join(strings.Fields(cell), " "), `"`, `""`) + `"`
	}
	text.WriteString(cell)
}

// Number formats by their identifiers in ECMA-376, part 1, 18.8.30.
const (
	dateFormat  = 14 // mm-dd-yy
	clockFormat = 21 // h:mm:ss
	noFormat    = -1
)

// formatLiterals matches the parts of a format code that are not placeholders.
var formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general`)

// simplifyFormats reduces every number format, in memory, to a date, a time or none.
// It reports whether any is a date or a time.
func simplifyFormats(book *excelize.File) (hasDates bool) {
	styles := book.Styles
	if styles == nil || styles.CellXfs == nil {
		return false
	}
	codes := map[int]string{}
	if styles.NumFmts != nil {
		for _, f := range styles.NumFmts.NumFmt {
			codes[f.NumFmtID] = formatLiterals.ReplaceAllString(strings.ToLower(f.FormatCode), "")
		}
		styles.NumFmts = nil
	}
	for i, xf := range styles.CellXfs.Xf {
		id, simple := 0, noFormat
		if xf.NumFmtID != nil {
			id = *xf.NumFmtID
		}
		code, custom := codes[id]
		switch {
		case custom && (strings.ContainsAny(code, "dy") || strings.Contains(code, "mmm")):
			simple = dateFormat
		case custom && strings.ContainsAny(code, "hms"):
			simple = clockFormat
		case custom:
		case id >= 18 && id <= 21, id == 32, id == 33, id >= 45 && id <= 47:
			simple = clockFormat
		case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
			simple = dateFormat
		}
		styles.CellXfs.Xf[i].NumFmtID = &simple
		hasDates = hasDates || simple != noFormat
	}
	return hasDates
}

// cellText returns a cell as a text file would hold it, given how it is shown
// with the simplified formats.
func cellText(stored, shown string, from1904 bool) string {
	if shown == stored {
		return stored
	}
	serial, err := strconv.ParseFloat(stored, 64)
	if err != nil {
		return stored
	}
	if _, err := strconv.ParseFloat(shown, 64); err == nil {
		return stored
	}
	if strings.Count(shown, "-") != 2 {
		return shown // a time or a truth value, which no column of data may hold
	}
	// Excel counts a 29 February 1900, so earlier serial numbers are a day out.
	epoch := time.Date(1899, time.December, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, time.January, 1, 0, 0, 0, 0, time.UTC)
	} else if serial > 0 && serial < 60 {
		serial++
	}
	days := math.Floor(serial)
	clock := time.Duration(math.Round((serial-days)*86400e3)) * time.Millisecond
	return epoch.AddDate(0, 0, int(days)).Add(clock).Format("2006-01-02 15:04:05.999")
}

// formulaHint explains the commonest cause of a workbook without values.
func (t *Table) formulaHint() string {
	if t.workbook {
		return "; if the cells are formulas, open the workbook and save it so that their values are stored"
	}
	return ""
}

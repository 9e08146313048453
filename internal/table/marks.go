package table

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// A meaning is what a cell's stored value stands for, beyond a number or text.
// excelize's stream gives neither types, styles nor formulas.
type meaning uint8

const (
	asStored meaning = iota
	asDate
	asClock
	asElapsed
	asTruth
)

// A result is what is stored for a formula.
type result uint8

const (
	trueResult result = iota // or the cell is no formula
	noResult                 // a formula with none stored
	zeroResult               // a formula with 0, which some writers store in place of a result
)

// A mark is the meaning of one cell. Rows and columns count from 1.
type mark struct {
	row, column int32
	format      meaning
	result      result
}

// sheetMarks is what the workbook says of one sheet besides its values.
type sheetMarks struct {
	marks      []mark         // in the order of the file
	calculated map[int32]bool // columns in which some formula has a result other than 0
	stale      bool           // the workbook asks to be calculated when it is opened
	from1904   bool
	xlsxWriter bool
}

func readPart[T any](archive *zip.Reader, name string) (part T, err error) {
	f, err := openPart(archive, name)
	if err != nil {
		return part, err
	}
	defer f.Close()
	return part, xml.NewDecoder(f).Decode(&part)
}

func openPart(archive *zip.Reader, name string) (io.ReadCloser, error) {
	for _, f := range archive.File {
		if strings.EqualFold(strings.ReplaceAll(f.Name, `\`, "/"), name) {
			return f.Open()
		}
	}
	return nil, errors.New("it lacks the part " + quote(name))
}

type relationships struct {
	Items []struct {
		ID     string `xml:"Id,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

func findMarks(archive *zip.Reader, book *excelize.File, sheet string) (*sheetMarks, error) {
	m := &sheetMarks{calculated: map[int32]bool{}}
	info := book.WorkBook
	if p := info.CalcPr; p != nil && p.FullCalcOnLoad != nil {
		m.stale = *p.FullCalcOnLoad
	}
	if p := info.WorkbookPr; p != nil {
		m.from1904, m.xlsxWriter = p.Date1904, m.stale && p.DefaultThemeVersion == "124226"
	}
	links, err := readPart[relationships](archive, "xl/_rels/workbook.xml.rels")
	if err != nil {
		return nil, err
	}
	name := ""
	for _, s := range info.Sheets.Sheet {
		for _, link := range links.Items {
			if s.Name == sheet && link.ID == s.ID {
				if name = path.Clean(strings.ReplaceAll(link.Target, `\`, "/")); !path.IsAbs(name) {
					name = path.Join("/xl", name)
				}
			}
		}
	}
	part, err := openPart(archive, strings.TrimPrefix(name, "/"))
	if err != nil {
		return nil, err
	}
	defer part.Close()
	return m, m.scan(xml.NewDecoder(part), styleMeanings(book))
}

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// scan reads a sheet's XML (ECMA-376, part 1, 18.3.1).
func (m *sheetMarks) scan(d *xml.Decoder, styles []meaning) error {
	var row, column, style int
	var cellType, stored string
	var formula, inValue, hasValue bool
	arrayEnd := map[int]int{} // by column, the last row of an array formula; only its first cell says so
	for {
		token, err := d.RawToken()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		switch e := token.(type) {
		case xml.StartElement:
			switch inValue = e.Name.Local == "v" || e.Name.Local == "t"; e.Name.Local {
			case "v", "t":
				hasValue = true
			case "row":
				n, _ := strconv.Atoi(attribute(e, "r"))
				if row, column = cmp.Or(n, row+1), 0; row > excelize.TotalRows {
					return excelize.ErrMaxRows
				}
			case "c":
				n, _, _ := excelize.CellNameToCoordinates(attribute(e, "r"))
				column = max(n, column+1)
				style, _ = strconv.Atoi(attribute(e, "s"))
				cellType, stored, formula, hasValue = attribute(e, "t"), "", false, false
			case "f":
				_, corner, _ := strings.Cut(attribute(e, "ref"), ":")
				if formula = true; attribute(e, "t") == "array" {
					right, bottom, _ := excelize.CellNameToCoordinates(corner)
					for c := column; c <= right; c++ {
						arrayEnd[c] = bottom
					}
				}
			}
		case xml.CharData:
			if inValue {
				stored += string(e)
			}
		case xml.EndElement:
			if inValue = false; e.Name.Local != "c" || column > MaxColumns {
				continue
			}
			c := mark{row: int32(row), column: int32(column)}
			if style >= 0 && style < len(styles) && stored != "" && (cellType == "" || cellType == "n") {
				c.format = styles[style]
			} else if cellType == "b" {
				c.format = asTruth
			}
			switch {
			case !formula && arrayEnd[column] < row:
			case stored == "" && (!hasValue || cellType != "str"): // a formula may give the empty text
				c.result = noResult
			case stored == "0" && c.format != asTruth:
				c.result = zeroResult
			case stored != "":
				m.calculated[c.column] = true
			}
			if c.format != asStored || c.result != trueResult {
				if m.marks = append(m.marks, c); len(m.marks) > MaxRows {
					return errors.New("it has too many dates and formulas")
				}
			}
		}
	}
}

var (
	// formatLiterals matches the parts of a format code that are not placeholders.
	formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|general`)
	elapsedFormat  = regexp.MustCompile(`\[(h+|m+|s+)\]`)
)

// styleMeanings returns the meaning of a number in each style. The built-in
// formats are in ECMA-376, part 1, 18.8.30.
func styleMeanings(book *excelize.File) []meaning {
	styles := book.Styles
	if styles == nil || styles.CellXfs == nil {
		return nil
	}
	codes := map[int]string{}
	if styles.NumFmts != nil {
		for _, f := range styles.NumFmts.NumFmt {
			codes[f.NumFmtID] = strings.ToLower(f.FormatCode)
		}
	}
	meanings := make([]meaning, len(styles.CellXfs.Xf))
	for i, xf := range styles.CellXfs.Xf {
		if xf.NumFmtID == nil {
			continue
		}
		id := *xf.NumFmtID
		full, custom := codes[id]
		switch code := formatLiterals.ReplaceAllString(full, ""); {
		case elapsedFormat.MatchString(full):
			meanings[i] = asElapsed
		case strings.ContainsAny(code, "dy") || strings.Contains(code, "mmm"):
			meanings[i] = asDate
		case strings.Contains(code, "h"):
			meanings[i] = asClock
		case strings.ContainsAny(code, "ms"):
			meanings[i] = asElapsed
		case custom:
		case id >= 45 && id <= 47:
			meanings[i] = asElapsed
		case id >= 18 && id <= 21, id == 32, id == 33:
			meanings[i] = asClock
		case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50 && id <= 58:
			meanings[i] = asDate
		}
	}
	return meanings
}

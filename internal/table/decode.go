package table

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// foreignFormats are files that are not text, known by their first bytes.
var foreignFormats = []struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "an old .xls workbook, or one with a password; save it as .xlsx without a password, or as CSV"},
	{"X\n\x00\x00\x00", "one of R's .rds files; save the table with write.csv"},
	{"RDX3\nX\n", "one of R's .RData files; save the table with write.csv"},
	{"%PDF-", "a PDF document; save the table as CSV"},
}

// namedEncoding returns nil for the empty name.
func namedEncoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	for _, spelling := range []string{name, strings.ReplaceAll(name, "-", "")} {
		if e, err := htmlindex.Get(spelling); err == nil && e != encoding.Replacement {
			return e, nil
		}
		if e, err := ianaindex.IANA.Encoding(spelling); err == nil && e != nil {
			return e, nil
		}
	}
	return nil, fmt.Errorf("--encoding %q is unknown; use a name such as utf-8, utf-16le, windows-1252 or shift_jis", name)
}

// markedEncoding returns the encoding that a byte-order mark declares, or nil.
func markedEncoding(raw string) encoding.Encoding {
	switch {
	case strings.HasPrefix(raw, "\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(raw, "\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case strings.HasPrefix(raw, "\xff\xfe"):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(raw, "\xfe\xff"):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case strings.HasPrefix(raw, "\ufeff"):
		return unicode.UTF8
	}
	return nil
}

// unmarkedUTF16 knows UTF-16 by the zero high bytes of its digits, or returns nil.
func unmarkedUTF16(raw string) encoding.Encoding {
	n := min(len(raw), 4096)
	var zeros [2]int
	for i := range n {
		if raw[i] == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case zeros[1] > n/8+8*zeros[0]:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[0] > n/8+8*zeros[1]:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// decode sets t.source to raw as UTF-8 with plain line feeds.
func (t *Table) decode(raw string) error {
	for _, f := range foreignFormats {
		if strings.HasPrefix(raw, f.magic) {
			return errors.New("the file is " + f.advice)
		}
	}
	enc := markedEncoding(raw)
	if enc == nil {
		enc, _ = namedEncoding(t.opts.Encoding) // checked by Validate
	}
	if enc == nil {
		enc = unmarkedUTF16(raw)
	}
	if enc == nil && !utf8.ValidString(raw) {
		// Code pages agree on digits and delimiters, so only names are at stake.
		enc, t.guessed = charmap.Windows1252, true
		t.note("the file is not UTF-8 and was read as windows-1252; if names look wrong, give --encoding NAME")
	}
	text := raw
	if enc != nil && (enc != unicode.UTF8 || !utf8.ValidString(raw)) {
		var err error
		if text, err = enc.NewDecoder().String(raw); err != nil {
			return fmt.Errorf("cannot decode the file; give --encoding NAME: %w", err)
		}
	}
	text = strings.TrimRight(strings.TrimLeft(text, "\ufeff"), "\x1a") // DOS ends files with Ctrl-Z

	// The scanner trims the CR of a CRLF, so only lone CRs cost a copy.
	if strings.Count(text, "\r") > strings.Count(text, "\r\n") {
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	for i := range len(text) {
		if c := text[i]; c < '\t' || c > '\r' && c < ' ' {
			return fmt.Errorf("the file is binary or damaged (line %d holds the control character %#02x); "+
				"save it as CSV or xlsx, or give --encoding NAME", 1+strings.Count(text[:i], "\n"), c)
		}
	}
	t.source = text
	return nil
}

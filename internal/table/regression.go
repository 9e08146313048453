package table

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// A Regression holds the rows of a file in numbers.
type Regression struct {
	Names      []string    // of the predictors
	Predictors [][]float64 // by column
	Response   []float64
	Levels     []string // of the response
	Groups     map[string]Group
	Aside      map[string][]float64
	Lines      []int
	Notes      []string

	Coding *Coding
}

// A Group gives each row the place of its label among the levels.
type Group struct {
	Codes  []int
	Levels []string
}

// A Coding is how one file's columns became numbers, kept for other files.
type Coding struct {
	terms []term
	names []string // of all the file's columns
}

// Regression reads the columns of f, leaving out the rows in which any is missing.
func (t *Table) Regression(f Formula) (*Regression, error) {
	t, terms, err := t.terms(f)
	if err != nil {
		return nil, err
	}
	data, columns, err := t.readTerms(terms)
	if err != nil {
		return nil, err
	}
	for k, column := range columns {
		m, label := &terms[k], t.label(terms[k].index)
		note := func(format string, args ...any) {
			data.Notes = append(data.Notes, label+fmt.Sprintf(format, args...))
		}
		if m.column = (Column{Name: column.Name, Kind: column.Kind}); !m.asText {
			if m.signs = m.role == response && holdsSigns(column.Values); m.signs {
				note(" holds only -1 and 1, so -1 is read as 0")
			}
			continue
		}
		m.levels = newLevels(column.Labels, m.role == group)
		names := m.levels.names
		if a, b := m.levels.twins(); a != "" {
			note(" has both %s and %s, which are taken to differ", quote(a), quote(b))
		}
		switch {
		case m.role == group:
			note(" has %d groups", len(names))
		case m.strict && m.levels.tooMany(len(data.Lines)):
			return nil, fmt.Errorf("%s holds text, with %d labels in %d rows: %s; if these are categories, add it to Options.Labels, or to Options.Groups for a hierarchy",
				label, len(names), len(data.Lines), quoteAll(names))
		case m.levels.constant && (m.role == predictor || !m.levels.yesNo):
			return nil, fmt.Errorf("%s holds only the label %s, so there is nothing to tell it from", label, quote(column.Labels[0]))
		case m.role == predictor:
			note(" is coded by contrasts of %s with %s", quoteAll(names[1:]), quote(names[0]))
		case len(names) == 2:
			note(" is 1 for %s and 0 for %s", quote(names[1]), quote(names[0]))
		default:
			note(" is coded from 0 in the order %s", quoteAll(names))
		}
	}
	coding := &Coding{terms: terms}
	for _, c := range t.columns {
		coding.names = append(coding.names, c.name)
	}
	r, err := t.encode(terms, columns, data)
	if err != nil {
		return nil, err
	}
	if r.Coding = coding; len(f.Predictors) == 0 && len(r.Names) > 0 {
		r.Notes = append(r.Notes, "the predictors are "+quoteAll(r.Names))
	}
	return r, nil
}

func holdsSigns(values []float64) bool {
	return slices.Contains(values, -1) && slices.Contains(values, 1) && !slices.ContainsFunc(values, func(x float64) bool { return math.Abs(x) != 1 })
}

// NewRows reads the same columns as gave the coding, in the same way. The
// response and the columns set aside may be absent, or have gaps, which are NaN.
func (t *Table) NewRows(coding *Coding) (*Regression, error) {
	var needed []string
	for _, m := range coding.terms {
		if m.role == predictor || m.role == group {
			needed = append(needed, coding.names[m.index])
		}
	}
	if t = t.naming(needed); t.doubt != nil {
		return nil, t.doubt
	}
	var terms []term
	var notes []string
	for _, m := range coding.terms {
		m.gaps = m.role == response || m.role == aside
		name := coding.names[m.index]
		if name == "" && len(t.columns) != len(coding.names) {
			return nil, fmt.Errorf("column %d has no name, so new rows need the same %d columns, and these have %d; write NA for an unknown response",
				m.index+1, len(coding.names), len(t.columns))
		} else if name != "" && (m.index >= len(t.columns) || t.columns[m.index].name != name) {
			i, err := t.lookUp(name, "new rows")
			if err == nil && foldName(t.columns[i].name) != foldName(name) { // a number, or another unit
				err = fmt.Errorf("new rows: there is no column %s; rename %s if it holds the same, in the same unit", quote(name), t.label(i))
			}
			if err != nil && !m.gaps {
				return nil, err
			} else if err != nil {
				notes = append(notes, "the new rows have no column "+quote(name))
				continue
			}
			m.index = i
		}
		terms = append(terms, m)
	}
	data, columns, err := t.readTerms(terms)
	if err != nil {
		return nil, err
	}
	data.Notes = append(data.Notes, notes...)
	r, err := t.encode(terms, columns, data)
	if err != nil {
		return nil, err
	}
	r.Coding = coding
	r.Levels = coding.terms[0].levelNames()
	return r, nil
}

func (m term) levelNames() []string {
	if m.signs {
		return []string{"-1", "1"}
	} else if m.levels == nil {
		return nil
	}
	return slices.Clone(m.levels.names)
}

// readTerms returns a column for each term, though two may share one.
func (t *Table) readTerms(terms []term) (data *Data, columns []Column, err error) {
	var chosen []choice
	for _, m := range terms {
		if !slices.Contains(chosen, m.choice) {
			chosen = append(chosen, m.choice)
		}
	}
	if data, err = t.read(chosen); err != nil {
		return nil, nil, err
	}
	for _, m := range terms {
		columns = append(columns, data.Columns[slices.Index(chosen, m.choice)])
	}
	data.Notes = slices.DeleteFunc(data.Notes, func(note string) bool { return note == data.Choice })
	return data, columns, nil
}

func (t *Table) encode(terms []term, columns []Column, data *Data) (*Regression, error) {
	r := &Regression{Lines: data.Lines, Notes: data.Notes, Groups: map[string]Group{}, Aside: map[string][]float64{}}
	for k, m := range terms {
		if m.role == group {
			l, codes := m.levels.extended(columns[k].Labels), make([]int, len(data.Lines))
			for i, label := range columns[k].Labels {
				codes[i], _ = l.code(label)
			}
			if unseen := l.names[len(m.levels.names):]; len(unseen) > 0 {
				r.Notes = append(r.Notes, t.label(m.index)+" has groups not seen before: "+quoteAll(unseen))
			}
			r.Groups[m.key] = Group{codes, l.names}
			continue
		}
		values, err := t.numbers(m, columns[k], data)
		switch {
		case err != nil:
			return nil, err
		case values == nil:
		case m.role == response:
			r.Response, r.Levels = values, m.levelNames()
		case m.role == aside:
			r.Aside[m.key] = values
		case m.levels == nil:
			r.Names, r.Predictors = append(r.Names, m.column.Name), append(r.Predictors, values)
		default:
			first := len(r.Predictors)
			for _, name := range m.levels.names[1:] {
				r.Names, r.Predictors = append(r.Names, m.column.Name+"="+name), append(r.Predictors, make([]float64, len(values)))
			}
			for i, code := range values {
				if code > 0 {
					r.Predictors[first+int(code)-1][i] = 1
				}
			}
		}
	}
	return r, nil
}

// numbers returns a column's values or codes, or nil if all are missing.
func (t *Table) numbers(m term, column Column, data *Data) ([]float64, error) {
	unknown := func(i int, cell string) error {
		return fmt.Errorf("%s, %s: %s is not among the levels of the first file, which are %s",
			data.Where(i), t.label(m.index), quote(cell), quoteAll(m.levelNames()))
	}
	values := slices.Clone(column.Values)
	for i, label := range column.Labels {
		code, ok := m.levels.code(label)
		if values = append(values, float64(code)); label == "" {
			values[i] = math.NaN()
		} else if !ok {
			return nil, unknown(i, label)
		}
	}
	if !slices.ContainsFunc(values, func(x float64) bool { return !math.IsNaN(x) }) {
		return nil, nil
	}
	if column.Kind != m.column.Kind {
		form := func(k Kind) string { return cmp.Or(formNames[k], formNames[TimeOfDay]) }
		if now, then := form(column.Kind), form(m.column.Kind); now != then {
			return nil, fmt.Errorf("%s holds %ss, but in the first file it held %ss; write them alike", t.label(m.index), now, then)
		}
	}
	for i, x := range values {
		if m.signs && x == -1 {
			values[i] = 0
		} else if m.signs && x != 1 && !math.IsNaN(x) {
			return nil, unknown(i, fmt.Sprint(x))
		}
	}
	return values, nil
}

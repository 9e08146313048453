package table

import (
	"errors"
	"regexp"
	"slices"
)

// A Formula gives the parts that columns play in a regression. Only package
// table has one, so the messages name its fields.
type Formula struct {
	Response      string
	Predictors    []string // if empty, every other column that can be one
	Groups, Aside []string
	Labels        []string // columns of categories, whatever they look like
}

type role uint8

const (
	response role = iota
	predictor
	group
	aside
)

// A term is a column with its part in a regression.
type term struct {
	choice
	role   role
	key    string  // as the user named it
	column Column  // as first read, without its cells
	levels *levels // nil for numbers
	signs  bool    // −1 is read as 0
}

// maxContrasts is the most levels of a predictor that nobody declared to hold
// categories. More are likely to be names, or to want a hierarchy.
const maxContrasts = 50

// holdsLabels reports whether a column is text. One with a fraction in it is
// taken for measurements, so that its words are reported as bad cells.
func (c column) holdsLabels() bool {
	return 2*c.counts[value] < c.seen() && c.fractions == 0
}

var keyName = regexp.MustCompile(`(^|[ _.-])(?i:id)$|\p{Ll}I[dD]$`)

// identifies reports whether a numeric column only numbers the rows or their subjects.
func (c column) identifies() bool {
	return c.fractions == 0 && (keyName.MatchString(c.name) || identifierName.MatchString(c.name) && c.numbers > 2 && c.rises == c.numbers-1)
}

// terms finds the columns of f, and returns the table in which they lie.
func (t *Table) terms(f Formula) (_ *Table, terms []term, err error) {
	var picks []Pick
	for r, names := range [][]string{response: {f.Response}, predictor: f.Predictors, group: f.Groups, aside: f.Aside} {
		for _, name := range names {
			if name == "" {
				return nil, nil, errors.New("the name of a column is empty")
			}
			flag := [...]string{"the columns to read", "the columns to read", "Options.Groups", "Options.Aside"}[r]
			picks, terms = append(picks, Pick{Name: name, Flag: flag}), append(terms, term{role: role(r), key: name})
		}
	}
	// A predictor may also be a group or be set aside, so the parts are checked apart.
	own := 1 + len(f.Predictors)
	t, chosen, err := t.resolve(picks[:own])
	if err != nil {
		return nil, nil, err
	}
	for _, name := range f.Labels {
		picks = append(picks, Pick{Name: name, Flag: "Options.Labels"})
	}
	for _, p := range picks[own:] {
		i, err := t.lookUp(p.Name, p.Flag)
		if err != nil {
			return nil, nil, err
		}
		chosen = append(chosen, choice{index: i})
	}
	declared := chosen[len(terms):]
	choose := func(i int, isGroup bool) choice {
		isDeclared := slices.Contains(declared, choice{index: i})
		return choice{index: i, asText: isGroup || isDeclared || t.columns[i].holdsLabels(), modelled: true, strict: !isDeclared}
	}
	for k := range terms {
		terms[k].choice = choose(chosen[k].index, terms[k].role == group)
	}
	if len(f.Predictors) > 0 {
		return t, terms, nil
	}

	u := *t
	u.notes = slices.Clone(t.notes)
	var left []int
	for i, c := range t.columns {
		if slices.Contains(chosen[:len(chosen)-len(declared)], choice{index: i}) || c.name == "" && c.seen() == 0 {
			continue
		}
		candidate := choose(i, false)
		useful := !c.rowNames && c.seen() > 0 && !c.identifies()
		if !candidate.strict {
			useful = true
		} else if useful && candidate.asText {
			if useful, err = t.holdsCategories(candidate); err != nil {
				return nil, nil, err
			}
		}
		if useful {
			terms = append(terms, term{choice: candidate, role: predictor})
		} else {
			left = append(left, i)
		}
	}
	if len(left) > 0 {
		u.note("left out the columns that hold identifiers, free text, one label or little: %s", t.describe(left))
	}
	if len(f.Groups) == 0 && !slices.ContainsFunc(terms, func(m term) bool { return m.role == predictor }) {
		return nil, nil, errors.New("no further column holds mostly numbers, dates or categories; name one to see what is at fault")
	}
	return &u, terms, nil
}

// holdsCategories tells a column of categories from one of names or of occasional remarks.
func (t *Table) holdsCategories(c choice) (bool, error) {
	c.gaps = true
	data, err := t.read([]choice{c})
	if err != nil {
		return false, err
	}
	labels := slices.DeleteFunc(data.Columns[0].Labels, func(label string) bool { return label == "" })
	l := newLevels(labels, false)
	return 2*len(labels) > len(data.Lines) && !l.constant && !l.tooMany(len(labels)), nil
}

func (l *levels) tooMany(rows int) bool {
	return len(l.names) > maxContrasts || len(l.names) > 2 && 3*len(l.names) > 2*rows
}

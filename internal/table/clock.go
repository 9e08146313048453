package table

import (
	"regexp"
	"strconv"
	"strings"
)

// A clock is a cell such as 14:05, 2:05 PM, 26:10:05 or 1 days 02:10:05.
type clock struct {
	value  float64 // in the unit of its first field
	fields int     // 2 or 3
	kind   Kind    // TimeOfDay or Duration if it can be only that
}

var elapsed = regexp.MustCompile(`^(-?)(?:(\d{1,6}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?$`)

func scanTime(s string) (c clock, ok bool) {
	if c.fields = 1 + strings.Count(s, ":"); c.fields == 1 || !isDigit(s[0]) && s[0] != '-' {
		return c, false
	}
	if seconds, ok := scanClock(s); ok {
		if strings.Trim(s, "0123456789:.,") != "" { // AM, PM or a zone
			c.kind, c.fields = TimeOfDay, 3
		}
		if seconds < 0 {
			seconds += 86400
		} else if seconds >= 86400 {
			seconds -= 86400
		}
		c.value = seconds / 3600
		return c, true
	}
	m := elapsed.FindStringSubmatch(s)
	if m == nil || m[1] != "" && m[2] != "" { // pandas' "-1 days" negates the days alone
		return c, false
	}
	field := func(s string) float64 {
		x, _ := strconv.ParseFloat(strings.Replace(s, ",", ".", 1), 64) // an absent field is 0
		return x
	}
	minutes, seconds := field(m[4]+m[6]), 0.0
	if c.fields == 3 {
		minutes, seconds = field(m[4]), field(m[5]+m[6])
	}
	if c.value = (86400*field(m[2]) + 3600*field(m[3]) + 60*minutes + seconds) / 3600; m[1] != "" {
		c.value = -c.value
	}
	if c.value != 24 || m[2] != "" { // 24:00 ends a day
		c.kind = Duration
	}
	return c, true
}

// clocks is what the cells of a column say about the meaning of its times.
type clocks struct {
	proves   [Duration + 1]bool
	unpadded bool       // as 9:05
	first    [4]witness // by the number of fields
	largest  [4]float64
	shortest float64 // of those with three fields
}

func (s *clocks) see(c clock, line int, cell string) {
	if c.fields == 3 && (s.first[3].line == 0 || c.value < s.shortest) {
		s.shortest = c.value
	}
	s.proves[c.kind] = true
	s.unpadded = s.unpadded || cell[1] == ':'
	s.first[c.fields].see(line, cell)
	s.largest[c.fields] = max(s.largest[c.fields], c.value)
}

var durationName = regexp.MustCompile(`(?i)durat|dauer|elaps|finish|\blap|pace|split|length|chip|wait|spent`)

// settleClocks tells times of day from durations. Both are in hours, so a wrong
// guess changes no value.
func (c *reader) settleClocks() error {
	s, label := &c.clocks, c.label(c.index)
	short, long := s.first[2], s.first[3]
	if !s.proves[Duration] && (s.proves[TimeOfDay] ||
		!durationName.MatchString(c.columns[c.index].name) && (!s.unpadded || max(s.largest[2], s.largest[3]) >= 12)) {
		c.kind, c.unit = TimeOfDay, "hours"
		c.note("read %s as times of day, in hours from midnight", label)
		return nil
	}
	c.kind, c.unit = Duration, "hours"
	switch {
	case short.line == 0:
		c.note("read %s as durations, in hours", label)
	case long.line == 0:
		c.unit = ""
		c.note("read %s as durations: in hours if %s is hours and minutes, in minutes if it is minutes and seconds", label, quote(short.cell))
	case s.largest[2] < 60 && s.shortest >= 1 && s.shortest < 2: // as a stopwatch passes the hour
		c.minutes = true
		c.note("read %s as durations, in hours, taking %s for minutes and seconds", label, quote(short.cell))
	default:
		return c.fault(short.line, short.cell, "may be hours and minutes, or minutes and seconds; write it like "+quote(long.cell))
	}
	return nil
}

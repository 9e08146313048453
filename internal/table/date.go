package table

import (
	"strconv"
	"strings"
	"time"
)

type dateOrder uint8

const (
	anyOrder dateOrder = iota // not yet settled
	dayFirst
	monthFirst
	yearFirst // or with a named month: there is nothing to settle
)

// A date is a cell with the shape of a date, which may not be in the calendar.
type date struct {
	year, month, day int // as if the day came first, when order is anyOrder
	order            dateOrder
	shortYear        bool    // its century is unknown
	seconds          float64 // from midnight to the time in UTC
}

// scanDate accepts 2024-01-31, 2024-01, 31/01/2024, 1/31/2024 (with -, / or .),
// 31 Jan 2024, January 31, 2024 and 31JAN2024, each with an optional time.
func scanDate(s string) (d date, ok bool) {
	if colon := strings.IndexByte(s, ':'); colon >= 0 {
		start := strings.LastIndexAny(s[:colon], " T")
		if start < 0 {
			return d, false
		}
		if d.seconds, ok = scanClock(s[start+1:]); !ok {
			return d, false
		}
		s = strings.TrimRight(s[:start], " ,")
	}
	parts, gaps, n := dateParts(s)
	if n == 2 && len(parts[0]) == 4 && len(parts[1]) == 2 && gaps[0] == "-" {
		parts[2], gaps[1], n = "1", "-", 3
	}
	if n != 3 {
		return d, false
	}
	year, month, day := parts[2], parts[1], parts[0]
	switch {
	case !isDigit(parts[0][0]):
		month, day, d.order = parts[0], parts[1], yearFirst
	case len(parts[0]) == 4:
		year, day, d.order = parts[0], parts[2], yearFirst
	}
	if isDigit(month[0]) {
		if gap := strings.TrimSpace(gaps[0]); len(gap) != 1 || gap == "," || gap != strings.TrimSpace(gaps[1]) || len(month) > 2 {
			return d, false
		}
		d.month, _ = strconv.Atoi(month)
	} else if d.month, d.order = monthNumber(month), yearFirst; d.month == 0 {
		return d, false
	}
	if !allDigits(day) || len(day) > 2 || !allDigits(year) || len(year) != 2 && len(year) != 4 {
		return d, false
	}
	d.day, _ = strconv.Atoi(day)
	d.year, _ = strconv.Atoi(year)
	d.shortYear = len(year) == 2
	return d, true
}

// dateParts splits s into n runs of digits or of letters and the gaps after
// them. n is 0 if there are more than three, or anything else.
func dateParts(s string) (parts, gaps [3]string, n int) {
	for ; s != ""; n++ {
		end := leadingDigits(s)
		if end == 0 {
			for end < len(s) && 'a' <= s[end]|0x20 && s[end]|0x20 <= 'z' {
				end++
			}
		}
		if end == 0 || n == len(parts) {
			return parts, gaps, 0
		}
		rest := strings.TrimLeft(s[end:], "-/., ")
		parts[n], gaps[n], s = s[:end], s[end:len(s)-len(rest)], rest
	}
	if gaps[2] != "" && gaps[2] != "." {
		n = 0
	}
	return parts, gaps, n
}

// monthNumber returns the month whose English name starts with name, or 0.
func monthNumber(name string) int {
	for m := time.January; m <= time.December && len(name) >= 3; m++ {
		if full := m.String(); len(name) <= len(full) && strings.EqualFold(name, full[:len(name)]) {
			return int(m)
		}
	}
	return 0
}

// scanClock returns the seconds from midnight UTC to a time such as 14:05,
// 2:05:30 PM or 14:05:30.25+01:00.
func scanClock(s string) (seconds float64, ok bool) {
	end := len(s) - len(strings.TrimLeft(s, "0123456789:.,"))
	clock, suffix := s[:end], strings.ToUpper(strings.TrimSpace(s[end:]))
	layout := "15:04"
	if strings.Count(clock, ":") == 2 {
		layout = "15:04:05"
	}
	if strings.HasPrefix(suffix, "AM") || strings.HasPrefix(suffix, "PM") {
		layout, clock, suffix = "3"+layout[2:]+"PM", clock+suffix[:2], strings.TrimSpace(suffix[2:])
	}
	t, err := time.Parse(layout, clock)
	if err != nil {
		return 0, false
	}
	seconds = float64(3600*t.Hour()+60*t.Minute()+t.Second()) + float64(t.Nanosecond())/1e9
	if suffix == "" || suffix == "Z" || suffix == "UTC" || suffix == "GMT" {
		return seconds, true
	}
	for _, layout := range [3]string{"-07:00", "-0700", "-07"} {
		if zone, err := time.Parse(layout, suffix); err == nil {
			_, offset := zone.Zone()
			return seconds - float64(offset), true
		}
	}
	return 0, false
}

// provenOrder returns the only order in which d can be a date, or anyOrder.
func (d date) provenOrder() dateOrder {
	switch {
	case d.order == anyOrder && d.day > 12 && d.month <= 12:
		return dayFirst
	case d.order == anyOrder && d.month > 12 && d.day <= 12:
		return monthFirst
	}
	return anyOrder
}

// decimalYear returns the year plus the share of it that has passed, if d is in
// the calendar when read in the given order.
func (d date) decimalYear(order dateOrder) (float64, bool) {
	if d.order == anyOrder && order == monthFirst {
		d.day, d.month = d.month, d.day
	}
	t := time.Date(d.year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
	if d.shortYear || int(t.Month()) != d.month || t.Day() != d.day {
		return 0, false
	}
	t = t.Add(time.Duration(d.seconds * 1e9))
	start := time.Date(t.Year(), time.January, 1, 0, 0, 0, 0, time.UTC)
	return float64(t.Year()) + t.Sub(start).Seconds()/start.AddDate(1, 0, 0).Sub(start).Seconds(), true
}

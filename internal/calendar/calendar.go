// Package calendar writes decimal years as dates, for messages.
package calendar

import (
	"fmt"
	"math"
	"time"
)

const day = 1 / 365.25

// Date writes a year plus the share of it that has passed, in UTC, with the time
// of day if the tolerance in years calls for it.
func Date(year, tolerance float64) string {
	if !(year >= 0 && year < 10_000) {
		return fmt.Sprint(year)
	}
	start := time.Date(int(year), time.January, 1, 0, 0, 0, 0, time.UTC)
	length := start.AddDate(1, 0, 0).Sub(start)
	t := start.Add(time.Duration((year - math.Floor(year)) * float64(length))).Round(time.Millisecond)
	switch {
	case tolerance >= day/2 || t.Equal(t.Truncate(24*time.Hour)):
		return t.Round(24 * time.Hour).Format(time.DateOnly)
	case tolerance >= day/24/120 || t.Equal(t.Truncate(time.Minute)):
		return t.Round(time.Minute).Format("2006-01-02T15:04")
	}
	return t.Format("2006-01-02T15:04:05.999")
}

// Span writes a length of time, given in years, in a unit that suits it.
func Span(years float64) string {
	size, name := 1.0, "year"
	for _, unit := range []struct {
		size float64
		name string
	}{{day, "day"}, {day / 24, "hour"}, {day / 24 / 60, "minute"}, {day / 24 / 3600, "second"}} {
		if years < 0.99*size {
			size, name = unit.size, unit.name
		}
	}
	if count := years / size; math.Abs(count-1) > 0.01 {
		return fmt.Sprintf("%.3g %ss", count, name)
	}
	return "1 " + name
}

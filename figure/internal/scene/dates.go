package scene

import (
	"math"
	"time"
)

// Lengths in seconds; the last two are means.
const (
	minute = 60
	hour   = 60 * minute
	day    = 24 * hour
	month  = year / 12
	year   = 365.2425 * day
)

// dateSteps are the gaps between ticks, in seconds. assets/dates.js has the same.
var dateSteps = []float64{
	0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30,
	minute, 2 * minute, 5 * minute, 10 * minute, 15 * minute, 30 * minute, hour, 2 * hour, 3 * hour, 6 * hour, 12 * hour,
	day, 2 * day, 7 * day, 14 * day, month, 2 * month, 3 * month, 6 * month,
}

func newYear(y int) time.Time { return time.Date(y, time.January, 1, 0, 0, 0, 0, time.UTC) }

// timeOf turns a year plus the share of it that has passed into a time.
func timeOf(v float64) time.Time {
	y := int(math.Floor(v))
	length := newYear(y + 1).Sub(newYear(y))
	return newYear(y).Add(time.Duration((v - float64(y)) * float64(length))).Round(time.Millisecond)
}

func decimalYear(t time.Time) float64 {
	y := t.Year()
	return float64(y) + t.Sub(newYear(y)).Seconds()/newYear(y+1).Sub(newYear(y)).Seconds()
}

// dateTicks gives about n round times in [lo, hi], or nil if whole years will do.
func dateTicks(lo, hi float64, n int) []Tick {
	for _, step := range dateSteps {
		if (hi-lo)*year/float64(n) > 1.3*step {
			continue
		}
		var times []time.Time
		from, to := timeOf(lo), timeOf(hi)
		t := from.Truncate(time.Duration(step * 1e9)) // weeks start on Monday
		if step >= month {
			t = newYear(from.Year())
		}
		for ; !t.After(to); t = later(t, step) {
			if !t.Before(from) {
				times = append(times, t)
			}
		}
		return labelTimes(times, step)
	}
	return nil
}

func later(t time.Time, step float64) time.Time {
	if step >= month {
		return t.AddDate(0, int(math.Round(step/month)), 0)
	}
	return t.Add(time.Duration(step * 1e9))
}

// labelTimes writes what changes from tick to tick, and under it the rest
// wherever that changes.
func labelTimes(times []time.Time, step float64) []Tick {
	fine, coarse := "15:04:05.000", "2 Jan 2006"
	switch {
	case step >= month:
		fine, coarse = "Jan", "2006"
	case step >= day:
		fine, coarse = "2 Jan", "2006"
	case step >= minute:
		fine = "15:04"
	case step >= 1:
		fine = "15:04:05"
	case step >= 0.1:
		fine = "15:04:05.0"
	}
	ticks := make([]Tick, len(times))
	for i, t := range times {
		ticks[i] = Tick{decimalYear(t), t.Format(fine)}
		if i == 0 || t.Format(coarse) != times[i-1].Format(coarse) {
			ticks[i].Label += "\n" + t.Format(coarse)
		}
	}
	return ticks
}

// chosenDateTicks labels the caller's own ticks as finely as they need.
func chosenDateTicks(values []float64) []Tick {
	step, times := month, make([]time.Time, len(values))
	for i, v := range values {
		t := timeOf(Axis{}.coord(v))
		switch times[i] = t; {
		case t.Second() != 0:
			step = 1
		case t.Hour()+t.Minute() != 0:
			step = min(step, minute)
		case t.Day() != 1:
			step = min(step, day)
		}
	}
	return labelTimes(times, step)
}

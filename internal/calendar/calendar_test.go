package calendar

import "testing"

func TestDatesAndSpans(t *testing.T) {
	for _, c := range [][2]string{
		{Date(2024.5, 0), "2024-07-02"},
		{Date(1851+10.25/365, 0), "1851-01-11T06:00"},
		{Date(1851+10.25/365, 0.01), "1851-01-11"},
		{Date(2023+1.5/365/86400, 0), "2023-01-01T00:00:01.5"},
		{Date(-3, 0), "-3"},
		{Span(1.0 / 366), "1 day"},
		{Span(5.0 / 365.25 / 1440), "5 minutes"},
		{Span(10), "10 years"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %s, want %s", c[0], c[1])
		}
	}
}

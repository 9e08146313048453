package summary

import (
	"math"
	"testing"
)

func TestRound(t *testing.T) {
	for _, c := range []struct {
		v, unit float64
		want    string
	}{
		{0.66, 0.0019, "0.660"}, {-0.0002, 0.002, "0.000"}, {1900.12345, 0.0004, "1900.1235"}, {123456.7, 30, "123457"},
		{1.23456e-12, 2e-15, "1.235e-12"}, {1.23456e12, 2e9, "1.235e+12"}, {0, 1e-20, "0"},
		{0.123456, 0, "0.12346"}, {1, math.NaN(), "1"}, {math.NaN(), 1, "undefined"},
	} {
		if got := Round(c.v, c.unit); got != c.want {
			t.Errorf("Round(%v, %v) is %s, want %s", c.v, c.unit, got, c.want)
		}
	}
}

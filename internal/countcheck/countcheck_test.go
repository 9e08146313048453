package countcheck

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// dyadic returns the halves, quarters and so on of [0, 1], under a flat density.
func dyadic(data []float64) (regions []Region) {
	for scale := 1; scale <= 8; scale++ {
		level := slices.Repeat([]Region{{Mean: 1 / float64(int(1)<<scale), Scale: scale}}, 1<<scale)
		for _, y := range data {
			level[int(y*float64(len(level)))].Count++
		}
		regions = append(regions, level...)
	}
	return regions
}

func TestFalseAlarmsAndPower(t *testing.T) {
	const trials, n = 400, 1000
	rng := rand.New(rand.NewPCG(1, 0))
	var alarms, found int
	for range trials {
		data := make([]float64, n)
		for i := range data {
			data[i] = rng.Float64()
		}
		alarms += min(1, len(Misfits(n, dyadic(data))))
		for i := range 25 { // into the first of the finest regions, at index 254
			data[i] /= 256
		}
		if m := Misfits(n, dyadic(data)); len(m) > 0 && m[0].Index == 254 && m[0].Z > 0 {
			found++
		}
	}
	if alarms > 2*FalseAlarms*trials || found < 0.9*trials {
		t.Errorf("%d false alarms, and the spike found %d times, in %d", alarms, found, trials)
	}
}

func TestDoubtAndWeightsExcuseADiscrepancy(t *testing.T) {
	for r, want := range map[Region]int{
		{Count: 60, Mean: 0.02}:            1,
		{Count: 0, Mean: 0.02}:             1,
		{Count: 60, Mean: 0.02, SD: 0.02}:  0,
		{Count: 60, Mean: 0.02, Clump: 15}: 0,
	} {
		if got := Misfits(1000, []Region{r}); len(got) != want {
			t.Errorf("%+v: the misfits are %v", r, got)
		}
	}
}

func TestApart(t *testing.T) {
	got := Apart([]Misfit{{Index: 4}, {Index: 5}, {Index: 1}, {Index: 9}}, 2, func(i, j int) bool { return max(i-j, j-i) <= 1 })
	if !slices.Equal(got, []Misfit{{Index: 4}, {Index: 1}}) {
		t.Errorf("got %v", got)
	}
}

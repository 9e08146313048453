package figure

import (
	"math"
	"testing"

	"gonum.org/v1/plot/vg"
)

func laidOut(t *testing.T, p Plot) (*scene, plotArea) {
	t.Helper()
	s, err := newScene(p, nil)
	if err != nil {
		t.Fatal(err)
	}
	return s, s.area(s.drawHeader(blank(stillOf(s).size())))
}

func TestLabelsAvoidEachOther(t *testing.T) {
	s, a := laidOut(t, Plot{X: Axis{Min: -9, Max: 9}, Y: Axis{Min: -9, Max: 9}, Series: []Series{
		{Style: Labels, X: []float64{0, 0, 7}, Y: []float64{0, 0.1, 7}, Text: []string{"one", "two", "alone"}},
		{Style: Points, X: []float64{0.1, 0.2, 0.2}, Y: []float64{0, 0, 0.1}, Text: []string{"start", "end", "y"}},
	}})
	var boxes []vg.Rectangle
	shifts := a.placeLabels(s.layers)
	for k, l := range s.layers {
		for i, words := range l.Text {
			p, half := a.point(l, i).Add(shifts[k][i]), vg.Point{X: vg.Length(textWidth(words, labelSize)/2) * px, Y: 6 * px}
			box := vg.Rectangle{Min: p.Sub(half), Max: p.Add(half)}
			if covered(box, boxes) > 0 {
				t.Errorf("%q covers another label", words)
			}
			boxes = append(boxes, box)
		}
	}
	if shifts[0][2] != (vg.Point{}) {
		t.Error("a label with room has moved")
	}
}

func TestEqualEstimatesStandApart(t *testing.T) {
	same := Series{Style: LinePoints, Y: []float64{1, 1}, Lower: []float64{0, 0}, Upper: []float64{2, 2}}
	s, a := laidOut(t, Plot{Series: []Series{same, same}})
	if gap := (a.point(s.layers[1], 0).X - a.point(s.layers[0], 0).X) / px; gap < 7 || gap > 9 {
		t.Errorf("they are %g pixels apart", gap)
	}
}

func TestRanksFillTheirAxis(t *testing.T) {
	chains := make([][]float64, 2)
	for i := range 20_000 {
		chains[i%2] = append(chains[i%2], math.Sin(float64(i*i)))
	}
	s, _ := laidOut(t, Rank("x", chains))
	if _, y := s.extents(Axis{}, Axis{}); (y.hi-y.lo)/(s.y.hi-s.y.lo) < 0.6 {
		t.Errorf("densities from %g to %g are on an axis from %g to %g", y.lo, y.hi, s.y.lo, s.y.hi)
	}
}

func TestAFastDecayIsNoHairline(t *testing.T) {
	y := []float64{1}
	for i := range 150 {
		y = append(y, 0.004*math.Sin(float64(i*i)))
	}
	if whole, noise := (layer{Series: Series{Y: y}}), (layer{Series: Series{Y: y[1:]}}); whole.jagged() || !noise.jagged() {
		t.Errorf("the decay is jagged: %t; its noise alone: %t", whole.jagged(), noise.jagged())
	}
}

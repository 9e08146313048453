package scene

import (
	"math"
	"testing"

	"gonum.org/v1/plot/vg"
)

func laidOut(t *testing.T, axis Axis, layers ...Layer) (*Scene, Area) {
	t.Helper()
	s, err := New(Frame{Width: 640, Height: 400}, axis, axis, false, layers, nil)
	if err != nil {
		t.Fatal(err)
	}
	return s, s.OwnArea()
}

func TestLabelsAvoidEachOther(t *testing.T) {
	s, a := laidOut(t, Axis{Min: -9, Max: 9},
		Layer{Style: Labels, X: []float64{0, 0, 7}, Y: []float64{0, 0.1, 7}, Text: []string{"one", "two", "alone"}},
		Layer{Style: Points, X: []float64{0.1, 0.2, 0.2}, Y: []float64{0, 0, 0.1}, Text: []string{"start", "end", "y"}},
	)
	var boxes []vg.Rectangle
	shifts := a.PlaceLabels(s.Layers)
	for k, l := range s.Layers {
		for i, words := range l.Text {
			p, half := a.Point(l, i).Add(shifts[k][i]), vg.Point{X: vg.Length(TextWidth(words, LabelSize)/2) * Px, Y: 6 * Px}
			box := vg.Rectangle{Min: p.Sub(half), Max: p.Add(half)}
			if Covered(box, boxes) > 0 {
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
	same := Layer{Style: LinePoints, Y: []float64{1, 1}, Lower: []float64{0, 0}, Upper: []float64{2, 2}}
	s, a := laidOut(t, Axis{}, same, same)
	if gap := (a.Point(s.Layers[1], 0).X - a.Point(s.Layers[0], 0).X) / Px; gap < 7 || gap > 9 {
		t.Errorf("they are %g pixels apart", gap)
	}
}

func TestAFastDecayIsNoHairline(t *testing.T) {
	y := []float64{1}
	for i := range 150 {
		y = append(y, 0.004*math.Sin(float64(i*i)))
	}
	if whole, noise := (Layer{Y: y}), (Layer{Y: y[1:]}); whole.jagged() || !noise.jagged() {
		t.Errorf("the decay is jagged: %t; its noise alone: %t", whole.jagged(), noise.jagged())
	}
}

func TestMapContourIsTheCircleOfItsMass(t *testing.T) {
	var values [][]float64
	for j := range 101 {
		values = append(values, make([]float64, 101))
		for i := range 101 {
			values[j][i] = 7 * math.Exp(-float64((i-50)*(i-50)+(j-50)*(j-50))/200)
		}
	}
	r := Raster{Bounds: [4]float64{-5, 5, -5, 5}, Nodes: true}
	if err := r.Fill(values, nil, Axis{}, Contours{Mass: []float64{0.9}}); err != nil {
		t.Fatal(err)
	}
	length := 0.0
	r.March(r.Contours[0].Level, func(a, b [2]float64) { length += math.Hypot(a[0]-b[0], a[1]-b[1]) / 10 })
	if want := 2 * math.Pi * math.Sqrt(-2*math.Log(0.1)); math.Abs(length/want-1) > 0.01 {
		t.Errorf("the contour is %g long, not %g", length, want)
	}
}

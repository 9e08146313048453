package figure

import (
	"testing"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

func TestMapsInAGridShareARange(t *testing.T) {
	panels, _, err := Grid{Panels: []Panel{Map{Values: [][]float64{{1, 2}}}, &Map{Values: [][]float64{{3, 5}}}}}.prepare(false)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range panels {
		if bar := p.(*scene.Scene).Raster.Bar; bar.Lo != 1 || bar.Hi != 5 {
			t.Errorf("a bar runs from %g to %g", bar.Lo, bar.Hi)
		}
	}
}

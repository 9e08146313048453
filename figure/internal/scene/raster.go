package scene

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Raster is the checked values of a map, under the layers of a scene.
type Raster struct {
	Shading
	Lattice
	Bounds [4]float64
	Nodes  bool
}

// Fill checks the values and places them on the colour bar, whose range holds those of kin too.
func (r *Raster) Fill(values, kin [][]float64, bar Axis, contours Contours) error {
	switch b := r.Bounds; {
	case len(values) == 0 || len(values[0]) == 0:
		return errors.New("it has no Values")
	case r.Nodes && min(len(values), len(values[0])) < 2:
		return errors.New("with Nodes, it needs two rows and two columns of Values")
	case !(b[0] < b[1] && b[2] < b[3]) || !Finite(b[1]-b[0]+b[3]-b[2]):
		return fmt.Errorf("its Bounds, %v, are not a finite left, right, bottom and top, each pair rising", b)
	}
	r.Columns, r.Rows = len(values[0]), len(values)
	data := emptyExtent()
	for j, row := range values {
		if len(row) != r.Columns {
			return fmt.Errorf("row %d of its Values has %d, and the first has %d", j+1, len(row), r.Columns)
		}
		data.add(bar, true, row...)
	}
	if data.lo > data.hi {
		return errors.New("none of its Values is finite, and positive if the Bar is logarithmic")
	}
	for _, row := range kin {
		data.add(bar, true, row...)
	}
	switch reach := max(-data.lo, data.hi); {
	case r.Diverging && !bar.Log && data.lo >= -1e-9 && data.hi <= 1+1e-9:
		data.lo, data.hi = 0, 1
	case r.Diverging:
		data.lo, data.hi = -reach, reach
	case !bar.Log && data.lo > 0 && data.lo < 0.05*data.hi:
		data.lo = 0
	}
	if err := r.FitBar(bar, data); err != nil {
		return err
	}
	for _, v := range slices.Concat(values...) {
		level := r.Bar.Unit(r.Bar.coord(v))
		if bar.Log && v == 0 {
			level = 0 // below any range, and not undefined
		}
		r.Levels = append(r.Levels, level)
	}
	return r.AddContours(contours, func(v float64) float64 { return v }, func() []Patch { return r.patches(values) })
}

func (r *Raster) patches(values [][]float64) (patches []Patch) {
	weight := func(i, n int) float64 {
		if r.Nodes && (i == 0 || i == n-1) {
			return 0.5
		}
		return 1
	}
	for j, row := range values {
		for i, v := range row {
			patches = append(patches, Patch{v, weight(i, len(row)) * weight(j, len(values))})
		}
	}
	return patches
}

// Lattice is levels at the nodes of a regular grid, row by row from the bottom.
type Lattice struct {
	Columns, Rows int
	Levels        []float64
}

// Level is that of the nearest node, or a blend of the four around if all are defined.
func (g Lattice) Level(x, y float64, blend bool) float64 {
	if blend {
		i, j := min(max(int(x), 0), g.Columns-2), min(max(int(y), 0), g.Rows-2)
		v := g.Levels[j*g.Columns+i:]
		x, y := x-float64(i), y-float64(j)
		if level := Lerp(Lerp(v[0], v[1], x), Lerp(v[g.Columns], v[g.Columns+1], x), y); !math.IsNaN(level) {
			return level
		}
	}
	return g.Levels[min(max(int(y+0.5), 0), g.Rows-1)*g.Columns+min(max(int(x+0.5), 0), g.Columns-1)]
}

// March calls yield with each piece of a contour, in units of nodes.
func (g Lattice) March(level float64, yield func(from, to [2]float64)) {
	corners := [5][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}
	for j := range g.Rows - 1 {
		for i := range g.Columns - 1 {
			k := j*g.Columns + i
			v := [5]float64{g.Levels[k], g.Levels[k+1], g.Levels[k+g.Columns+1], g.Levels[k+g.Columns], g.Levels[k]}
			var cuts [4][2]float64
			n, mean := 0, (v[0]+v[1]+v[2]+v[3])/4
			for e := 0; e < 4 && Finite(mean); e++ {
				if (v[e] > level) != (v[e+1] > level) {
					t, a, b := (level-v[e])/(v[e+1]-v[e]), corners[e], corners[e+1]
					cuts[n] = [2]float64{float64(i+a[0]) + t*float64(b[0]-a[0]), float64(j+a[1]) + t*float64(b[1]-a[1])}
					n++
				}
			}
			if n == 4 && (mean > level) != (v[0] > level) { // a saddle, which cuts off the first corner
				cuts[1], cuts[3] = cuts[3], cuts[1]
			}
			for e := 0; e < n; e += 2 {
				yield(cuts[e], cuts[e+1])
			}
		}
	}
}

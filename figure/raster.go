package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// raster is the checked values of a Map, under the layers of a scene.
type raster struct {
	shading
	lattice
	bounds [4]float64
	nodes  bool
}

// locate gives the part of the area that the values cover, the first node, and the step to the next.
func (r *raster) locate(a plotArea) (seen draw.Canvas, first, step vg.Point) {
	low, high := a.at(r.bounds[0], r.bounds[2]), a.at(r.bounds[1], r.bounds[3])
	seen = a.Canvas
	seen.Min, seen.Max = vg.Point{X: max(low.X, a.Min.X), Y: max(low.Y, a.Min.Y)}, vg.Point{X: min(high.X, a.Max.X), Y: min(high.Y, a.Max.Y)}
	if r.nodes {
		return seen, low, vg.Point{X: (high.X - low.X) / vg.Length(r.columns-1), Y: (high.Y - low.Y) / vg.Length(r.rows-1)}
	}
	step = vg.Point{X: (high.X - low.X) / vg.Length(r.columns), Y: (high.Y - low.Y) / vg.Length(r.rows)}
	return seen, low.Add(step.Scale(0.5)), step
}

func (r *raster) draw(a plotArea) {
	if seen, first, step := r.locate(a); seen.Size().X > 0 && seen.Size().Y > 0 {
		r.paint(seen, seen.Rectangle, func(p vg.Point) color.NRGBA {
			return r.colour(r.level(float64((p.X-first.X)/step.X), float64((p.Y-first.Y)/step.Y), r.nodes))
		})
	}
	spare := max(0, 60*px-a.Size().Y) / 2
	r.drawBar(a.Canvas, a.Max.X, a.Min.Y-spare, a.Max.Y+spare)
}

func (r *raster) drawLines(a plotArea) {
	_, first, step := r.locate(a)
	r.drawContours(a.Canvas, r.lattice, func(p [2]float64) vg.Point {
		return first.Add(vg.Point{X: vg.Length(p[0]) * step.X, Y: vg.Length(p[1]) * step.Y})
	})
}

// level is that of the nearest node, or a blend of the four around if all are defined.
func (g lattice) level(x, y float64, blend bool) float64 {
	if blend {
		i, j := min(max(int(x), 0), g.columns-2), min(max(int(y), 0), g.rows-2)
		v := g.levels[j*g.columns+i:]
		x, y := x-float64(i), y-float64(j)
		if level := lerp(lerp(v[0], v[1], x), lerp(v[g.columns], v[g.columns+1], x), y); !math.IsNaN(level) {
			return level
		}
	}
	return g.levels[min(max(int(y+0.5), 0), g.rows-1)*g.columns+min(max(int(x+0.5), 0), g.columns-1)]
}

type liveMap struct {
	Shading *liveShading `json:"shading"`
	Columns int          `json:"columns"`
	Rows    int          `json:"rows"`
	Bounds  [4]float64   `json:"bounds"`
	Nodes   bool         `json:"nodes"`
}

// live guesses each level from the plane through three that came before.
func (r *raster) live() *liveMap {
	shading := r.shading.live(func(p *packer) {
		below, row := make([]int, r.columns+1), make([]int, r.columns+1)
		for levels := range slices.Chunk(r.levels, r.columns) {
			for i, level := range levels {
				row[i+1] = p.put(level, row[i]+below[i+1]-below[i])
			}
			below, row = row, below
		}
	})
	return &liveMap{shading, r.columns, r.rows, r.bounds, r.nodes}
}

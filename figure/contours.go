package figure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Contours chooses the contour lines of a [Map] or a [Globe]. The zero value has none.
type Contours struct {
	// Levels are values at which to draw a line.
	Levels []float64

	// Mass treats the values as a density, and outlines the smallest region that
	// holds each of these shares of it, such as 0.5 and 0.95.
	Mass []float64

	// Count asks for about so many lines at round values.
	Count int

	// Labels replaces the labels of Levels and then of Mass, which are their
	// values and percentages.
	Labels []string
}

type contour struct {
	Level float64 `json:"level"`
	Label string  `json:"label,omitempty"`
	Pale  bool    `json:"pale,omitempty"` // because the surface is dark there
}

func (c contour) pen() draw.LineStyle {
	if c.Pale {
		return draw.LineStyle{Color: rgba(0xffffff, 1), Width: 1.1 * px}
	}
	return draw.LineStyle{Color: rgba(0x2a3138, 1), Width: 1.1 * px}
}

// patch is a piece of a surface, with its density and its area.
type patch struct{ density, area float64 }

// thresholds gives, for each share, the density above which lies that share of the mass.
func thresholds(patches []patch, shares []float64) ([]float64, error) {
	patches = slices.DeleteFunc(patches, func(p patch) bool { return !finite(p.density) })
	slices.SortFunc(patches, func(a, b patch) int { return cmp.Compare(b.density, a.density) })
	if n := len(patches); n == 0 || patches[0].density <= 0 || patches[n-1].density < -1e-9*patches[0].density {
		return nil, errors.New("contours of Mass need values that are not negative, and not all zero")
	}
	above := make([]float64, len(patches)+1)
	for i, p := range patches {
		above[i+1] = above[i] + max(0, p.density/patches[0].density)*p.area
	}
	levels := make([]float64, len(shares))
	for k, share := range shares {
		if !(share > 0 && share < 1) {
			return nil, fmt.Errorf("a contour's Mass is %g, and must be between 0 and 1", share)
		}
		i, _ := slices.BinarySearch(above[1:], share*above[len(patches)])
		levels[k] = lerp(patches[i].density, patches[min(i+1, len(patches)-1)].density, 0.5)
	}
	return levels, nil
}

// addContours settles the lines. value takes one of Levels to the units of the bar.
func (s *shading) addContours(c Contours, value func(float64) float64, patches func() []patch) error {
	if n := len(c.Levels) + len(c.Mass); len(c.Labels) > 0 && len(c.Labels) != n {
		return fmt.Errorf("it has %d Labels for %d contours", len(c.Labels), n)
	}
	if c.Count < 0 || c.Count > 100 {
		return fmt.Errorf("its Count of contours, %d, is not between 0 and 100", c.Count)
	}
	var lines []tick
	for _, v := range c.Levels {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', 4, 64), 64)
		lines = append(lines, tick{s.bar.coord(value(v)), numberLabels([]float64{short})[0]})
	}
	if len(c.Mass) > 0 {
		levels, err := thresholds(patches(), c.Mass)
		if err != nil {
			return err
		}
		for i, v := range levels {
			lines = append(lines, tick{s.bar.coord(v), fmt.Sprintf("%.4g%%", 100*c.Mass[i])})
		}
	}
	for i, label := range c.Labels {
		lines[i].Label = label
	}
	if c.Count > 0 {
		round := scale{Axis: Axis{Log: s.bar.Log}, lo: s.bar.lo, hi: s.bar.hi}
		lines = append(lines, slices.DeleteFunc(round.candidateTicks(c.Count+1), func(t tick) bool { return t.Label == "" })...)
	}
	for _, t := range lines {
		if level := s.bar.unit(t.At); level > 0 && level < 1 {
			under := s.colour(level)
			s.contours = append(s.contours, contour{level, t.Label, 3*int(under.R)+6*int(under.G)+int(under.B) < 1150})
		}
	}
	return nil
}

// lattice is levels at the nodes of a regular grid, row by row from the bottom.
type lattice struct {
	columns, rows int
	levels        []float64
}

// march calls yield with each piece of a contour, in units of nodes.
func (g lattice) march(level float64, yield func(from, to [2]float64)) {
	corners := [5][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}}
	for j := range g.rows - 1 {
		for i := range g.columns - 1 {
			k := j*g.columns + i
			v := [5]float64{g.levels[k], g.levels[k+1], g.levels[k+g.columns+1], g.levels[k+g.columns], g.levels[k]}
			var cuts [4][2]float64
			n, mean := 0, (v[0]+v[1]+v[2]+v[3])/4
			for e := 0; e < 4 && finite(mean); e++ {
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

// drawContours labels each line at its furthest point in a direction of its
// own, clear of the edges and of other labels.
func (s *shading) drawContours(c draw.Canvas, g lattice, place func([2]float64) vg.Point) {
	style := textStyle(10.5, text.XCenter, text.YCenter)
	var taken []vg.Rectangle
	var labelled []contour
	for k, line := range s.contours {
		half := vg.Point{X: style.Width(line.Label)/2 + 2*px, Y: 6.5 * px}
		inside := draw.Crop(c, half.X+2*px, -half.X-2*px, half.Y+2*px, -half.Y-2*px)
		sin, cos := math.Sincos(1.2 - 0.9*float64(k))
		var path vg.Path
		var best vg.Rectangle
		score := math.Inf(-1)
		g.march(line.Level, func(from, to [2]float64) {
			for _, piece := range c.ClipLinesXY([]vg.Point{place(from), place(to)}) {
				path.Move(piece[0])
				path.Line(piece[len(piece)-1])
			}
			p := place(from)
			box := vg.Rectangle{Min: p.Sub(half), Max: p.Add(half)}
			if far := cos*float64(p.X) + sin*float64(p.Y); far > score && inside.Contains(p) && covered(box, taken) == 0 {
				best, score = box, far
			}
		})
		c.SetLineStyle(line.pen())
		c.Stroke(path)
		// A label would hide a line that is hardly longer than itself.
		if line.Label != "" && finite(score) && pathLength(path) > 7*half.X {
			taken, labelled = append(taken, best), append(labelled, line)
		}
	}
	for i, box := range taken {
		c.SetColor(s.colour(labelled[i].Level))
		c.Fill(box.Path())
		style.Color = labelled[i].pen().Color
		c.FillText(style, box.Min.Add(box.Size().Scale(0.5)).Add(vg.Point{Y: px}), labelled[i].Label)
	}
}

func distance(p, q vg.Point) vg.Length {
	return vg.Length(math.Hypot(float64(p.X-q.X), float64(p.Y-q.Y)))
}

func pathLength(pieces vg.Path) (sum vg.Length) {
	for i := 1; i < len(pieces); i += 2 {
		sum += distance(pieces[i-1].Pos, pieces[i].Pos)
	}
	return sum
}

// covered is the area of the box that lies under others.
func covered(box vg.Rectangle, others []vg.Rectangle) (area vg.Length) {
	for _, o := range others {
		area += max(0, min(box.Max.X, o.Max.X)-max(box.Min.X, o.Min.X)) * max(0, min(box.Max.Y, o.Max.Y)-max(box.Min.Y, o.Min.Y))
	}
	return area
}

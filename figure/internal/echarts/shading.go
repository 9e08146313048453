package echarts

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"math"
	"slices"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

type mapSpec struct {
	Shading *shadingSpec `json:"shading"`
	Columns int          `json:"columns"`
	Rows    int          `json:"rows"`
	Bounds  [4]float64   `json:"bounds"`
	Nodes   bool         `json:"nodes"`
}

// mapOf guesses each level from the plane through three that came before.
func mapOf(r *scene.Raster) *mapSpec {
	shading := shadingOf(&r.Shading, func(put func(float64, int) int) {
		below, row := make([]int, r.Columns+1), make([]int, r.Columns+1)
		for levels := range slices.Chunk(r.Levels, r.Columns) {
			for i, level := range levels {
				row[i+1] = put(level, row[i]+below[i+1]-below[i])
			}
			below, row = row, below
		}
	})
	return &mapSpec{shading, r.Columns, r.Rows, r.Bounds, r.Nodes}
}

// shadingSpec is read by assets/shading.js.
type shadingSpec struct {
	Label     string          `json:"label"`
	Min       float64         `json:"min"`
	Max       float64         `json:"max"`
	Log       bool            `json:"log,omitempty"`
	Named     bool            `json:"named,omitempty"`
	Ticks     []scene.Tick    `json:"ticks,omitempty"`
	Room      float64         `json:"room"`
	Ramp      []uint32        `json:"ramp"`
	Undefined uint32          `json:"undefined"`
	Contours  []scene.Contour `json:"contours,omitempty"`
	Steps     float64         `json:"steps"`
	Packed    []byte          `json:"packed"`
}

// packBudget is the size in bytes above which levels are kept more coarsely.
const packBudget = 30_000

// shadingOf packs the levels that fill puts.
func shadingOf(s *scene.Shading, fill func(put func(level float64, guess int) int)) *shadingSpec {
	live := &shadingSpec{
		Label: s.Bar.Label, Min: s.Bar.Lo, Max: s.Bar.Hi, Log: s.Bar.Log, Named: len(s.Bar.TickLabels) > 0, Ticks: axisOf(s.Bar).Ticks,
		Room: s.BarRoom(), Ramp: s.Ramp()[:], Undefined: scene.UndefinedSurface, Contours: s.Contours,
	}
	for _, live.Steps = range []float64{2000, 500, 120} {
		p := packer{steps: live.Steps}
		fill(p.put)
		var out bytes.Buffer
		w := zlib.NewWriter(&out)
		_, _ = w.Write(p.data) // a buffer cannot fail
		_ = w.Close()
		if live.Packed = out.Bytes(); len(live.Packed) <= packBudget {
			break
		}
	}
	return live
}

// A packer writes levels as whole numbers, steps·√level, so that the tails keep
// detail. It stores how far each is from a guess, which compresses well.
type packer struct {
	steps float64
	data  []byte
}

// put returns the whole number, for later guesses; that of a NaN is the guess.
func (p *packer) put(level float64, guess int) int {
	if math.IsNaN(level) {
		p.data = append(p.data, 0)
		return guess
	}
	code := int(math.Copysign(math.Round(min(p.steps*math.Sqrt(math.Abs(level)), 1e8)), level))
	miss := int64(code - guess)
	p.data = binary.AppendUvarint(p.data, uint64(miss<<1^miss>>63)+1)
	return code
}

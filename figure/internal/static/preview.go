package static

import (
	"bytes"
	"cmp"
	"image"
	"image/png"
	"maps"
	"slices"

	"github.com/spheremc/spheremc/figure/internal/scene"
)

// previewBudget is the size in bytes above which a sharp picture gives way to
// a plainer one, so that a notebook of many figures stays small.
const previewBudget = 24_000

// Preview is the PNG that stands in for a live chart.
func (s Picture) Preview() ([]byte, error) {
	var out bytes.Buffer
	encoder := png.Encoder{CompressionLevel: png.BestCompression}
	for _, attempt := range []struct{ dpi, edgeTolerance int }{{144, 36}, {96, 36}, {96, 60}} {
		if attempt.dpi > 96 && s.Width*s.Height > 1e6 {
			continue // it cannot fit the budget
		}
		out.Reset()
		if err := encoder.Encode(&out, quantise(rasterise(s, attempt.dpi), attempt.edgeTolerance)); err != nil {
			return nil, err
		}
		if out.Len() <= previewBudget {
			break
		}
	}
	return out.Bytes(), nil
}

// quantise keeps the colours that fill areas, and a few of those that only
// smooth edges: those further than edgeTolerance from any that is kept.
func quantise(src *image.RGBA, edgeTolerance int) *image.Paletted {
	pixels := len(src.Pix) / 4
	at := func(i int) uint32 {
		return uint32(src.Pix[4*i])<<16 | uint32(src.Pix[4*i+1])<<8 | uint32(src.Pix[4*i+2])
	}
	counts, flat := map[uint32]int{}, map[uint32]int{}
	for i := 0; i < pixels; {
		start, c := i, at(i)
		for i < pixels && at(i) == c {
			i++
		}
		counts[c] += i - start
		if i-start >= 8 { // as in a band of a colour bar
			flat[c] += i - start
		}
	}
	commonFirst := slices.SortedFunc(maps.Keys(counts), func(a, b uint32) int {
		return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b))
	})
	var kept []uint32
	index := make(map[uint32]uint8, len(counts))
	dst := image.NewPaletted(src.Rect, nil)
	for _, c := range commonFirst {
		tolerance := edgeTolerance
		if counts[c] > pixels/2000 || flat[c] >= 32 {
			tolerance = 5
		}
		i, squared := nearest(kept, c)
		if squared > tolerance*tolerance && len(kept) < 256 {
			i, kept = len(kept), append(kept, c)
			dst.Palette = append(dst.Palette, scene.RGBA(c, 1))
		}
		index[c] = uint8(i)
	}
	for i := range dst.Pix {
		if i > 0 && at(i) == at(i-1) {
			dst.Pix[i] = dst.Pix[i-1]
		} else {
			dst.Pix[i] = index[at(i)]
		}
	}
	return dst
}

func nearest(colours []uint32, c uint32) (index, squaredDistance int) {
	squaredDistance = 1 << 30
	for i, k := range colours {
		sum := 0
		for shift := 0; shift < 24; shift += 8 {
			d := int(uint8(k>>shift)) - int(uint8(c>>shift))
			sum += d * d
		}
		if sum < squaredDistance {
			index, squaredDistance = i, sum
		}
	}
	return index, squaredDistance
}

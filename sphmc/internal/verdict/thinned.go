package verdict

import "github.com/spheremc/spheremc/internal/binfile"

// Thinned holds series of equal length, which keep evenly spaced draws and
// never grow beyond a bound.
type Thinned struct {
	series [][]float64
	stride int // a power of two
}

const thinnedLength = 4096

// NewThinned returns n empty series.
func NewThinned(n int) Thinned {
	t := Thinned{series: make([][]float64, n), stride: 1}
	for i := range t.series {
		t.series[i] = make([]float64, 0, thinnedLength)
	}
	return t
}

// Due reports whether the draw with this index is one to add.
func (t *Thinned) Due(draw int) bool { return len(t.series) > 0 && draw&(t.stride-1) == 0 }

// Add appends value(i) to series i.
func (t *Thinned) Add(value func(i int) float64) {
	if len(t.series[0]) == thinnedLength {
		for i, s := range t.series {
			for j := range thinnedLength / 2 {
				s[j] = s[2*j]
			}
			t.series[i] = s[:thinnedLength/2]
		}
		t.stride *= 2
	}
	for i := range t.series {
		t.series[i] = append(t.series[i], value(i))
	}
}

// Transfer saves or loads the series.
func (t *Thinned) Transfer(f *binfile.Codec) {
	f.Int(&t.stride)
	for i := range t.series {
		f.Floats(&t.series[i])
	}
}

// Consistent reports whether loaded series suit a chain of so many draws.
func (t *Thinned) Consistent(draws int) bool {
	for _, series := range t.series {
		if t.stride < 1 || len(series) != (draws+t.stride-1)/t.stride {
			return false
		}
	}
	return true
}

//go:build noasm || !amd64

package simd

const haveWide = false

// Every use of these stands behind haveWide, so they only have to type-check.
var (
	narrowAsm func(dst []float32, x, w []float64) (unit float64)
	widenAsm  func(dst []float64, x []float32, unit float64, w []float64)
)

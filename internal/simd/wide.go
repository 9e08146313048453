//go:build !noasm && amd64

package simd

// haveWide stands before the kernels that exist for AVX2 but not for NEON.
const haveWide = true

//go:noescape
func narrowAsm(dst []float32, x, w []float64) (unit float64)

//go:noescape
func widenAsm(dst []float64, x []float32, unit float64, w []float64)

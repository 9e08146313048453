//go:build !noasm

package simd

const haveHalf = true

//go:noescape
func halfMulAsm(dst []float32, a []uint16, x []float32, widths []int32)

//go:noescape
func halfMulTransAsm(dst []float32, a []uint16, y []float32, firsts []int32)

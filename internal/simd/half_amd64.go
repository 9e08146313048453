//go:build !noasm

package simd

import "golang.org/x/sys/cpu"

// haveHalf is false where a virtual machine offers AVX2 but hides F16C.
var haveHalf = cpu.X86.HasF16C

func halfMulAsm(dst []float32, a []uint16, x []float32, widths []int32) {
	if active == avx512 {
		halfMulAVX512(dst, a, x, widths)
	} else {
		halfMulAVX2(dst, a, x, widths)
	}
}

func halfMulTransAsm(dst []float32, a []uint16, y []float32, firsts []int32) {
	if active == avx512 {
		halfMulTransAVX512(dst, a, y, firsts)
	} else {
		halfMulTransAVX2(dst, a, y, firsts)
	}
}

//go:noescape
func halfMulAVX2(dst []float32, a []uint16, x []float32, widths []int32)

//go:noescape
func halfMulAVX512(dst []float32, a []uint16, x []float32, widths []int32)

//go:noescape
func halfMulTransAVX2(dst []float32, a []uint16, y []float32, firsts []int32)

//go:noescape
func halfMulTransAVX512(dst []float32, a []uint16, y []float32, firsts []int32)

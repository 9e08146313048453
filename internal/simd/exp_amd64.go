//go:build !noasm

package simd

func expAsm(dst, x []float64) {
	if active == avx512 {
		expAVX512(dst, x)
	} else {
		expAVX2(dst, x)
	}
}

func logisticTailAsm(dst, x []float64) {
	if active == avx512 {
		logisticTailAVX512(dst, x)
	} else {
		logisticTailAVX2(dst, x)
	}
}

func normalHazardAsm(dst, x []float64) {
	if active == avx512 {
		normalHazardAVX512(dst, x)
	} else {
		normalHazardAVX2(dst, x)
	}
}

func logLogisticAsm(s *laneSums, x []float64) {
	if active == avx512 {
		logLogisticAVX512(s, x)
	} else {
		logLogisticAVX2(s, x)
	}
}

func logNormalCDFAsm(s *laneSums, x []float64) {
	if active == avx512 {
		logNormalCDFAVX512(s, x)
	} else {
		logNormalCDFAVX2(s, x)
	}
}

//go:noescape
func expAVX2(dst, x []float64)

//go:noescape
func expAVX512(dst, x []float64)

//go:noescape
func logisticTailAVX2(dst, x []float64)

//go:noescape
func logisticTailAVX512(dst, x []float64)

//go:noescape
func normalHazardAVX2(dst, x []float64)

//go:noescape
func normalHazardAVX512(dst, x []float64)

//go:noescape
func logLogisticAVX2(s *laneSums, x []float64)

//go:noescape
func logLogisticAVX512(s *laneSums, x []float64)

//go:noescape
func logNormalCDFAVX2(s *laneSums, x []float64)

//go:noescape
func logNormalCDFAVX512(s *laneSums, x []float64)

//go:build !noasm

package simd

//go:noescape
func expAsm(dst, x []float64)

//go:noescape
func logisticTailAsm(dst, x []float64)

//go:noescape
func normalHazardAsm(dst, x []float64)

//go:noescape
func logLogisticAsm(s *laneSums, x []float64)

//go:noescape
func logNormalCDFAsm(s *laneSums, x []float64)

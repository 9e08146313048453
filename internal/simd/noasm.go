//go:build noasm || !(amd64 || arm64)

package simd

const haveAsm, haveHalf = false, false

func available() []backend { return []backend{portable} }

// Every use of these stands behind haveAsm, so they only have to type-check.
var (
	dotAsm              func(x, y []float64) float64
	dotsAsm             func(x, y, w []float64) (plain, weighted float64)
	scaleAsm            func(dst []float64, a float64, x []float64)
	combineAsm          func(dst []float64, a float64, x []float64, b float64, y []float64)
	combine3Asm         func(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64)
	mulAsm, divAsm      func(dst []float64, a float64, x, y []float64)
	rotateAsm           func(x, y []float64, c, s float64)
	countNonNegativeAsm func(x []float64) int
	pairedProductAsm    func(x []float64) (fraction float64, exponent int64, ok bool)
	addMulAsm           func(dst, a, x []float64)
	mulTransAsm         func(dst, a, y []float64, stride int)
	stripAsm            func(s *strip, kernel backend)
	fillNormalsAsm      func(dst []float64, gen *laneGenerators) int
	spectrumAsm         func(z []quad, c []float64, weights []quad)
	firstPassAsm        func(dst, src, twiddles []quad)
	passAsm             func(dst, src []quad, twiddles []complex128, run int)
	unshuffleAsm        func(dst []float64, z []quad)
	sumAsm              func(x []float64) float64
	minAsm              func(x []float64) float64
	affineAsm           func(dst []float64, a float64, x []float64, b float64)
	firstWallAsm        func(least *[4]float64, at *[4]int, u, v []float64)
	narrowAsm           func(dst []float32, x, w []float64) (unit float64)
	widenAsm            func(dst []float64, x []float32, unit float64, w []float64)
	expAsm              func(dst, x []float64)
	logisticTailAsm     func(dst, x []float64)
	normalHazardAsm     func(dst, x []float64)
	logLogisticAsm      func(s *laneSums, x []float64)
	logNormalCDFAsm     func(s *laneSums, x []float64)
	halfMulAsm          func(dst []float32, a []uint16, x []float32, widths []int32)
	halfMulTransAsm     func(dst []float32, a []uint16, y []float32, firsts []int32)
)

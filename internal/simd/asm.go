//go:build !noasm && (amd64 || arm64)

package simd

const haveAsm = true

// The callers of these kernels have checked all lengths, and say what each does.

//go:noescape
func dotAsm(x, y []float64) float64

//go:noescape
func dotsAsm(x, y, w []float64) (plain, weighted float64)

//go:noescape
func scaleAsm(dst []float64, a float64, x []float64)

//go:noescape
func combineAsm(dst []float64, a float64, x []float64, b float64, y []float64)

//go:noescape
func combine3Asm(dst []float64, a float64, x []float64, b float64, y []float64, c float64, z []float64)

//go:noescape
func mulAsm(dst []float64, a float64, x, y []float64)

//go:noescape
func divAsm(dst []float64, a float64, x, y []float64)

//go:noescape
func rotateAsm(x, y []float64, c, s float64)

//go:noescape
func countNonNegativeAsm(x []float64) int

//go:noescape
func pairedProductAsm(x []float64) (fraction float64, exponent int64, ok bool)

//go:noescape
func addMulAsm(dst, a, x []float64)

//go:noescape
func mulTransAsm(dst, a, y []float64, stride int)

//go:noescape
func fillNormalsAsm(dst []float64, gen *laneGenerators) int

//go:noescape
func spectrumAsm(z []quad, c []float64, weights []quad)

//go:noescape
func firstPassAsm(dst, src, twiddles []quad)

//go:noescape
func passAsm(dst, src []quad, twiddles []complex128, run int)

//go:noescape
func unshuffleAsm(dst []float64, z []quad)

//go:noescape
func sumAsm(x []float64) float64

//go:noescape
func minAsm(x []float64) float64

//go:noescape
func affineAsm(dst []float64, a float64, x []float64, b float64)

//go:noescape
func firstWallAsm(least *[4]float64, at *[4]int, u, v []float64)

//go:noescape
func narrowAsm(dst []float32, x, w []float64) (unit float64)

//go:noescape
func widenAsm(dst []float64, x []float32, unit float64, w []float64)

//go:build noasm || !amd64

package simd

const haveNetworkAsm = false

// Every use of these stands behind haveNetworkAsm, so they only have to type-check.
var (
	factorAsm           func(c []Four, blocks []pivotBlock, updates []update)
	forwardAsm, backAsm func(c, x []Four, blocks []pivotBlock, rows []uint32)
)

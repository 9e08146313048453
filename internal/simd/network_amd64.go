//go:build !noasm

package simd

const haveNetworkAsm = true

//go:noescape
func factorAsm(c []Four, blocks []pivotBlock, updates []update)

//go:noescape
func forwardAsm(c, x []Four, blocks []pivotBlock, rows []uint32)

//go:noescape
func backAsm(c, x []Four, blocks []pivotBlock, rows []uint32)

// Package simd holds the vector kernels under the samplers. It knows no
// models.
//
// Each kernel has a pure Go twin, which runs under the noasm build tag and on
// processors without assembly. Backends agree up to rounding; on one backend a
// result depends on the values alone, never on their addresses. Only the
// constructors allocate, nothing starts a goroutine, and mismatched lengths
// panic.
package simd

import "unsafe"

// backend names a set of kernels. avx512 has its own batched and half
// products and exponentials, and borrows everything else from avx2.
type backend uint8

const (
	portable backend = iota
	neon
	avx2
	avx512
)

func (b backend) String() string {
	return [...]string{portable: "go", neon: "neon", avx2: "avx2", avx512: "avx512"}[b]
}

// active is fixed during initialisation. Kernels branch on it rather than call
// through function values, which would move their arguments to the heap.
var active backend

// Name reports the kernels in use: "go", "avx2", "avx512" or "neon".
func Name() string { return active.String() }

const errLength = "simd: lengths do not match"

// aligned returns n zeros that start on a cache line, for speed alone.
func aligned(n int) []float64 {
	const line = 8
	buf := make([]float64, n+line)
	skip := int(-uintptr(unsafe.Pointer(&buf[0])) / 8 % line)
	return buf[skip : skip+n : skip+n]
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

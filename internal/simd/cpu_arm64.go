//go:build !noasm

package simd

// available lists the backends, the fastest last. Go requires NEON on arm64.
func available() []backend { return []backend{portable, neon} }

func init() { active = neon }

func stripAsm(s *strip, _ backend) { stripNEON(s) }

//go:noescape
func stripNEON(s *strip)

//go:build !noasm

package simd

import "testing"

func TestStartUpCheckAcceptsEveryBackend(t *testing.T) {
	for _, b := range available() {
		if !agreesWithGo(b) || b == avx512 && !agreesWithAVX2() {
			t.Errorf("%v is refused", b)
		}
	}
}

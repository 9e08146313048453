package store

import (
	"os"
	"testing"

	"github.com/spheremc/spheremc/notebook/internal/identity"
	"github.com/spheremc/spheremc/sphmc"
)

// The fixture is of format version 1. Its functions are exact on any processor.
func TestStoredFitStillOpens(t *testing.T) {
	s := Store{Dir: t.TempDir()}
	prior, err := sphmc.NewDiagonalACG([]float64{1, 1, 1})
	if err == nil {
		err = os.CopyFS(s.Dir, os.DirFS("testdata"))
	}
	if err != nil {
		t.Fatal(err)
	}
	witness := func(threshold float64) *identity.Witness {
		above := func(x []float64) float64 {
			if x[1] > threshold {
				return 1
			}
			return 0
		}
		target := sphmc.Target{Prior: prior, Potential: func(x []float64) float64 { return -40 * x[0] }}
		return identity.Watch(target, sphmc.Settings{Observe: []sphmc.Observable{{Name: "f", Func: above}}})
	}
	fit, found := s.Find("", witness(0.1))
	if _, stale := s.Find("", witness(0.1+1e-12)); !found || stale {
		t.Fatalf("found is %t, and for a moved threshold %t", found, stale)
	}
	if res := fit.Result(); res == nil || res.Quantities[0].Mean != 0.35 || res.Chains[1].States[19][1] != 0.2189864013168048 {
		t.Errorf("the result is %v", res)
	}
}

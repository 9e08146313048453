package store

import (
	"os"
	"testing"
)

// The fixture is of format version 1.
func TestStoredFitStillOpens(t *testing.T) {
	s := Store{Dir: t.TempDir()}
	if err := os.CopyFS(s.Dir, os.DirFS("testdata")); err != nil {
		t.Fatal(err)
	}
	fit, found := s.Find("fc2a604beda1b58ea38ba71128820a0f")
	if !found {
		t.Fatal("the fit was not found")
	}
	if res := fit.Result(); res == nil || res.Quantities[0].Mean != 0.35 || res.Chains[1].States[19][1] != 0.2189864013168048 {
		t.Errorf("the result is %v", res)
	}
}

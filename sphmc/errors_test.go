package sphmc_test

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/internal/fitted"
	"github.com/spheremc/spheremc/sphmc"
)

func tilted(slope float64) sphmc.Target {
	return sphmc.Target{Prior: must(sphmc.NewDiagonalACG([]float64{1, 0.5, 0.25})), Potential: func(x []float64) float64 { return slope * x[0] }}
}

func TestErrorsHaveTypes(t *testing.T) {
	try := func(target sphmc.Target, s sphmc.Settings) error {
		_, err := sphmc.Sample(context.Background(), target, sphmc.Slice{}, s)
		return err
	}
	field := func(err error) string {
		if bad, ok := errors.AsType[*sphmc.SettingError](err); ok {
			return bad.Field
		}
		return ""
	}
	s := withCheckpoint(t, sphmc.Settings{Warmup: 10, Draws: 20})
	if err := try(tilted(1), s); err != nil {
		t.Fatal(err)
	}
	if err := try(tilted(2), s); !errors.Is(err, sphmc.ErrOtherRun) || field(err) != "" {
		t.Errorf("another model: %v", err)
	}
	other := s
	if other.KeepEvery = 2; !errors.Is(try(tilted(1), other), sphmc.ErrOtherRun) || field(try(tilted(1), other)) != "KeepEvery" {
		t.Errorf("another interval: %v", try(tilted(1), other))
	}
	if err := try(tilted(1), sphmc.Settings{Chains: -1}); field(err) != "Chains" || errors.Is(err, sphmc.ErrOtherRun) {
		t.Errorf("a bad setting: %v", err)
	}
	if err := try(tilted(1), sphmc.Settings{Checkpoint: t.TempDir()}); err == nil || errors.Is(err, sphmc.ErrOtherRun) || errors.Is(err, binfile.ErrDamaged) {
		t.Errorf("a failure to read: %v", err)
	}
	if err := try(tilted(1), sphmc.Settings{Checkpoint: filepath.Join(t.TempDir(), "absent", "run")}); !errors.Is(err, sphmc.ErrNotSaved) {
		t.Errorf("a failure to write: %v", err)
	}
	if err := errors.Join(os.Truncate(s.Checkpoint, 200), try(tilted(1), s)); !errors.Is(err, binfile.ErrDamaged) {
		t.Errorf("a truncated file: %v", err)
	}
}

func TestAFinishedCheckpointIsOnlyRead(t *testing.T) {
	for _, kernel := range []sphmc.Kernel{sphmc.Slice{}, sphmc.Auto{}} {
		s := withCheckpoint(t, sphmc.Settings{Draws: 200, Warmup: 400})
		sample(t, tilted(1), kernel, s)
		before := must(os.Stat(s.Checkpoint))
		if sample(t, tilted(1), kernel, s); !os.SameFile(before, must(os.Stat(s.Checkpoint))) {
			t.Errorf("%v wrote it again", kernel)
		}
		s.Draws++
		if sample(t, tilted(1), kernel, s); must(os.Stat(s.Checkpoint)).Size() <= before.Size() {
			t.Errorf("%v did not save the longer run", kernel)
		}
	}
}

func TestACheckpointHoldsItsModel(t *testing.T) {
	s := withCheckpoint(t, sphmc.Settings{Draws: 200, Warmup: 400, Evidence: true})
	plain, target := tilted(1), tilted(1)
	fitted.Attach(&target, fitted.Model{Saved: []byte("pilot"), Data: "rows", LogConstant: 3})
	res := sample(t, target, nil, s)
	if h := must(fitted.ReadHeader(s.Checkpoint)); !slices.Equal(h.Saved, []byte("pilot")) || !h.Explores {
		t.Errorf("the header is %+v", h)
	}
	if bare := sample(t, plain, nil, s); res.Data != "rows" || res.Evidence.LogZ != bare.Evidence.LogZ+3 {
		t.Errorf("data %q and log Z %v, where it is %v without the constant", res.Data, res.Evidence.LogZ, bare.Evidence.LogZ)
	}
}

func TestPointwisePassObeysCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	target, calls := tilted(1), 0
	target.Pointwise = func(x []float64) []float64 {
		if calls++; calls == 5 {
			cancel()
		}
		return []float64{-x[0]}
	}
	s := withCheckpoint(t, sphmc.Settings{Warmup: 10, Draws: 400, LogLikelihood: true})
	if res, err := sphmc.Sample(ctx, target, sphmc.Slice{}, s); res != nil || !errors.Is(err, context.Canceled) || calls != 5 {
		t.Fatalf("%d calls, and the error %v", calls, err)
	}
	if res := sample(t, target, sphmc.Slice{}, s); len(res.Chains[3].LogLikelihood) != 20 {
		t.Errorf("the resumed run has %d rows", len(res.Chains[3].LogLikelihood))
	}
}

package sphmc_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/spheremc/spheremc/sphmc"
	"github.com/spheremc/spheremc/sphmc/diag"
)

// sameDraws compares all that is random in two results, bit for bit.
func sameDraws(a, b *sphmc.Result) bool {
	strip := func(r *sphmc.Result) (chains []sphmc.Chain, draws [][][]float64) {
		for _, c := range r.Chains {
			if math.IsNaN(c.Step) {
				c.Step = 0
			}
			chains = append(chains, c)
		}
		for _, q := range r.Quantities {
			draws = append(draws, q.Draws)
		}
		return chains, draws
	}
	chainsA, drawsA := strip(a)
	chainsB, drawsB := strip(b)
	return reflect.DeepEqual(chainsA, chainsB) && reflect.DeepEqual(drawsA, drawsB) &&
		a.RMSJD == b.RMSJD && a.Reliable == b.Reliable && slices.Equal(a.Warnings, b.Warnings)
}

func TestStreamsDependOnSeedAndChainOnly(t *testing.T) {
	target := trials()[1].target
	for _, k := range allKernels(denseC) {
		s := sphmc.Settings{Warmup: 300, Draws: 200, Seed: 5, Workers: 1, KeepEvery: 7}
		one := sample(t, target, k, s)
		s.Workers = 3
		if !sameDraws(one, sample(t, target, k, s)) {
			t.Errorf("%v: the draws depend on the number of workers", k)
		}
		s.Seed++
		ends := map[float64]bool{}
		for _, chain := range append(one.Quantities[0].Draws, sample(t, target, k, s).Quantities[0].Draws...) {
			ends[chain[len(chain)-1]] = true
		}
		if len(ends) != 8 {
			t.Errorf("%v: two seeds gave %d different chains, want 8", k, len(ends))
		}
	}
}

func TestKeptStatesMatchTheRecord(t *testing.T) {
	for _, tr := range []trial{trials()[1], trials()[4]} {
		s := sphmc.Settings{Chains: 1, Warmup: 300, Draws: 1000, KeepEvery: 3}
		res := sample(t, tr.target, sphmc.PCN{Informed: true}, s)
		if n := len(res.States()); n != 333 {
			t.Fatalf("%d states were kept, want 333", n)
		}
		for i, x := range res.States() {
			if recorded := res.Quantities[1].Draws[0][3*i+2]; math.Abs(x[1]-recorded) > 1e-12 {
				t.Fatalf("%s: state %d has x₂ = %v, but the record has %v", tr.name, i, x[1], recorded)
			}
		}
	}
	res := sample(t, trials()[1].target, sphmc.Slice{}, sphmc.Settings{Chains: 1, Warmup: 1, Draws: 20_000, KeepEvery: 1})
	// The streamed figure has one more jump, of at most π.
	if stored := diag.RMSJD(res.States()); math.Abs(stored*stored-res.RMSJD*res.RMSJD) > math.Pi*math.Pi/20_000 {
		t.Errorf("the streamed RMSJD is %v, and that of the states %v", res.RMSJD, stored)
	}
}

func TestPerChainGivesPrivateInstances(t *testing.T) {
	var instances atomic.Int32
	target := sphmc.Target{Prior: circle, PerChain: func() (func([]float64) float64, func(_, _ []float64)) {
		instances.Add(1)
		work := make([]float64, 2) // the race detector sees any sharing
		return func(x []float64) float64 { copy(work, x); return work[0] }, nil
	}}
	private := sample(t, target, nil, short)
	shared := sample(t, sphmc.Target{Prior: circle, Potential: func(x []float64) float64 { return x[0] }}, nil, short)
	if instances.Load() < 4 || !sameDraws(private, shared) {
		t.Errorf("%d instances for 4 chains; same draws: %v", instances.Load(), sameDraws(private, shared))
	}
}

func TestProgressAndCancellation(t *testing.T) {
	s, last := short, 0
	s.Progress = func(done, total int) {
		if done < last || total != 4*5500 {
			t.Errorf("progress %d of %d after %d", done, total, last)
		}
		last = done
	}
	if sample(t, sphmc.Target{Prior: circle}, nil, s); last != 4*5500 {
		t.Errorf("progress ended at %d", last)
	}

	ctx, cancel := context.WithCancel(t.Context())
	endless := sphmc.Settings{Warmup: 1 << 39, Progress: func(_, _ int) { cancel() }}
	if _, err := sphmc.Sample(ctx, sphmc.Target{Prior: circle}, nil, endless); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want a cancellation", err)
	}
}

func TestNoStepBeginsAfterCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	const last = 1000
	evaluations := 0
	target := sphmc.Target{Prior: circle, Potential: func([]float64) float64 {
		if evaluations++; evaluations == last {
			cancel()
		}
		return 0
	}}
	_, err := sphmc.Sample(ctx, target, sphmc.PCN{}, sphmc.Settings{Workers: 1}) // one evaluation a step
	if !errors.Is(err, context.Canceled) || evaluations != last {
		t.Errorf("cancelled in evaluation %d, it stopped after %d with %v", last, evaluations, err)
	}
}

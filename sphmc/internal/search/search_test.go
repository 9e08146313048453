package search

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc/internal/space"
	"github.com/spheremc/spheremc/sphmc/internal/toy"
	"github.com/spheremc/spheremc/sphmc/internal/walk"
)

// probed returns a scout that has probed f, under N(0, I) on x and on the parameters.
func probed(d, parameters int, f space.Function) *Scout {
	l := &Landscape{Target: toy.Target(d, parameters), Differentiable: f.Gradient != nil, Plain: walk.Kernel{Step: toy.Slice}, Seed: 1}
	l.Draw = func(rng *rand.Rand) (x []float64) {
		for range l.Dim() {
			x = append(x, rng.NormFloat64())
		}
		return x
	}
	s := l.NewScout(l.NewPotential(f, space.Function{}))
	s.Reseed(0, 0)
	s.Probe(nil, nil)
	s.land.Prepare()
	return s
}

// searched returns the peaks that one task finds, its descents and its evaluations.
func searched(s *Scout, effort Effort) (peaks []Peak, descents, evaluations int) {
	tasks := s.land.NewTasks([]*space.Potential{s.Phi}, nil, effort, 1)
	for tasks[0].Progress() < 1 {
		tasks[0].Step()
	}
	peaks, descents = s.Pool(tasks)
	return peaks, descents, tasks[0].Evaluations()
}

func TestProbeFindsSymmetriesWhateverTheConstant(t *testing.T) {
	square := func(v float64) float64 { return v * v }
	for name, c := range map[string]struct {
		phi  func(x []float64) float64
		want walk.Symmetry
	}{
		"none":    {func(x []float64) float64 { return square(x[0]-1) + 2*x[1] + 3*x[2] + 4*x[3] }, walk.Symmetry{}},
		"nearly":  {func(x []float64) float64 { return square(x[0]+2*x[1]+3*x[2]+4*x[3]) + 0.1*x[0] }, walk.Symmetry{}},
		"whole":   {func(x []float64) float64 { return square(x[0] + 2*x[1] + 3*x[2] + 4*x[3]) }, walk.Symmetry{Whole: true}},
		"an axis": {func(x []float64) float64 { return x[0] + square(x[1]) + 2*x[2] + 3*x[3] }, walk.Symmetry{Axes: []int{1}}},
		"blocks": {
			func(x []float64) float64 { return math.Sin(x[0]+2*x[2]+1) + math.Sin(x[1]+2*x[3]+1) },
			walk.Symmetry{Blocks: [][]int{{0, 2}, {1, 3}}},
		},
	} {
		for _, constant := range []float64{0, 1e6, -1e11} {
			s := probed(4, 0, space.Function{Value: func(x []float64) float64 { return c.phi(x) + constant }})
			if got := s.land.Symmetry; !reflect.DeepEqual(got, c.want) || !s.land.Smooth {
				t.Errorf("%s, plus %g: got %+v, and smooth is %v", name, constant, got, s.land.Smooth)
			}
		}
	}
}

func TestProbeTellsStepsFromSlopes(t *testing.T) {
	for name, c := range map[string]struct {
		phi    func(x []float64) float64
		smooth bool
	}{
		"steep":            {func(x []float64) float64 { return 1e6 * (x[0] - x[1]) * (x[0] - x[1]) }, true},
		"a kink":           {func(x []float64) float64 { return 100 * math.Abs(x[0]-x[1]) }, true},
		"a pole":           {func(x []float64) float64 { return -5*math.Log(math.Abs(x[0])) + x[1] }, true},
		"stairs":           {func(x []float64) float64 { return math.Floor(5 * x[0]) }, false},
		"stairs on a bowl": {func(x []float64) float64 { return math.Floor(20*x[0]) + 30*x[1]*x[1] }, false},
	} {
		if s := probed(2, 0, space.Function{Value: c.phi}); s.land.Smooth != c.smooth {
			t.Errorf("%s: smooth is %v", name, s.land.Smooth)
		}
	}
}

func TestSearchListsEachPeakOnce(t *testing.T) {
	// The last two are so close that from afar they look like one.
	bumps := []toy.Bump{{Mass: 4, SD: 0.03, Centre: []float64{-1, 0.5, -0.3}}, {Mass: 2, SD: 0.03, Centre: []float64{1, 0.1, 0.2}}, {Mass: 1, SD: 0.03, Centre: []float64{1.2, 0.1, 0.3}}}
	blind := toy.Bumps(bumps...)
	blind.Gradient = nil
	for _, f := range []space.Function{toy.Bumps(bumps...), blind} {
		peaks, descents, _ := searched(probed(3, 0, f), Effort{Descents: 200})
		if len(peaks) != len(bumps) || descents != 200 {
			t.Fatalf("%d descents found %v", descents, peaks)
		}
		for i, p := range peaks {
			if descents -= p.Hits; floats.Distance(p.Z, bumps[i].Centre, 2) > bumps[i].SD {
				t.Errorf("peak %d is %v", i+1, p)
			}
		}
		if descents != 0 {
			t.Errorf("%d descents are at no peak", descents)
		}
	}
}

func TestMirrorImagesAreOnePeak(t *testing.T) {
	f := toy.Bumps(toy.Bump{Mass: 1, SD: 0.1, Centre: []float64{1, -0.5}}, toy.Bump{Mass: 1, SD: 0.1, Centre: []float64{-0.5, 1}})
	s := probed(2, 0, f)
	peaks, _, _ := searched(s, Effort{Descents: 50})
	if len(peaks) != 1 || len(s.FoldAt(peaks[0].Z).Blocks) != 2 {
		t.Errorf("got %v under %+v", peaks, s.land.Symmetry)
	}
}

// The first bump outweighs the second wherever the probe looks, and is even in x₂.
func TestADescentRefutesAFalseSymmetry(t *testing.T) {
	s := probed(2, 0, toy.Bumps(toy.Bump{Mass: 1, SD: 1, Centre: []float64{0.5, 0}}, toy.Bump{Mass: 1, SD: 0.01, Centre: []float64{2, 2}}))
	task := s.land.NewTasks([]*space.Potential{s.Phi}, [][]float64{{2, 2.01}}, Effort{Share: 1}, 1)[0]
	if task.Step(); s.land.Symmetry.Trivial() || len(task.Witness()) == 0 {
		t.Fatalf("the symmetry is %+v, and the witness %v", s.land.Symmetry, task.Witness())
	}
	if s.Probe([][]float64{task.Witness()}, nil); !s.land.Symmetry.Trivial() {
		t.Errorf("the symmetry is still %+v", s.land.Symmetry)
	}
}

func TestScanFindsAPeakFarOutInAParameter(t *testing.T) {
	f := toy.Bumps(toy.Bump{Mass: 1, SD: 0.8, Centre: []float64{0.3, 0}}, toy.Bump{Mass: 1, SD: 0.5, Centre: []float64{1, -20}})
	peaks, _, _ := searched(probed(1, 1, f), Effort{Share: 1})
	if !slices.ContainsFunc(peaks, func(p Peak) bool { return math.Abs(p.Z[0]+20) < 0.5 }) || len(peaks) != 2 {
		t.Errorf("got %v", peaks)
	}
}

// Its curvatures run from 10 to 10⁴, which takes a first descent some dozens of steps.
func bowl() space.Function {
	curvatures := floats.LogSpan(make([]float64, 30), 10, 1e4)
	return space.Function{
		Value: func(x []float64) (phi float64) {
			for i, c := range curvatures {
				phi += c * (x[i] - 0.5) * (x[i] - 0.5) / 2
			}
			return phi
		},
		Gradient: func(grad, x []float64) {
			for i, c := range curvatures {
				grad[i] = c * (x[i] - 0.5)
			}
		},
	}
}

func TestDescentsToALonePeakGetCheap(t *testing.T) {
	_, _, first := searched(probed(30, 0, bowl()), Effort{Descents: 2})
	peaks, n, all := searched(probed(30, 0, bowl()), Effort{Share: 1})
	if len(peaks) != 1 || n != defaultDescents || all/n > first/2/3 {
		t.Errorf("the first descents took %d evaluations each, and %d of them %d, to %d peaks", first/2, n, all/n, len(peaks))
	}
}

// Rosenbrock's valley takes a descent more than the usual iterations.
func TestADescentFollowsACurvedValleyToItsEnd(t *testing.T) {
	s := probed(2, 0, space.Function{
		Value: func(x []float64) float64 { return 1e5*(x[1]-x[0]*x[0])*(x[1]-x[0]*x[0]) + 1e4*(1-x[0])*(1-x[0]) },
		Gradient: func(grad, x []float64) {
			grad[1] = 2e5 * (x[1] - x[0]*x[0])
			grad[0] = -2*x[0]*grad[1] - 2e4*(1-x[0])
		},
	})
	s.Phi.Evals = 0
	if p, _ := s.DescendFrom([]float64{-6, 36}); math.Abs(p.Z[0]-1) > 0.1 || s.Phi.Evals < 2*usualIterations {
		t.Errorf("it ended at %v after %d evaluations", p, s.Phi.Evals)
	}
}

func TestAConvexPotentialGetsFewDescentsUnlessAsked(t *testing.T) {
	for effort, want := range map[Effort]int{{Share: 1}: fewestDescents, {Descents: 100}: 100} {
		s := probed(30, 0, bowl())
		s.land.Convex = true
		if _, n, _ := searched(s, effort); n != want {
			t.Errorf("%+v gave %d descents, want %d", effort, n, want)
		}
	}
}

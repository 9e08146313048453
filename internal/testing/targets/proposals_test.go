package targets

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc"
)

// proposal returns a law for importance sampling of the case.
func proposal(c Case, rng *rand.Rand) law {
	d := c.Target.Prior.Dim()
	_, ambient := c.Target.Prior.(*sphmc.Gaussian)
	switch family, _, _ := strings.Cut(c.Name, "-"); {
	case family == "curve":
		return newTubes(newCurve(d))
	case family == "bingham":
		var a mat.SymDense
		a.SymOuterK(1, c.Target.Map.T())
		return must(sphmc.NewBingham(&a))
	case c.Name == "dirichlet-10":
		return signedRoots(dirichletWalls)
	case c.Name == "dirichlet-poles-4":
		return signedRoots(dirichletPoles)
	case family == "phase" || family == "sine":
		return laplaceAtPeaks(c, rng)
	case family == "ring" || family == "ridge":
		return fitShells(c, [][]float64{mat.Row(nil, 0, c.Target.Map)}, rng)
	case c.Name == "lognormal-s3": // wide enough to cover the tail that holds the mean
		return normal(scaled(2, decaying(d)))
	case ambient && c.Peaks != nil:
		return ambientLaplace(c)
	case family == "heavy" || c.Peaks == nil:
		return priorOf(c)
	}
	return fitShells(c, c.Peaks, rng)
}

// A blend is an equal mixture.
type blend []law

func (b blend) Rand(rng *rand.Rand) []float64 { return b[rng.IntN(len(b))].Rand(rng) }

func (b blend) LogDensity(x []float64) float64 {
	logs := make([]float64, len(b))
	for k, q := range b {
		logs[k] = q.LogDensity(x)
	}
	return floats.LogSumExp(logs) - math.Log(float64(len(b)))
}

const shellBins = 128

// shells is isotropic about its centre, with a histogram as the law of the angle.
type shells struct {
	centre           []float64
	mass, cumulative []float64
	logNorm          float64
}

func shellsAbout(centres [][]float64, mass []float64) (b blend) {
	mass = scaled(1/floats.Sum(mass), mass)
	for _, centre := range centres {
		b = append(b, shells{centre, mass, floats.CumSum(make([]float64, shellBins), mass), math.Log(shellBins/math.Pi) - logArea(len(centre)-1)})
	}
	return b
}

func shellOf(cos float64) int {
	return min(int(math.Acos(max(-1, min(1, cos)))/math.Pi*shellBins), shellBins-1)
}

func (s shells) Rand(rng *rand.Rand) []float64 {
	bin, _ := slices.BinarySearch(s.cumulative[:shellBins-1], rng.Float64())
	sin, cos := math.Sincos((float64(bin) + rng.Float64()) * math.Pi / shellBins)
	x := perpendicular(len(s.centre), rng, s.centre)
	simd.Combine(x, sin, x, cos, s.centre)
	return x
}

func (s shells) LogDensity(x []float64) float64 {
	cos := floats.Dot(x, s.centre)
	return s.logNorm + math.Log(s.mass[shellOf(cos)]) - float64(len(x)-2)/2*math.Log(max(1-cos*cos, 1e-16))
}

// fitShells learns the angle to the nearest centre from a pilot run, and leaves
// a fifth of the mass spread over all angles.
func fitShells(c Case, centres [][]float64, rng *rand.Rand) law {
	mass := slices.Repeat([]float64{0.25 / shellBins}, shellBins)
	pilot, e, prior := shellsAbout(centres, mass), newEvaluator(c.Target), priorOf(c)
	bins, logWeights := make([]int, 3000), make([]float64, 3000)
	for i := range bins {
		x, cos := pilot.Rand(rng), -1.0
		for _, centre := range centres {
			cos = max(cos, floats.Dot(x, centre))
		}
		bins[i], logWeights[i] = shellOf(cos), prior.LogDensity(x)-e.phi(x)-pilot.LogDensity(x)
	}
	total := floats.LogSumExp(logWeights)
	for i, bin := range bins {
		mass[bin] += math.Exp(logWeights[i] - total)
	}
	return shellsAbout(centres, mass)
}

// signedRoots is the law of x when x² is Dirichlet and the signs are random.
type signedRoots []float64

func (alpha signedRoots) Rand(rng *rand.Rand) []float64 {
	x := make([]float64, len(alpha))
	for i, a := range alpha { // Gamma(a) = Gamma(a+1)·U^(1/a)
		gamma := distuv.Gamma{Alpha: a + 1, Beta: 1, Src: rng}.Rand() * math.Exp(-rng.ExpFloat64()/a)
		x[i] = math.Copysign(math.Sqrt(gamma), rng.NormFloat64())
	}
	return normalise(x)
}

// LogDensity has the Jacobian 2ᵈ⁻¹Π|xᵢ|, shared among 2ᵈ orthants.
func (alpha signedRoots) LogDensity(x []float64) float64 {
	sum := logGamma(floats.Sum(alpha)) + simd.SumLogAbs(x) - math.Ln2
	for i, a := range alpha {
		sum += (a-1)*math.Log(x[i]*x[i]) - logGamma(a)
	}
	return sum
}

// student is a t law of 40 degrees of freedom, with the given centre and the
// Hessian of f there as its precision.
type student struct {
	centre       []float64
	root, unroot *simd.Matrix // U and U⁻¹, where the Hessian is UᵀU
	logNorm      float64
}

const studentDF = 40

func newStudent(f func([]float64) float64, centre []float64) student {
	var hessian mat.SymDense
	fd.Hessian(&hessian, f, centre, &fd.Settings{Formula: fd.Central, Step: 1e-4})
	var chol mat.Cholesky
	if !chol.Factorize(&hessian) {
		panic("the centre is not at a mode")
	}
	root, n := mat.DenseCopyOf(chol.RawU()), len(centre)
	var unroot mat.Dense
	if err := unroot.Inverse(root); err != nil {
		panic(err)
	}
	half := float64(n) / 2
	return student{
		centre, simd.NewMatrix(n, n, root.RawMatrix().Data), simd.NewMatrix(n, n, unroot.RawMatrix().Data),
		logGamma(studentDF/2+half) - logGamma(studentDF/2) - half*math.Log(studentDF*math.Pi) + chol.LogDet()/2,
	}
}

func (s student) Rand(rng *rand.Rand) []float64 {
	x := make([]float64, len(s.centre))
	s.unroot.MulVec(x, normals(len(x), rng))
	return floats.AddScaledTo(x, s.centre, math.Sqrt(studentDF/distuv.ChiSquared{K: studentDF, Src: rng}.Rand()), x)
}

func (s student) LogDensity(x []float64) float64 {
	z := make([]float64, len(x))
	s.root.MulVec(z, floats.SubTo(make([]float64, len(x)), x, s.centre))
	return s.logNorm - float64(studentDF+len(x))/2*math.Log1p(floats.Dot(z, z)/studentDF)
}

// gnomonic is the central projection of a law on the plane tangent at basis[0].
type gnomonic struct {
	basis [][]float64
	plane law
}

func (g gnomonic) point(v []float64) []float64 {
	x := slices.Clone(g.basis[0])
	for i, e := range g.basis[1:] {
		floats.AddScaled(x, v[i], e)
	}
	return normalise(x)
}

func (g gnomonic) Rand(rng *rand.Rand) []float64 { return g.point(g.plane.Rand(rng)) }

func (g gnomonic) LogDensity(x []float64) float64 {
	cos := floats.Dot(x, g.basis[0])
	if cos <= 0 {
		return math.Inf(-1)
	}
	v := make([]float64, len(x)-1)
	for i, e := range g.basis[1:] {
		v[i] = floats.Dot(x, e) / cos
	}
	return g.plane.LogDensity(v) - float64(len(x))*math.Log(cos)
}

// laplaceAtPeaks blends a Laplace approximation, with t tails, at each peak.
func laplaceAtPeaks(c Case, rng *rand.Rand) law {
	var b blend
	e := newEvaluator(c.Target)
	for _, x := range c.Peaks {
		g := gnomonic{basis: frame(len(x), rng, e.descend(x))}
		g.plane = newStudent(func(v []float64) float64 { return e.phi(g.point(v)) }, make([]float64, len(x)-1))
		b = append(b, g)
	}
	return b
}

// ambientLaplace is its counterpart under a Gaussian prior.
func ambientLaplace(c Case) law {
	var b blend
	e, prior := newEvaluator(c.Target), priorOf(c)
	for _, x := range c.Peaks {
		b = append(b, newStudent(func(x []float64) float64 { return e.phi(x) - prior.LogDensity(x) }, x))
	}
	return b
}

package adapt

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc/internal/dense"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

const (
	// A coordinate is fitted if the mean square of the force on it is above
	// this, which is about the share by which the data shrink its variance.
	informativeForce = 0.07
	// HMC drops the force on trailing coordinates as long as the mean square of
	// all that it drops stays below this.
	negligibleForce = 0.1

	fewestFitted = 8 // coordinates, which cost next to nothing
)

// A Fit is N(Mean, TTᵀ) on the leading coordinates of z, and the prior on the rest.
type Fit struct {
	Mean, T []float64     // T is lower triangular, by rows
	LowRank dense.LowRank // or T has this form, and the field T is empty
	Forced  int           // the number of leading coordinates that feel HMC's force
	Dropped float64       // the mean square of the rest of the force; zero stands for the usual bound
}

// Prior returns the fit that has learnt nothing, in d dimensions.
func Prior(d int) Fit { return Fit{Forced: d} }

// Transfer saves or loads the fit, but for Dropped and LowRank.
func (g *Fit) Transfer(f *binfile.Codec) {
	f.Floats(&g.Mean, &g.T)
	f.Int(&g.Forced)
}

// Factor returns T in full.
func (g *Fit) Factor() dense.Square {
	if len(g.LowRank.Scale) > 0 {
		return g.LowRank.Square()
	}
	return dense.Square{N: len(g.Mean), Data: g.T}
}

// Inverse returns T⁻¹, by rows.
func (g *Fit) Inverse() []float64 {
	k := len(g.Mean)
	inverse := make([]float64, k*k)
	if k > 0 {
		// The error only warns of a poor condition, which substitution tolerates.
		_ = mat.NewTriDense(k, mat.Lower, inverse).InverseTri(mat.NewTriDense(k, mat.Lower, g.T))
	}
	return inverse
}

// AcceptanceCeiling is the acceptance rate of HMC with an infinitely short step,
// on trajectories of the given duration in d dimensions. It is below 1 if part
// of the force is dropped, which no step size can make up for.
func (g *Fit) AcceptanceCeiling(d int, duration float64) float64 {
	if g.Forced == d {
		return 1
	}
	// The energy error is then normal, with variance v and mean v/2.
	v := 2 * (1 - math.Cos(duration)) * cmp.Or(g.Dropped, negligibleForce)
	return math.Erfc(math.Sqrt(v / 8))
}

// forces are Σ(∂Φ/∂zᵢ)² over some states, for every coordinate; or for none, without gradients.
type forces struct {
	count int
	force []float64
}

func (w forces) informed(k int) int {
	for len(w.force) > 0 && k > fewestFitted && w.force[k-1] < informativeForce*float64(w.count) {
		k--
	}
	return k
}

// NextSize chooses how many coordinates, up to k, a next window of n states gathers.
func (w *Window) NextSize(k, n int) int {
	if len(w.force) == 0 {
		return k
	}
	return min(w.informed(k), max(fewestFitted, n))
}

// coordinatesToForce chooses how many leading coordinates feel HMC's force, if k are
// fitted. Dropping any costs acceptance, so it must at least halve the work.
func (w forces) coordinatesToForce(k, d int, negligible float64) int {
	m := len(w.force)
	for dropped := 0.0; m > k; m-- {
		if dropped += w.force[m-1]; dropped > negligible*float64(w.count) {
			break
		}
	}
	if m == 0 || 2*m > d {
		return d
	}
	return m
}

// Fit returns the Gaussian fitted to the window in d dimensions, unless the
// window is too poor for that. The old fit makes up for what the window lacks.
func (w *Window) Fit(old Fit, d int) (fit Fit, ok bool) {
	k := w.size()
	if w.count < 10 {
		return old, false
	}
	method := w.fitMoments
	if len(w.force) > 0 {
		method = w.fitScores
	}
	mean, cov := method(old.leading(k))
	var chol mat.Cholesky
	if cov == nil || !numeric.Finite(mat.Sum(cov)+mat.Sum(mean)) || !chol.Factorize(cov) {
		return old, false
	}
	fit = Fit{Mean: mean.RawVector().Data, T: make([]float64, k*k), Forced: w.coordinatesToForce(k, d, negligibleForce)}
	chol.LTo(mat.NewTriDense(k, mat.Lower, fit.T))
	return fit, true
}

// estimate returns the mean and covariance of n vectors.
func (m *moments) estimate(n int) (*mat.VecDense, *mat.SymDense) {
	k, count := len(m.sum), float64(n)
	mean, cov := mat.NewVecDense(k, nil), mat.NewSymDense(k, nil)
	for i := range k {
		mean.SetVec(i, m.origin[i]+m.sum[i]/count)
		for j := range i + 1 {
			cov.SetSym(i, j, (m.products[i*k+j]-m.sum[i]*m.sum[j]/count)/(count-1))
		}
	}
	return mean, cov
}

// leading returns the covariance of the fit's first k coordinates.
func (g *Fit) leading(k int) *mat.SymDense {
	cov := mat.NewSymDense(k, nil)
	shared := min(k, len(g.Mean))
	if shared > 0 {
		rows := mat.NewDense(len(g.Mean), len(g.Mean), g.T).Slice(0, shared, 0, shared)
		cov.SliceSym(0, shared).(*mat.SymDense).SymOuterK(1, rows)
	}
	for i := shared; i < k; i++ {
		cov.SetSym(i, i, 1)
	}
	return cov
}

// blend sets a to (1−weight)·a + weight·b.
func blend(a *mat.SymDense, weight float64, b mat.Symmetric) {
	for i := range a.SymmetricDim() {
		for j := range i + 1 {
			a.SetSym(i, j, (1-weight)*a.At(i, j)+weight*b.At(i, j))
		}
	}
}

// fitMoments matches the window's mean and covariance. A reference that is too
// narrow holds a chain back more than one that is too wide, and a slow chain
// underestimates its spread, so the old reference keeps a share and the result
// is widened a little.
func (w *Window) fitMoments(old *mat.SymDense) (*mat.VecDense, *mat.SymDense) {
	k := w.size()
	mean, cov := w.states.estimate(w.count)
	blend(cov, float64(5*k)/float64(5*k+w.count), old)
	cov.ScaleSym(1.2, cov)
	return mean, cov
}

// fitScores minimises the Fisher divergence: Σ·Cov(∇Φ + z)·Σ = Cov(z). For a
// Gaussian posterior this is exact from any k+1 states, however slow the chain.
func (w *Window) fitScores(old *mat.SymDense) (*mat.VecDense, *mat.SymDense) {
	k := w.size()
	mean, cov := w.states.estimate(w.count)
	meanScore, covScore := w.scores.estimate(w.count)

	// The old reference settles the directions that the window did not explore.
	var chol mat.Cholesky
	var precision mat.SymDense
	if !chol.Factorize(old) || chol.InverseTo(&precision) != nil {
		return nil, nil
	}
	const oldShare = 1e-5
	blend(cov, oldShare, old)
	blend(covScore, oldShare, &precision)

	// With Cov(z) = LLᵀ, the solution is Σ = L (Lᵀ·Cov(∇Φ + z)·L)^(−½) Lᵀ.
	if !chol.Factorize(cov) {
		return nil, nil
	}
	var l mat.TriDense
	var inner, vectors, half mat.Dense
	chol.LTo(&l)
	inner.Product(l.T(), covScore, &l)
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(k, inner.RawMatrix().Data), true) {
		return nil, nil
	}
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	for j, v := range values {
		values[j] = math.Pow(v, -0.25)
	}
	half.Product(&l, &vectors, mat.NewDiagDense(k, values))
	cov.SymOuterK(1, &half)

	var newton mat.VecDense
	newton.MulVec(cov, meanScore)
	mean.SubVec(mean, &newton)
	return mean, cov
}

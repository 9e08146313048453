package sphmc

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

const (
	// A coordinate is fitted if the mean square of the force on it is above
	// this, which is about the share by which the data shrink its variance.
	informativeForce = 0.07
	// HMC drops the force on trailing coordinates as long as the mean square of
	// all that it drops stays below this.
	negligibleForce = 0.1
)

// coordinatesToFit chooses how many coordinates a window of n steps gathers.
func (c *chain) coordinatesToFit(n int) int {
	w, k := &c.window, c.maxFitted()
	if len(w.force) == 0 {
		return k
	}
	const fewest = 8
	for k > fewest && w.force[k-1] < informativeForce*float64(w.count) {
		k--
	}
	return min(k, max(fewest, n))
}

// coordinatesToForce chooses how many leading coordinates feel HMC's force.
// Dropping any costs acceptance, so it must at least halve the work.
func (c *chain) coordinatesToForce() int {
	w, m := &c.window, len(c.window.force)
	for dropped := 0.0; m > w.size(); m-- {
		if dropped += w.force[m-1]; dropped > negligibleForce*float64(w.count) {
			break
		}
	}
	if m == 0 || 2*m > c.dim() {
		return c.dim()
	}
	return m
}

// fit replaces the reference with a Gaussian fitted to the window. If the
// window is too poor for that, the old reference stays.
func (c *chain) fit() {
	w, k := &c.window, c.window.size()
	if w.count < 10 {
		return
	}
	fit := c.fitMoments
	if c.plan.gradients {
		fit = c.fitScores
	}
	mean, cov := fit()
	var chol mat.Cholesky
	if cov == nil || !finite(mat.Sum(cov)+mat.Sum(mean)) || !chol.Factorize(cov) {
		return
	}
	c.ref = reference{m: mean.RawVector().Data, t: make([]float64, k*k), forced: c.coordinatesToForce()}
	chol.LTo(mat.NewTriDense(k, mat.Lower, c.ref.t))
	c.install()
	c.refresh(&c.x)
	c.tuner.restart()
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

// leading returns the covariance of the reference's first k coordinates.
func (r *reference) leading(k int) *mat.SymDense {
	cov := mat.NewSymDense(k, nil)
	shared := min(k, r.fitted())
	if shared > 0 {
		rows := mat.NewDense(r.fitted(), r.fitted(), r.t).Slice(0, shared, 0, shared)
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
func (c *chain) fitMoments() (*mat.VecDense, *mat.SymDense) {
	w, k := &c.window, c.window.size()
	mean, cov := w.states.estimate(w.count)
	old := c.ref.leading(k)
	blend(cov, float64(5*k)/float64(5*k+w.count), old)
	cov.ScaleSym(1.2, cov)
	return mean, cov
}

// fitScores minimises the Fisher divergence: Σ·Cov(∇Φ + z)·Σ = Cov(z). For a
// Gaussian posterior this is exact from any k+1 states, however slow the chain.
func (c *chain) fitScores() (*mat.VecDense, *mat.SymDense) {
	w, k := &c.window, c.window.size()
	mean, cov := w.states.estimate(w.count)
	meanScore, covScore := w.scores.estimate(w.count)

	// The old reference settles the directions that the window did not explore.
	old := c.ref.leading(k)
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

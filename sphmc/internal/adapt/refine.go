package adapt

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/internal/simd"
	"github.com/spheremc/spheremc/sphmc/internal/dense"
	"github.com/spheremc/spheremc/sphmc/internal/numeric"
)

// A frame is the coordinates in which an old fit is white. A new fit is found
// there, where its matrices are well conditioned and near the identity.
type frame struct{ t, inverse dense.Square }

func (g *Fit) frame(k int) frame {
	old, fitted := g.Factor(), len(g.Mean)
	if len(g.LowRank.Scale) > 0 {
		var ok bool
		if old, ok = dense.Cholesky(dense.MulT(old, old)); !ok {
			fitted = 0
		}
	}
	t := dense.Zero(k)
	for i := range k {
		if t.Row(i)[i] = 1; i < fitted {
			copy(t.Row(i), old.Row(i)[:i+1])
		}
	}
	return frame{t, dense.InvertLower(t)}
}

// A normal is a Gaussian in a frame.
type normal struct {
	mean []float64
	cov  dense.Square
}

// seen returns the mean and covariance of states in the frame.
func (f frame) seen(states dense.Rows) normal {
	mean, centred := meanOf(states), dense.Rows{Len: states.Len, Data: make([]float64, len(states.Data))}
	root := 1 / math.Sqrt(float64(states.Count()-1))
	for i := range states.Count() {
		simd.Combine(centred.Row(i), root, states.Row(i), -root, mean)
	}
	return normal{f.inverse.Apply(mean), dense.Sandwich(f.inverse, centred.Gram())}
}

// shrunk returns g with its correlations shrunk by a share, the old fit blended
// in with a weight, and the whole widened by a factor.
func (g normal) shrunk(share, weight, factor float64) normal {
	cov := dense.Zero(g.cov.N)
	simd.Scale(cov.Data, factor*(1-weight)*(1-share), g.cov.Data)
	for i := range cov.N {
		cov.Row(i)[i] = factor * ((1-weight)*g.cov.Row(i)[i] + weight)
	}
	return normal{g.mean, cov}
}

// byMoments is as [Window.fitMoments], with correlations shrunk by a share.
func byMoments(states normal, n int, share float64) normal {
	k := float64(states.cov.N)
	return states.shrunk(share, 2*k/(2*k+float64(n)), 1+min(0.2, 1/math.Sqrt(k)))
}

// fisher returns the Σ that minimises the Fisher divergence, Σ·scores·Σ = states,
// given the second moments of each. It overwrites them.
func fisher(states, scores dense.Square) (cov dense.Square, ok bool) {
	const jitter = 1e-13 // of the trace, against rounding
	for _, a := range []dense.Square{states, scores} {
		trace := 0.0
		for i := range a.N {
			trace += a.Row(i)[i]
		}
		for i := range a.N {
			a.Row(i)[i] += jitter * trace
		}
	}
	l, ok := dense.Cholesky(states)
	if !ok {
		return cov, false
	}
	// With states = LLᵀ, the solution is L (Lᵀ·scores·L)^(−½) Lᵀ.
	values, vectors, ok := dense.Eigen(dense.Sandwich(l.T(), scores))
	least := jitter * floats.Max(values)
	for j, v := range values {
		simd.Scale(vectors.Row(j), math.Pow(max(v, least), -0.25), vectors.Row(j))
	}
	half := dense.MulT(l, vectors)
	return dense.MulT(half, half), ok && least > 0
}

// byScores takes the mean by a step of Newton's method from the walkers' own.
func (p Pool) byScores(f frame) (g normal, ok bool) {
	state, x := p.increments(f.t.N, false)
	score, y := p.increments(f.t.N, true)
	back := f.t.T()
	if g.cov, ok = fisher(dense.Sandwich(f.inverse, x.Gram()), dense.Sandwich(back, y.Gram())); ok {
		g.mean = g.cov.Apply(back.Apply(score))
		simd.Combine(g.mean, 1, f.inverse.Apply(state), -1, g.mean)
	}
	return g, ok
}

// surprises returns by coordinate, given those before it, the mean of minus g's
// log-density over some states, up to a constant. It is nil if g is no distribution.
func (g normal) surprises(states normal) []float64 {
	l, ok := dense.Cholesky(g.cov)
	if !ok {
		return nil
	}
	inverse, terms := dense.InvertLower(l), make([]float64, l.N)
	simd.Combine(terms, 1, states.mean, -1, g.mean)
	terms, half := inverse.Apply(terms), dense.MulT(inverse, states.cov)
	for i, offset := range terms {
		terms[i] = math.Log(l.Row(i)[i]) + (offset*offset+simd.Dot(half.Row(i), inverse.Row(i)))/2
	}
	return terms
}

// prior returns N(0, I) in the frame.
func (f frame) prior() normal {
	return normal{make([]float64, f.t.N), dense.MulT(f.inverse, f.inverse)}
}

// A choice is a way to fit by moments: so many leading coordinates, shrunk by a share.
type choice struct {
	k     int
	share float64
	gain  float64 // in mean log-density over the prior, on states that it has not seen
}

// choose tries fits to each half of the states on the other half.
func (f frame) choose(states dense.Rows, shares ...float64) (best choice) {
	const credit = 0.02 // the whole pool will fit better than a half, so a coordinate need not quite pay yet
	n := states.Count() / 2
	halves := []normal{f.seen(dense.Rows{Len: states.Len, Data: states.Data[:n*states.Len]}), f.seen(dense.Rows{Len: states.Len, Data: states.Data[n*states.Len:]})}
	k := f.t.N
	prior, base := f.prior(), make([]float64, k)
	for _, half := range halves {
		for i, v := range prior.surprises(half) {
			base[i] += v / 2
		}
	}
	best.gain = math.Inf(-1)
	for _, share := range shares {
		a := byMoments(halves[0], n, share).surprises(halves[1])
		b := byMoments(halves[1], n, share).surprises(halves[0])
		gain := 0.0
		for i := range min(len(a), len(b)) {
			if gain += base[i] - (a[i]+b[i])/2 + credit; gain > best.gain && i+1 >= min(k, fewestFitted) {
				best = choice{i + 1, share, gain}
			}
		}
	}
	return best
}

const (
	// MaxMoments is the most coordinates that are fitted by their moments. More
	// would take more independent states than a warm-up has.
	MaxMoments = 64

	// A dense factor is used up to the first size, where it costs a step no more than
	// one of the greatest rank, and never beyond the second, where a fit takes two seconds.
	alwaysDense, maxDense = 2 * maxRank, 1024

	perCoordinate = 2 // states, for a dense fit by scores
	fewestStates  = 10
)

// MostDense returns the most coordinates that get a dense factor, beside a Map of
// so many rows. Such a factor then costs a step no more than the Map does.
func MostDense(rows int) int { return min(maxDense, max(alwaysDense, rows)) }

// Wanted returns the states with scores that give the best fit to k coordinates.
func Wanted(k, mostDense int) int {
	if k > mostDense {
		return perDirection*maxRank + maxRank
	}
	return perCoordinate*k + k/4
}

// Fit returns a Gaussian fitted to the pool in d dimensions, unless the pool is
// too poor for that. Scores give the best fit unless the potential has walls or
// steps, which they cannot see. So moments win if they give held-out states more
// log-density, by lead times a margin that grows with the dimension.
func (p Pool) Fit(old Fit, d, mostDense int, lead float64) (fit Fit, ok bool) {
	forces := p.forces()
	k, n := forces.informed(p[0].k), forces.count
	switch {
	case n < fewestStates+len(p):
	case len(forces.force) > 0 && (k > mostDense || n < perCoordinate*k):
		fit, ok = p.lowRankFit(k)
	default:
		fit, ok = p.denseFit(old.frame(k), len(forces.force) > 0, lead)
	}
	if !ok || !numeric.Finite(simd.Dot(fit.Mean, fit.Mean)) {
		return old, false
	}
	fit.Dropped = negligibleForce / 5 // so that an autocorrelation time stays flat as the dimension grows
	fit.Forced = forces.coordinatesToForce(k, d, fit.Dropped)
	return fit, true
}

// Recentre returns the old fit about another mean, a step of Newton's method from the
// states' own, which takes far fewer states than a covariance does. It also returns by
// how much that raises their mean log-density.
func (p Pool) Recentre(old Fit) (fit Fit, gain float64) {
	k := len(old.Mean)
	scores := p.rows(k, true)
	if scores.Count() < fewestStates {
		return old, 0
	}
	centre, offset := meanOf(p.rows(k, false)), make([]float64, k)
	step, _ := old.covariance(meanOf(scores))
	simd.Combine(offset, 1, centre, -1, old.Mean)
	simd.Combine(centre, 1, centre, -1, step)
	fit = old
	fit.Mean = centre
	return fit, (old.distance(offset) - old.distance(step)) / 2
}

func (p Pool) lowRankFit(k int) (fit Fit, ok bool) {
	state, x := p.increments(k, false)
	score, y := p.increments(k, true)
	if fit.LowRank, ok = lowRank(x, y); ok {
		fit.LowRank.MulTransVec(score, score)
		fit.LowRank.MulVec(score, score)
		simd.Combine(state, 1, state, -1, score)
	}
	fit.Mean = state
	return fit, ok
}

func (p Pool) denseFit(f frame, scores bool, lead float64) (fit Fit, ok bool) {
	k := f.t.N
	var best normal
	if scores {
		best, ok = p.byScores(f)
	}
	if k <= MaxMoments && (!ok || numeric.Finite(lead)) {
		rows := p.rows(k, false)
		states, shares, bar := f.seen(rows), []float64{0, 0.2, 0.5, 0.8, 1}, math.Inf(-1)
		if ok {
			shares, bar = []float64{0.3}, floats.Sum(f.prior().surprises(states))-floats.Sum(best.surprises(states))+lead*(1+float64(k)/20)
		}
		if c := f.choose(rows, shares...); c.gain > bar {
			k, best, ok = c.k, byMoments(states, rows.Count(), c.share), true
		}
	}
	if !ok {
		return fit, false
	}
	l, ok := dense.Cholesky(best.cov)
	// The factor of the leading coordinates is the leading block of the factor.
	t := dense.MulT(f.t, l.T())
	for i := range k {
		fit.T = append(fit.T, t.Row(i)[:k]...)
	}
	fit.Mean = f.t.Apply(best.mean)[:k]
	return fit, ok
}

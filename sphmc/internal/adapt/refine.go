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
	t, fitted := dense.Zero(k), len(g.Mean)
	for i := range k {
		if t.Row(i)[i] = 1; i < fitted {
			copy(t.Row(i), g.T[i*fitted:][:i+1])
		}
	}
	return frame{t, dense.InvertLower(t)}
}

// A normal is a Gaussian in a frame.
type normal struct {
	mean []float64
	cov  dense.Square
}

// seen returns the mean and covariance of n vectors, each multiplied by b.
func (m *moments) seen(n int, b dense.Square) normal {
	k, count := len(m.sum), float64(n)
	mean, cov := make([]float64, k), dense.Zero(k)
	simd.Combine(mean, 1, m.origin, 1/count, m.sum)
	for i := range k {
		row := cov.Row(i)[:i+1]
		simd.Combine(row, 1/(count-1), m.products[i*k:][:i+1], -m.sum[i]/count/(count-1), m.sum[:i+1])
		for j, v := range row {
			cov.Row(j)[i] = v
		}
	}
	return normal{b.Apply(mean), dense.Sandwich(b, cov)}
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

// byScores is as [Window.fitScores].
func byScores(states, scores normal) (g normal, ok bool) {
	const oldShare = 1e-5
	l, ok := dense.Cholesky(states.shrunk(0, oldShare, 1).cov)
	if !ok {
		return g, false
	}
	values, vectors, ok := dense.Eigen(dense.Sandwich(l.T(), scores.shrunk(0, oldShare, 1).cov))
	for j, v := range values {
		simd.Scale(vectors.Row(j), math.Pow(v, -0.25), vectors.Row(j))
	}
	half := dense.MulT(l, vectors)
	g = normal{cov: dense.MulT(half, half)}
	g.mean = g.cov.Apply(scores.mean)
	simd.Combine(g.mean, 1, states.mean, -1, g.mean)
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

// choose tries fits to each half of the pool on the other half.
func (p *Pool) choose(f frame, halves [2]normal, shares ...float64) (best choice) {
	k := f.t.N
	prior, base := f.prior(), make([]float64, k)
	for _, half := range halves {
		for i, v := range prior.surprises(half) {
			base[i] += v / 2
		}
	}
	best.gain = math.Inf(-1)
	for _, share := range shares {
		a := byMoments(halves[0], p[0].count, share).surprises(halves[1])
		b := byMoments(halves[1], p[1].count, share).surprises(halves[0])
		gain := 0.0
		for i := range min(len(a), len(b)) {
			// The whole pool will fit better than a half, so a coordinate need not quite pay yet.
			if gain += base[i] - (a[i]+b[i])/2 + 0.02; gain > best.gain && i+1 >= min(k, 8) {
				best = choice{i + 1, share, gain}
			}
		}
	}
	return best
}

// Fit returns a Gaussian fitted to the pool in d dimensions, unless the pool is
// too poor for that. Scores give the best fit unless the potential has walls or
// steps, which they cannot see. So moments win if they give held-out states more
// log-density, by lead times a margin that grows with the dimension.
func (p *Pool) Fit(old Fit, d int, lead float64) (fit Fit, ok bool) {
	n := p[0].count + p[1].count
	if min(p[0].count, p[1].count) < 5 {
		return old, false
	}
	k := p.Informed(min(p[0].size(), max(8, n-n/8)))
	f, whole := old.frame(k), joined(k, &p[0], &p[1])
	states := whole.states.seen(n, f.inverse)
	var best normal
	if len(whole.force) > 0 {
		best, ok = byScores(states, whole.scores.seen(n, f.t.T()))
	}
	if !ok || numeric.Finite(lead) {
		shares, bar := []float64{0, 0.2, 0.5, 0.8, 1}, math.Inf(-1)
		if ok {
			shares, bar = []float64{0.3}, floats.Sum(f.prior().surprises(states))-floats.Sum(best.surprises(states))+lead*(1+float64(k)/20)
		}
		halves := [2]normal{joined(k, &p[0]).states.seen(p[0].count, f.inverse), joined(k, &p[1]).states.seen(p[1].count, f.inverse)}
		if c := p.choose(f, halves, shares...); c.gain > bar {
			k, best, ok = c.k, byMoments(states, n, c.share), true
		}
	}
	if !ok {
		return old, false
	}
	l, ok := dense.Cholesky(best.cov)
	const dropped = negligibleForce / 5 // so that an autocorrelation time stays flat as the dimension grows
	fit = Fit{Mean: f.t.Apply(best.mean)[:k], Forced: whole.coordinatesToForce(d, dropped), Dropped: dropped}
	if !ok || !numeric.Finite(simd.Dot(fit.Mean, fit.Mean)) {
		return old, false
	}
	// The factor of the leading coordinates is the leading block of the factor.
	t := dense.MulT(f.t, l.T())
	for i := range k {
		fit.T = append(fit.T, t.Row(i)[:k]...)
	}
	return fit, true
}

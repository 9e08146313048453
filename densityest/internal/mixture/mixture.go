package mixture

import (
	"math"
	"slices"

	"github.com/spheremc/spheremc/densityest/internal/rounding"
)

// A component of a mixture is a normal density that is cut off at the ends of
// the domain, or wrapped round it. With an infinite sd it is flat.
type component struct{ weight, mean, sd float64 }

func (c component) flat() bool { return math.IsInf(c.sd, 1) }

// A frame is the domain on some stretch, and mapped to [0, 1].
type frame struct {
	stretch      stretch
	origin, span float64
	periodic     bool
}

func newFrame(s stretch, domain [2]float64, periodic bool) frame {
	origin := s.at(domain[0])
	return frame{s, origin, s.at(domain[1]) - origin, periodic}
}

func (f frame) at(y float64) float64    { return (f.stretch.at(y) - f.origin) / f.span }
func (f frame) slope(y float64) float64 { return f.stretch.slope(y) / f.span }

// moments are the mass of a normal density in an interval, and its derivatives
// with respect to mean/sd and log sd.
type moments [3]float64

const (
	invRoot2Pi = 0.3989422804014327
	farOut     = 12 // standard deviations, beyond which a density is taken as 0
)

// over returns the moments of c from lo to hi, without regard to the ends of the
// domain. If lo = hi, they are those of the density there.
func (f frame) over(c component, lo, hi float64) (m moments) {
	images := 0.0
	if f.periodic {
		images = min(3, math.Ceil(5*c.sd))
		c.mean -= math.Floor(c.mean)
	}
	for image := -images; image <= images; image++ {
		a, b := (lo-c.mean-image)/c.sd, (hi-c.mean-image)/c.sd
		switch z, width := (a+b)/2, b-a; {
		case a > farOut || b < -farOut:
		case width < 0.2: // the midpoint rule and its first correction
			zz, h := z*z, width*width/24
			p := math.Exp(-zz/2) * invRoot2Pi / c.sd
			if lo < hi {
				p *= hi - lo
			}
			m[0] += p * (1 + h*(zz-1))
			m[1] += p * z * (1 + h*(zz-3))
			m[2] += p * (zz - 1 + h*(zz*zz-6*zz+3))
		default:
			pa, pb := math.Exp(-a*a/2)*invRoot2Pi, math.Exp(-b*b/2)*invRoot2Pi
			if z > 0 {
				m[0] += (math.Erfc(a/math.Sqrt2) - math.Erfc(b/math.Sqrt2)) / 2
			} else {
				m[0] += (math.Erfc(-b/math.Sqrt2) - math.Erfc(-a/math.Sqrt2)) / 2
			}
			m[1] += pa - pb
			m[2] += a*pa - b*pb
		}
	}
	return m
}

// A mixture is a density on a frame.
type mixture struct {
	frame
	components []component
	totals     []moments // of each component over the domain
}

func newMixture(f frame, components []component) mixture {
	m := mixture{f, components, make([]moments, len(components))}
	for k, c := range components {
		m.totals[k] = moments{1}
		if !c.flat() {
			m.totals[k] = f.over(c, 0, 1)
		}
	}
	return m
}

// mass returns the probability from lo to hi, or the density if they are equal.
// It sets parts to the same for each weighted component, with its derivatives.
func (m mixture) mass(parts []moments, lo, hi float64) (sum float64) {
	for k, c := range m.components {
		var p moments
		switch total := m.totals[k]; {
		case c.flat() && lo < hi:
			p[0] = c.weight * (hi - lo)
		case c.flat():
			p[0] = c.weight
		default:
			if p = m.over(c, lo, hi); p[0] != 0 {
				w, share := c.weight/total[0], p[0]/total[0]
				p = moments{w * p[0], w * (p[1] - share*total[1]), w * (p[2] - share*total[2])}
			}
		}
		parts[k] = p
		sum += p[0]
	}
	return sum
}

// A fitter fits mixtures to groups of data on one frame.
type fitter struct {
	frame
	groups   []rounding.Cell // on the frame
	n        float64
	jacobian float64 // makes log-likelihoods comparable between frames
}

func newFitter(f frame, groups []rounding.Cell) *fitter {
	t := &fitter{frame: f, groups: slices.Clone(groups)}
	for i, g := range groups {
		u := &t.groups[i]
		u.Lo, u.Hi = f.at(g.Lo), f.at(g.Hi)
		if u.Value = (u.Lo + u.Hi) / 2; u.Lo >= u.Hi {
			u.Lo, u.Hi = u.Value, u.Value
			t.jacobian += g.Count * math.Log(f.slope(g.Value))
			if g.Lo < g.Hi {
				t.jacobian += g.Count * math.Log(g.Hi-g.Lo)
			}
		}
		t.n += g.Count
	}
	return t
}

// leastSD is the narrowest that a component at u may be: it must take in a few
// data, and a fair part of their rounding cell, or the likelihood has no bound.
func (t *fitter) leastSD(u float64) float64 {
	const fewest, share = 4, 0.35
	j, _ := slices.BinarySearchFunc(t.groups, u, func(g rounding.Cell, u float64) int { return int(math.Copysign(1, g.Value-u)) })
	var rows, reach float64
	for i := j - 1; rows < fewest && (i >= 0 || j < len(t.groups)); {
		var g rounding.Cell
		if j == len(t.groups) || i >= 0 && u-t.groups[i].Value < t.groups[j].Value-u {
			g, i = t.groups[i], i-1
		} else {
			g, j = t.groups[j], j+1
		}
		rows, reach = rows+g.Rows(), max(reach, math.Abs(g.Value-u), g.Hi-g.Lo)
	}
	return max(share*min(reach, 1), 1e-13)
}

// refine climbs the likelihood from the components for at most so many steps,
// and returns where it ends and its logarithm there.
func (t *fitter) refine(start []component, steps int) (mixture, float64) {
	// Each component has a log weight, a mean, and a θ with sd² = least² + exp(2θ).
	size := len(start)
	x, scale, least := make([]float64, 3*size), make([]float64, 3*size), make([]float64, size)
	for k, c := range start {
		noise := 1 / math.Sqrt(1+c.weight*t.n)
		x[3*k], scale[3*k] = math.Log(c.weight), noise
		if !c.flat() {
			least[k] = t.leastSD(max(0, min(1, c.mean)))
			free := max(c.sd*c.sd-least[k]*least[k], least[k]*least[k]/4)
			x[3*k+1], x[3*k+2] = c.mean, math.Log(free)/2
			scale[3*k+1], scale[3*k+2] = noise*max(c.sd, least[k]), noise/math.Sqrt2
		}
	}
	mixtureAt := func(x []float64) mixture {
		components, sum := slices.Clone(start), 0.0
		for k := range components {
			sum += math.Exp(x[3*k])
		}
		for k := range components {
			c := &components[k]
			if c.weight = math.Exp(x[3*k]) / sum; !c.flat() {
				c.mean, c.sd = x[3*k+1], math.Hypot(least[k], math.Exp(min(x[3*k+2], 10)))
			}
		}
		return newMixture(t.frame, components)
	}
	parts := make([]moments, size)
	loss := minimise(x, scale, steps, func(grad, x []float64) float64 {
		m := mixtureAt(x)
		loss := t.loss(grad, parts, m)
		for k, c := range m.components {
			grad[3*k+1] /= c.sd
			grad[3*k+2] *= 1 - least[k]*least[k]/(c.sd*c.sd)
		}
		return loss
	})
	return mixtureAt(x), t.jacobian - loss
}

// loss returns minus the log-likelihood, and sets its gradient in each
// component's log weight, mean/sd and log sd. A slight penalty keeps a component
// that models a slope from drifting away for ever.
func (t *fitter) loss(grad []float64, parts []moments, m mixture) (loss float64) {
	const drift, tiny = 0.02, 1e-200
	clear(grad)
	for _, g := range t.groups {
		p := m.mass(parts, g.Lo, g.Hi) + tiny
		loss -= g.Count * math.Log(p)
		w := g.Count / p
		for k, part := range parts {
			grad[3*k] -= w * part[0]
			grad[3*k+1] -= w * part[1]
			grad[3*k+2] -= w * part[2]
		}
	}
	total := 0.0
	for k := range parts {
		total -= grad[3*k]
	}
	for k, c := range m.components {
		if grad[3*k] += total * c.weight; c.flat() {
			continue
		}
		if m.totals[k][0] < 1e-20 {
			return math.Inf(1)
		}
		loss += drift * ((c.mean-0.5)*(c.mean-0.5) + c.sd*c.sd)
		grad[3*k+1] += 2 * drift * (c.mean - 0.5) * c.sd
		grad[3*k+2] += 2 * drift * c.sd * c.sd
	}
	return loss
}

// Roots returns the mixture's g at points where the axis has the given slopes,
// and the derivatives of g in its parameters.
func (m mixture) Roots(at, slopes []float64) (root []float64, tangents [][]float64) {
	root, parts := make([]float64, len(at)), make([]moments, len(m.components))
	for range 3 * len(parts) {
		tangents = append(tangents, make([]float64, len(at)))
	}
	for j, y := range at {
		u := m.at(y)
		if p := m.mass(parts, u, u); p > 0 {
			root[j] = math.Sqrt(p * m.slope(y) / slopes[j])
			for i, tangent := range tangents {
				tangent[j] = root[j] * parts[i/3][i%3] / p
			}
		}
	}
	return root, tangents
}

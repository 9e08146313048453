// Package scalar writes a prior on an interval as a function of a standard
// normal, so that a parameter is one more whitened coordinate.
package scalar

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/interp"
	"gonum.org/v1/gonum/mathext"
)

// An Interval is open, and either end may be infinite.
type Interval struct{ Lo, Hi float64 }

// maxLog keeps exp(y) a positive, finite number.
const maxLog = 700

// At maps the whole line onto the interval. It also returns the slope.
func (v Interval) At(y float64) (theta, slope float64) {
	lower, upper := !math.IsInf(v.Lo, -1), !math.IsInf(v.Hi, 1)
	if !lower && !upper {
		return y, 1
	}
	y = max(-maxLog, min(maxLog, y))
	switch e, length := math.Exp(-math.Abs(y)), v.Hi-v.Lo; {
	case !upper:
		slope = math.Exp(y)
		theta = v.Lo + slope
	case !lower:
		slope = math.Exp(-y)
		theta = v.Hi - slope
	case y < 0:
		theta, slope = v.Lo+length*e/(1+e), length*e/(1+e)/(1+e)
	default:
		theta, slope = v.Hi-length*e/(1+e), length*e/(1+e)/(1+e)
	}
	return max(math.Nextafter(v.Lo, v.Hi), min(math.Nextafter(v.Hi, v.Lo), theta)), slope
}

// A Map takes a standard normal t to y, and that to θ in the interval. Unless y
// is normal, the first part is a spline through the quantiles, and Correction
// makes up for its error exactly.
type Map struct {
	Interval
	mean, sd float64 // of a normal y

	logDensity  func(y float64) float64 // nil if y is normal
	logNorm     float64
	spline      interp.FritschButland
	first, last knot
}

// A knot is an end of the spline, beyond which it goes on straight.
type knot struct{ t, y, slope float64 }

// Normal returns the map for y ~ N(mean, sd²).
func Normal(v Interval, mean, sd float64) *Map { return &Map{Interval: v, mean: mean, sd: sd} }

// ErrImproper is the fault of a density whose mass cannot be found.
var ErrImproper = errors.New("its density has no finite integral, or its tails are too long to tell")

// New returns the map for a log-density of y, which need not be normalised.
func New(v Interval, logDensity func(y float64) float64) (*Map, error) {
	centre, width, err := locate(logDensity)
	if err != nil {
		return nil, err
	}
	// The trapezoidal rule in u, where y = centre + width·sinh u, reaches any tail.
	const h, reach = 0.004, 45
	top := logDensity(centre)
	var ys, masses []float64
	total := 0.0
	for i := -int(reach / h); i <= int(reach/h); i++ {
		u := float64(i) * h
		mass := h * width * math.Cosh(u) * math.Exp(logDensity(centre+width*math.Sinh(u))-top)
		ys, masses, total = append(ys, centre+width*math.Sinh(u+h/2)), append(masses, mass), total+mass
	}
	if math.IsNaN(total) {
		return nil, errors.New("its log-density is NaN within the interval")
	}
	above := make([]float64, len(masses)) // summed from the top, which keeps the upper tail's digits
	for i := len(masses) - 2; i >= 0; i-- {
		above[i] = above[i+1] + masses[i+1]
	}
	const farthest, spacing = 8, 0.1
	var ts, knots []float64
	below := 0.0
	for i, mass := range masses {
		below += mass
		t := mathext.NormalQuantile(min(1, min(below, above[i])/total))
		if below > above[i] {
			t = -t
		}
		if math.Abs(t) < farthest && (len(ts) == 0 || t > ts[len(ts)-1]+spacing) {
			ts, knots = append(ts, t), append(knots, ys[i])
		}
	}
	n := len(ts)
	// The mass of an improper prior lies at the end of the grid, or of the numbers.
	if n < 8 || math.IsInf(total, 1) || ts[0] > -4 || ts[n-1] < 4 || (masses[0]+masses[len(masses)-1])/total > 1e-9 {
		return nil, ErrImproper
	}
	m := &Map{Interval: v, logDensity: logDensity, logNorm: top + math.Log(total)}
	m.first = knot{ts[0], knots[0], (knots[1] - knots[0]) / (ts[1] - ts[0])}
	m.last = knot{ts[n-1], knots[n-1], (knots[n-1] - knots[n-2]) / (ts[n-1] - ts[n-2])}
	return m, m.spline.Fit(ts, knots)
}

// locate finds the highest peak that a scan can see, and its width.
func locate(logDensity func(y float64) float64) (centre, width float64, err error) {
	best, step := math.Inf(-1), 0.0
	for i := -3000; i <= 3000; i++ {
		y := math.Sinh(float64(i)/50) * 1e-6
		if v := logDensity(y); v > best {
			centre, best, step = y, v, (math.Abs(y)+1e-6)/50
		}
	}
	if math.IsInf(best, 0) {
		return 0, 0, errors.New("its log-density is nowhere finite, or is +Inf")
	}
	for range 200 {
		switch left, right := logDensity(centre-step), logDensity(centre+step); {
		case left > best && left >= right:
			centre, best = centre-step, left
		case right > best:
			centre, best = centre+step, right
		default:
			step /= 2
		}
	}
	for width = 1e-14 * (math.Abs(centre) + 1e-100); width < 1e100; width *= 2 {
		if !(max(logDensity(centre-width), logDensity(centre+width)) > best-0.5) {
			break
		}
	}
	return centre, width / 8, nil
}

func (m *Map) y(t float64) (y, slope float64) {
	switch {
	case m.logDensity == nil:
		return m.mean + m.sd*t, m.sd
	case !(t > m.first.t):
		return m.first.y + m.first.slope*(t-m.first.t), m.first.slope
	case t >= m.last.t:
		return m.last.y + m.last.slope*(t-m.last.t), m.last.slope
	}
	return m.spline.Predict(t), m.spline.PredictDerivative(t)
}

// Reaches reports whether |y| exceeds a bound with a probability that matters.
func (m *Map) Reaches(bound float64) bool {
	lo, _ := m.y(-3)
	hi, _ := m.y(3)
	return max(-lo, hi) > bound
}

// Value returns θ, and its derivative in t.
func (m *Map) Value(t float64) (theta, slope float64) {
	y, inner := m.y(t)
	theta, outer := m.At(y)
	return theta, inner * outer
}

// Correction is the potential that turns N(0, 1) into the law that t must have.
func (m *Map) Correction(t float64) float64 {
	if m.logDensity == nil {
		return 0
	}
	y, slope := m.y(t)
	return m.logNorm - m.logDensity(y) - math.Log(slope*math.Sqrt(2*math.Pi)) - t*t/2
}

// CorrectionSlope returns the derivative of Correction, by differences.
func (m *Map) CorrectionSlope(t float64) float64 {
	const h = 1e-5
	return (m.Correction(t+h) - m.Correction(t-h)) / (2 * h)
}

// Standard returns the t of a θ within the interval.
func (m *Map) Standard(theta float64) float64 {
	lo, hi := -1e6, 1e6
	for range 100 {
		if v, _ := m.Value((lo + hi) / 2); v < theta {
			lo = (lo + hi) / 2
		} else {
			hi = (lo + hi) / 2
		}
	}
	return hi
}

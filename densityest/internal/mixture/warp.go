package mixture

import (
	"math"
	"sort"

	"github.com/spheremc/spheremc/internal/binfile"
)

// A Warp is an axis that gives each of the pilot's components room, however
// narrow or light it is. It is the distribution function of a mixture with a
// Cauchy density in the place of each, so that tails and gaps get room too.
type Warp struct {
	domain   [2]float64
	periodic bool
	layers   []layer
	knots    [][2]float64 // points (y, t), from which Value starts
}

// A layer is the part of a warp that one of the pilot's mixtures gives.
type layer struct {
	frame
	kernels []kernel
}

// A kernel adds weight·(rise(u) − start) to the axis.
type kernel struct{ weight, centre, width, start float64 }

// NewWarp returns the pilot's.
func NewWarp(p Pilot, domain [2]float64, periodic bool) *Warp {
	const widening = 2 // which leaves a quarter of a kernel beyond 5 sd
	w := &Warp{domain: domain, periodic: periodic}
	for _, c := range p {
		l, sum := layer{frame: c.frame}, 0.0
		for _, part := range c.components {
			sum += math.Sqrt(part.weight)
		}
		for i, part := range c.components {
			k := kernel{centre: part.mean, width: part.sd}
			if total := c.totals[i]; !part.flat() && !periodic { // the mean and sd of what lies in the domain
				shift := total[1] / total[0]
				k.centre, k.width = part.mean+shift*part.sd, part.sd*math.Sqrt(max(1e-4, 1+total[2]/total[0]-shift*shift))
			}
			k.width *= widening
			k.start, _ = l.rise(k, 0)
			end, _ := l.rise(k, 1)
			k.weight = c.Share * math.Sqrt(part.weight) / sum / (end - k.start)
			l.kernels = append(l.kernels, k)
		}
		w.layers = append(w.layers, l)
	}
	w.knots = [][2]float64{{domain[0], 0}}
	w.addKnots([2]float64{domain[1], 1})
	return w
}

// addKnots adds closely spaced knots up to the given one.
func (w *Warp) addKnots(end [2]float64) {
	const spacing = 1.0 / 256
	last := w.knots[len(w.knots)-1]
	if y := (last[0] + end[0]) / 2; end[1]-last[1] > spacing && last[0] < y && y < end[0] {
		w.addKnots([2]float64{y, w.Unit(y)})
		w.addKnots(end)
		return
	}
	w.knots = append(w.knots, end)
}

// rise returns the integral of k's density, up to constants, and its derivative.
func (l layer) rise(k kernel, u float64) (rise, slope float64) {
	switch {
	case math.IsInf(k.width, 1):
		return u, 1
	case l.periodic: // the wrapped Cauchy density, with ρ = 1 − gap
		angle, gap := 2*math.Pi*(u-k.centre), -math.Expm1(-2*math.Pi*k.width)
		sin, cos := math.Sincos(angle / 2)
		bow := 2 * (1 - gap) * sin
		return u + math.Atan2(bow*cos, gap+bow*sin)/math.Pi, gap * (2 - gap) / (gap*gap + 2*bow*sin)
	}
	z := (u - k.centre) / k.width
	return math.Atan(z), 1 / (k.width * (1 + z*z))
}

func (w *Warp) at(y float64) (t, slope float64) {
	for _, l := range w.layers {
		u, sum := l.at(y), 0.0
		for _, k := range l.kernels {
			rise, s := l.rise(k, u)
			t, sum = t+k.weight*(rise-k.start), sum+k.weight*s
		}
		slope += sum * l.slope(y)
	}
	return t, slope
}

// Unit maps the domain onto [0, 1]. It rises by 1 in each period, if the axis is periodic.
func (w *Warp) Unit(y float64) float64 {
	switch {
	case w.periodic && !math.IsInf(y, 0):
	case y <= w.domain[0]:
		return 0
	case y >= w.domain[1]:
		return 1
	}
	t, _ := w.at(y)
	return t
}

// Slope is the derivative of Unit.
func (w *Warp) Slope(y float64) float64 {
	_, slope := w.at(y)
	return slope
}

// Value is the inverse of Unit. It takes Newton's steps between two knots, and halves those that stray.
func (w *Warp) Value(t float64) float64 {
	if t <= 0 || t >= 1 {
		return w.domain[int(min(1, max(0, t)))]
	}
	i := sort.Search(len(w.knots)-1, func(i int) bool { return w.knots[i][1] >= t })
	a, b := w.knots[i-1], w.knots[i]
	lo, hi := a[0], b[0]
	y := lo + (hi-lo)*(t-a[1])/(b[1]-a[1])
	for range 60 {
		at, slope := w.at(y)
		if at < t {
			lo = y
		} else {
			hi = y
		}
		next := y + (t-at)/slope
		if math.Abs(t-at) < 1e-8 || next == y {
			return max(lo, min(hi, next))
		}
		if y = next; !(lo < y && y < hi) {
			y = (lo + hi) / 2
		}
	}
	return y
}

// Transfer saves or loads the warp.
func (w *Warp) Transfer(c *binfile.Codec) {
	c.Float(&w.domain[0], &w.domain[1])
	c.Bool(&w.periodic)
	binfile.Each(c, &w.layers, func(l *layer, c *binfile.Codec) {
		binfile.Each(c, (*[]bend)(&l.stretch), func(b *bend, c *binfile.Codec) { c.Float(&b.centre, &b.width) })
		c.Float(&l.origin, &l.span)
		c.Bool(&l.periodic)
		binfile.Each(c, &l.kernels, func(k *kernel, c *binfile.Codec) { c.Float(&k.weight, &k.centre, &k.width, &k.start) })
	})
	binfile.Each(c, &w.knots, func(k *[2]float64, c *binfile.Codec) { c.Float(&k[0], &k[1]) })
}

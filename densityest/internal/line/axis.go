package line

// An Axis maps the domain onto [0, 1], where the cosines live. The density of
// the data is g(Unit(y))²·Slope(y).
type Axis interface {
	Unit(y float64) float64
	Value(t float64) float64 // the inverse of Unit
	Slope(y float64) float64 // the derivative of Unit
}

// even is the linear axis of a domain.
type even [2]float64

func (a even) Unit(y float64) float64  { return (y - a[0]) / (a[1] - a[0]) }
func (a even) Value(t float64) float64 { return a[0] + t*(a[1]-a[0]) }
func (a even) Slope(float64) float64   { return 1 / (a[1] - a[0]) }

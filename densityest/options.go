package densityest

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Options describe a model. A field left at zero is chosen from the data.
type Options struct {
	Domain [2]float64 // the interval on which the density lives
	Dim    int        // the number of cosines in its square root, from 2 to 4096

	// Rounding takes every value as rounded to a multiple of it, which hides finer
	// detail from the fit and from its check.
	Rounding float64

	// Periodic makes the Domain, which must be given, one turn of a circle, as
	// for angles or times of day. Data outside it are wrapped into it.
	Periodic bool

	// Dates says that the data are decimal years. It changes only how messages
	// and plots show them.
	Dates bool
}

const maxDim = 4096

// Check reports an option that is wrong whatever the data are.
func (o Options) Check() error {
	if o.Dim != 0 {
		if err := checkDim(o.Dim, maxDim); err != nil {
			return err
		}
	}
	switch {
	case !(o.Rounding >= 0) || math.IsInf(o.Rounding, 1):
		return fmt.Errorf("densityest: the rounding is %v, and must be positive and finite", o.Rounding)
	case o.Domain != [2]float64{}:
		return checkDomain(o.Domain)
	case o.Periodic:
		return errors.New("densityest: periodic data need a domain that gives one period, such as [0, 360]")
	}
	return nil
}

func checkDim(dim, limit int) error {
	if dim < 2 || dim > limit {
		return fmt.Errorf("densityest: the dimension is %d, and must be from 2 to %d", dim, limit)
	}
	return nil
}

func checkDomain(d [2]float64) error {
	length := d[1] - d[0]
	switch {
	case !(length > 0) || math.IsInf(length, 1):
		return fmt.Errorf("densityest: the domain [%v, %v] is not an interval of finite, positive length", d[0], d[1])
	case length < 1e-12*math.Abs(d[0]):
		return fmt.Errorf("densityest: the domain [%v, %v] is too short for the precision of its ends; subtract an offset from the data", d[0], d[1])
	case length < 1e-150 || length > 1e150:
		return fmt.Errorf("densityest: the domain [%v, %v] must have a length from 1e-150 to 1e150; change the unit of the data, or remove a wild value", d[0], d[1])
	}
	return nil
}

// usable checks the data, and returns those that have weight, wrapped into the
// domain if it is periodic.
func usable(all, allWeights []float64, opts Options) (data, weights []float64, err error) {
	lo, hi := opts.Domain[0], opts.Domain[1]
	data = make([]float64, 0, len(all))
	for i, y := range all {
		switch {
		case math.IsNaN(y) || math.IsInf(y, 0):
			return nil, nil, fmt.Errorf("densityest: the datum at index %d is %v", i, y)
		case allWeights != nil && allWeights[i] == 0:
			continue
		case opts.Periodic:
			y = max(lo, y-(hi-lo)*math.Floor((y-lo)/(hi-lo)))
		case lo < hi && (y < lo || y > hi):
			return nil, nil, fmt.Errorf("densityest: the datum at index %d is %v, outside the domain [%v, %v]", i, y, lo, hi)
		}
		if data = append(data, y); allWeights != nil {
			weights = append(weights, allWeights[i])
		}
	}
	switch {
	case len(data) == 0:
		return nil, nil, errors.New("densityest: there are no data")
	case len(data) == 1 && weights != nil:
		return nil, nil, fmt.Errorf("densityest: all the weight is on the value %v, so it has no density", data[0])
	case len(data) == 1 && lo == hi:
		return nil, nil, errors.New("densityest: there is only one value, which gives no scale; set the domain")
	case len(data) > 1 && slices.Min(data) == slices.Max(data):
		return nil, nil, fmt.Errorf("densityest: all %d values are %v, so they have no density", len(data), data[0])
	}
	return data, weights, nil
}

// checkWeights takes their name, which is "count" or "weight".
func checkWeights(data, weights []float64, name string) error {
	if len(weights) != len(data) {
		return fmt.Errorf("densityest: there are %d values, but %d %ss", len(data), len(weights), name)
	}
	for i, w := range weights {
		if !(w >= 0) || math.IsInf(w, 1) {
			return fmt.Errorf("densityest: the %s at index %d is %v, and must be finite and not negative", name, i, w)
		}
	}
	if len(weights) > 0 && slices.Max(weights) == 0 {
		return fmt.Errorf("densityest: every %s is 0", name)
	}
	return nil
}

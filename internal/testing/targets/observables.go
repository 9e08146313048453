package targets

import (
	"fmt"

	"gonum.org/v1/gonum/floats"

	"github.com/spheremc/spheremc/sphmc"
)

func coordinate(i int) sphmc.Observable {
	return sphmc.Observable{Name: fmt.Sprintf("x[%d]", i+1), Func: func(x []float64) float64 { return x[i] }}
}

func product(i, j int) sphmc.Observable {
	return sphmc.Observable{Name: fmt.Sprintf("x[%d]*x[%d]", i+1, j+1), Func: func(x []float64) float64 { return x[i] * x[j] }}
}

// along is vᵀx.
func along(name string, v []float64) sphmc.Observable {
	return sphmc.Observable{Name: name, Func: func(x []float64) float64 { return floats.Dot(v, x[:len(v)]) }}
}

func squared(o sphmc.Observable) sphmc.Observable {
	return sphmc.Observable{Name: o.Name + "^2", Mapped: o.Mapped, Func: func(x []float64) float64 {
		v := o.Func(x)
		return v * v
	}}
}

func indicator(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// above is 1 where the first coordinate exceeds level, and 0 elsewhere.
func above(level float64) sphmc.Observable {
	return sphmc.Observable{Name: fmt.Sprintf("x[1]>%v", level), Func: func(x []float64) float64 { return indicator(x[0] > level) }}
}

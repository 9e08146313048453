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
	return sphmc.Observable{Name: name, Func: func(x []float64) float64 { return floats.Dot(v, x) }}
}

func squared(o sphmc.Observable) sphmc.Observable {
	return sphmc.Observable{Name: o.Name + "^2", Mapped: o.Mapped, Func: func(x []float64) float64 {
		v := o.Func(x)
		return v * v
	}}
}

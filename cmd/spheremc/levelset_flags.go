package main

import (
	"fmt"
	"math"
	"strings"

	"github.com/spheremc/spheremc/internal/table"
	"github.com/spheremc/spheremc/pde"
)

// An extent is the flag of an interval, or of a rectangle.
type extent struct {
	pair
	y     [2]float64
	plane bool
}

func (e *extent) String() string {
	if !e.plane {
		return e.pair.String()
	}
	return fmt.Sprintf("%s,%v,%v", &e.pair, e.y[0], e.y[1])
}

func (e *extent) Set(s string) error {
	parts := strings.Split(s, ",")
	if len(parts) != 2 && len(parts) != 4 {
		return fmt.Errorf("it needs two values with a comma between them, such as 0,2.5, or four for a rectangle, and has %d", len(parts))
	}
	if e.plane = len(parts) == 4; e.plane {
		if err := e.pair.Set(strings.Join(parts[2:], ",")); err != nil {
			return fmt.Errorf("of X0,X1,Y0,Y1, %w", err)
		}
		e.y = e.values
	}
	err := e.pair.Set(strings.Join(parts[:2], ","))
	if err != nil && e.plane {
		return fmt.Errorf("of X0,X1,Y0,Y1, %w", err)
	}
	return err
}

// sides is the flag of the pressures at the left and right, and perhaps at the
// bottom and top. NaN stands for no flow.
type sides struct{ values []float64 }

func (*sides) Type() string { return "A,B" }

func (b *sides) String() string {
	return strings.NewReplacer("[", "", "]", "", " ", ",", "NaN", "none").Replace(fmt.Sprint(b.values))
}

func (b *sides) Set(s string) (err error) {
	parts := strings.Split(s, ",")
	if len(parts) != 2 && len(parts) != 4 {
		return fmt.Errorf("it needs two values with a comma between them, such as 0,2.5, or four for a rectangle, and has %d", len(parts))
	}
	b.values = make([]float64, len(parts))
	for i, part := range parts {
		if strings.EqualFold(strings.TrimSpace(part), "none") {
			b.values[i] = math.NaN()
		} else if b.values[i], err = table.ParseValue(part); err != nil {
			return err
		}
	}
	return nil
}

// all returns the four sides'.
func (b *sides) all() [4]float64 {
	all := [4]float64{2: math.NaN(), 3: math.NaN()}
	copy(all[:], b.values)
	return all
}

// sources is the flag of the wells that pump.
type sources []pde.Well

func (*sources) Type() string   { return "X,Y,RATE" }
func (*sources) String() string { return "" }

func (w *sources) Set(s string) (err error) {
	var values [3]float64
	parts := strings.Split(s, ",")
	if len(parts) != len(values) {
		return fmt.Errorf("it needs the three values X,Y,RATE, and has %d", len(parts))
	}
	for i, part := range parts {
		if values[i], err = table.ParseValue(part); err != nil {
			return err
		}
	}
	*w = append(*w, pde.Well{X: values[0], Y: values[1], Rate: values[2]})
	return nil
}

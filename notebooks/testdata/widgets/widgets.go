// Package widgets stands in for GoNB's. Its slider goes to both ends, and is then let go.
package widgets

// A Mover is every stage of a slider at once.
type Mover struct{ C chan int }

func Slider(lo, hi, _ int) Mover {
	m := Mover{make(chan int, 2)}
	m.C <- lo
	m.C <- hi
	close(m.C)
	return m
}

func (m Mover) Done() Mover       { return m }
func (m Mover) Listen() Mover     { return m }
func (m Mover) LatestOnly() Mover { return m }

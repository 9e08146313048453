package model

import (
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"sync"

	"github.com/spheremc/spheremc/internal/graph"
	"github.com/spheremc/spheremc/internal/simd"
)

const (
	// usedDraws is the most draws that predictions and cross-validation rest on.
	usedDraws = 4000

	// blockValues bounds the table of one block of rows, so that memory does not grow with their number.
	blockValues = 1 << 21
)

// An evaluation computes steps of the model at the draws of a fit.
type evaluation struct {
	*Fit
	*scope
	inputs nodes
}

func (f *Fit) evaluation() evaluation {
	s, inputs := f.model.overDraws()
	return evaluation{f, s, inputs}
}

// draws returns the inputs at up to so many draws, with the normals of any new groups.
func (e evaluation) draws(most int) [][]float64 {
	room := 0
	for _, n := range e.normals {
		room += n.Len()
	}
	states := e.states(most, room)
	for i, x := range states {
		states[i] = x[:len(x)+room]
		simd.Normals(states[i][len(x):], [4]uint64{e.seed, uint64(i), 1})
	}
	return states
}

// machine returns one for the node, with its own stream of random numbers.
func (e evaluation) machine(n *graph.Node, stream int) *graph.Machine {
	m := graph.Compile(append(e.inputs[:len(e.inputs):len(e.inputs)], e.normals...), n).NewMachine()
	m.Rand = rand.New(rand.NewPCG(e.seed, uint64(stream)))
	return m
}

// run is the machine's Run, with an error if a value is outside the model's domain.
func run(m *graph.Machine, x []float64) ([]float64, error) {
	m.Run(x)
	if f := m.Fault(); f != nil && !f.Overflow {
		return nil, errors.New(f.Site + ": " + f.Cause + ", at one of the draws")
	}
	return m.Output(0), nil
}

// tabulate hands take the draws of each entry of a step, which it may overwrite. It works
// through blocks of rows side by side, so take must be safe for that.
func (e evaluation) tabulate(ctx context.Context, step *expr, take func(entry int, draws, work []float64)) error {
	whole := e.node(step)
	states := e.draws(usedDraws)
	count, height := len(states), max(2, blockValues/(len(states)*whole.Cols))
	var (
		mutex    sync.Mutex
		next     int
		failures = make([]error, e.workers)
		group    sync.WaitGroup
	)
	claim := func() (from, to int, m *graph.Machine) {
		mutex.Lock()
		defer mutex.Unlock()
		if from, to = next, min(whole.Rows, next+height); from == to || ctx.Err() != nil {
			return from, to, nil
		}
		next = to
		return from, to, e.machine(e.rows(step, from, to, map[*expr]*graph.Node{}), from)
	}
	for w := range min(e.workers, (whole.Rows+height-1)/height) {
		group.Go(func() {
			defer catch(&failures[w])
			table, work := make([]float64, min(height, whole.Rows)*whole.Cols*count), make([]float64, count)
			for from, to, m := claim(); m != nil; from, to, m = claim() {
				for s, x := range states {
					values, err := run(m, x)
					if err != nil { // whose row is that within the block
						_, inWhole := run(e.machine(whole, 0), x)
						panic(failure{cmp.Or(inWhole, err)})
					}
					for i, v := range values {
						table[i*count+s] = v
					}
				}
				for i := range (to - from) * whole.Cols {
					take(i/(to-from)*whole.Rows+from+i%(to-from), table[i*count:][:count], work)
				}
			}
		})
	}
	group.Wait()
	return cmp.Or(cmp.Or(failures...), ctx.Err())
}

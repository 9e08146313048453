package graph

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/spheremc/spheremc/internal/simd"
)

// A Program computes some nodes from others. It is read-only.
type Program struct {
	inputs, outputs []*Node
	steps           []*Node // in the order of the forward pass
}

// Compile returns the program. It panics if an output rests on an input that is not listed.
func Compile(inputs []*Node, outputs ...*Node) *Program {
	p, seen := &Program{inputs: inputs, outputs: outputs}, map[*Node]bool{}
	for _, n := range inputs {
		seen[n] = true
	}
	walk(seen, func(n *Node) {
		if n.op != nil {
			p.steps = append(p.steps, n)
		} else if n.Value == nil {
			panic("graph: an input is missing")
		}
	}, outputs...)
	return p
}

// A register holds a node's value and its adjoint.
type register struct {
	*Node
	value, adjoint []float64
	call           *call // that computes it, if any does
	needed         bool  // the backward pass reads its value
	reached        bool  // the backward pass writes its adjoint
}

// A call is an op with its operands.
type call struct {
	*op
	*Machine
	out     *register
	in      []*register
	scratch []float64
}

// An edge takes an adjoint from a call to one of its arguments.
type edge struct {
	*call
	i     int
	first bool // no other has, so it overwrites
}

// A Machine is a program with its memory. After its first use it allocates nothing.
type Machine struct {
	Rand *rand.Rand // for the random nodes

	inputs, outputs []*register
	calls           []*call
	ones, spare     []float64

	lean  []*call // all that a gradient needs of the forward pass
	edges []edge

	differentiating bool
	careful         bool // 0·∞ and 0·NaN count as 0, so that a branch not taken has no say
}

func scratch(n int) []float64 { return make([]float64, n, (n+7)&^7) } // whole cache lines

// NewMachine returns one for a single goroutine.
func (p *Program) NewMachine() *Machine {
	m, registers := new(Machine), map[*Node]*register{}
	of := func(nodes ...*Node) (list []*register) {
		for _, n := range nodes {
			if registers[n] == nil {
				registers[n] = &register{Node: n, value: n.Value}
			}
			list = append(list, registers[n])
		}
		return list
	}
	m.inputs, m.outputs = of(p.inputs...), of(p.outputs...)
	for _, n := range p.steps {
		c := &call{op: n.op, Machine: m, out: of(n)[0], in: of(n.args...), scratch: scratch(n.op.work)}
		c.out.value, c.out.call, m.calls = scratch(n.Len()), c, append(m.calls, c)
	}
	return m
}

// one returns a vector of so many ones.
func (m *Machine) one(n int) []float64 {
	if len(m.ones) < n {
		m.ones = slices.Repeat([]float64{1}, n)
	}
	return m.ones[:n]
}

func (m *Machine) evaluate(x []float64, calls []*call) {
	for _, r := range m.inputs {
		r.value, x = x[:r.Len()], x[r.Len():]
	}
	for _, c := range calls {
		c.forward(c)
	}
}

func hasNaN(v []float64) bool { return math.IsNaN(simd.Min(v)) }

// Run computes the outputs from the inputs, which lie end to end in x.
func (m *Machine) Run(x []float64) {
	m.differentiating, m.careful = false, false
	m.evaluate(x, m.calls)
	if m.careful = slices.ContainsFunc(m.outputs, func(r *register) bool { return hasNaN(r.value) }); m.careful {
		m.evaluate(x, m.calls)
	}
}

// Output returns the i-th, which the next run overwrites.
func (m *Machine) Output(i int) []float64 { return m.outputs[i].value }

// AppendOutputs appends them all to dst.
func (m *Machine) AppendOutputs(dst []float64) []float64 {
	for _, r := range m.outputs {
		dst = append(dst, r.value...)
	}
	return dst
}

// Gradient sets grad to that of the first output, a scalar, whose value it may leave out.
func (m *Machine) Gradient(grad, x []float64) {
	if m.outputs[0].adjoint == nil {
		m.plan()
	}
	rest := grad
	for _, r := range m.inputs {
		if r.adjoint, rest = rest[:r.Len()], rest[r.Len():]; !r.reached {
			clear(r.adjoint)
		}
	}
	m.differentiating, m.careful = true, false
	m.evaluate(x, m.lean)
	if m.propagate(); hasNaN(grad) {
		m.careful = true
		m.evaluate(x, m.calls)
		m.propagate()
	}
}

// plan lays out the backward pass, and finds what it reads.
func (m *Machine) plan() {
	m.outputs[0].adjoint, m.outputs[0].reached = scratch(1), true
	longest := 0
	for _, c := range slices.Backward(m.calls) {
		for i, arg := range c.in {
			if !c.out.reached || c.backward == nil || arg.Value != nil {
				continue
			}
			if m.edges = append(m.edges, edge{c, i, !arg.reached}); arg.reached {
				longest = max(longest, arg.Len())
			} else {
				arg.adjoint, arg.reached = scratch(arg.Len()), true
			}
			c.out.needed = c.out.needed || c.reads == everything
			for j, other := range c.in {
				other.needed = other.needed || c.reads == arguments || c.reads == others && j != i
			}
		}
		if c.out.needed {
			m.lean = append(m.lean, c)
			for _, arg := range c.in {
				arg.needed = true
			}
		}
	}
	slices.Reverse(m.lean)
	m.spare = scratch(longest)
}

func (m *Machine) propagate() {
	m.outputs[0].adjoint[0] = 1
	for _, e := range m.edges {
		sum := e.in[e.i].adjoint
		g := sum
		if !e.first {
			g = m.spare[:len(g)]
		}
		e.backward(e.call, e.i, g)
		for j := 0; m.careful && e.entrywise && len(g) == e.out.Len() && j < len(g); j++ {
			if a := e.out.adjoint[j]; a == 0 || math.IsNaN(g[j]) && math.IsInf(a, 0) {
				g[j] = 0
			}
		}
		if !e.first {
			simd.Combine(sum, 1, sum, 1, g)
		}
	}
}

// times is the careful product.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return a * b
}

// A Fault is where a NaN began.
type Fault struct {
	Output      int
	Site, Cause string
	Overflow    bool // it came of an infinity, and not of a number outside a function's domain
}

// Fault traces a NaN among the outputs of the latest run, and prefers one that is no
// overflow. It is nil if there is none.
func (m *Machine) Fault() (f *Fault) {
	for k, r := range m.outputs {
		if i := slices.IndexFunc(r.value, math.IsNaN); i >= 0 {
			if f = trace(r, i); !f.Overflow {
				f.Output = k
				break
			}
		}
	}
	return f
}

func trace(r *register, i int) *Fault {
	c := r.call
	if c == nil {
		return &Fault{Site: r.Site, Cause: "a value is NaN" + r.Place(i), Overflow: r.Value == nil}
	}
	f := &Fault{Site: r.Site, Cause: c.name + " gives NaN"}
	for _, arg := range slices.Backward(c.in) { // a check comes last, and knows most
		from, to := 0, arg.Len()
		if c.entrywise {
			from = min(i, to-1)
			to = from + 1
		}
		if j := slices.IndexFunc(arg.value[from:to], math.IsNaN); j >= 0 {
			return trace(arg, from+j)
		}
		f.Overflow = f.Overflow || slices.ContainsFunc(arg.value[from:to], func(v float64) bool { return math.IsInf(v, 0) })
	}
	if c.explain != nil {
		f.Cause = c.explain(entry(c.in[0].value, i))
	} else if c.name != user {
		f.Overflow = true // as of a sum of large terms, or a scale that has underflowed
	}
	f.Cause += r.Place(i)
	return f
}

package surface

import (
	"gonum.org/v1/gonum/mat"

	"github.com/spheremc/spheremc/internal/binfile"
)

// Load reads the model that was fitted to the data.
func Load(c *binfile.Codec, data Data) *Model {
	m := &Model{Space: data.Space, pilot: new(mixture), basis: new(mat.Dense)}
	if m.Transfer(c); c.Reading() {
		m.Points, m.pilot = m.points(data.Values), m.mixture(m.pilot.components, m.pilot.flat)
		m.layNodes()
		c.Fail(m.assemble())
	}
	return m
}

// Transfer saves or loads all that [Fit] chose, and so defines the format.
func (m *Model) Transfer(c *binfile.Codec) {
	c.Float(&m.Domain[0], &m.Domain[1], &m.Domain[2], &m.Domain[3], &m.pilot.flat)
	for i := range m.scales {
		s := &m.scales[i]
		c.Float(&s.end, &s.width, &s.centre, &s.unit)
	}
	binfile.Each(c, &m.pilot.components, (*component).transfer)
	binfile.Each(c, (*[]component)(&m.patches), (*component).transfer)
	c.Floats(&m.prior.doubts, &m.prior.variances, &m.prior.denoised)
	basis := m.basis.RawMatrix().Data
	if c.Floats(&basis); c.Reading() {
		m.basis = mat.NewDense(len(m.prior.doubts), len(m.patches), basis)
	}
	binfile.Each(c, &m.groups, func(g *group, c *binfile.Codec) {
		c.Float(&g.count)
		binfile.Each(c, (*[]share)(&g.membership), func(s *share, c *binfile.Codec) {
			patch, value := int(s.patch), float64(s.value)
			c.Int(&patch)
			c.Float(&value)
			*s = share{int32(patch), float32(value)}
		})
	})
	binfile.Each(c, &m.probes, func(p *probe, c *binfile.Codec) {
		c.String(&p.name)
		p.at.transfer(c)
	})
}

func (a *Point) transfer(c *binfile.Codec) { c.Float(&a[0], &a[1], &a[2]) }

func (c *component) transfer(to *binfile.Codec) {
	to.Float(&c.weight, &c.height, &c.sd[0], &c.sd[1])
	to.Bool(&c.curved)
	for _, p := range []*Point{&c.centre, &c.axes[0], &c.axes[1], &c.whiten[0], &c.whiten[1]} {
		p.transfer(to)
	}
}

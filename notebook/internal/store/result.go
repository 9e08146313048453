package store

import (
	"bytes"
	"encoding/gob"
	"io"
	"path/filepath"
	"slices"

	"github.com/spheremc/spheremc/internal/atomicfile"
	"github.com/spheremc/spheremc/internal/binfile"
	"github.com/spheremc/spheremc/sphmc"
)

var resultFormat = binfile.Format{Magic: "spheremc fit result\n", Version: 1}

// SaveResult stores the finished run in place of its checkpoint.
func (f Fit) SaveResult(res *sphmc.Result) error {
	write := func(w io.Writer) error { return resultFormat.Write(w, func(c *binfile.Codec) { transfer(c, res) }) }
	if err := atomicfile.Write(filepath.Join(f.dir, "result"), write); err != nil {
		return err
	}
	_ = atomicfile.Remove(f.Checkpoint()) // it only takes room
	return nil
}

// Result returns the finished run, or nil if there is none that can be read.
func (f Fit) Result() *sphmc.Result {
	res := new(sphmc.Result)
	if resultFormat.Read(filepath.Join(f.dir, "result"), func(c *binfile.Codec) { transfer(c, res) }) != nil {
		return nil
	}
	return res
}

// transfer leaves all but the long series to gob, which needs no list of fields
// but is ten times slower.
func transfer(c *binfile.Codec, res *sphmc.Result) {
	var rest []byte
	if !c.Reading() {
		var b bytes.Buffer
		c.Fail(gob.NewEncoder(&b).Encode(withoutSeries(*res)))
		rest = b.Bytes()
	}
	if c.Bytes(&rest); c.Reading() {
		c.Fail(gob.NewDecoder(bytes.NewReader(rest)).Decode(res))
	}
	for i := range res.Quantities {
		c.Vectors(&res.Quantities[i].Draws)
	}
	for i := range res.Chains {
		chain := &res.Chains[i]
		c.Vectors(&chain.States)
		c.Vectors(&chain.LogLikelihood)
		c.Floats(&chain.Potential)
		c.Uint16s(&chain.Evals)
		c.Bools(&chain.Accepted, &chain.Divergent)
	}
}

func withoutSeries(res sphmc.Result) sphmc.Result {
	res.Quantities, res.Chains = slices.Clone(res.Quantities), slices.Clone(res.Chains)
	for i := range res.Quantities {
		res.Quantities[i].Draws = nil
	}
	for i := range res.Chains {
		c := &res.Chains[i]
		c.States, c.LogLikelihood, c.Potential, c.Evals, c.Accepted, c.Divergent = nil, nil, nil, nil, nil, nil
	}
	return res
}

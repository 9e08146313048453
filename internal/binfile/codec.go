package binfile

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"
)

var errMalformed = errors.New("its contents do not follow the format")

// A Codec transfers values to or from a file. After a failure it does nothing.
// Lists are read into their existing capacity where that is enough.
type Codec struct {
	Version int // of the file

	w    io.Writer // nil when reading
	r    io.Reader
	left int64 // bytes unread
	err  error
	buf  [1 << 16]byte
}

// Fail records err, unless it is nil or an earlier failure stands.
func (c *Codec) Fail(err error) {
	if c.err == nil {
		c.err = err
	}
}

// Reading reports whether values are being loaded, and all has gone well so far.
func (c *Codec) Reading() bool { return c.w == nil && c.err == nil }

func (c *Codec) raw(b []byte) {
	switch {
	case c.err != nil:
	case c.w != nil:
		_, c.err = c.w.Write(b)
	case int64(len(b)) > c.left:
		c.err = errMalformed
	default:
		_, c.err = io.ReadFull(c.r, b)
		c.left -= int64(len(b))
	}
}

func (c *Codec) word(v uint64) uint64 {
	b := binary.LittleEndian.AppendUint64(c.buf[:0], v)
	c.raw(b)
	return binary.LittleEndian.Uint64(b)
}

// Int transfers integers.
func (c *Codec) Int(values ...*int) {
	for _, v := range values {
		*v = int(c.word(uint64(*v)))
	}
}

// Float transfers numbers bit for bit.
func (c *Codec) Float(values ...*float64) {
	for _, v := range values {
		*v = math.Float64frombits(c.word(math.Float64bits(*v)))
	}
}

// String transfers a string.
func (c *Codec) String(s *string) {
	b := []byte(*s)
	c.Bytes(&b)
	*s = string(b)
}

// Bytes transfers a list of bytes.
func (c *Codec) Bytes(b *[]byte) { list(c, b, 1) }

// Uint16s transfers a list of small counts.
func (c *Codec) Uint16s(v *[]uint16) { list(c, v, 2) }

// Bools transfers lists of flags, a byte each.
func (c *Codec) Bools(lists ...*[]bool) {
	for _, v := range lists {
		list(c, v, 1)
	}
}

// Floats transfers lists of numbers bit for bit.
func (c *Codec) Floats(lists ...*[]float64) {
	for _, v := range lists {
		list(c, v, 8)
	}
}

func list[T byte | bool | uint16 | float64](c *Codec, v *[]T, size int) {
	n := len(*v)
	c.Int(&n)
	if c.w == nil && (n < 0 || int64(n) > c.left/int64(size)) {
		c.Fail(errMalformed)
	}
	if c.err != nil {
		return
	}
	*v = slices.Grow((*v)[:0], n)[:n]
	for chunk := range slices.Chunk(*v, len(c.buf)/size) {
		// The buffer fits the chunk, so neither conversion can fail.
		b := c.buf[:len(chunk)*size]
		if c.w != nil {
			_, _ = binary.Encode(b, binary.LittleEndian, chunk)
		}
		if c.raw(b); c.w == nil && c.err == nil {
			_, _ = binary.Decode(b, binary.LittleEndian, chunk)
		}
	}
}

// Bool transfers flags.
func (c *Codec) Bool(values ...*bool) {
	for _, v := range values {
		n := 0
		if *v {
			n = 1
		}
		c.Int(&n)
		*v = n != 0
	}
}

// Each transfers a list, whose elements take at least 8 bytes each.
func Each[T any](c *Codec, v *[]T, element func(*T, *Codec)) {
	n := len(*v)
	c.Int(&n)
	if c.w == nil && (n < 0 || int64(n) > c.left/8) {
		c.Fail(errMalformed)
	}
	if c.Reading() {
		*v = make([]T, n)
	}
	for i := 0; i < len(*v) && c.err == nil; i++ {
		element(&(*v)[i], c)
	}
}

// Ints transfers a list of integers.
func (c *Codec) Ints(v *[]int) { Each(c, v, func(n *int, c *Codec) { c.Int(n) }) }

// Vectors transfers a list of lists of numbers.
func (c *Codec) Vectors(v *[][]float64) { Each(c, v, func(x *[]float64, c *Codec) { c.Floats(x) }) }

// Package binfile reads and writes versioned, checksummed binary files.
//
// A file is a magic string, a 64-bit version, a body and the CRC-32C of all
// that, little-endian. In the body, a list is its 64-bit length and then its
// elements. One function of the caller's both writes and reads the body, so
// the two cannot disagree.
package binfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"strings"
)

// A Format is a kind of file.
type Format struct {
	Magic   string
	Version int // written; this one and earlier ones are read
}

const checksumSize = 4

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// ErrDamaged means that the whole file was read, and is not as it was written.
var ErrDamaged = errors.New("it is truncated or damaged: its checksum does not match")

// Write writes a file whose body is what body transfers.
func (f Format) Write(w io.Writer, body func(*Codec)) error {
	sum := crc32.New(castagnoli)
	c := &Codec{w: io.MultiWriter(w, sum), Version: f.Version}
	c.raw([]byte(f.Magic))
	c.Int(&c.Version)
	body(c)
	if c.err != nil {
		return c.err
	}
	return binary.Write(w, binary.LittleEndian, sum.Sum32())
}

// Read checks the file at path, and only then has body transfer from it.
func (f Format) Read(path string, body func(*Codec)) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	size := info.Size() - checksumSize
	magic := make([]byte, len(f.Magic))
	n, err := file.ReadAt(magic, 0)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	if string(magic[:n]) != f.Magic[:n] {
		return fmt.Errorf("it is not a %s", strings.TrimSpace(f.Magic))
	}
	if size < int64(n) {
		return ErrDamaged
	}
	if err := verify(file, size); err != nil {
		return err
	}
	c := &Codec{r: bufio.NewReader(io.NewSectionReader(file, int64(n), size-int64(n))), left: size - int64(n)}
	if c.Int(&c.Version); c.err == nil && (c.Version < 1 || c.Version > f.Version) {
		return fmt.Errorf("it has format version %d, and this release reads up to %d; upgrade spheremc", c.Version, f.Version)
	}
	body(c)
	if c.left != 0 {
		c.Fail(errMalformed)
	}
	return c.err
}

func verify(file *os.File, size int64) error {
	sum := crc32.New(castagnoli)
	if _, err := io.CopyN(sum, file, size); err != nil {
		return err
	}
	var stored uint32
	if err := binary.Read(file, binary.LittleEndian, &stored); err != nil {
		return err
	}
	if stored != sum.Sum32() {
		return ErrDamaged
	}
	return nil
}

// SkipRest lets a reader leave what remains of the file unread.
func (c *Codec) SkipRest() { c.left = 0 }

// ReadStart is Read for a body that wants only the start of the file.
func (f Format) ReadStart(path string, body func(*Codec)) error {
	return f.Read(path, func(c *Codec) {
		body(c)
		c.left = 0
	})
}

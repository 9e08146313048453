package binfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var format = Format{Magic: "test file\n", Version: 2}

type record struct {
	n      int
	x      float64
	name   string
	counts []uint16
	flags  []bool
	values []float64
}

func (r *record) transfer(c *Codec) {
	c.Int(&r.n)
	c.Float(&r.x)
	c.String(&r.name)
	c.Uint16s(&r.counts)
	c.Bools(&r.flags)
	c.Floats(&r.values)
}

func small() *record {
	return &record{-2, 1, "é", []uint16{258}, []bool{true, false}, []float64{math.Inf(-1)}}
}

func encoded(t testing.TB, f Format, r *record) []byte {
	var b bytes.Buffer
	if err := f.Write(&b, r.transfer); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func read(t testing.TB, dir string, data []byte, body func(*Codec)) error {
	path := filepath.Join(dir, "file")
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
	return format.Read(path, body)
}

// sealed appends the checksum, so that the body gets as far as the codec.
func sealed(data string) []byte {
	return binary.LittleEndian.AppendUint32([]byte(data), crc32.Checksum([]byte(data), crc32.MakeTable(crc32.Castagnoli)))
}

const (
	header    = "test file\n\x02\x00\x00\x00\x00\x00\x00\x00"
	scalars   = "\xfe\xff\xff\xff\xff\xff\xff\xff" + "\x00\x00\x00\x00\x00\x00\xf0\x3f"
	one       = "\x01\x00\x00\x00\x00\x00\x00\x00"
	two       = "\x02\x00\x00\x00\x00\x00\x00\x00"
	smallBody = scalars + two + "é" + one + "\x02\x01" + two + "\x01\x00" + one + "\x00\x00\x00\x00\x00\x00\xf0\xff"
)

func TestLayout(t *testing.T) {
	if got, want := encoded(t, format, small()), sealed(header+smallBody); !bytes.Equal(got, want) {
		t.Errorf("wrote\n%q, want\n%q", got, want)
	}
}

func TestRoundTripIsBitForBit(t *testing.T) {
	in := small()
	in.x = math.Copysign(0, -1)
	for i := range uint64(20_000) { // several buffers of NaNs, each with its own payload
		in.values = append(in.values, math.Float64frombits(0x7ff8<<48|i))
	}
	room := make([]float64, 1, 30_000)
	out := &record{values: room}
	if err := read(t, t.TempDir(), encoded(t, format, in), out.transfer); err != nil {
		t.Fatal(err)
	}
	if !bytes.Equal(encoded(t, format, out), encoded(t, format, in)) {
		t.Error("the record changed")
	}
	if &out.values[0] != &room[0] {
		t.Error("the list was not read into its capacity")
	}
}

func TestDamageIsFoundBeforeTheBodyIsRead(t *testing.T) {
	dir, whole := t.TempDir(), encoded(t, format, small())
	for i := range whole {
		flipped := slices.Clone(whole)
		flipped[i] ^= 1 << (i % 8)
		for _, data := range [][]byte{whole[:i], flipped} {
			want := "truncated or damaged"
			if len(data) == len(whole) && i < len(format.Magic) {
				want = "it is not a test file"
			}
			err := read(t, dir, data, func(*Codec) { t.Errorf("the body of %q was read", data) })
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: got %v, want %q", data, err, want)
			}
		}
	}
}

func TestVersions(t *testing.T) {
	dir := t.TempDir()
	err := read(t, dir, encoded(t, Format{format.Magic, 3}, small()), func(*Codec) { t.Error("a newer body was read") })
	if err == nil || !strings.Contains(err.Error(), "version 3") || !strings.Contains(err.Error(), "upgrade") {
		t.Errorf("a newer version gave %v", err)
	}
	version := 0
	err = read(t, dir, encoded(t, Format{format.Magic, 1}, small()), func(c *Codec) { version = c.Version; new(record).transfer(c) })
	if err != nil || version != 1 {
		t.Errorf("an older version was read as %d, with %v", version, err)
	}
}

var malformedBodies = []string{
	"", smallBody + "\x00", smallBody[:len(smallBody)-1],
	scalars + "\xff\xff\xff\xff\xff\xff\xff\x7f", // a list longer than any memory
	scalars + "\xff\xff\xff\xff\xff\xff\xff\xff", // one of negative length
}

func TestMalformedBodyWithAGoodChecksum(t *testing.T) {
	for _, body := range malformedBodies {
		if err := read(t, t.TempDir(), sealed(header+body), new(record).transfer); !errors.Is(err, errMalformed) {
			t.Errorf("%q: got %v", body, err)
		}
	}
}

// A fullDisk takes so many bytes.
type fullDisk int

var errFull = errors.New("full")

func (d *fullDisk) Write(b []byte) (int, error) {
	if *d -= fullDisk(len(b)); *d < 0 {
		return 0, errFull
	}
	return len(b), nil
}

func TestEveryWriteErrorIsReturned(t *testing.T) {
	for room := range fullDisk(len(encoded(t, format, small()))) {
		if err := format.Write(new(room), small().transfer); !errors.Is(err, errFull) {
			t.Errorf("with room for %d bytes: %v", room, err)
		}
	}
}

func FuzzRead(f *testing.F) {
	for _, body := range append(malformedBodies, smallBody) {
		f.Add(header + body)
	}
	dir := f.TempDir()
	f.Fuzz(func(t *testing.T, content string) {
		var r record
		data := sealed(content)
		err := read(t, dir, data, r.transfer)
		if held := len(r.name) + 2*len(r.counts) + len(r.flags) + 8*len(r.values); held > len(data) {
			t.Errorf("%d bytes were read from a file of %d", held, len(data))
		}
		if err == nil && len(encoded(t, format, &r)) != len(data) {
			t.Errorf("%q was read as %+v", data, r)
		}
	})
}

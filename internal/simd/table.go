package simd

import (
	"math"
	"unsafe"
)

// splat is one value in every lane of the widest register.
type splat [8]uint64

func splat64(v float64) splat { return splatBits(math.Float64bits(v)) }

func splat32(v float32) splat { return splatWords(math.Float32bits(v)) }

func splatWords(w uint32) splat { return splatBits(uint64(w)<<32 | uint64(w)) }

func splatBits(b uint64) splat { return splat{b, b, b, b, b, b, b, b} }

// table holds the constants of the assembly for Exp and the functions built on it.
type table struct {
	one, half, minusHalf, infinity, sign, magnitude, fraction splat

	// Adding shift rounds to an integer and leaves it, biased, in the low bits.
	shift, log2e, ln2, ln2Rest splat
	expLow, expHigh, decayLow  splat
	exp                        [len(expPoly)]splat

	// Adding tailShift leaves in the low word a fixed-point number with 21
	// fractional bits, raised by ½ and float32's exponent bias.
	tailShift, tailLow, tailHigh splat
	one32, threeHalves32         splat
	tailCap, rebias              splat // exponents
	exp2                         [len(exp2Poly)]splat

	centre, twoCentres, millsHigh, density splat
	mills                                  [len(millsPoly)]splat
	roughMills                             [len(roughMillsPoly)]splat
}

var constants = newTable()

var _ = constants // only assembly reads it

func newTable() *table {
	const ln2 = 0x1.62e42fefa39efp-1
	t := (*table)(unsafe.Pointer(&aligned(int(unsafe.Sizeof(table{}) / 8))[0]))
	*t = table{
		one: splat64(1), half: splat64(0.5), minusHalf: splat64(-0.5), infinity: splat64(math.Inf(1)),
		sign: splatBits(1 << 63), magnitude: splatBits(1<<63 - 1), fraction: splatBits(fractionMask),

		shift: splat64(0x1.8p52 + exponentBias), log2e: splat64(math.Log2E),
		ln2: splat64(ln2), ln2Rest: splat64(math.Ln2 - ln2),
		expLow: splat64(-746), expHigh: splat64(710), decayLow: splat64(-decayLimit),

		tailShift: splat64(0x1.8p31 + 127.5), tailLow: splat64(-40), tailHigh: splat64(decayLimit),
		one32: splat32(1), threeHalves32: splat32(1.5),
		tailCap: splatWords(127 + 40), rebias: splatWords((exponentBias - 127) << 20),

		centre: splat64(millsCentre), twoCentres: splat64(2 * millsCentre),
		millsHigh: splat64(millsLimit), density: splat64(peakDensity),
	}
	for i, c := range expPoly {
		t.exp[i] = splat64(c)
	}
	for i, c := range exp2Poly {
		t.exp2[i] = splat32(c)
	}
	for i, c := range millsPoly {
		t.mills[i] = splat64(c)
	}
	for i, c := range roughMillsPoly {
		t.roughMills[i] = splat64(c)
	}
	return t
}

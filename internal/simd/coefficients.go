package simd

import (
	"math"
	"unsafe"
)

// Each polynomial interpolates its function at the Chebyshev nodes of its
// interval, computed to 50 digits and expanded in rising powers. The errors
// quoted are relative.
var (
	// expPoly is eʳ for |r| ≤ ½ log 2, to 2e-17.
	expPoly = [...]float64{
		1.0, 1.0, 0.5000000000000019, 0.1666666666666668,
		0.0416666666664881, 0.008333333333319601, 0.0013888888952314775, 0.00019841269890047113,
		2.4801485482328494e-05, 2.755724091857897e-06, 2.763263963904103e-07, 2.5110037605963777e-08,
	}

	// exp2Poly is 2ʳ for |r| ≤ ½, to 1e-7.
	exp2Poly = [...]float32{
		1.00000008, 0.693147188, 0.240221075, 0.0555035711,
		0.00967603192, 0.00133908634,
	}

	// millsPoly is (a+4)·exp(a²/2)·Φ(−a) in s = (a−4)/(a+4), for a ≥ 0, to 2e-15.
	millsPoly = [...]float64{
		0.7552851304157506, -0.6078966419718922, 0.3871374007424298, -0.18652185795963128,
		0.060396574882292935, -0.007540188967792351, -0.0034796922315711975, 0.0016308184748796647,
		0.00013334321382693293, -0.00023109508145428907, -1.903052474772268e-06, 3.514542174718732e-05,
		7.012058008268108e-07, -5.922529926397848e-06, -6.000175108828481e-07, 1.0265202837548303e-06,
		2.3490265706133654e-07, -1.61868558377467e-07, -5.6618983160491485e-08, 1.9410301364889664e-08,
		6.7584989236676385e-09, -1.2472406882176393e-09,
	}

	// roughMillsPoly is the same to 4e-9.
	roughMillsPoly = [...]float64{
		0.7552851305046339, -0.6078966402127833, 0.38713739441911355, -0.18652198492773026,
		0.06039664399817553, -0.007538688779951782, -0.003479943025800335, 0.001624247637261679,
		0.00013364042623394883, -0.00021777106565111796, -1.7259922922894346e-06, 2.1979043414611655e-05,
	}
)

const (
	millsCentre = 4

	// Beyond decayLimit, e⁻ˣ counts as zero, which keeps clear of slow subnormals.
	decayLimit = 700

	// Beyond millsLimit a² overflows, but 1/a is still far from underflow.
	millsLimit = 1e160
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

// Go's assembler lacks most of NEON's floating-point instructions, so they are
// encoded here, for two float64 lanes. Operands are register numbers, with the
// destination last as usual.
#define ENCODE(op, n, m, d) WORD $((op) | (m)<<16 | (n)<<5 | (d))

#define PLUS(n, m, d)      ENCODE(0x4e60d400, n, m, d) // FADD: d = n + m
#define MINUS(n, m, d)     ENCODE(0x4ee0d400, n, m, d) // FSUB: d = n − m
#define TIMES(n, m, d)     ENCODE(0x6e60dc00, n, m, d) // FMUL: d = n·m
#define OVER(n, m, d)      ENCODE(0x6e60fc00, n, m, d) // FDIV: d = n/m
#define ADD_TIMES(n, m, d) ENCODE(0x4e60cc00, n, m, d) // FMLA: d += n·m
#define SUB_TIMES(n, m, d) ENCODE(0x4ee0cc00, n, m, d) // FMLS: d −= n·m
#define PAIR_SUMS(n, m, d) ENCODE(0x6e60d400, n, m, d) // FADDP: d = (n₀ + n₁, m₀ + m₁)
#define INT_PLUS(n, m, d)  ENCODE(0x4ee08400, n, m, d) // ADD
#define ABS_BELOW(n, m, d) ENCODE(0x6ee0ec00, m, n, d) // FACGT: d = |n| < |m|
#define NOT_NEGATIVE(n, d) ENCODE(0x6ee0c800, n, 0, d) // FCMGE: d = n ≥ 0
#define NEGATIVE(n, d)     ENCODE(0x4ee0e800, n, 0, d) // FCMLT: d = n < 0
#define ABOVE(n, m, d)     ENCODE(0x6ee0e400, n, m, d) // FCMGT: d = n > m
#define LESSER(n, m, d)    ENCODE(0x4ee0f400, n, m, d) // FMIN, which passes on NaN
#define GREATER(n, m, d)   ENCODE(0x4e60f400, n, m, d) // FMAX, likewise
#define ABSOLUTE(n, d)     ENCODE(0x4ee0f800, n, 0, d) // FABS
#define NEGATED(n, d)      ENCODE(0x6ee0f800, n, 0, d) // FNEG
#define SAME(n, d)         ENCODE(0x4ea01c00, n, n, d) // ORR: d = n
#define WHERE(m, n, d)     ENCODE(0x6ea01c00, n, m, d) // BIT: d = n where m is set
#define TO_FLOAT32(n, d)   ENCODE(0x0e616800, n, 0, d) // FCVTN
#define TO_FLOAT64(n, d)   ENCODE(0x0e617800, n, 0, d) // FCVTL
#define ZIP_LOW(n, m, d)   ENCODE(0x4ec03800, n, m, d) // ZIP1: d = (n₀, m₀)
#define ZIP_HIGH(n, m, d)  ENCODE(0x4ec07800, n, m, d) // ZIP2: d = (n₁, m₁)
#define REVERSE(n, d)      ENCODE(0x6e004000, n, n, d) // EXT: d = (n₁, n₀)
#define CLEAR(d)           ENCODE(0x6f00e400, 0, 0, d) // MOVI: d = 0

// FMLA by element: d += n·m[lane].
#define ADD_TIMES_LANE(n, m, lane, d) ENCODE(0x4fc01000 | (lane)<<11, n, m, d)

// These work on four float32 lanes.
#define LOW_HALVES(n, d)     ENCODE(0x0e217800, n, 0, d) // FCVTL
#define HIGH_HALVES(n, d)    ENCODE(0x4e217800, n, 0, d) // FCVTL2
#define PLUS4(n, m, d)       ENCODE(0x4e20d400, n, m, d) // FADD
#define MINUS4(n, m, d)      ENCODE(0x4ea0d400, n, m, d) // FSUB
#define OVER4(n, m, d)       ENCODE(0x6e20fc00, n, m, d) // FDIV
#define PAIR_SUMS4(n, m, d)  ENCODE(0x6e20d400, n, m, d) // FADDP
#define ADD_TIMES4(n, m, d)  ENCODE(0x4e20cc00, n, m, d) // FMLA
#define ADD_TIMES4_LANE(n, m, lane, d) ENCODE(0x4f801000 | ((lane)&1)<<21 | ((lane)>>1)<<11, n, m, d)

// LDR and STR of register v at the address in R<base> plus slot·16.
#define LOAD(base, slot, v)  ENCODE(0x3dc00000 | (slot)<<10, base, 0, v)
#define STORE(v, base, slot) ENCODE(0x3d800000 | (slot)<<10, base, 0, v)

#define CLEAR4(d) CLEAR(d); CLEAR(d+1); CLEAR(d+2); CLEAR(d+3)

#define SPLAT(bits, v) \
	MOVD $(bits), R15; \
	VDUP R15, v.D2

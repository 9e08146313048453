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
#define ZIP_LOW(n, m, d)   ENCODE(0x4ec03800, n, m, d) // ZIP1: d = (n₀, m₀)
#define ZIP_HIGH(n, m, d)  ENCODE(0x4ec07800, n, m, d) // ZIP2: d = (n₁, m₁)
#define REVERSE(n, d)      ENCODE(0x6e004000, n, n, d) // EXT: d = (n₁, n₀)
#define CLEAR(d)           ENCODE(0x6f00e400, 0, 0, d) // MOVI: d = 0

// FMLA by element: d += n·m[lane].
#define ADD_TIMES_LANE(n, m, lane, d) ENCODE(0x4fc01000 | (lane)<<11, n, m, d)

// LDR and STR of register v at the address in R<base> plus slot·16.
#define LOAD(base, slot, v)  ENCODE(0x3dc00000 | (slot)<<10, base, 0, v)
#define STORE(v, base, slot) ENCODE(0x3d800000 | (slot)<<10, base, 0, v)

#define CLEAR4(d) CLEAR(d); CLEAR(d+1); CLEAR(d+2); CLEAR(d+3)

#define SPLAT(bits, v) \
	MOVD $(bits), R15; \
	VDUP R15, v.D2

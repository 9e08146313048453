// The kernels built on the exponential, for either width of register. They read
// CX entries at SI and write at DI. The including file names the registers and
// defines these:
//
//	LOAD_REST             V0 = the last CX entries, then +Inf, which adds nothing
//	STORE_REST            stores as many lanes of V0
//	MARK_ABOVE(limit, v)  marks the lanes with v > limit, and may use V6
//	KEEP_MARKED(v)        clears the other lanes
//	IF_NEGATIVE(x, a, v)  v = a where x has its sign bit set
//
// VMINPD and VMAXPD pass on a NaN in their first operand.

#define K(offset) (offset)(R8)

#define BEGIN \
	MOVQ    ·constants(SB), R8; \
	VMOVUPD K(table_one), ONE;  \
	VXORPD  Y14, Y14, Y14

#define STORE VMOVUPD V0, (DI); ADDQ $(8*LANES), DI
#define NOTHING

// EACH runs BODY on the entries in V0.
#define EACH(BODY, PUT, PUT_REST) \
	JMP     more;           \
whole:                      \
	VMOVUPD (SI), V0;       \
	BODY;                   \
	PUT;                    \
	ADDQ    $(8*LANES), SI; \
more:                       \
	SUBQ    $LANES, CX;     \
	JGE     whole;          \
	ADDQ    $LANES, CX;     \
	JEQ     done;           \
	LOAD_REST;              \
	BODY;                   \
	PUT_REST;               \
done:

// A polynomial in x runs as two short chains, for the even and the odd powers.
// These macros use V3–V5.
#define TOP(x, poly, k) \
	VMULPD  x, x, V3;         \
	VMOVUPD K(poly+64*k), V4; \
	VMOVUPD K(poly+64*k+64), V5

#define STEP(poly, k) \
	VFMADD213PD K(poly+64*k), V3, V4; \
	VFMADD213PD K(poly+64*k+64), V3, V5

#define LAST_TEN(x, poly) \
	STEP(poly, 8); STEP(poly, 6); STEP(poly, 4); STEP(poly, 2); STEP(poly, 0); \
	VFMADD213PD V4, V5, x

#define POLY12(x, poly) TOP(x, poly, 10); LAST_TEN(x, poly)

#define POLY22(x, poly) \
	TOP(x, poly, 20);                                                               \
	STEP(poly, 18); STEP(poly, 16); STEP(poly, 14); STEP(poly, 12); STEP(poly, 10); \
	LAST_TEN(x, poly)

// REDUCED splits exp(V0) into V0·2^V2, and leaves V2 + shift in V1.
#define REDUCED \
	VMOVUPD      K(table_shift), V1;       \
	VFMADD231PD  K(table_log2e), V0, V1;   \
	VSUBPD       K(table_shift), V1, V2;   \
	VFNMADD231PD K(table_ln2), V2, V0;     \
	VFNMADD231PD K(table_ln2Rest), V2, V0; \
	POLY12(V0, table_exp)

// The power of two comes in two factors, so that the last product overflows or
// underflows as the result should.
#define EXP_BODY \
	VMAXPD      V0, V12, V0;           \
	VMINPD      V0, V13, V0;           \
	REDUCED;                           \
	VFMADD132PD K(table_half), V7, V2; \
	VPSUBQ      V2, V1, V1;            \
	VPSLLQ      $52, V2, V2;           \
	VPSLLQ      $52, V1, V1;           \
	VPADDQ      ONE, V1, V1;           \
	VMULPD      V2, V0, V0;            \
	VMULPD      V1, V0, V0

#define EXP \
	BEGIN;                             \
	VMOVUPD K(table_shift), V7;        \
	VMOVUPD K(table_expLow), V12;      \
	VMOVUPD K(table_expHigh), V13;     \
	EACH(EXP_BODY, STORE, STORE_REST); \
	VZEROUPPER

// DECAY sets V0 = exp(V0) for V0 ≤ 0, and marks the lanes that are not negligible.
#define DECAY \
	MARK_ABOVE(K(table_decayLow), V0); \
	VMAXPD K(table_decayLow), V0, V0;  \
	REDUCED;                           \
	VPSLLQ $52, V1, V1;                \
	VMULPD V1, V0, V0

#define LOG_LOGISTIC_BODY \
	VMINPD      V0, ZERO, V1;          \
	VADDPD      V1, V8, V8;            \
	OR          K(table_sign), V0, V0; \
	DECAY;                             \
	KEEP_MARKED(V0);                   \
	VADDPD      ONE, V0, V1;           \
	VFMADD213PD V0, V1, V9

#define LOG_LOGISTIC \
	BEGIN;                                     \
	VMOVAPD ZERO, V8;                          \
	VMOVAPD ZERO, V9;                          \
	EACH(LOG_LOGISTIC_BODY, NOTHING, NOTHING); \
	VMOVUPD V8, laneSums_plain(DI);            \
	VMOVUPD V9, laneSums_gap(DI);              \
	VZEROUPPER

// FIXED turns x into x/log 2 in fixed point, and bounds the result by something
// that matters only where it is zero or NaN.
#define FIXED(x, bound) \
	VMAXPD      x, V12, x;     \
	VMINPD      x, V13, x;     \
	VSUBPD      x, V13, bound; \
	VFMADD213PD V10, V9, x

// TAILS sets V0 and V1 to 1/(1 + 2ᵏ·2ʳ) in one register of float32. What k has
// over 40 comes off the exponent as the result is spread into float64 again.
#define TAILS \
	FIXED(V0, V5);                              \
	FIXED(V1, V6);                              \
	VSHUFPS     $0x88, V1, V0, V0;              \
	VPSRLD      $21, V0, V1;                    \
	VPSLLD      $11, V0, V0;                    \
	VPSRLD      $9, V0, V0;                     \
	OR          V8, V0, V0;                     \
	VSUBPS      K(table_threeHalves32), V0, V0; \
	VMOVUPS     K(table_exp2+320), V2;          \
	VFMADD213PS K(table_exp2+256), V0, V2;      \
	VFMADD213PS K(table_exp2+192), V0, V2;      \
	VFMADD213PS K(table_exp2+128), V0, V2;      \
	VFMADD213PS K(table_exp2+64), V0, V2;       \
	VFMADD213PS K(table_exp2), V0, V2;          \
	VPMINSD     K(table_tailCap), V1, V3;       \
	VPSUBD      V1, V3, V1;                     \
	VPSLLD      $23, V3, V3;                    \
	VFMADD213PS V8, V3, V2;                     \
	VDIVPS      V2, V8, V2;                     \
	VPSLLD      $20, V1, V1;                    \
	VPADDD      K(table_rebias), V1, V1;        \
	VPSRLD      $3, V2, V3;                     \
	VPADDD      V1, V3, V3;                     \
	VPSLLD      $29, V2, V2;                    \
	VPUNPCKLDQ  V3, V2, V0;                     \
	VPUNPCKHDQ  V3, V2, V1;                     \
	VMINPD      V5, V0, V0;                     \
	VMINPD      V6, V1, V1

#define ONE_TAIL VMOVAPD V0, V1; TAILS

#define LOGISTIC_TAIL \
	BEGIN;                             \
	VMOVUPD K(table_one32), V8;        \
	VMOVUPD K(table_log2e), V9;        \
	VMOVUPD K(table_tailShift), V10;   \
	VMOVUPD K(table_tailLow), V12;     \
	VMOVUPD K(table_tailHigh), V13;    \
	JMP     pairs;                     \
pair:                                  \
	VMOVUPD (SI), V0;                  \
	VMOVUPD (8*LANES)(SI), V1;         \
	TAILS;                             \
	VMOVUPD V0, (DI);                  \
	VMOVUPD V1, (8*LANES)(DI);         \
	ADDQ    $(16*LANES), SI;           \
	ADDQ    $(16*LANES), DI;           \
pairs:                                 \
	SUBQ    $(2*LANES), CX;            \
	JGE     pair;                      \
	ADDQ    $(2*LANES), CX;            \
	EACH(ONE_TAIL, STORE, STORE_REST); \
	VZEROUPPER

// MILLS sets V1 = mills(V1), and uses V2–V5.
#define MILLS(POLY, poly) \
	VADDPD       K(table_centre), V1, V1;     \
	VDIVPD       V1, ONE, V1;                 \
	VMOVAPD      ONE, V2;                     \
	VFNMADD231PD K(table_twoCentres), V1, V2; \
	POLY(V2, poly);                           \
	VMULPD       V2, V1, V1

#define LOG_NORMAL_CDF_BODY \
	VMOVAPD     V0, V7;                      \
	VMULPD      K(table_minusHalf), V7, V13; \
	VMINPD      V7, ZERO, V1;                \
	VMAXPD      V13, ZERO, V2;               \
	VFMADD231PD V1, V2, V8;                  \
	VMULPD      V13, V7, V0;                 \
	VFMSUB213PD V0, V7, V13;                 \
	DECAY;                                   \
	VFMADD231PD V13, V0, V0;                 \
	KEEP_MARKED(V0);                         \
	AND         K(table_magnitude), V7, V1;  \
	VMINPD      K(table_millsHigh), V1, V1;  \
	MILLS(POLY22, table_mills);              \
	VMULPD      V1, V0, V0;                  \
	VSUBPD      V0, ONE, V2;                 \
	VFMADD213PD V0, V2, V9;                  \
	IF_NEGATIVE(V7, V1, V2);                 \
	VMULPD      V2, V10, V10;                \
	VPSRLQ      $52, V10, V2;                \
	VPADDQ      V2, V12, V12;                \
	AND         K(table_fraction), V10, V10; \
	OR          ONE, V10, V10

#define LOG_NORMAL_CDF \
	BEGIN;                                       \
	VMOVAPD ZERO, V8;                            \
	VMOVAPD ZERO, V9;                            \
	VMOVAPD ONE, V10;                            \
	VMOVAPD ZERO, V12;                           \
	EACH(LOG_NORMAL_CDF_BODY, NOTHING, NOTHING); \
	VMOVUPD V8, laneSums_plain(DI);              \
	VMOVUPD V9, laneSums_gap(DI);                \
	VMOVUPD V10, laneSums_fraction(DI);          \
	VMOVUPD V12, laneSums_exponent(DI);          \
	VZEROUPPER

#define NORMAL_HAZARD_BODY \
	VMOVAPD      V0, V7;                     \
	VMULPD       K(table_minusHalf), V0, V0; \
	VMULPD       V7, V0, V0;                 \
	DECAY;                                   \
	KEEP_MARKED(V0);                         \
	AND          K(table_magnitude), V7, V1; \
	VADDPD       ONE, V1, V8;                \
	MILLS(POLY12, table_roughMills);         \
	VMOVAPD      ONE, V2;                    \
	VFNMADD231PD V0, V1, V2;                 \
	IF_NEGATIVE(V7, V1, V2);                 \
	IF_NEGATIVE(V7, ONE, V0);                \
	VMULPD       K(table_density), V0, V0;   \
	VDIVPD       V2, V0, V0;                 \
	VMINPD       V8, V0, V0

#define NORMAL_HAZARD \
	BEGIN;                                       \
	EACH(NORMAL_HAZARD_BODY, STORE, STORE_REST); \
	VZEROUPPER

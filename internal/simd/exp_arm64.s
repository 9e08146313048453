//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_arm64.h"

// These kernels follow exp_amd64.h, which explains them, step by step.

#define K(offset, v) LOAD(8, (offset)/16, v)

#define ONE     16
#define ZERO    17
#define SHIFT   18
#define LOG2E   19
#define LN2     20
#define LN2REST 21
#define LOW     22
#define HIGH    23

#define BEGIN(low, high) \
	MOVD ·constants(SB), R8;   \
	K(table_one, ONE);         \
	K(table_shift, SHIFT);     \
	K(table_log2e, LOG2E);     \
	K(table_ln2, LN2);         \
	K(table_ln2Rest, LN2REST); \
	K(low, LOW);               \
	K(high, HIGH);             \
	CLEAR(ZERO)

#define MAP_ARGUMENTS \
	MOVD dst_base+0(FP), R0; \
	MOVD x_base+24(FP), R1;  \
	MOVD x_len+32(FP), R4

#define SUM_ARGUMENTS \
	MOVD s+0(FP), R0;      \
	MOVD x_base+8(FP), R1; \
	MOVD x_len+16(FP), R4

#define PUT(MOVE, size) MOVE F0, size(R0)
#define KEEP(MOVE, size)

// EACH runs BODY on R4 entries at R1 in V0. An odd one is paired with +Inf.
#define EACH(BODY, THEN) \
	B       more;         \
two:                      \
	FMOVQ.P 16(R1), F0;   \
	BODY;                 \
	THEN(FMOVQ.P, 16);    \
more:                     \
	SUBS    $2, R4;       \
	BGE     two;          \
	TBZ     $0, R4, done; \
	FMOVD   (R1), F0;     \
	K(table_infinity, 1); \
	ZIP_LOW(0, 1, 0);     \
	BODY;                 \
	THEN(FMOVD.P, 8);     \
done:

// HORNER sets sum = sum·x + a constant, through V31.
#define HORNER(FMLA, x, offset, sum) K(offset, 31); FMLA(sum, x, 31); SAME(31, sum)

#define TOP(x, poly, k) TIMES(x, x, 3); K(poly+64*k, 4); K(poly+64*k+64, 5)
#define STEP(poly, k) HORNER(ADD_TIMES, 3, poly+64*k, 4); HORNER(ADD_TIMES, 3, poly+64*k+64, 5)

// Polynomials leave their value in V4.
#define LAST_TEN(x, poly) \
	STEP(poly, 8); STEP(poly, 6); STEP(poly, 4); STEP(poly, 2); STEP(poly, 0); \
	ADD_TIMES(x, 5, 4)

#define POLY12(x, poly) TOP(x, poly, 10); LAST_TEN(x, poly)

#define POLY22(x, poly) \
	TOP(x, poly, 20);                                                               \
	STEP(poly, 18); STEP(poly, 16); STEP(poly, 14); STEP(poly, 12); STEP(poly, 10); \
	LAST_TEN(x, poly)

// REDUCED splits exp(V0) into V4·2^V2, and leaves V2 + shift in V1.
#define REDUCED \
	SAME(SHIFT, 1);           \
	ADD_TIMES(0, LOG2E, 1);   \
	MINUS(1, SHIFT, 2);       \
	SUB_TIMES(2, LN2, 0);     \
	SUB_TIMES(2, LN2REST, 0); \
	POLY12(0, table_exp)

#define EXP \
	GREATER(0, LOW, 0);       \
	LESSER(0, HIGH, 0);       \
	REDUCED;                  \
	SAME(SHIFT, 3);           \
	ADD_TIMES(2, 24, 3);      \
	VSUB V3.D2, V1.D2, V1.D2; \
	VSHL $52, V3.D2, V3.D2;   \
	VSHL $52, V1.D2, V1.D2;   \
	INT_PLUS(1, ONE, 1);      \
	TIMES(4, 3, 0);           \
	TIMES(0, 1, 0)

TEXT ·expAsm(SB), NOSPLIT, $0-48
	MAP_ARGUMENTS
	BEGIN(table_expLow, table_expHigh)
	K(table_half, 24)
	EACH(EXP, PUT)
	RET

// DECAY sets V0 = exp(V0) for V0 ≤ 0, and marks in V6 the lanes that are not
// negligible.
#define DECAY \
	ABOVE(0, LOW, 6);       \
	GREATER(0, LOW, 0);     \
	REDUCED;                \
	VSHL $52, V1.D2, V1.D2; \
	TIMES(4, 1, 0)

#define KEEP_MARKED VAND V6.B16, V0.B16, V0.B16

#define LOG_LOGISTIC \
	LESSER(0, ZERO, 1); \
	PLUS(1, 8, 8);      \
	ABSOLUTE(0, 0);     \
	NEGATED(0, 0);      \
	DECAY;              \
	KEEP_MARKED;        \
	PLUS(0, ONE, 1);    \
	ADD_TIMES(1, 9, 0); \
	SAME(0, 9)

TEXT ·logLogisticAsm(SB), NOSPLIT, $0-32
	SUM_ARGUMENTS
	BEGIN(table_decayLow, table_infinity)
	CLEAR4(8)
	EACH(LOG_LOGISTIC, KEEP)
	STORE(8, 0, laneSums_plain/16)
	STORE(9, 0, laneSums_gap/16)
	RET

#define FIXED(x, bound, fixed) \
	GREATER(x, LOW, x);    \
	LESSER(x, HIGH, x);    \
	MINUS(HIGH, x, bound); \
	SAME(SHIFT, fixed);    \
	ADD_TIMES(x, LOG2E, fixed)

#define TAILS \
	FIXED(0, 5, 2);                           \
	FIXED(1, 6, 3);                           \
	VUZP1 V3.S4, V2.S4, V0.S4;                \
	VUSHR $21, V0.S4, V1.S4;                  \
	VSHL  $11, V0.S4, V0.S4;                  \
	VUSHR $9, V0.S4, V0.S4;                   \
	VORR  V24.B16, V0.B16, V0.B16;            \
	MINUS4(0, 25, 0);                         \
	K(table_exp2+320, 2);                     \
	HORNER(ADD_TIMES4, 0, table_exp2+256, 2); \
	HORNER(ADD_TIMES4, 0, table_exp2+192, 2); \
	HORNER(ADD_TIMES4, 0, table_exp2+128, 2); \
	HORNER(ADD_TIMES4, 0, table_exp2+64, 2);  \
	HORNER(ADD_TIMES4, 0, table_exp2, 2);     \
	VUMIN V26.S4, V1.S4, V3.S4;               \
	VSUB  V1.S4, V3.S4, V1.S4;                \
	VSHL  $23, V3.S4, V3.S4;                  \
	SAME(24, 4);                              \
	ADD_TIMES4(2, 3, 4);                      \
	OVER4(24, 4, 2);                          \
	VSHL  $20, V1.S4, V1.S4;                  \
	VADD  V27.S4, V1.S4, V1.S4;               \
	VUSHR $3, V2.S4, V3.S4;                   \
	VADD  V1.S4, V3.S4, V3.S4;                \
	VSHL  $29, V2.S4, V2.S4;                  \
	VZIP1 V3.S4, V2.S4, V0.S4;                \
	VZIP2 V3.S4, V2.S4, V1.S4;                \
	LESSER(0, 5, 0);                          \
	LESSER(1, 6, 1)

#define ONE_TAIL SAME(0, 1); TAILS

TEXT ·logisticTailAsm(SB), NOSPLIT, $0-48
	MAP_ARGUMENTS
	BEGIN(table_tailLow, table_tailHigh)
	K(table_tailShift, SHIFT)
	K(table_one32, 24)
	K(table_threeHalves32, 25)
	K(table_tailCap, 26)
	K(table_rebias, 27)
	B fours

four:
	VLD1.P 32(R1), [V0.D2, V1.D2]
	TAILS
	VST1.P [V0.D2, V1.D2], 32(R0)

fours:
	SUBS $4, R4
	BGE  four
	ADD  $4, R4
	EACH(ONE_TAIL, PUT)
	RET

#define BEGIN_NORMAL \
	BEGIN(table_decayLow, table_millsHigh); \
	K(table_minusHalf, 24);                 \
	K(table_centre, 25);                    \
	K(table_twoCentres, 26)

// MILLS sets V1 = mills(V1).
#define MILLS(POLY, poly) \
	PLUS(1, 25, 1);      \
	OVER(ONE, 1, 1);     \
	SAME(ONE, 2);        \
	SUB_TIMES(1, 26, 2); \
	POLY(2, poly);       \
	TIMES(1, 4, 1)

#define LOG_NORMAL_CDF \
	SAME(0, 7);                 \
	TIMES(7, 24, 12);           \
	LESSER(7, ZERO, 1);         \
	GREATER(12, ZERO, 2);       \
	ADD_TIMES(1, 2, 8);         \
	TIMES(7, 12, 0);            \
	SAME(0, 13);                \
	SUB_TIMES(7, 12, 13);       \
	DECAY;                      \
	SUB_TIMES(0, 13, 0);        \
	KEEP_MARKED;                \
	ABSOLUTE(7, 1);             \
	LESSER(1, HIGH, 1);         \
	MILLS(POLY22, table_mills); \
	TIMES(0, 1, 0);             \
	MINUS(ONE, 0, 2);           \
	ADD_TIMES(2, 9, 0);         \
	SAME(0, 9);                 \
	NEGATIVE(7, 6);             \
	WHERE(6, 1, 2);             \
	TIMES(2, 10, 2);            \
	WHERE(27, 2, 10);           \
	VUSHR $52, V2.D2, V2.D2;    \
	INT_PLUS(2, 11, 11)

TEXT ·logNormalCDFAsm(SB), NOSPLIT, $0-32
	SUM_ARGUMENTS
	BEGIN_NORMAL
	K(table_fraction, 27)
	CLEAR4(8)
	SAME(ONE, 10)
	EACH(LOG_NORMAL_CDF, KEEP)
	STORE(8, 0, laneSums_plain/16)
	STORE(9, 0, laneSums_gap/16)
	STORE(10, 0, laneSums_fraction/16)
	STORE(11, 0, laneSums_exponent/16)
	RET

#define NORMAL_HAZARD \
	SAME(0, 7);                      \
	TIMES(7, 24, 0);                 \
	TIMES(7, 0, 0);                  \
	DECAY;                           \
	KEEP_MARKED;                     \
	ABSOLUTE(7, 1);                  \
	PLUS(1, ONE, 8);                 \
	MILLS(POLY12, table_roughMills); \
	SAME(ONE, 2);                    \
	SUB_TIMES(0, 1, 2);              \
	NEGATIVE(7, 6);                  \
	WHERE(6, 1, 2);                  \
	WHERE(6, ONE, 0);                \
	TIMES(0, 27, 0);                 \
	OVER(0, 2, 0);                   \
	LESSER(0, 8, 0)

TEXT ·normalHazardAsm(SB), NOSPLIT, $0-48
	MAP_ARGUMENTS
	BEGIN_NORMAL
	K(table_density, 27)
	EACH(NORMAL_HAZARD, PUT)
	RET

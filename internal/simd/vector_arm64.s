//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_arm64.h"

#define ADVANCE(bytes) \
	ADD $bytes, R0; \
	ADD $bytes, R1; \
	ADD $bytes, R2; \
	ADD $bytes, R3

// EACH runs BODY over R4 entries of dst, x, y and z at R0–R3: by eight, by two,
// then the last. A scalar load clears the other lane, so the same arithmetic
// serves every width. Sums may be spread over the registers s and s+4.
#define EACH(BODY) \
	SUBS $8, R4;         \
	BLT  twos;           \
eight:                   \
	BODY(FMOVQ, 0, 16);  \
	BODY(FMOVQ, 16, 17); \
	BODY(FMOVQ, 32, 18); \
	BODY(FMOVQ, 48, 19); \
	ADVANCE(64);         \
	SUBS $8, R4;         \
	BGE  eight;          \
twos:                    \
	ADDS $6, R4;         \
	BLT  last;           \
two:                     \
	BODY(FMOVQ, 0, 16);  \
	ADVANCE(16);         \
	SUBS $2, R4;         \
	BGE  two;            \
last:                    \
	TBZ  $0, R4, done;   \
	BODY(FMOVD, 0, 17);  \
done:

// FOLD leaves in V0 the sum of four registers from s on.
#define FOLD(ADD, s) \
	ADD(s, s+1, 0);   \
	ADD(s+2, s+3, 1); \
	ADD(0, 1, 0)

#define TOTAL(s) \
	FOLD(PLUS, s); \
	PAIR_SUMS(0, 0, 0)

// BOTH_LANES fills register v with a float64 argument.
#define BOTH_LANES(arg, v) \
	FMOVD arg, F0; \
	ZIP_LOW(0, 0, v)

// SCALED_X fetches the arguments dst, a and x, with which many kernels begin.
#define SCALED_X \
	MOVD dst_base+0(FP), R0; \
	MOVD dst_len+8(FP), R4;  \
	BOTH_LANES(a+24(FP), 4); \
	MOVD x_base+32(FP), R1

#define LOAD_XY(MOVE, at) \
	MOVE at(R1), F0; \
	MOVE at(R2), F1

#define DOT(MOVE, at, s) \
	LOAD_XY(MOVE, at); \
	ADD_TIMES(0, 1, s)

TEXT ·dotAsm(SB), NOSPLIT, $0-56
	MOVD  x_base+0(FP), R1
	MOVD  x_len+8(FP), R4
	MOVD  y_base+24(FP), R2
	CLEAR4(16)
	EACH(DOT)
	TOTAL(16)
	FMOVD F0, ret+48(FP)
	RET

#define DOTS(MOVE, at, s) \
	LOAD_XY(MOVE, at); \
	MOVE at(R3), F2;   \
	TIMES(0, 1, 0);    \
	PLUS(0, s, s);     \
	ADD_TIMES(0, 2, s+4)

TEXT ·dotsAsm(SB), NOSPLIT, $0-88
	MOVD  x_base+0(FP), R1
	MOVD  x_len+8(FP), R4
	MOVD  y_base+24(FP), R2
	MOVD  w_base+48(FP), R3
	CLEAR4(16)
	CLEAR4(20)
	EACH(DOTS)
	TOTAL(16)
	FMOVD F0, plain+72(FP)
	TOTAL(20)
	FMOVD F0, weighted+80(FP)
	RET

#define SCALE(MOVE, at, s) \
	MOVE at(R1), F0; \
	TIMES(0, 4, 0);  \
	MOVE F0, at(R0)

TEXT ·scaleAsm(SB), NOSPLIT, $0-56
	SCALED_X
	EACH(SCALE)
	RET

#define COMBINE(MOVE, at, s) \
	LOAD_XY(MOVE, at);  \
	TIMES(0, 4, 0);     \
	ADD_TIMES(1, 5, 0); \
	MOVE F0, at(R0)

TEXT ·combineAsm(SB), NOSPLIT, $0-88
	SCALED_X
	BOTH_LANES(b+56(FP), 5)
	MOVD y_base+64(FP), R2
	EACH(COMBINE)
	RET

#define COMBINE3(MOVE, at, s) \
	LOAD_XY(MOVE, at);  \
	MOVE at(R3), F2;    \
	TIMES(0, 4, 0);     \
	ADD_TIMES(1, 5, 0); \
	ADD_TIMES(2, 6, 0); \
	MOVE F0, at(R0)

TEXT ·combine3Asm(SB), NOSPLIT, $0-120
	SCALED_X
	BOTH_LANES(b+56(FP), 5)
	MOVD y_base+64(FP), R2
	BOTH_LANES(c+88(FP), 6)
	MOVD z_base+96(FP), R3
	EACH(COMBINE3)
	RET

#define SCALED(OP, MOVE, at) \
	LOAD_XY(MOVE, at); \
	TIMES(0, 4, 0);    \
	OP(0, 1, 0);       \
	MOVE F0, at(R0)

#define PRODUCT(MOVE, at, s) SCALED(TIMES, MOVE, at)
#define QUOTIENT(MOVE, at, s) SCALED(OVER, MOVE, at)

TEXT ·mulAsm(SB), NOSPLIT, $0-80
	SCALED_X
	MOVD y_base+56(FP), R2
	EACH(PRODUCT)
	RET

TEXT ·divAsm(SB), NOSPLIT, $0-80
	SCALED_X
	MOVD y_base+56(FP), R2
	EACH(QUOTIENT)
	RET

#define ROTATE(MOVE, at, s) \
	LOAD_XY(MOVE, at);  \
	TIMES(0, 4, 2);     \
	ADD_TIMES(1, 5, 2); \
	TIMES(1, 4, 1);     \
	SUB_TIMES(0, 5, 1); \
	MOVE F2, at(R1);    \
	MOVE F1, at(R2)

TEXT ·rotateAsm(SB), NOSPLIT, $0-64
	MOVD x_base+0(FP), R1
	MOVD x_len+8(FP), R4
	MOVD y_base+24(FP), R2
	BOTH_LANES(c+48(FP), 4)
	BOTH_LANES(s+56(FP), 5)
	EACH(ROTATE)
	RET

// A comparison that holds gives −1.
#define COUNT(MOVE, at, s) \
	MOVE at(R1), F0;    \
	NOT_NEGATIVE(0, 0); \
	INT_PLUS(0, s, s)

TEXT ·countNonNegativeAsm(SB), NOSPLIT, $0-32
	MOVD  x_base+0(FP), R1
	MOVD  x_len+8(FP), R4
	CLEAR4(16)
	EACH(COUNT)
	FOLD(INT_PLUS, 16)
	VADDP V0.D2, V0.D2, V0.D2
	VMOV  V0.D[0], R0

	// A scalar load brought a zero with it.
	AND  $1, R4
	ADD  R4, R0
	NEG  R0, R0
	MOVD R0, ret+24(FP)
	RET

// SPLIT multiplies the fractions of V0·V1 into V4 and adds its biased exponents
// to V5, their count to R2. V6 and V7 keep the least and greatest exponents.
#define SPLIT \
	TIMES(0, 1, 0);                              \
	VSHL  $1, V0.D2, V1.D2;                      \
	VUSHR $(const_fractionBits+1), V1.D2, V1.D2; \
	VAND  V16.B16, V0.B16, V0.B16;               \
	VORR  V17.B16, V0.B16, V0.B16;               \
	TIMES(0, 4, 4);                              \
	INT_PLUS(1, 5, 5);                           \
	VUMIN V1.S4, V6.S4, V6.S4;                   \
	VUMAX V1.S4, V7.S4, V7.S4;                   \
	ADD   $2, R2

// There are at least eight entries.
TEXT ·pairedProductAsm(SB), NOSPLIT, $0-41
	MOVD x_base+0(FP), R1
	MOVD x_len+8(FP), R4
	SPLAT(const_fractionMask, V16)
	SPLAT(const_oneBits, V17)
	SPLAT(const_exponentMask, V18)
	VMOV V17.B16, V4.B16
	CLEAR(5)
	VMOV V18.B16, V6.B16
	CLEAR(7)
	MOVD ZR, R2

four:
	VLD1.P 32(R1), [V0.D2, V1.D2]
	SPLIT
	SUB    $4, R4
	CMP    $4, R4
	BGE    four

	// Up to three entries remain; ones stand in for the rest.
	VMOV   V17.B16, V0.B16
	VMOV   V17.B16, V1.B16
	TBZ    $1, R4, odd
	VLD1.P 16(R1), [V0.D2]

odd:
	TBZ  $0, R4, last
	VLD1 (R1), V1.D[0]

last:
	SPLIT
	REVERSE(4, 0)
	FMULD F0, F4
	FMOVD F4, fraction+24(FP)

	VADDP V5.D2, V5.D2, V5.D2
	VMOV  V5.D[0], R0
	MOVD  $const_exponentBias, R3
	MUL   R3, R2
	SUB   R2, R0
	MOVD  R0, exponent+32(FP)

	CLEAR(0)
	VCMEQ V0.D2, V6.D2, V6.D2
	VCMEQ V18.D2, V7.D2, V7.D2
	VORR  V6.B16, V7.B16, V7.B16
	VADDP V7.D2, V7.D2, V7.D2
	VMOV  V7.D[0], R0
	CMP   $0, R0
	CSET  EQ, R0
	MOVB  R0, ok+40(FP)
	RET

#define SUM(MOVE, at, s) \
	MOVE at(R1), F0; \
	PLUS(0, s, s)

TEXT ·sumAsm(SB), NOSPLIT, $0-32
	MOVD  x_base+0(FP), R1
	MOVD  x_len+8(FP), R4
	CLEAR4(16)
	EACH(SUM)
	TOTAL(16)
	FMOVD F0, ret+24(FP)
	RET

#define AFFINE(MOVE, at, s) \
	MOVE at(R1), F0;    \
	SAME(5, 1);         \
	ADD_TIMES(0, 4, 1); \
	MOVE F1, at(R0)

TEXT ·affineAsm(SB), NOSPLIT, $0-64
	SCALED_X
	BOTH_LANES(b+56(FP), 5)
	EACH(AFFINE)
	RET

// The last eight entries come first, and may be met again.
TEXT ·minAsm(SB), NOSPLIT, $0-32
	MOVD x_base+0(FP), R1
	MOVD x_len+8(FP), R4
	ADD  R4<<3, R1, R4
	SUB  $64, R4
	VLD1 (R4), [V16.D2, V17.D2, V18.D2, V19.D2]

eight:
	VLD1.P 64(R1), [V0.D2, V1.D2, V2.D2, V3.D2]
	LESSER(0, 16, 16)
	LESSER(1, 17, 17)
	LESSER(2, 18, 18)
	LESSER(3, 19, 19)
	CMP   R4, R1
	BLO   eight
	FOLD(LESSER, 16)
	REVERSE(0, 1)
	LESSER(0, 1, 0)
	FMOVD F0, ret+24(FP)
	RET

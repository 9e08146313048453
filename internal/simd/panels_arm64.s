//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_arm64.h"

// Registers 6k to 6k+5 hold a panel's twelve rows of product k.
//
//	R0  the strip     R1  the matrix     R2  the list of columns
//	R4–R7  the source vectors
//	R8  the top of a panel in dst, R9 the start of its mirror image
//	R10 dst's stride  R11 the products of the odd columns, on the stack
//	R12, R13  R8 and R9 as they walk through the vectors of dst

#define EACH_REGISTER(DO, k) DO(k, 0); DO(k, 1); DO(k, 2); DO(k, 3); DO(k, 4); DO(k, 5)

#define EACH_SUM(DO) \
	EACH_REGISTER(DO, 0); \
	EACH_REGISTER(DO, 1); \
	EACH_REGISTER(DO, 2); \
	EACH_REGISTER(DO, 3)

#define ZERO(k, i) CLEAR(6*k+i)
#define ACCUMULATE(k, i) ADD_TIMES_LANE(24+i, 30, 0, 6*k+i)
#define SET_ASIDE(k, i) STORE(6*k+i, 11, 6*k+i)

#define COLUMN_TIMES(src, k) \
	FMOVD (src)(R14<<3), F30; \
	EACH_REGISTER(ACCUMULATE, k)

// PRODUCTS multiplies the next R3 columns of the panel.
#define PRODUCTS(loop, end) \
	EACH_SUM(ZERO);             \
	CBZ     R3, end;            \
loop:                           \
	MOVWU.P 4(R2), R14;         \
	FLDPQ   (R1), (F24, F25);   \
	FLDPQ   32(R1), (F26, F27); \
	FLDPQ   64(R1), (F28, F29); \
	COLUMN_TIMES(R4, 0);        \
	COLUMN_TIMES(R5, 1);        \
	COLUMN_TIMES(R6, 2);        \
	COLUMN_TIMES(R7, 3);        \
	ADD     $96, R1;            \
	SUB     $1, R3;             \
	CBNZ    R3, loop;           \
end:

#define PUT(k, i) STORE(6*k+i, 12, i)

#define ADD_AND_PUT(k, i) \
	LOAD(12, i, 24);        \
	PLUS(6*k+i, 24, 6*k+i); \
	PUT(k, i)

// UNFOLD turns even into even + odd, and puts even − odd, reversed, in V25.
#define UNFOLD(k, i) \
	LOAD(11, 6*k+i, 24);    \
	MINUS(6*k+i, 24, 25);   \
	PLUS(6*k+i, 24, 6*k+i); \
	REVERSE(25, 25)

#define MIRROR_PUT(k, i) \
	UNFOLD(k, i); \
	PUT(k, i);    \
	STORE(25, 13, 5-i)

// The middle row is its own image, so both loads come before the stores.
#define MIRROR_ADD_AND_PUT(k, i) \
	UNFOLD(k, i);      \
	LOAD(13, 5-i, 26); \
	PLUS(25, 26, 25);  \
	ADD_AND_PUT(k, i); \
	STORE(25, 13, 5-i)

#define NEXT_VECTOR \
	ADD R10, R12; \
	ADD R10, R13

#define FINISH(DO) \
	EACH_REGISTER(DO, 0); \
	CBNZ R19, stored;     \
	NEXT_VECTOR;          \
	EACH_REGISTER(DO, 1); \
	NEXT_VECTOR;          \
	EACH_REGISTER(DO, 2); \
	NEXT_VECTOR;          \
	EACH_REGISTER(DO, 3); \
	B    stored

TEXT ·stripNEON(SB), 0, $384-8
	MOVD  s+0(FP), R0
	MOVD  $odd-384(SP), R11
	MOVD  (strip_block+block_data)(R0), R1
	MOVD  strip_src(R0), R4
	MOVD  strip_srcStride(R0), R3
	ADD   R3<<3, R4, R5
	ADD   R3<<3, R5, R6
	ADD   R3<<3, R6, R7
	MOVD  strip_dst(R0), R3
	MOVD  strip_top(R0), R8
	ADD   R8<<3, R3, R8
	MOVD  strip_bottom(R0), R9
	ADD   R9<<3, R3, R9
	SUB   $96, R9
	MOVD  strip_dstStride(R0), R10
	LSL   $3, R10
	MOVBU strip_single(R0), R19
	MOVBU strip_mirrored(R0), R20
	MOVBU strip_add(R0), R21
	MOVD  strip_panels(R0), R22
	MOVD  strip_step(R0), R23
	MOVD  (strip_block+block_odd)(R0), R24

panel:
	MOVD (strip_block+block_columns)(R0), R2
	CBZ  R20, even
	MOVD R24, R3
	PRODUCTS(oddColumn, oddDone)
	EACH_SUM(SET_ASIDE)

even:
	MOVD (strip_block+block_columns+8)(R0), R3
	SUB  R24, R3
	PRODUCTS(evenColumn, evenDone)
	MOVD R8, R12
	MOVD R9, R13
	CBNZ R20, mirror
	CBNZ R21, add
	FINISH(PUT)

add:
	FINISH(ADD_AND_PUT)

mirror:
	CBNZ R21, mirrorAdd
	FINISH(MIRROR_PUT)

mirrorAdd:
	FINISH(MIRROR_ADD_AND_PUT)

stored:
	ADD  R23<<3, R8
	SUB  R23<<3, R9
	MOVD $12, R23
	SUB  $1, R22
	CBNZ R22, panel
	RET

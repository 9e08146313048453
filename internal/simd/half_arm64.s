//go:build !noasm

#include "textflag.h"
#include "common_arm64.h"

// FETCH converts column j of the tile at R6 into V0–V3.
#define FETCH(j) \
	LOAD(6, 2*j, 1);   \
	LOAD(6, 2*j+1, 3); \
	LOW_HALVES(1, 0);  \
	HIGH_HALVES(1, 1); \
	LOW_HALVES(3, 2);  \
	HIGH_HALVES(3, 3)

#define COLUMN(j, s) \
	FETCH(j);                      \
	ADD_TIMES4_LANE(0, 4, j, s);   \
	ADD_TIMES4_LANE(1, 4, j, s+1); \
	ADD_TIMES4_LANE(2, 4, j, s+2); \
	ADD_TIMES4_LANE(3, 4, j, s+3)

#define FINISH(k) PLUS4(16+k, 20+k, 0); STORE(0, 0, k)

TEXT ·halfMulAsm(SB), NOSPLIT, $0-96
	MOVD dst_base+0(FP), R0
	MOVD a_base+24(FP), R1
	MOVD x_base+48(FP), R2
	MOVD x_len+56(FP), R3
	MOVD widths_base+72(FP), R4
	MOVD widths_len+80(FP), R5

band:
	CLEAR4(16)
	CLEAR4(20)
	MOVD    R1, R6
	MOVD    R2, R7
	MOVWU.P 4(R4), R8

tile:
	LOAD(7, 0, 4)
	COLUMN(0, 16)
	COLUMN(1, 20)
	COLUMN(2, 16)
	COLUMN(3, 20)
	ADD  $128, R6
	ADD  $16, R7
	SUBS $1, R8
	BNE  tile
	FINISH(0)
	FINISH(1)
	FINISH(2)
	FINISH(3)
	ADD  $64, R0
	ADD  R3<<5, R1
	SUBS $1, R5
	BNE  band
	RET

#define DOT(j) \
	FETCH(j);               \
	ADD_TIMES4(0, 4, 16+j); \
	ADD_TIMES4(1, 5, 20+j); \
	ADD_TIMES4(2, 6, 16+j); \
	ADD_TIMES4(3, 7, 20+j)

TEXT ·halfMulTransAsm(SB), NOSPLIT, $0-96
	MOVD dst_base+0(FP), R0
	MOVD a_base+24(FP), R1
	MOVD y_base+48(FP), R2
	MOVD y_len+56(FP), R3
	MOVD firsts_base+72(FP), R4
	MOVD firsts_len+80(FP), R5
	ADD  R3<<2, R2, R3
	LSL  $7, R5, R9

stack:
	CLEAR4(16)
	CLEAR4(20)
	MOVWU.P 4(R4), R8
	MUL     R8, R9, R6
	ADD     R1, R6
	ADD     R8<<6, R2, R7
	B       more

tile:
	VLD1.P 64(R7), [V4.S4, V5.S4, V6.S4, V7.S4]
	DOT(0)
	DOT(1)
	DOT(2)
	DOT(3)
	ADD R9, R6

more:
	CMP R3, R7
	BLO tile
	PLUS4(16, 20, 0)
	PLUS4(17, 21, 1)
	PLUS4(18, 22, 2)
	PLUS4(19, 23, 3)
	PAIR_SUMS4(0, 1, 0)
	PAIR_SUMS4(2, 3, 2)
	PAIR_SUMS4(0, 2, 0)
	STORE(0, 0, 0)
	ADD  $16, R0
	ADD  $128, R1
	SUBS $1, R5
	BNE  stack
	RET

//go:build !noasm

#include "textflag.h"
#include "common_arm64.h"

// A tile is 256 bytes: eight columns of two registers each.

// COPY moves count > 0 entries, and counts down to zero.
#define COPY(from, to, count, loop) \
loop:                           \
	SUB  $1, count;             \
	MOVD (from)(count<<3), R15; \
	MOVD R15, (to)(count<<3);   \
	CBNZ count, loop

#define TWO_COLUMNS VLD1.P 64(R1), [V24.D2, V25.D2, V26.D2, V27.D2]

#define COLUMNS_TIMES(x) \
	TWO_COLUMNS;                 \
	ADD_TIMES_LANE(24, x, 0, 0); \
	ADD_TIMES_LANE(25, x, 0, 1); \
	ADD_TIMES_LANE(26, x, 1, 2); \
	ADD_TIMES_LANE(27, x, 1, 3)

// ADD_TILE adds to the four entries at dst the tile at R1 times V16–V19.
#define ADD_TILE(dst) \
	VLD1 (dst), [V0.D2, V1.D2]; \
	CLEAR(2);                   \
	CLEAR(3);                   \
	COLUMNS_TIMES(16);          \
	COLUMNS_TIMES(17);          \
	COLUMNS_TIMES(18);          \
	COLUMNS_TIMES(19);          \
	PLUS(0, 2, 0);              \
	PLUS(1, 3, 1);              \
	VST1 [V0.D2, V1.D2], (dst)

TEXT ·addMulAsm(SB), NOSPLIT, $96-72
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R4
	MOVD a_base+24(FP), R1
	MOVD x_base+48(FP), R2
	MOVD x_len+56(FP), R3
	AND  $3, R4, R5           // rows in the short tile
	SUB  R5, R4
	ADD  R4<<3, R0, R4        // the end of the whole tiles
	MOVD $padded-96(SP), R6   // the last entries of x, then zeros
	MOVD $short-32(SP), R7    // the sums of the short tile
	CLEAR4(0)
	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (R6)
	VST1 [V0.D2, V1.D2], (R7)

columns:
	CMP  $8, R3
	BGE  whole
	COPY(R2, R6, R3, pad)
	MOVD R6, R2

whole:
	VLD1.P 64(R2), [V16.D2, V17.D2, V18.D2, V19.D2]
	MOVD   R0, R8
	B      test

tile:
	ADD_TILE(R8)
	ADD $32, R8

test:
	CMP R4, R8
	BNE tile
	CBZ R5, next
	ADD_TILE(R7)

next:
	SUBS $8, R3
	BGT  columns
	CBZ  R5, done

entry:
	SUB   $1, R5
	FMOVD (R7)(R5<<3), F0
	FMOVD (R4)(R5<<3), F1
	FADDD F0, F1
	FMOVD F1, (R4)(R5<<3)
	CBNZ  R5, entry

done:
	RET

#define COLUMNS_TIMES_Y(y, sum) \
	TWO_COLUMNS;               \
	ADD_TIMES(24, y, sum);     \
	ADD_TIMES(25, y+1, sum+1); \
	ADD_TIMES(26, y, sum+2);   \
	ADD_TIMES(27, y+1, sum+3)

// TILE_TIMES_Y adds each column of the tile at R1, times the registers y and
// y+1, to two of V0–V15.
#define TILE_TIMES_Y(y) \
	COLUMNS_TIMES_Y(y, 0); \
	COLUMNS_TIMES_Y(y, 4); \
	COLUMNS_TIMES_Y(y, 8); \
	COLUMNS_TIMES_Y(y, 12)

#define TOTALS(sum, to) \
	PLUS(sum, sum+1, sum);     \
	PLUS(sum+2, sum+3, sum+2); \
	PAIR_SUMS(sum, sum+2, to)

TEXT ·mulTransAsm(SB), NOSPLIT, $64-80
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R3
	MOVD a_base+24(FP), R9
	MOVD y_base+48(FP), R2
	MOVD y_len+56(FP), R4
	MOVD stride+72(FP), R10
	MOVD $scratch-64(SP), R6
	AND  $3, R4, R5          // rows in the short tile
	SUB  R5, R4
	ADD  R4<<3, R2, R4       // the end of the whole tiles
	CBZ  R5, columns
	STP  (ZR, ZR), (R6)
	STP  (ZR, ZR), 16(R6)
	MOVD R5, R7
	COPY(R4, R6, R7, pad)
	VLD1 (R6), [V18.D2, V19.D2]

columns:
	CLEAR4(0)
	CLEAR4(4)
	CLEAR4(8)
	CLEAR4(12)
	MOVD R9, R1
	MOVD R2, R8
	B    test

tile:
	VLD1.P 32(R8), [V16.D2, V17.D2]
	TILE_TIMES_Y(16)

test:
	CMP R4, R8
	BNE tile
	CBZ R5, store
	TILE_TIMES_Y(18)

store:
	TOTALS(0, 0)
	TOTALS(4, 1)
	TOTALS(8, 2)
	TOTALS(12, 3)
	CMP    $8, R3
	BLT    partial
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)
	ADD    R10<<3, R9
	SUBS   $8, R3
	BNE    columns
	RET

partial:
	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (R6)
	COPY(R6, R0, R3, entry)
	RET

//go:build !noasm

#include "textflag.h"
#include "common_arm64.h"

// WALL treats two lanes, with zero in V20 and the step in V21.
#define WALL(u, v, least, at) \
	ABOVE(u, 20, 4);             \
	CLEAR(5);                    \
	WHERE(4, u, 5);              \
	OVER(v, 5, 5);               \
	NEGATIVE(v, 4);              \
	ABOVE(least, 5, 6);          \
	VAND V4.B16, V6.B16, V6.B16; \
	WHERE(6, 5, least);          \
	WHERE(6, 21, at)

TEXT ·firstWallAsm(SB), NOSPLIT, $0-64
	MOVD u_base+16(FP), R1
	MOVD u_len+24(FP), R4
	MOVD v_base+40(FP), R2
	SPLAT(0x7ff0000000000000, V16)
	SAME(16, 17)
	CLEAR4(18)
	SPLAT(4, V22)

four:
	VLD1.P 32(R1), [V0.D2, V1.D2]
	VLD1.P 32(R2), [V2.D2, V3.D2]
	WALL(0, 2, 16, 18)
	WALL(1, 3, 17, 19)
	INT_PLUS(21, 22, 21)
	SUBS $4, R4
	BNE  four
	MOVD least+0(FP), R0
	VST1 [V16.D2, V17.D2], (R0)
	MOVD at+8(FP), R0
	VST1 [V18.D2, V19.D2], (R0)
	RET

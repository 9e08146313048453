//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_arm64.h"

#define ROTATE_LEFT(n, from, to) \
	VSHL $n, from.D2, to.D2; \
	VSRI $(64-n), from.D2, to.D2

// XOSHIRO takes one step of xoshiro256++ in two lanes with the state a–d.
#define XOSHIRO(a, b, c, d, word) \
	VADD a.D2, d.D2, V10.D2;     \
	ROTATE_LEFT(23, V10, word);  \
	VADD a.D2, word.D2, word.D2; \
	VSHL $17, b.D2, V11.D2;      \
	VEOR a.B16, c.B16, c.B16;    \
	VEOR b.B16, d.B16, V10.B16;  \
	VEOR c.B16, b.B16, b.B16;    \
	VEOR V10.B16, a.B16, a.B16;  \
	VEOR V11.B16, c.B16, c.B16;  \
	ROTATE_LEFT(45, V10, d)

// EDGES loads the edge of a word's layer, and the next.
#define EDGES(word, to) \
	VMOV  word, R4;              \
	AND   $(const_layers-1), R4; \
	ADD   R4<<3, R3, R4;         \
	FMOVQ (R4), to

// CANDIDATES stores two candidates, and marks those accepted at once.
#define CANDIDATES(word, accepted) \
	EDGES(word.D[0], F10);             \
	EDGES(word.D[1], F11);             \
	ZIP_LOW(10, 11, 12);               \
	ZIP_HIGH(10, 11, 13);              \
	VUSHR   $12, word.D2, V10.D2;      \
	VORR    V16.B16, V10.B16, V10.B16; \
	MINUS(10, 17, 10);                 \
	PLUS(10, 18, 10);                  \
	TIMES(10, 12, 10);                 \
	FMOVQ.P F10, 16(R0);               \
	ABS_BELOW(10, 13, accepted)

TEXT ·fillNormalsAsm(SB), NOSPLIT, $0-40
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD gen+24(FP), R2
	MOVD $·layerEdge(SB), R3
	ADD  $laneGenerators_pending, R2, R7
	ADD  $laneGenerators_state, R2
	ADD  $64, R2, R6
	VLD1 (R2), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1 (R6), [V4.D2, V5.D2, V6.D2, V7.D2]
	SPLAT(0x4000000000000000, V16) // 2
	SPLAT(0x4008000000000000, V17) // 3
	SPLAT(0x3cb0000000000000, V18) // 2⁻⁵²
	AND  $-4, R1
	MOVD $-4, R5

group:
	XOSHIRO(V0, V2, V4, V6, V8)
	XOSHIRO(V1, V3, V5, V7, V9)
	ADD  $4, R5
	CMP  R1, R5
	BEQ  done
	CANDIDATES(V8, 14)
	CANDIDATES(V9, 15)
	VAND V14.B16, V15.B16, V14.B16
	VMOV V14.D[0], R4
	VMOV V14.D[1], R8
	TST  R4, R8
	BNE  group

done:
	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (R2)
	VST1 [V4.D2, V5.D2, V6.D2, V7.D2], (R6)
	VST1 [V8.D2, V9.D2], (R7)
	MOVD R5, ret+32(FP)
	RET

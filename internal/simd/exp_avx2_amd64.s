//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_amd64.h"
#include "exp_amd64.h"

#define LANES 4

#define V0  Y0
#define V1  Y1
#define V2  Y2
#define V3  Y3
#define V4  Y4
#define V5  Y5
#define V6  Y6
#define V7  Y7
#define V8  Y8
#define V9  Y9
#define V10 Y10
#define ONE  Y11
#define V12 Y12
#define V13 Y13
#define ZERO Y14

#define AND VPAND
#define OR  VPOR

#define LOAD_REST \
	FIRST_LANES(CX, ·laneNumbers(SB), X15, Y15); \
	VMASKMOVPD (SI), Y15, Y0;                    \
	VMOVUPD    K(table_infinity), Y1;            \
	VBLENDVPD  Y15, Y0, Y1, Y0

#define STORE_REST VMASKMOVPD Y0, Y15, (DI)

#define MARK_ABOVE(limit, v) VCMPPD $0x1e, limit, v, Y6
#define KEEP_MARKED(v)       VANDPD Y6, v, v
#define IF_NEGATIVE(x, a, v) VBLENDVPD x, a, v, v

TEXT ·expAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	EXP
	RET

TEXT ·logisticTailAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	LOGISTIC_TAIL
	RET

TEXT ·normalHazardAVX2(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	NORMAL_HAZARD
	RET

TEXT ·logLogisticAVX2(SB), NOSPLIT, $0-32
	MOVQ s+0(FP), DI
	MOVQ x_base+8(FP), SI
	MOVQ x_len+16(FP), CX
	LOG_LOGISTIC
	RET

TEXT ·logNormalCDFAVX2(SB), NOSPLIT, $0-32
	MOVQ s+0(FP), DI
	MOVQ x_base+8(FP), SI
	MOVQ x_len+16(FP), CX
	LOG_NORMAL_CDF
	RET

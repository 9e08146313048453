//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_amd64.h"
#include "exp_amd64.h"

#define LANES 8

#define V0  Z0
#define V1  Z1
#define V2  Z2
#define V3  Z3
#define V4  Z4
#define V5  Z5
#define V6  Z6
#define V7  Z7
#define V8  Z8
#define V9  Z9
#define V10 Z10
#define ONE  Z11
#define V12 Z12
#define V13 Z13
#define ZERO Z14

#define AND VPANDQ
#define OR  VPORQ

#define LOAD_REST \
	MOVL    $1, AX;                \
	SHLL    CX, AX;                \
	DECL    AX;                    \
	KMOVW   AX, K1;                \
	VMOVUPD K(table_infinity), Z0; \
	VMOVUPD (SI), K1, Z0

#define STORE_REST VMOVUPD Z0, K1, (DI)

#define MARK_ABOVE(limit, v) VCMPPD $0x1e, limit, v, K2
#define KEEP_MARKED(v)       VMOVAPD.Z v, K2, v
#define IF_NEGATIVE(x, a, v) VPTESTMQ K(table_sign), x, K3; VMOVAPD a, K3, v

TEXT ·expAVX512(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	EXP
	RET

TEXT ·logisticTailAVX512(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	LOGISTIC_TAIL
	RET

TEXT ·normalHazardAVX512(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	NORMAL_HAZARD
	RET

TEXT ·logLogisticAVX512(SB), NOSPLIT, $0-32
	MOVQ s+0(FP), DI
	MOVQ x_base+8(FP), SI
	MOVQ x_len+16(FP), CX
	LOG_LOGISTIC
	RET

TEXT ·logNormalCDFAVX512(SB), NOSPLIT, $0-32
	MOVQ s+0(FP), DI
	MOVQ x_base+8(FP), SI
	MOVQ x_len+16(FP), CX
	LOG_NORMAL_CDF
	RET

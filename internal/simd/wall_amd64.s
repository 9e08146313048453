//go:build !noasm

#include "textflag.h"
#include "common_amd64.h"

// VMAXPD and VMINPD return their first operand on a tie or a NaN.
TEXT ·firstWallAsm(SB), NOSPLIT, $0-64
	MOVQ u_base+16(FP), SI
	MOVQ u_len+24(FP), CX
	MOVQ v_base+40(FP), DX
	SPLAT(0x7ff0000000000000, X8, Y8)
	SPLAT(4, X9, Y9)
	CLEAR(Y4, Y5, Y6, Y7)
	XORL AX, AX

four:
	VMOVUPD   (SI)(AX*8), Y0
	VMOVUPD   (DX)(AX*8), Y1
	VMAXPD    Y4, Y0, Y0
	VDIVPD    Y0, Y1, Y0
	VCMPPD    $0x15, Y4, Y1, Y1 // not below zero
	VORPD     Y1, Y0, Y0        // gives NaN
	VCMPPD    $0x11, Y8, Y0, Y1
	VMINPD    Y8, Y0, Y8
	VBLENDVPD Y1, Y5, Y6, Y6
	VPADDQ    Y9, Y5, Y5
	ADDQ $4, AX
	CMPQ AX, CX
	JLT  four
	MOVQ    least+0(FP), AX
	VMOVUPD Y8, (AX)
	MOVQ    at+8(FP), AX
	VMOVDQU Y6, (AX)
	VZEROUPPER
	RET

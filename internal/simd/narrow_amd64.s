//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_amd64.h"

// TAIL rounds CX down to a multiple of four. The rest is left in BX, and as a
// mask in Y15.
#define TAIL \
	MOVQ CX, BX; \
	ANDQ $3, BX; \
	SUBQ BX, CX; \
	FIRST_LANES(BX, ·laneNumbers(SB), X15, Y15)

// Exponents lie in the high halves of the lanes, where they compare as int32.
#define PEAK(at, peak) \
	VMOVUPD at(SI)(AX*8), Y0;     \
	VMULPD  at(DX)(AX*8), Y0, Y0; \
	VPAND   Y14, Y0, Y0;          \
	VPMAXSD Y0, peak, peak

#define NARROW(v) \
	VFMADD213PD Y11, Y10, v; \
	VSUBPD      Y11, v, v;   \
	VCVTPD2PSY  v, X0;       \
	VMOVUPS     X0, (DI)(AX*4)

TEXT ·narrowAsm(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ x_base+24(FP), SI
	MOVQ x_len+32(FP), CX
	MOVQ w_base+48(FP), DX
	TAIL
	SPLAT(0x7ff0000000000000, X14, Y14)
	SPLAT(0x0010000000000000, X4, Y4)  // leastUnit
	SPLAT(0x7fd0000000000000, X5, Y5)  // greatestUnit
	SPLAT(0x7fe0000000000000, X6, Y6)  // the bits of 1, doubled
	SPLAT(0x3f20000000000000, X7, Y7)  // 1/halfGain
	SPLAT(0x3cf8000000000000, X11, Y11) // grain
	VXORPD Y3, Y3, Y3
	TESTQ  BX, BX
	JEQ    whole
	VMASKMOVPD (SI)(CX*8), Y15, Y12
	VMASKMOVPD (DX)(CX*8), Y15, Y0
	VMULPD     Y0, Y12, Y12
	VPAND      Y14, Y12, Y3

whole:
	XORL  AX, AX
	TESTQ $4, CX
	JEQ   more
	PEAK(0, Y4)
	ADDQ  $4, AX
	JMP   more

peaks:
	PEAK(0, Y3)
	PEAK(32, Y4)
	ADDQ $8, AX

more:
	CMPQ AX, CX
	JLT  peaks
	VPMAXSD    Y3, Y4, Y4
	VPERM2I128 $1, Y4, Y4, Y3
	VPMAXSD    Y3, Y4, Y4
	VPSHUFD    $0x4e, Y4, Y3
	VPMAXSD    Y3, Y4, Y4
	VPMINSD    Y5, Y4, Y4
	VMOVSD     X4, unit+72(FP)
	VPSUBQ     Y4, Y6, Y10
	VMULPD     Y7, Y10, Y10
	XORL  AX, AX
	TESTQ CX, CX
	JEQ   tail

four:
	VMOVUPD (SI)(AX*8), Y0
	VMULPD  (DX)(AX*8), Y0, Y0
	NARROW(Y0)
	ADDQ $4, AX
	CMPQ AX, CX
	JLT  four

tail:
	TESTQ BX, BX
	JEQ   done
	NARROW(Y12)

done:
	VZEROUPPER
	RET

TEXT ·widenAsm(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ x_base+24(FP), SI
	MOVQ w_base+56(FP), DX
	VBROADCASTSD unit+48(FP), Y1
	XORL AX, AX
	SUBQ $4, CX
	JLT  ones

four:
	VCVTPS2PD (SI)(AX*4), Y0
	VMULPD    Y1, Y0, Y0
	VMULPD    (DX)(AX*8), Y0, Y0
	VMOVUPD   Y0, (DI)(AX*8)
	ADDQ $4, AX
	SUBQ $4, CX
	JGE  four

ones:
	ADDQ $4, CX
	JEQ  done

one:
	VCVTSS2SD (SI)(AX*4), X1, X0
	VMULSD    X1, X0, X0
	VMULSD    (DX)(AX*8), X0, X0
	VMOVSD    X0, (DI)(AX*8)
	INCQ AX
	DECQ CX
	JNE  one

done:
	VZEROUPPER
	RET

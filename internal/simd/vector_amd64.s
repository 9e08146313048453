//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_amd64.h"

DATA ·laneNumbers+0(SB)/8, $0
DATA ·laneNumbers+8(SB)/8, $1
DATA ·laneNumbers+16(SB)/8, $2
DATA ·laneNumbers+24(SB)/8, $3
DATA ·laneNumbers+32(SB)/8, $4
DATA ·laneNumbers+40(SB)/8, $5
DATA ·laneNumbers+48(SB)/8, $6
DATA ·laneNumbers+56(SB)/8, $7
GLOBL ·laneNumbers(SB), RODATA|NOPTR, $64

// EACH runs BODY over CX entries with AX as the index: by sixteen, by four, then
// singly. BODY reaches memory through MOVE and the registers u, v, w, which are
// Y0–Y2 or their low halves. A scalar load clears the other lanes, so the same
// arithmetic serves every width. Sums may be spread over the registers s and t.
#define EACH(BODY) \
	XORL AX, AX;                            \
	SUBQ $16, CX;                           \
	JLT  fours;                             \
sixteen:                                    \
	BODY(VMOVUPD, 0, Y0, Y1, Y2, Y4, Y8);   \
	BODY(VMOVUPD, 32, Y0, Y1, Y2, Y5, Y9);  \
	BODY(VMOVUPD, 64, Y0, Y1, Y2, Y6, Y10); \
	BODY(VMOVUPD, 96, Y0, Y1, Y2, Y7, Y11); \
	ADDQ $16, AX;                           \
	SUBQ $16, CX;                           \
	JGE  sixteen;                           \
fours:                                      \
	ADDQ $12, CX;                           \
	JLT  ones;                              \
four:                                       \
	BODY(VMOVUPD, 0, Y0, Y1, Y2, Y4, Y8);   \
	ADDQ $4, AX;                            \
	SUBQ $4, CX;                            \
	JGE  four;                              \
ones:                                       \
	ADDQ $4, CX;                            \
	JEQ  done;                              \
one:                                        \
	BODY(VMOVSD, 0, X0, X1, X2, Y6, Y10);   \
	INCQ AX;                                \
	DECQ CX;                                \
	JNE  one;                               \
done:

// TOTAL leaves the sum of all lanes of a–d in the low lane of X0.
#define TOTAL(ADD, a, b, c, d) \
	ADD          b, a, a;    \
	ADD          d, c, c;    \
	ADD          c, a, Y0;   \
	VEXTRACTF128 $1, Y0, X1; \
	ADD          X1, X0, X0; \
	VUNPCKHPD    X0, X0, X1; \
	ADD          X1, X0, X0

#define DOT(MOVE, at, u, v, w, s, t) \
	MOVE        at(SI)(AX*8), u; \
	MOVE        at(DX)(AX*8), v; \
	VFMADD231PD Y0, Y1, s

TEXT ·dotAsm(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DX
	CLEAR(Y4, Y5, Y6, Y7)
	EACH(DOT)
	TOTAL(VADDPD, Y4, Y5, Y6, Y7)
	VMOVSD X0, ret+48(FP)
	VZEROUPPER
	RET

#define DOTS(MOVE, at, u, v, w, s, t) \
	MOVE        at(SI)(AX*8), u; \
	MOVE        at(DX)(AX*8), v; \
	MOVE        at(BX)(AX*8), w; \
	VMULPD      Y0, Y1, Y0;      \
	VADDPD      Y0, s, s;        \
	VFMADD231PD Y0, Y2, t

TEXT ·dotsAsm(SB), NOSPLIT, $0-88
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DX
	MOVQ w_base+48(FP), BX
	CLEAR(Y4, Y5, Y6, Y7)
	CLEAR(Y8, Y9, Y10, Y11)
	EACH(DOTS)
	TOTAL(VADDPD, Y4, Y5, Y6, Y7)
	VMOVSD X0, plain+72(FP)
	TOTAL(VADDPD, Y8, Y9, Y10, Y11)
	VMOVSD X0, weighted+80(FP)
	VZEROUPPER
	RET

#define SCALE(MOVE, at, u, v, w, s, t) \
	MOVE   at(SI)(AX*8), u; \
	VMULPD Y12, Y0, Y0;     \
	MOVE   u, at(DI)(AX*8)

TEXT ·scaleAsm(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ         x_base+32(FP), SI
	EACH(SCALE)
	VZEROUPPER
	RET

#define COMBINE(MOVE, at, u, v, w, s, t) \
	MOVE        at(SI)(AX*8), u; \
	MOVE        at(DX)(AX*8), v; \
	VMULPD      Y12, Y0, Y0;     \
	VFMADD231PD Y13, Y1, Y0;     \
	MOVE        u, at(DI)(AX*8)

TEXT ·combineAsm(SB), NOSPLIT, $0-88
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ         x_base+32(FP), SI
	VBROADCASTSD b+56(FP), Y13
	MOVQ         y_base+64(FP), DX
	EACH(COMBINE)
	VZEROUPPER
	RET

#define COMBINE3(MOVE, at, u, v, w, s, t) \
	MOVE        at(SI)(AX*8), u; \
	MOVE        at(DX)(AX*8), v; \
	MOVE        at(BX)(AX*8), w; \
	VMULPD      Y12, Y0, Y0;     \
	VFMADD231PD Y13, Y1, Y0;     \
	VFMADD231PD Y14, Y2, Y0;     \
	MOVE        u, at(DI)(AX*8)

TEXT ·combine3Asm(SB), NOSPLIT, $0-120
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ         x_base+32(FP), SI
	VBROADCASTSD b+56(FP), Y13
	MOVQ         y_base+64(FP), DX
	VBROADCASTSD c+88(FP), Y14
	MOVQ         z_base+96(FP), BX
	EACH(COMBINE3)
	VZEROUPPER
	RET

#define SCALED(OP, MOVE, at, u, v) \
	MOVE   at(SI)(AX*8), u; \
	MOVE   at(DX)(AX*8), v; \
	VMULPD Y12, Y0, Y0;     \
	OP     v, u, u;         \
	MOVE   u, at(DI)(AX*8)

#define PRODUCT(MOVE, at, u, v, w, s, t) SCALED(VMULPD, MOVE, at, u, v)
#define QUOTIENT(MOVE, at, u, v, w, s, t) SCALED(VDIVPD, MOVE, at, u, v)

TEXT ·mulAsm(SB), NOSPLIT, $0-80
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ         x_base+32(FP), SI
	MOVQ         y_base+56(FP), DX
	EACH(PRODUCT)
	VZEROUPPER
	RET

TEXT ·divAsm(SB), NOSPLIT, $0-80
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ         x_base+32(FP), SI
	MOVQ         y_base+56(FP), DX
	EACH(QUOTIENT)
	VZEROUPPER
	RET

#define ROTATE(MOVE, at, u, v, w, s, t) \
	MOVE         at(SI)(AX*8), u; \
	MOVE         at(DX)(AX*8), v; \
	VMULPD       Y12, Y0, Y2;     \
	VFMADD231PD  Y13, Y1, Y2;     \
	VMULPD       Y12, Y1, Y1;     \
	VFNMADD231PD Y13, Y0, Y1;     \
	MOVE         w, at(SI)(AX*8); \
	MOVE         v, at(DX)(AX*8)

TEXT ·rotateAsm(SB), NOSPLIT, $0-64
	MOVQ         x_base+0(FP), SI
	MOVQ         x_len+8(FP), CX
	MOVQ         y_base+24(FP), DX
	VBROADCASTSD c+48(FP), Y12
	VBROADCASTSD s+56(FP), Y13
	EACH(ROTATE)
	VZEROUPPER
	RET

// A comparison that holds gives −1. The predicate is an ordered ≥.
#define COUNT(MOVE, at, u, v, w, s, t) \
	MOVE   at(SI)(AX*8), u;    \
	VCMPPD $0x1d, Y12, Y0, Y0; \
	VPSUBQ Y0, s, s

TEXT ·countNonNegativeAsm(SB), NOSPLIT, $0-32
	MOVQ   x_base+0(FP), SI
	MOVQ   x_len+8(FP), CX
	VXORPD Y12, Y12, Y12
	CLEAR(Y4, Y5, Y6, Y7)
	EACH(COUNT)
	TOTAL(VPADDQ, Y4, Y5, Y6, Y7)
	VMOVQ  X0, BX

	// Each scalar load brought three zeros with it.
	ANDQ $3, AX
	LEAQ (AX)(AX*2), AX
	SUBQ AX, BX
	MOVQ BX, ret+24(FP)
	VZEROUPPER
	RET

// SPLIT multiplies the fractions of Y0 into Y4 and adds its biased exponents to
// Y5, their count to BX. Y6 and Y7 keep the least and greatest exponents.
#define SPLIT \
	VPADDQ  Y0, Y0, Y1;                    \
	VPSRLQ  $const_fractionBits+1, Y1, Y1; \
	VPAND   Y12, Y0, Y0;                   \
	VPOR    Y13, Y0, Y0;                   \
	VMULPD  Y0, Y4, Y4;                    \
	VPADDQ  Y1, Y5, Y5;                    \
	VPMINSD Y1, Y6, Y6;                    \
	VPMAXSD Y1, Y7, Y7;                    \
	ADDQ    $4, BX

// There are at least eight entries.
TEXT ·pairedProductAsm(SB), NOSPLIT, $0-41
	MOVQ    x_base+0(FP), SI
	MOVQ    x_len+8(FP), CX
	SPLAT(const_fractionMask, X12, Y12)
	SPLAT(const_oneBits, X13, Y13)
	SPLAT(const_exponentMask, X14, Y14)
	VMOVAPD Y13, Y4
	VPXOR   Y5, Y5, Y5
	VMOVDQA Y14, Y6
	VPXOR   Y7, Y7, Y7
	XORL    BX, BX

eight:
	VMOVUPD (SI), Y0
	VMULPD  32(SI), Y0, Y0
	SPLIT
	ADDQ    $64, SI
	SUBQ    $8, CX
	CMPQ    CX, $8
	JGE     eight

	// Take the last eight entries, with ones for those already seen.
	MOVQ      $8, DX
	SUBQ      CX, DX
	FIRST_LANES(DX, ·laneNumbers(SB), X2, Y2)
	FIRST_LANES(DX, ·laneNumbers+32(SB), X3, Y3)
	VMOVUPD   -64(SI)(CX*8), Y0
	VMOVUPD   -32(SI)(CX*8), Y1
	VBLENDVPD Y2, Y13, Y0, Y0
	VBLENDVPD Y3, Y13, Y1, Y1
	VMULPD    Y1, Y0, Y0
	SPLIT

	VEXTRACTF128 $1, Y4, X0
	VMULPD       X0, X4, X0
	VUNPCKHPD    X0, X0, X1
	VMULSD       X1, X0, X0
	VMOVSD       X0, fraction+24(FP)

	CLEAR(Y8, Y9, Y10, Y11)
	TOTAL(VPADDQ, Y5, Y9, Y10, Y11)
	VMOVQ X0, AX
	IMULQ $const_exponentBias, BX
	SUBQ  BX, AX
	MOVQ  AX, exponent+32(FP)

	VPCMPEQQ Y8, Y6, Y6
	VPCMPEQQ Y14, Y7, Y7
	VPOR     Y6, Y7, Y7
	VPTEST   Y7, Y7
	SETEQ    ok+40(FP)
	VZEROUPPER
	RET

#define SUM(MOVE, at, u, v, w, s, t) \
	MOVE   at(SI)(AX*8), u; \
	VADDPD Y0, s, s

TEXT ·sumAsm(SB), NOSPLIT, $0-32
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	CLEAR(Y4, Y5, Y6, Y7)
	EACH(SUM)
	TOTAL(VADDPD, Y4, Y5, Y6, Y7)
	VMOVSD X0, ret+24(FP)
	VZEROUPPER
	RET

#define AFFINE(MOVE, at, u, v, w, s, t) \
	MOVE        at(SI)(AX*8), u; \
	VFMADD213PD Y13, Y12, Y0;    \
	MOVE        u, at(DI)(AX*8)

TEXT ·affineAsm(SB), NOSPLIT, $0-64
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y12
	MOVQ         x_base+32(FP), SI
	VBROADCASTSD b+56(FP), Y13
	EACH(AFFINE)
	VZEROUPPER
	RET

// The last eight entries come first, and may be met again. VMINPD loses NaNs, so
// Y6 remembers them.
TEXT ·minAsm(SB), NOSPLIT, $0-32
	MOVQ    x_base+0(FP), SI
	MOVQ    x_len+8(FP), CX
	LEAQ    -64(SI)(CX*8), CX
	VMOVUPD (CX), Y4
	VMOVUPD 32(CX), Y5
	VCMPPD  $3, Y4, Y5, Y6

eight:
	VMOVUPD (SI), Y0
	VMOVUPD 32(SI), Y1
	VMINPD  Y0, Y4, Y4
	VMINPD  Y1, Y5, Y5
	VCMPPD  $3, Y0, Y1, Y0
	VORPD   Y0, Y6, Y6
	ADDQ    $64, SI
	CMPQ    SI, CX
	JCS     eight
	TOTAL(VMINPD, Y4, Y5, Y4, Y5)
	VMOVQ   X0, AX
	MOVQ    $0x7ff8000000000001, BX
	VTESTPD Y6, Y6
	CMOVQNE BX, AX
	MOVQ    AX, ret+24(FP)
	VZEROUPPER
	RET

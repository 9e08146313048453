//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_amd64.h"

#define ROTATE_LEFT(n, r) \
	VPSRLQ $(64-n), r, Y5; \
	VPSLLQ $n, r, r;       \
	VPOR   Y5, r, r

// LAYERS unpacks the layers from the two 32-bit halves of x's low lane.
#define LAYERS(x, low, high) \
	VMOVQ x, high;                \
	MOVL  high, low;              \
	SHRQ  $32, high;              \
	ANDL  $(const_layers-1), low; \
	ANDL  $(const_layers-1), high

TEXT ·fillNormalsAsm(SB), NOSPLIT, $0-40
	MOVQ    dst_base+0(FP), DI
	MOVQ    dst_len+8(FP), CX
	MOVQ    gen+24(FP), SI
	LEAQ    ·layerEdge(SB), DX
	VMOVDQU laneGenerators_state+0(SI), Y0
	VMOVDQU laneGenerators_state+32(SI), Y1
	VMOVDQU laneGenerators_state+64(SI), Y2
	VMOVDQU laneGenerators_state+96(SI), Y3
	SPLAT(0x4000000000000000, X11, Y11) // 2
	SPLAT(0x4008000000000000, X12, Y12) // 3
	SPLAT(0x3cb0000000000000, X13, Y13) // 2⁻⁵²
	SPLAT(0x7fffffffffffffff, X14, Y14)
	ANDQ    $-4, CX
	MOVQ    $-4, BX

	PCALIGN $32

group:
	// One step of xoshiro256++ in each lane.
	VPADDQ  Y0, Y3, Y4
	ROTATE_LEFT(23, Y4)
	VPADDQ  Y0, Y4, Y4
	VPSLLQ  $17, Y1, Y6
	VPXOR   Y0, Y2, Y2
	VPXOR   Y1, Y3, Y3
	VPXOR   Y2, Y1, Y1
	VPXOR   Y3, Y0, Y0
	VPXOR   Y6, Y2, Y2
	ROTATE_LEFT(45, Y3)
	ADDQ    $4, BX
	CMPQ    BX, CX
	JEQ     done

	VEXTRACTI128 $1, Y4, X6
	VPUNPCKLDQ   X6, X4, X7
	VPUNPCKHDQ   X6, X4, X6
	LAYERS(X7, R8, R10)
	LAYERS(X6, R9, R11)

	// One load fetches a layer's edge and the next.
	VMOVUPD     (DX)(R8*8), X6
	VMOVUPD     (DX)(R9*8), X7
	VINSERTF128 $1, (DX)(R10*8), Y6, Y6
	VINSERTF128 $1, (DX)(R11*8), Y7, Y7
	VUNPCKLPD   Y7, Y6, Y8
	VUNPCKHPD   Y7, Y6, Y9

	VPSRLQ  $12, Y4, Y10
	VPOR    Y11, Y10, Y10
	VSUBPD  Y12, Y10, Y10
	VADDPD  Y13, Y10, Y10
	VMULPD  Y8, Y10, Y10
	VMOVUPD Y10, (DI)(BX*8)
	VANDPD  Y14, Y10, Y10
	VCMPPD  $0x1d, Y9, Y10, Y10 // |x| ≥ the next edge
	VTESTPD Y10, Y10
	JEQ     group

done:
	VMOVDQU Y4, laneGenerators_pending(SI)
	VMOVDQU Y0, laneGenerators_state+0(SI)
	VMOVDQU Y1, laneGenerators_state+32(SI)
	VMOVDQU Y2, laneGenerators_state+64(SI)
	VMOVDQU Y3, laneGenerators_state+96(SI)
	MOVQ    BX, ret+32(FP)
	VZEROUPPER
	RET

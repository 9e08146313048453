//go:build !noasm

#include "textflag.h"
#include "common_amd64.h"

// A quad is 64 bytes: a register of real parts, then one of imaginary parts.

TEXT ·spectrumAsm(SB), NOSPLIT, $0-72
	MOVQ z_base+0(FP), DI
	MOVQ z_len+8(FP), CX
	MOVQ c_base+24(FP), SI      // at k
	MOVQ weights_base+48(FP), DX
	MOVQ CX, R8
	SHLQ $5, R8                 // h entries
	LEAQ -24(SI)(R8*1), BX      // at h − k − 3

quad:
	VMOVUPD      (SI), Y0
	REVERSE((BX)(R8*1), Y1)
	VMOVUPD      (SI)(R8*1), Y2
	REVERSE((BX), Y3)
	VMOVUPD      (DX), Y4
	VMOVUPD      32(DX), Y5
	VMOVUPD      64(DX), Y6
	VMOVUPD      96(DX), Y7
	VMULPD       Y0, Y4, Y8
	VMULPD       Y0, Y5, Y9
	VFMADD231PD  Y2, Y6, Y8
	VFMADD231PD  Y2, Y7, Y9
	VFMADD231PD  Y1, Y5, Y8
	VFNMADD231PD Y1, Y4, Y9
	VFMADD231PD  Y3, Y7, Y8
	VFNMADD231PD Y3, Y6, Y9
	VMOVUPD      Y8, (DI)
	VMOVUPD      Y9, 32(DI)
	ADDQ         $32, SI
	SUBQ         $32, BX
	ADDQ         $128, DX
	ADDQ         $64, DI
	DECQ         CX
	JNE          quad
	VZEROUPPER
	RET

#define SUM_AND_DIFFERENCE(a, b, sum, difference) \
	VMOVUPD a, Y8;       \
	VMOVUPD b, Y9;       \
	VADDPD  Y9, Y8, sum; \
	VSUBPD  Y9, Y8, difference

#define TWIDDLE(re, im, wre, wim) \
	VMULPD       wim, re, Y6; \
	VMULPD       wre, re, re; \
	VFNMADD231PD wim, im, re; \
	VFMADD213PD  Y6, wre, im

// BUTTERFLY transforms the quads at SI, R8 bytes apart (R9 is 3·R8), with the
// twiddles Y10–Y15. The results are (Y0, Y1), (Y2, Y3), (Y8, Y9) and (Y4, Y5).
#define BUTTERFLY \
	SUM_AND_DIFFERENCE((SI), (SI)(R8*2), Y0, Y4);           \
	SUM_AND_DIFFERENCE(32(SI), 32(SI)(R8*2), Y1, Y5);       \
	SUM_AND_DIFFERENCE((SI)(R8*1), (SI)(R9*1), Y2, Y6);     \
	SUM_AND_DIFFERENCE(32(SI)(R8*1), 32(SI)(R9*1), Y3, Y7); \
	VSUBPD Y2, Y0, Y8;                                      \
	VSUBPD Y3, Y1, Y9;                                      \
	VADDPD Y2, Y0, Y0;                                      \
	VADDPD Y3, Y1, Y1;                                      \
	VSUBPD Y7, Y4, Y2;                                      \
	VADDPD Y6, Y5, Y3;                                      \
	VADDPD Y7, Y4, Y4;                                      \
	VSUBPD Y6, Y5, Y5;                                      \
	TWIDDLE(Y2, Y3, Y10, Y11);                              \
	TWIDDLE(Y8, Y9, Y12, Y13);                              \
	TWIDDLE(Y4, Y5, Y14, Y15);                              \
	ADDQ   $64, SI

// STORE_TRANSPOSED stores the columns of the rows a–d from at(DI), step apart.
#define STORE_TRANSPOSED(a, b, c, d, at, step) \
	VUNPCKLPD   b, a, Y10;          \
	VUNPCKHPD   b, a, Y11;          \
	VUNPCKLPD   d, c, Y12;          \
	VUNPCKHPD   d, c, Y13;          \
	VINSERTF128 $1, X12, Y10, a;    \
	VINSERTF128 $1, X13, Y11, b;    \
	VPERM2F128  $0x31, Y12, Y10, c; \
	VPERM2F128  $0x31, Y13, Y11, d; \
	VMOVUPD     a, (at)(DI);        \
	VMOVUPD     b, (at+step)(DI);   \
	VMOVUPD     c, (at+2*step)(DI); \
	VMOVUPD     d, (at+3*step)(DI)

#define LOAD_TWIDDLES(LOAD, size) \
	LOAD (DX), Y10;         \
	LOAD (size)(DX), Y11;   \
	LOAD (2*size)(DX), Y12; \
	LOAD (3*size)(DX), Y13; \
	LOAD (4*size)(DX), Y14; \
	LOAD (5*size)(DX), Y15

TEXT ·firstPassAsm(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ src_len+32(FP), R8
	MOVQ twiddles_base+48(FP), DX
	SHLQ $4, R8
	LEAQ (R8)(R8*2), R9
	LEAQ (SI)(R8*1), BX

butterfly:
	LOAD_TWIDDLES(VMOVUPD, 32)
	BUTTERFLY
	STORE_TRANSPOSED(Y0, Y2, Y8, Y4, 0, 64)
	STORE_TRANSPOSED(Y1, Y3, Y9, Y5, 32, 64)
	ADDQ $192, DX
	ADDQ $256, DI
	CMPQ SI, BX
	JNE  butterfly
	VZEROUPPER
	RET

TEXT ·passAsm(SB), NOSPLIT, $0-80
	MOVQ   dst_base+0(FP), DI
	MOVQ   src_base+24(FP), SI
	MOVQ   src_len+32(FP), R8
	MOVQ   twiddles_base+48(FP), DX
	MOVQ   run+72(FP), R10
	IMUL3Q $48, R10, R12
	SHLQ   $6, R10
	LEAQ   (R10)(R10*2), R11
	SHLQ   $4, R8
	LEAQ   (R8)(R8*2), R9
	LEAQ   (SI)(R8*1), BX

twiddles:
	LOAD_TWIDDLES(VBROADCASTSD, 8)
	LEAQ (SI)(R10*1), CX

butterfly:
	BUTTERFLY
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, (DI)(R10*1)
	VMOVUPD Y3, 32(DI)(R10*1)
	VMOVUPD Y8, (DI)(R10*2)
	VMOVUPD Y9, 32(DI)(R10*2)
	VMOVUPD Y4, (DI)(R11*1)
	VMOVUPD Y5, 32(DI)(R11*1)
	ADDQ    $64, DI
	CMPQ    SI, CX
	JNE     butterfly
	ADDQ    R11, DI
	ADDQ    R12, DX
	CMPQ    SI, BX
	JNE     twiddles
	VZEROUPPER
	RET

TEXT ·unshuffleAsm(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ z_base+24(FP), SI
	MOVQ z_len+32(FP), BX
	SHLQ $6, BX
	ADDQ SI, BX

quad:
	SUBQ    $64, BX
	VMOVUPD (SI), Y0
	REVERSE(32(BX), Y1)
	VMOVUPD 32(SI), Y2
	REVERSE((BX), Y3)
	STORE_TRANSPOSED(Y0, Y1, Y2, Y3, 0, 32)
	ADDQ    $128, DI
	ADDQ    $64, SI
	CMPQ    SI, BX
	JNE     quad
	VZEROUPPER
	RET

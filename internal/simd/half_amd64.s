//go:build !noasm

#include "textflag.h"
#include "common_amd64.h"

// BANDS clears the sums with START, runs TILE on the tile at AX and the entries of
// x at BX along a band, and has FINISH store the band's sums at DI.
#define BANDS(START, TILE, FINISH) \
	SHLQ $5, R8;   \
band:              \
	START;         \
	MOVQ SI, AX;   \
	MOVQ DX, BX;   \
	MOVL (R9), CX; \
tile:              \
	TILE;          \
	ADDQ $128, AX; \
	ADDQ $16, BX;  \
	DECL CX;       \
	JNE  tile;     \
	FINISH;        \
	ADDQ R8, SI;   \
	ADDQ $64, DI;  \
	ADDQ $4, R9;   \
	DECQ R10;      \
	JNE  band;     \
	VZEROUPPER

#define CLEAR4 CLEAR(Y0, Y1, Y2, Y3)
#define CLEAR8 CLEAR4; CLEAR(Y4, Y5, Y6, Y7)

#define COLUMN_256(j, top, bottom) \
	VBROADCASTSS (4*j)(BX), Y8;      \
	VCVTPH2PS    (32*j)(AX), Y9;     \
	VCVTPH2PS    (32*j+16)(AX), Y10; \
	VFMADD231PS  Y8, Y9, top;        \
	VFMADD231PS  Y8, Y10, bottom

#define TILE_256 COLUMN_256(0, Y0, Y4); COLUMN_256(1, Y1, Y5); COLUMN_256(2, Y2, Y6); COLUMN_256(3, Y3, Y7)

#define STORE_SUM(a, b, c, d, at) \
	VADDPS  b, a, a; \
	VADDPS  d, c, c; \
	VADDPS  c, a, a; \
	VMOVUPS a, at(DI)

#define FINISH_256 STORE_SUM(Y0, Y1, Y2, Y3, 0); STORE_SUM(Y4, Y5, Y6, Y7, 32)

TEXT ·halfMulAVX2(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ a_base+24(FP), SI
	MOVQ x_base+48(FP), DX
	MOVQ x_len+56(FP), R8
	MOVQ widths_base+72(FP), R9
	MOVQ widths_len+80(FP), R10
	BANDS(CLEAR8, TILE_256, FINISH_256)
	RET

#define COLUMN_512(j, sum) \
	VCVTPH2PS        (32*j)(AX), Z9; \
	VFMADD231PS.BCST (4*j)(BX), Z9, sum

#define TILE_512 COLUMN_512(0, Z0); COLUMN_512(1, Z1); COLUMN_512(2, Z2); COLUMN_512(3, Z3)
#define FINISH_512 STORE_SUM(Z0, Z1, Z2, Z3, 0)

TEXT ·halfMulAVX512(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ a_base+24(FP), SI
	MOVQ x_base+48(FP), DX
	MOVQ x_len+56(FP), R8
	MOVQ widths_base+72(FP), R9
	MOVQ widths_len+80(FP), R10
	BANDS(CLEAR4, TILE_512, FINISH_512)
	RET

// STACKS runs TILE on the tile at AX and the entries of y at BX down each column
// of tiles. FOLD gathers the four columns' sums in Y0–Y3. The stride is too long for
// the processor to foresee, so the tile eight bands on is asked for.
#define STACKS(START, TILE, FOLD) \
	MOVQ  R10, R8;           \
	SHLQ  $7, R8;            \
	LEAQ  (DX)(CX*4), CX;    \
stack:                       \
	START;                   \
	MOVL  (R9), AX;          \
	MOVQ  AX, BX;            \
	IMULQ R8, AX;            \
	ADDQ  SI, AX;            \
	SHLQ  $6, BX;            \
	ADDQ  DX, BX;            \
	JMP   more;              \
tile:                        \
	PREFETCHT0 (AX)(R8*8);   \
	PREFETCHT0 64(AX)(R8*8); \
	TILE;                    \
	ADDQ  R8, AX;            \
	ADDQ  $64, BX;           \
more:                        \
	CMPQ  BX, CX;            \
	JCS   tile;              \
	FOLD;                    \
	VHADDPS      Y1, Y0, Y0; \
	VHADDPS      Y3, Y2, Y2; \
	VHADDPS      Y2, Y0, Y0; \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPS       X1, X0, X0; \
	VMOVUPS      X0, (DI);   \
	ADDQ  $128, SI;          \
	ADDQ  $16, DI;           \
	ADDQ  $4, R9;            \
	DECQ  R10;               \
	JNE   stack;             \
	VZEROUPPER

#define DOT(at, y, v, sum) \
	VCVTPH2PS   at(AX), v; \
	VFMADD231PS y, v, sum

#define DOTS_256 \
	VMOVUPS (BX), Y8;                           \
	VMOVUPS 32(BX), Y9;                         \
	DOT(0, Y8, Y10, Y0); DOT(16, Y9, Y10, Y4);  \
	DOT(32, Y8, Y10, Y1); DOT(48, Y9, Y10, Y5); \
	DOT(64, Y8, Y10, Y2); DOT(80, Y9, Y10, Y6); \
	DOT(96, Y8, Y10, Y3); DOT(112, Y9, Y10, Y7)

#define FOLD_256 \
	VADDPS Y4, Y0, Y0; \
	VADDPS Y5, Y1, Y1; \
	VADDPS Y6, Y2, Y2; \
	VADDPS Y7, Y3, Y3

TEXT ·halfMulTransAVX2(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ a_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	MOVQ y_len+56(FP), CX
	MOVQ firsts_base+72(FP), R9
	MOVQ firsts_len+80(FP), R10
	STACKS(CLEAR8, DOTS_256, FOLD_256)
	RET

#define DOTS_512 \
	VMOVUPS (BX), Z8;     \
	DOT(0, Z8, Z10, Z0);  \
	DOT(32, Z8, Z10, Z1); \
	DOT(64, Z8, Z10, Z2); \
	DOT(96, Z8, Z10, Z3)

#define FOLD_512 \
	VEXTRACTF64X4 $1, Z0, Y4; \
	VEXTRACTF64X4 $1, Z1, Y5; \
	VEXTRACTF64X4 $1, Z2, Y6; \
	VEXTRACTF64X4 $1, Z3, Y7; \
	FOLD_256

TEXT ·halfMulTransAVX512(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ a_base+24(FP), SI
	MOVQ y_base+48(FP), DX
	MOVQ y_len+56(FP), CX
	MOVQ firsts_base+72(FP), R9
	MOVQ firsts_len+80(FP), R10
	STACKS(CLEAR4, DOTS_512, FOLD_512)
	RET

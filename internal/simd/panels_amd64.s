//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_amd64.h"

// The AVX2 and AVX-512 kernels share one outline, STRIP, and differ in the
// macros defined above each. Three registers hold a panel's rows of one product.
//
//	AX  the strip             SI  the matrix
//	BX  the end of a run of columns, with CX counting up to zero
//	R8  src                   R9–R12  1, 3, 5 and 7 times its stride
//	DI  the top of a panel in dst, R13 its mirror image, R14 dst's stride
//	R15 the products of the odd columns, on the stack

#define PANELS_LEFT 0(SP)
#define ROW_STEP    8(SP)

#define ZERO(k, a, b, c) \
	XOR a, a, a; \
	XOR b, b, b; \
	XOR c, c, c

#define ACCUMULATE(entry, a, b, c) \
	VBROADCASTSD entry, T3; \
	VFMADD231PD  T0, T3, a; \
	VFMADD231PD  T1, T3, b; \
	VFMADD231PD  T2, T3, c

// PRODUCTS multiplies the next CX columns of the panel, which BX lists.
#define PRODUCTS(loop, end) \
	EACH_VECTOR(ZERO);         \
	LEAQ    (BX)(CX*4), BX;    \
	NEGQ    CX;                \
	JEQ     end;               \
	PCALIGN $32;               \
loop:                          \
	MOVL    (BX)(CX*4), DX;    \
	LEAQ    (R8)(DX*8), DX;    \
	VMOVUPD (SI), T0;          \
	VMOVUPD WIDTH(SI), T1;     \
	VMOVUPD (2*WIDTH)(SI), T2; \
	ACCUMULATE_ALL;            \
	ADDQ    $(3*WIDTH), SI;    \
	INCQ    CX;                \
	JNE     loop;              \
end:

#define SET_ASIDE(k, a, b, c) \
	VMOVUPD a, ((3*k+0)*WIDTH)(R15); \
	VMOVUPD b, ((3*k+1)*WIDTH)(R15); \
	VMOVUPD c, ((3*k+2)*WIDTH)(R15)

// The stores walk through the vectors of dst with CX, and their images with DX.
#define NEXT_VECTOR \
	CMPB strip_single(AX), $0; \
	JNE  stored;               \
	ADDQ R14, CX;              \
	ADDQ R14, DX

#define STORE(k, a, b, c) \
	VMOVUPD a, (CX);          \
	VMOVUPD b, WIDTH(CX);     \
	VMOVUPD c, (2*WIDTH)(CX); \
	NEXT_VECTOR

#define ADD_AND_STORE(k, a, b, c) \
	VADDPD (CX), a, a;          \
	VADDPD WIDTH(CX), b, b;     \
	VADDPD (2*WIDTH)(CX), c, c; \
	STORE(k, a, b, c)

// UNFOLD turns even into even + odd, and puts even − odd, reversed, in image.
#define UNFOLD(slot, even, image) \
	VMOVUPD ((slot)*WIDTH)(R15), T3; \
	VSUBPD  T3, even, image;         \
	VADDPD  T3, even, even;          \
	FLIP(image)

#define UNFOLD_ALL(k, a, b, c) \
	UNFOLD(3*k+0, a, T0); \
	UNFOLD(3*k+1, b, T1); \
	UNFOLD(3*k+2, c, T2)

#define STORE_IMAGES \
	VMOVUPD T0, (-1*WIDTH)(DX); \
	VMOVUPD T1, (-2*WIDTH)(DX); \
	VMOVUPD T2, (-3*WIDTH)(DX)

#define MIRROR_STORE(k, a, b, c) \
	UNFOLD_ALL(k, a, b, c); \
	STORE_IMAGES;           \
	STORE(k, a, b, c)

// The middle row is its own image, so all loads come before any store.
#define MIRROR_ADD_AND_STORE(k, a, b, c) \
	UNFOLD_ALL(k, a, b, c);        \
	VADDPD (-1*WIDTH)(DX), T0, T0; \
	VADDPD (-2*WIDTH)(DX), T1, T1; \
	VADDPD (-3*WIDTH)(DX), T2, T2; \
	VADDPD (CX), a, a;             \
	VADDPD WIDTH(CX), b, b;        \
	VADDPD (2*WIDTH)(CX), c, c;    \
	STORE_IMAGES;                  \
	STORE(k, a, b, c)

#define STRIP \
	MOVQ strip_panels(AX), CX;                  \
	MOVQ CX, PANELS_LEFT;                       \
	MOVQ strip_step(AX), CX;                    \
	SHLQ $3, CX;                                \
	MOVQ CX, ROW_STEP;                          \
	LEAQ (16+63)(SP), R15;                      \
	ANDQ $-64, R15;                             \
	MOVQ (strip_block+block_data)(AX), SI;      \
	MOVQ strip_src(AX), R8;                     \
	MOVQ strip_srcStride(AX), R9;               \
	SHLQ $3, R9;                                \
	LEAQ (R9)(R9*2), R10;                       \
	LEAQ (R9)(R9*4), R11;                       \
	LEAQ (R10)(R9*4), R12;                      \
	MOVQ strip_dst(AX), DX;                     \
	MOVQ strip_top(AX), DI;                     \
	LEAQ (DX)(DI*8), DI;                        \
	MOVQ strip_bottom(AX), R13;                 \
	LEAQ (DX)(R13*8), R13;                      \
	MOVQ strip_dstStride(AX), R14;              \
	SHLQ $3, R14;                               \
panel:                                          \
	MOVQ (strip_block+block_columns)(AX), BX;   \
	CMPB strip_mirrored(AX), $0;                \
	JEQ  even;                                  \
	MOVQ (strip_block+block_odd)(AX), CX;       \
	PRODUCTS(oddColumn, oddDone);               \
	EACH_VECTOR(SET_ASIDE);                     \
even:                                           \
	MOVQ (strip_block+block_columns+8)(AX), CX; \
	SUBQ (strip_block+block_odd)(AX), CX;       \
	PRODUCTS(evenColumn, evenDone);             \
	MOVQ DI, CX;                                \
	MOVQ R13, DX;                               \
	CMPB strip_mirrored(AX), $0;                \
	JNE  mirror;                                \
	CMPB strip_add(AX), $0;                     \
	JNE  add;                                   \
	EACH_VECTOR(STORE);                         \
	JMP  stored;                                \
add:                                            \
	EACH_VECTOR(ADD_AND_STORE);                 \
	JMP  stored;                                \
mirror:                                         \
	CMPB strip_add(AX), $0;                     \
	JNE  mirrorAdd;                             \
	EACH_VECTOR(MIRROR_STORE);                  \
	JMP  stored;                                \
mirrorAdd:                                      \
	EACH_VECTOR(MIRROR_ADD_AND_STORE);          \
stored:                                         \
	ADDQ ROW_STEP, DI;                          \
	SUBQ ROW_STEP, R13;                         \
	MOVQ $(3*WIDTH), ROW_STEP;                  \
	DECQ PANELS_LEFT;                           \
	JNE  panel;                                 \
	VZEROUPPER

// AVX2: 12 rows of 4 products.
#define WIDTH 32
#define XOR VXORPD
#define T0 Y12
#define T1 Y13
#define T2 Y14
#define T3 Y15
#define FLIP(r) REVERSE(r, r)

#define EACH_VECTOR(DO) \
	DO(0, Y0, Y1, Y2); \
	DO(1, Y3, Y4, Y5); \
	DO(2, Y6, Y7, Y8); \
	DO(3, Y9, Y10, Y11)

#define ACCUMULATE_ALL \
	ACCUMULATE((DX), Y0, Y1, Y2);       \
	ACCUMULATE((DX)(R9*1), Y3, Y4, Y5); \
	ACCUMULATE((DX)(R9*2), Y6, Y7, Y8); \
	ACCUMULATE((DX)(R10*1), Y9, Y10, Y11)

// The frame holds two counters, room to align, and twelve registers.
TEXT ·stripAVX2(SB), 0, $464-8
	MOVQ s+0(FP), AX
	STRIP
	RET

#undef WIDTH
#undef XOR
#undef T0
#undef T1
#undef T2
#undef T3
#undef FLIP
#undef EACH_VECTOR
#undef ACCUMULATE_ALL

// AVX-512: 24 rows of 8 products, with foundation instructions only.
#define WIDTH 64
#define XOR VPXORQ
#define T0 Z24
#define T1 Z25
#define T2 Z26
#define T3 Z27
#define FLIP(r) VPERMPD r, Z28, r

#define EACH_VECTOR(DO) \
	DO(0, Z0, Z1, Z2);    \
	DO(1, Z3, Z4, Z5);    \
	DO(2, Z6, Z7, Z8);    \
	DO(3, Z9, Z10, Z11);  \
	DO(4, Z12, Z13, Z14); \
	DO(5, Z15, Z16, Z17); \
	DO(6, Z18, Z19, Z20); \
	DO(7, Z21, Z22, Z23)

#define ACCUMULATE_ALL \
	ACCUMULATE((DX), Z0, Z1, Z2);           \
	ACCUMULATE((DX)(R9*1), Z3, Z4, Z5);     \
	ACCUMULATE((DX)(R9*2), Z6, Z7, Z8);     \
	ACCUMULATE((DX)(R10*1), Z9, Z10, Z11);  \
	ACCUMULATE((DX)(R9*4), Z12, Z13, Z14);  \
	ACCUMULATE((DX)(R11*1), Z15, Z16, Z17); \
	ACCUMULATE((DX)(R10*2), Z18, Z19, Z20); \
	ACCUMULATE((DX)(R12*1), Z21, Z22, Z23)

// The frame holds two counters, room to align, and 24 registers.
TEXT ·stripAVX512(SB), 0, $1616-8
	VPBROADCASTQ ·laneNumbers+56(SB), Z28
	VPSUBQ       ·laneNumbers(SB), Z28, Z28 // 7, 6, …, 0
	MOVQ         s+0(FP), AX
	STRIP
	RET

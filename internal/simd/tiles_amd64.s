//go:build !noasm

#include "textflag.h"
#include "common_amd64.h"

// A tile is 256 bytes: eight columns of one register each.

// TILE_TIMES_X adds to sum the tile at SI times Y8–Y15, in two chains.
#define TILE_TIMES_X(sum) \
	VFMADD231PD (SI), Y8, sum;     \
	VMULPD      32(SI), Y9, Y1;    \
	VFMADD231PD 64(SI), Y10, sum;  \
	VFMADD231PD 96(SI), Y11, Y1;   \
	VFMADD231PD 128(SI), Y12, sum; \
	VFMADD231PD 160(SI), Y13, Y1;  \
	VFMADD231PD 192(SI), Y14, sum; \
	VFMADD231PD 224(SI), Y15, Y1;  \
	VADDPD      Y1, sum, sum;      \
	ADDQ        $256, SI

TEXT ·addMulAsm(SB), NOSPLIT, $64-72
	MOVQ   dst_base+0(FP), DI
	MOVQ   dst_len+8(FP), R8
	MOVQ   a_base+24(FP), SI
	MOVQ   x_base+48(FP), DX
	MOVQ   x_len+56(FP), CX
	MOVQ   R8, R9
	ANDQ   $3, R9             // rows in the short tile,
	VXORPD Y7, Y7, Y7         // whose sums stay here until the end
	SUBQ   R9, R8

columns:
	CMPQ CX, $8
	JGE  broadcast

	// Pad the last entries of x with zeros.
	FIRST_LANES(CX, ·laneNumbers(SB), X2, Y2)
	FIRST_LANES(CX, ·laneNumbers+32(SB), X3, Y3)
	VMASKMOVPD (DX), Y2, Y2
	VMASKMOVPD 32(DX), Y3, Y3
	VMOVUPD    Y2, (SP)
	VMOVUPD    Y3, 32(SP)
	MOVQ       SP, DX

broadcast:
	VBROADCASTSD (DX), Y8
	VBROADCASTSD 8(DX), Y9
	VBROADCASTSD 16(DX), Y10
	VBROADCASTSD 24(DX), Y11
	VBROADCASTSD 32(DX), Y12
	VBROADCASTSD 40(DX), Y13
	VBROADCASTSD 48(DX), Y14
	VBROADCASTSD 56(DX), Y15
	XORL         AX, AX
	TESTQ        R8, R8
	JEQ          short

	PCALIGN $32

tile:
	VMOVUPD (DI)(AX*8), Y0
	TILE_TIMES_X(Y0)
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, R8
	JLT     tile

short:
	TESTQ R9, R9
	JEQ   next
	TILE_TIMES_X(Y7)

next:
	ADDQ $64, DX
	SUBQ $8, CX
	JGT  columns

	LEAQ (DI)(R8*8), DI

last:
	DECQ    R9
	JLT     done
	VADDSD  (DI), X7, X0
	VMOVSD  X0, (DI)
	VPERMPD $0x39, Y7, Y7
	ADDQ    $8, DI
	JMP     last

done:
	VZEROUPPER
	RET

// TILE_TIMES_Y adds each column of the tile at BX, times y, to one of Y0–Y7.
#define TILE_TIMES_Y(y) \
	VFMADD231PD (BX), y, Y0;    \
	VFMADD231PD 32(BX), y, Y1;  \
	VFMADD231PD 64(BX), y, Y2;  \
	VFMADD231PD 96(BX), y, Y3;  \
	VFMADD231PD 128(BX), y, Y4; \
	VFMADD231PD 160(BX), y, Y5; \
	VFMADD231PD 192(BX), y, Y6; \
	VFMADD231PD 224(BX), y, Y7; \
	ADDQ        $256, BX

// TOTALS leaves in a the sums of the lanes of a, b, c and d.
#define TOTALS(a, b, c, d) \
	VHADDPD    b, a, a;        \
	VHADDPD    d, c, c;        \
	VPERM2F128 $0x21, c, a, b; \
	VBLENDPD   $0xc, c, a, a;  \
	VADDPD     b, a, a

// The columns are taken from last to first. When this product alternates with
// the other, each starts with the entries that are still in the nearest cache.
TEXT ·mulTransAsm(SB), NOSPLIT, $64-80
	MOVQ  dst_base+0(FP), DI
	MOVQ  dst_len+8(FP), CX
	MOVQ  a_base+24(FP), SI
	MOVQ  y_base+48(FP), DX
	MOVQ  y_len+56(FP), R8
	MOVQ  stride+72(FP), R10
	LEAQ  -1(CX), R11
	ANDQ  $-8, R11           // the first column of the current tiles,
	SUBQ  R11, CX            // and how many of their columns count
	MOVQ  R8, R9
	ANDQ  $3, R9             // rows in the short tile
	JEQ   columns
	SUBQ  R9, R8
	FIRST_LANES(R9, ·laneNumbers(SB), X9, Y9)
	VMASKMOVPD (DX)(R8*8), Y9, Y9

columns:
	CLEAR(Y0, Y1, Y2, Y3)
	CLEAR(Y4, Y5, Y6, Y7)
	MOVQ  R11, BX
	IMULQ R10, BX
	ADDQ  SI, BX
	XORL  AX, AX
	TESTQ R8, R8
	JEQ   short

	PCALIGN $32

tile:
	VMOVUPD (DX)(AX*8), Y8
	TILE_TIMES_Y(Y8)
	ADDQ    $4, AX
	CMPQ    AX, R8
	JLT     tile

short:
	TESTQ R9, R9
	JEQ   store
	TILE_TIMES_Y(Y9)

store:
	TOTALS(Y0, Y1, Y2, Y3)
	TOTALS(Y4, Y5, Y6, Y7)
	CMPQ    CX, $8
	JLT     partial
	VMOVUPD Y0, (DI)(R11*8)
	VMOVUPD Y4, 32(DI)(R11*8)

next:
	SUBQ $8, R11
	JGE  columns
	VZEROUPPER
	RET

partial:
	VMOVUPD Y0, (SP)
	VMOVUPD Y4, 32(SP)
	LEAQ    (DI)(R11*8), BX

entry:
	MOVQ -8(SP)(CX*8), AX
	MOVQ AX, -8(BX)(CX*8)
	DECQ CX
	JNE  entry
	MOVQ $8, CX
	JMP  next

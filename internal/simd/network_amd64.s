//go:build !noasm

#include "textflag.h"
#include "go_asm.h"
#include "common_amd64.h"

// These follow network_go.go, with a Four in each register. SI is the storage,
// BX the block, and R15 counts the blocks that are left.

// COLUMNS points R8, R9 and R10 at the rows below the block, whose number it
// leaves in CX. The block's own entries then have these names.
#define COLUMNS \
	MOVL pivotBlock_at(BX), AX;    \
	MOVL pivotBlock_below(BX), CX; \
	MOVQ CX, DX;                   \
	SHLQ $5, DX;                   \
	LEAQ 96(SI)(AX*8), R8;         \
	LEAQ 64(R8)(DX*1), R9;         \
	LEAQ 32(R9)(DX*1), R10

#define D0  -96(R8)
#define C10 -64(R8)
#define C20 -32(R8)
#define D1  -64(R9)
#define C21 -32(R9)
#define D2  -32(R10)

#define PRODUCTS(i, a, b, c) \
	VMOVUPD     (32*i)(R8), Y15; \
	VFMADD231PD Y12, Y15, a;     \
	VFMADD231PD Y13, Y15, b;     \
	VFMADD231PD Y14, Y15, c

#define ADD_TO(k, sum) \
	MOVL    (update_to+4*k)(DI), AX; \
	VADDPD  (SI)(AX*8), sum, sum;    \
	VMOVUPD sum, (SI)(AX*8)

TEXT ·factorAsm(SB), NOSPLIT, $0-72
	MOVQ  c_base+0(FP), SI
	MOVQ  blocks_base+24(FP), BX
	MOVQ  blocks_len+32(FP), R15
	TESTQ R15, R15
	JEQ   done

block:
	COLUMNS
	CLEAR(Y0, Y1, Y2, Y3)
	XORL AX, AX

sum:
	VADDPD (R8)(AX*1), Y0, Y0
	VADDPD (R9)(AX*1), Y1, Y1
	VADDPD (R10)(AX*1), Y2, Y2
	ADDQ   $32, AX
	CMPQ   AX, DX
	JLT    sum

	SPLAT(0x3ff0000000000000, X15, Y15)
	VMOVUPD     C10, Y3
	VMOVUPD     C20, Y4
	VMOVUPD     C21, Y5
	VADDPD      Y3, Y4, Y6
	VADDPD      Y0, Y6, Y6
	VDIVPD      Y6, Y15, Y6 // q0
	VMULPD      Y6, Y3, Y3  // t10
	VFMADD231PD Y3, Y4, Y5
	VFMADD231PD Y3, Y0, Y1
	VMULPD      Y6, Y4, Y4  // t20
	VFMADD231PD Y4, Y0, Y2
	VADDPD      Y1, Y5, Y7
	VDIVPD      Y7, Y15, Y7 // q1
	VMULPD      Y7, Y5, Y5  // t21
	VFMADD231PD Y5, Y1, Y2
	VDIVPD      Y2, Y15, Y8
	VSQRTPD     Y6, Y6
	VSQRTPD     Y7, Y7
	VSQRTPD     Y8, Y8
	VMOVUPD     Y3, C10
	VMOVUPD     Y4, C20
	VMOVUPD     Y5, C21
	VMOVUPD     Y6, D0
	VMOVUPD     Y7, D1
	VMOVUPD     Y8, D2
	XORL        AX, AX

scale:
	VMOVUPD     (R8)(AX*1), Y0
	VMOVUPD     (R9)(AX*1), Y1
	VMOVUPD     (R10)(AX*1), Y2
	VFMADD231PD Y3, Y0, Y1
	VFMADD231PD Y4, Y0, Y2
	VFMADD231PD Y5, Y1, Y2
	VMULPD      Y6, Y0, Y0
	VMULPD      Y7, Y1, Y1
	VMULPD      Y8, Y2, Y2
	VMOVUPD     Y0, (R8)(AX*1)
	VMOVUPD     Y1, (R9)(AX*1)
	VMOVUPD     Y2, (R10)(AX*1)
	ADDQ        $32, AX
	CMPQ        AX, DX
	JLT         scale

	MOVL   pivotBlock_count(BX), R13
	TESTL  R13, R13
	JEQ    next
	MOVL   pivotBlock_update(BX), DI
	IMUL3Q $update__size, DI, DI
	ADDQ   updates_base+48(FP), DI
	MOVL   pivotBlock_depth(BX), R11
	MOVL   pivotBlock_stride(BX), R12
	SHLQ   $3, R12

tile:
	MOVL update_a(DI), R8
	MOVL update_b(DI), R9
	LEAQ (SI)(R8*8), R8
	LEAQ (SI)(R9*8), R9
	MOVQ R11, CX
	MOVQ R12, DX
	CLEAR(Y0, Y1, Y2, Y3)
	CLEAR(Y4, Y5, Y6, Y7)
	CLEAR(Y8, Y9, Y10, Y11)
	PCALIGN $32

column:
	VMOVUPD (R9), Y12
	VMOVUPD 32(R9), Y13
	VMOVUPD 64(R9), Y14
	PRODUCTS(0, Y0, Y4, Y8)
	PRODUCTS(1, Y1, Y5, Y9)
	PRODUCTS(2, Y2, Y6, Y10)
	PRODUCTS(3, Y3, Y7, Y11)
	ADDQ DX, R8
	ADDQ DX, R9
	SUBQ $32, DX
	DECQ CX
	JNE  column

	ADD_TO(0, Y0)
	ADD_TO(1, Y1)
	ADD_TO(2, Y2)
	ADD_TO(3, Y3)
	ADD_TO(4, Y4)
	ADD_TO(5, Y5)
	ADD_TO(6, Y6)
	ADD_TO(7, Y7)
	ADD_TO(8, Y8)
	ADD_TO(9, Y9)
	ADD_TO(10, Y10)
	ADD_TO(11, Y11)
	ADDQ $update__size, DI
	DECQ R13
	JNE  tile

next:
	ADDQ $pivotBlock__size, BX
	DECQ R15
	JNE  block

done:
	VZEROUPPER
	RET

// UNKNOWNS loads the block's three from R11 into Y0, Y1 and Y2, and points R12 at
// the list of the others. DI is x, and R13 the whole list.
#define UNKNOWNS \
	MOVL    pivotBlock_node(BX), AX; \
	LEAQ    (DI)(AX*8), R11;         \
	MOVL    pivotBlock_rows(BX), AX; \
	LEAQ    (R13)(AX*4), R12;        \
	VMOVUPD (R11), Y0;               \
	VMOVUPD 32(R11), Y1;             \
	VMOVUPD 64(R11), Y2;             \
	XORL    AX, AX

#define STORE_UNKNOWNS \
	VMOVUPD Y0, (R11);   \
	VMOVUPD Y1, 32(R11); \
	VMOVUPD Y2, 64(R11)

TEXT ·forwardAsm(SB), NOSPLIT, $0-96
	MOVQ  c_base+0(FP), SI
	MOVQ  x_base+24(FP), DI
	MOVQ  blocks_base+48(FP), BX
	MOVQ  blocks_len+56(FP), R15
	MOVQ  rows_base+72(FP), R13
	TESTQ R15, R15
	JEQ   done

block:
	COLUMNS
	UNKNOWNS
	VFMADD231PD C10, Y0, Y1
	VFMADD231PD C20, Y0, Y2
	VFMADD231PD C21, Y1, Y2
	VMULPD      D0, Y0, Y0
	VMULPD      D1, Y1, Y1
	VMULPD      D2, Y2, Y2
	STORE_UNKNOWNS
	DECQ        CX // the ground has no unknown
	JEQ         next

row:
	MOVL        (R12), DX
	VMULPD      (R8)(AX*1), Y0, Y3
	VFMADD231PD (R9)(AX*1), Y1, Y3
	VFMADD231PD (R10)(AX*1), Y2, Y3
	VADDPD      (DI)(DX*8), Y3, Y3
	VMOVUPD     Y3, (DI)(DX*8)
	ADDQ        $4, R12
	ADDQ        $32, AX
	DECQ        CX
	JNE         row

next:
	ADDQ $pivotBlock__size, BX
	DECQ R15
	JNE  block

done:
	VZEROUPPER
	RET

TEXT ·backAsm(SB), NOSPLIT, $0-96
	MOVQ   c_base+0(FP), SI
	MOVQ   x_base+24(FP), DI
	MOVQ   blocks_len+56(FP), R15
	MOVQ   rows_base+72(FP), R13
	IMUL3Q $pivotBlock__size, R15, BX
	ADDQ   blocks_base+48(FP), BX
	TESTQ  R15, R15
	JEQ    done

block:
	SUBQ $pivotBlock__size, BX
	COLUMNS
	UNKNOWNS
	LEAQ -64(DX), AX // the nearest rows come last, as the previous block has only just set them
	DECQ CX
	JEQ  finish

row:
	MOVL        -4(R12)(CX*4), DX
	VMOVUPD     (DI)(DX*8), Y3
	VFMADD231PD (R8)(AX*1), Y3, Y0
	VFMADD231PD (R9)(AX*1), Y3, Y1
	VFMADD231PD (R10)(AX*1), Y3, Y2
	SUBQ        $32, AX
	DECQ        CX
	JNE         row

finish:
	VMULPD      D0, Y0, Y0
	VMULPD      D1, Y1, Y1
	VMULPD      D2, Y2, Y2
	VFMADD231PD C21, Y2, Y1
	VFMADD231PD C20, Y2, Y0
	VFMADD231PD C10, Y1, Y0
	STORE_UNKNOWNS
	DECQ        R15
	JNE         block

done:
	VZEROUPPER
	RET

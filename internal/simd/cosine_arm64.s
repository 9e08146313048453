//go:build !noasm

#include "textflag.h"
#include "common_arm64.h"

// A quad is four slots of 16 bytes, and is worked on in halves. Half h has its
// real parts in slot h and its imaginary parts in slot 2+h.

#define LOAD_HALF(base, h, re, im) \
	LOAD(base, h, re); \
	LOAD(base, 2+h, im)

#define STORE_HALF(re, im, base, h) \
	STORE(re, base, h); \
	STORE(im, base, 2+h)

// LOAD_DOWN loads half h of the reverse of the four entries at a slot.
#define LOAD_DOWN(base, slot, h, v) \
	LOAD(base, slot+1-h, v); \
	REVERSE(v, v)

#define SPECTRUM(h) \
	LOAD(1, h, 0);           \
	LOAD_DOWN(6, 0, h, 1);   \
	LOAD(4, h, 2);           \
	LOAD_DOWN(5, 0, h, 3);   \
	LOAD_HALF(2, h, 4, 5);   \
	LOAD_HALF(2, 4+h, 6, 7); \
	TIMES(0, 4, 8);          \
	TIMES(0, 5, 9);          \
	ADD_TIMES(2, 6, 8);      \
	ADD_TIMES(2, 7, 9);      \
	ADD_TIMES(1, 5, 8);      \
	SUB_TIMES(1, 4, 9);      \
	ADD_TIMES(3, 7, 8);      \
	SUB_TIMES(3, 6, 9);      \
	STORE_HALF(8, 9, 0, h)

TEXT ·spectrumAsm(SB), NOSPLIT, $0-72
	MOVD z_base+0(FP), R0
	MOVD z_len+8(FP), R3
	MOVD c_base+24(FP), R1       // at k
	MOVD weights_base+48(FP), R2
	ADD  R3<<5, R1, R4           // at n/2 + k
	SUB  $24, R4, R5             // at n/2 − k − 3
	ADD  R3<<5, R5, R6           // at n − k − 3

quad:
	SPECTRUM(0)
	SPECTRUM(1)
	ADD  $64, R0
	ADD  $32, R1
	ADD  $128, R2
	ADD  $32, R4
	SUB  $32, R5
	SUB  $32, R6
	SUB  $1, R3
	CBNZ R3, quad
	RET

// FOUR spaces three more pointers evenly after a.
#define FOUR(a, b, c, d, step) \
	ADD step, a, b; \
	ADD step, b, c; \
	ADD step, c, d

#define SUM_AND_DIFFERENCE(a, b, slot, sum, difference) \
	LOAD(a, slot, 14); \
	LOAD(b, slot, 15); \
	PLUS(14, 15, sum); \
	MINUS(14, 15, difference)

// TWIDDLE multiplies the complex numbers in the register pairs z and w.
#define TWIDDLE(z, w, to) \
	TIMES(z, w, to);         \
	TIMES(z, w+1, to+1);     \
	SUB_TIMES(z+1, w+1, to); \
	ADD_TIMES(z+1, w, to+1)

// BUTTERFLY transforms half of the quads at R4–R7 into V0–V7, with the twiddles
// V16–V21.
#define BUTTERFLY(h) \
	SUM_AND_DIFFERENCE(4, 6, h, 0, 4);   \
	SUM_AND_DIFFERENCE(4, 6, 2+h, 1, 5); \
	SUM_AND_DIFFERENCE(5, 7, h, 2, 6);   \
	SUM_AND_DIFFERENCE(5, 7, 2+h, 3, 7); \
	MINUS(4, 7, 8);                      \
	PLUS(5, 6, 9);                       \
	MINUS(0, 2, 10);                     \
	MINUS(1, 3, 11);                     \
	PLUS(4, 7, 12);                      \
	MINUS(5, 6, 13);                     \
	PLUS(0, 2, 0);                       \
	PLUS(1, 3, 1);                       \
	TWIDDLE(8, 16, 2);                   \
	TWIDDLE(10, 18, 4);                  \
	TWIDDLE(12, 20, 6)

// PUT_LANE stores one lane of the four results as the next quad of dst.
#define PUT_LANE(ZIP) \
	ZIP(0, 2, 8);  \
	ZIP(4, 6, 9);  \
	ZIP(1, 3, 10); \
	ZIP(5, 7, 11); \
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R0)

#define FIRST_PASS(h) \
	LOAD_HALF(2, h, 16, 17);   \
	LOAD_HALF(2, 4+h, 18, 19); \
	LOAD_HALF(2, 8+h, 20, 21); \
	BUTTERFLY(h);              \
	PUT_LANE(ZIP_LOW);         \
	PUT_LANE(ZIP_HIGH)

TEXT ·firstPassAsm(SB), NOSPLIT, $0-72
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R4
	MOVD src_len+32(FP), R3
	MOVD twiddles_base+48(FP), R2
	ADD  R3<<4, R4, R1            // the end of the first quarter

butterfly:
	FOUR(R4, R5, R6, R7, R3<<4)
	FIRST_PASS(0)
	FIRST_PASS(1)
	ADD $192, R2
	ADD $64, R4
	CMP R1, R4
	BNE butterfly
	RET

#define PASS(h) \
	BUTTERFLY(h);            \
	STORE_HALF(0, 1, 0, h);  \
	STORE_HALF(2, 3, 9, h);  \
	STORE_HALF(4, 5, 10, h); \
	STORE_HALF(6, 7, 11, h)

TEXT ·passAsm(SB), NOSPLIT, $0-80
	MOVD dst_base+0(FP), R0
	MOVD src_base+24(FP), R4
	MOVD src_len+32(FP), R3
	MOVD twiddles_base+48(FP), R2
	MOVD run+72(FP), R8
	ADD  R3<<4, R4, R1            // the end of the first quarter
	ADD  R8<<1, R8, R12

twiddles:
	ADD   $24, R2, R13
	VLD3R (R2), [V16.D2, V17.D2, V18.D2]
	VLD3R (R13), [V19.D2, V20.D2, V21.D2]
	ADD   R8<<6, R4, R13

butterfly:
	FOUR(R4, R5, R6, R7, R3<<4)
	FOUR(R0, R9, R10, R11, R8<<6)
	PASS(0)
	PASS(1)
	ADD $64, R0
	ADD $64, R4
	CMP R13, R4
	BNE butterfly
	ADD R12<<6, R0
	ADD R12<<4, R2
	CMP R1, R4
	BNE twiddles
	RET

#define UNSHUFFLE(h) \
	LOAD_HALF(1, h, 0, 2); \
	LOAD_DOWN(2, 2, h, 1); \
	LOAD_DOWN(2, 0, h, 3); \
	VST4.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)

TEXT ·unshuffleAsm(SB), NOSPLIT, $0-48
	MOVD dst_base+0(FP), R0
	MOVD z_base+24(FP), R1
	MOVD z_len+32(FP), R2
	ADD  R2<<6, R1, R2

quad:
	SUB $64, R2
	UNSHUFFLE(0)
	UNSHUFFLE(1)
	ADD $64, R1
	CMP R1, R2
	BNE quad
	RET

//go:build !noasm

#include "textflag.h"
#include "common_arm64.h"

// EACH runs BODY over R4 entries, by two and then the last, with the moves and
// the sizes for float64 and float32. A scalar load clears the other lane.
#define EACH(BODY, two, more, done) \
	MOVD R4, R5;                   \
	B    more;                     \
two:                               \
	BODY(FMOVQ.P, 16, FMOVD.P, 8); \
more:                              \
	SUBS $2, R5;                   \
	BGE  two;                      \
	TBZ  $0, R5, done;             \
	BODY(FMOVD.P, 8, FMOVS.P, 4);  \
done:

#define PRODUCT(MOVE, size) \
	MOVE size(R1), F0; \
	MOVE size(R2), F1; \
	TIMES(0, 1, 0)

// Exponents lie in the high halves of the lanes, where they compare as uint32.
#define PEAK(MOVE, size, MOVE32, size32) \
	PRODUCT(MOVE, size);          \
	VAND  V5.B16, V0.B16, V0.B16; \
	VUMAX V0.S4, V4.S4, V4.S4

#define NARROW(MOVE, size, MOVE32, size32) \
	PRODUCT(MOVE, size); \
	TIMES(0, 4, 0);      \
	PLUS(0, 5, 0);       \
	MINUS(0, 5, 0);      \
	TO_FLOAT32(0, 0);    \
	MOVE32 F0, size32(R0)

TEXT ·narrowAsm(SB), NOSPLIT, $0-80
	MOVD  dst_base+0(FP), R0
	MOVD  x_base+24(FP), R1
	MOVD  x_len+32(FP), R4
	MOVD  w_base+48(FP), R2
	SPLAT(0x0010000000000000, V4) // leastUnit
	SPLAT(0x7ff0000000000000, V5)
	EACH(PEAK, peaks, morePeaks, scale)
	REVERSE(4, 0)
	VUMAX V0.S4, V4.S4, V4.S4
	SPLAT(0x7fd0000000000000, V5) // greatestUnit
	VUMIN V5.S4, V4.S4, V4.S4
	FMOVD F4, unit+72(FP)
	SPLAT(0x3f20000000000000, V5) // 1/halfGain
	OVER(5, 4, 4)
	SPLAT(0x3cf8000000000000, V5) // grain
	SUB   R4<<3, R1
	SUB   R4<<3, R2
	EACH(NARROW, two, more, pad)
	TST    $3, R4
	BEQ    done
	MOVW.P ZR, 4(R0)
	ADD    $1, R4
	B      pad

done:
	RET

#define WIDEN(MOVE, size, MOVE32, size32) \
	MOVE32 size32(R1), F0; \
	MOVE   size(R2), F1;   \
	TO_FLOAT64(0, 0);      \
	TIMES(0, 4, 0);        \
	TIMES(0, 1, 0);        \
	MOVE   F0, size(R0)

TEXT ·widenAsm(SB), NOSPLIT, $0-80
	MOVD  dst_base+0(FP), R0
	MOVD  dst_len+8(FP), R4
	MOVD  x_base+24(FP), R1
	MOVD  w_base+56(FP), R2
	FMOVD unit+48(FP), F4
	ZIP_LOW(4, 4, 4)
	EACH(WIDEN, two, more, done)
	RET

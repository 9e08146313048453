// FIRST_LANES sets the first n ≤ 4 lanes of mask. It needs the lane numbers in
// numbers, and xmask must be the low half of mask.
#define FIRST_LANES(n, numbers, xmask, mask) \
	VMOVQ        n, xmask;    \
	VPBROADCASTQ xmask, mask; \
	VPCMPGTQ     numbers, mask, mask

// SPLAT fills y, whose low half is x, with a constant. It clobbers AX.
#define SPLAT(bits, x, y) \
	MOVQ         $(bits), AX; \
	VMOVQ        AX, x;       \
	VPBROADCASTQ x, y

#define REVERSE(from, to) VPERMPD $0x1b, from, to

#define CLEAR(a, b, c, d) \
	VXORPD a, a, a; \
	VXORPD b, b, b; \
	VXORPD c, c, c; \
	VXORPD d, d, d

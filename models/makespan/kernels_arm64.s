//go:build !purego

#include "textflag.h"

// Go's assembler lacks these. Their operands are the numbers of vector registers, and d gets the result.
#define SMAX(m, n, d) WORD $(0x4EA06400 | (m)<<16 | (n)<<5 | (d)) // the greater of n and m
#define CMGT(m, n, d) WORD $(0x4EA03400 | (m)<<16 | (n)<<5 | (d)) // all ones where n > m

// CROSS takes eight jobs through one machine. They leave it at a and b, with the bounds c and d.
#define CROSS(near, far, work, k, row, a, b, c, d, Va, Vb) \
	MOVWU (work)(k<<2), R14; MOVWU (far)(k<<2), R15; ADDW R15, R14; VDUP R14, V17.S4 \
	MOVWU (near)(k<<2), R15; VDUP R15, V16.S4; SMAX(16, a, a); SMAX(16, b, b) \
	VADD V17.S4, Va.S4, V18.S4; VADD V17.S4, Vb.S4, V19.S4; SMAX(18, c, c); SMAX(19, d, d) \
	VLD1 (row), [V18.S4, V19.S4]; VADD V18.S4, Va.S4, Va.S4; VADD V19.S4, Vb.S4, Vb.S4

// STORE writes eight bounds, and a bit for each that is under the cutoff.
#define STORE(bounds, survivors, c, d, Vc, Vd) \
	VST1.P [Vc.S4, Vd.S4], 32(bounds); CMGT(c, 29, 18); CMGT(d, 29, 19) \
	VAND V30.B16, V18.B16, V18.B16; VAND V31.B16, V19.B16, V19.B16; VORR V19.B16, V18.B16, V18.B16 \
	VADDV V18.S4, V18; VMOV V18.S[0], R14; MOVB.P R14, 1(survivors)

// The twin of brancher.boundChildrenPlain.
TEXT ·boundChildrenVector(SB), NOSPLIT, $0-92
	MOVD  frontBounds+0(FP), R0
	MOVD  backBounds+8(FP), R1
	MOVD  frontSurvivors+16(FP), R2
	MOVD  backSurvivors+24(FP), R3
	MOVD  times+32(FP), R4
	MOVD  heads+40(FP), R5
	MOVD  tails+48(FP), R6
	MOVD  frontWork+56(FP), R7
	MOVD  backWork+64(FP), R19
	MOVD  stride+80(FP), R8
	LSL   $2, R8, R9                                    // the bytes of a row
	MOVWU cutoff+88(FP), R14
	VDUP  R14, V29.S4
	VMOVQ $0x0000000200000001, $0x0000000800000004, V30 // each lane's bit
	VSHL  $4, V30.S4, V31.S4

jobs:
	VEOR V0.B16, V0.B16, V0.B16
	VMOV V0.B16, V1.B16
	VMOV V0.B16, V2.B16
	VMOV V0.B16, V3.B16
	VMOV V0.B16, V4.B16
	VMOV V0.B16, V5.B16
	VMOV V0.B16, V6.B16
	VMOV V0.B16, V7.B16
	MOVD ZR, R10           // the machine and its row, forwards
	MOVD R4, R11
	MOVD machines+72(FP), R12   // and backwards
	SUB  $1, R12
	MADD R9, R4, R12, R13

machine:
	CROSS(R5, R6, R7, R10, R11, 0, 1, 2, 3, V0, V1)
	CROSS(R6, R5, R19, R12, R13, 4, 5, 6, 7, V4, V5)
	ADD  $1, R10
	ADD  R9, R11
	SUB  R9, R13
	SUBS $1, R12
	BGE  machine

	STORE(R0, R2, 2, 3, V2, V3)
	STORE(R1, R3, 6, 7, V6, V7)
	ADD  $32, R4
	SUBS $8, R8
	BGT  jobs
	RET

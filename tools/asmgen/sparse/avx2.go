package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx2 has a vector in two registers, and a mask in the sign bits of two.
type avx2 struct {
	shifts op.Mem // bring each lane's bit of a byte to its sign
}

func newAVX2() avx2 {
	shifts := avo.GLOBL("laneShifts", avo.RODATA|avo.NOPTR)
	for lane := range 8 {
		avo.DATA(8*lane, op.U64(7-lane))
	}
	return avx2{shifts}
}

// halves makes two registers.
func halves(set func(half int, into reg.Register)) []reg.Register {
	both := []reg.Register{avo.YMM(), avo.YMM()}
	for half, into := range both {
		set(half, into)
	}
	return both
}

func (avx2) load(from op.Mem) vector {
	return halves(func(half int, into reg.Register) { avo.VMOVDQU(from.Offset(32*half), into) })
}

func (avx2) store(v vector, to op.Mem) {
	for half := range v {
		avo.VMOVDQU(v[half], to.Offset(32*half))
	}
}

// broadcast uses one register for both halves, so its result must not be changed.
func (avx2) broadcast(from op.Op) vector {
	v := avo.YMM()
	if op.IsRegister(from) {
		avo.VMOVQ(from, v.AsX())
		from = v.AsX()
	}
	avo.VPBROADCASTQ(from, v)
	return vector{v, v}
}

func (avx2) clone(v vector) vector {
	return halves(func(half int, into reg.Register) { avo.VMOVDQA(v[half], into) })
}

func (avx2) add(v, other vector) {
	for half := range v {
		avo.VPADDQ(other[half], v[half], v[half])
	}
}

func (avx2) subtract(v, other vector) {
	for half := range v {
		avo.VPSUBQ(other[half], v[half], v[half])
	}
}

func (s avx2) lower(v, other vector, where mask) {
	for half, lower := range s.below(other, v, where) {
		avo.VBLENDVPD(lower, other[half], v[half], v[half])
	}
}

func (avx2) below(v, other vector, within mask) mask {
	return halves(func(half int, into reg.Register) {
		avo.VPCMPGTQ(v[half], other[half], into)
		avo.VPAND(within[half], into, into)
	})
}

func (s avx2) loadMask(from op.Mem) mask {
	bits := avo.YMM()
	avo.VPBROADCASTB(from, bits)
	return halves(func(half int, into reg.Register) { avo.VPSLLVQ(s.shifts.Offset(32*half), bits, into) })
}

func (avx2) and(m, other mask) {
	for half := range m {
		avo.VPAND(other[half], m[half], m[half])
	}
}

func (avx2) maskBits(m mask) reg.GPVirtual {
	low, high := avo.GP32(), avo.GP32()
	avo.VMOVMSKPD(m[0], low)
	avo.VMOVMSKPD(m[1], high)
	avo.SHLL(op.Imm(4), high)
	avo.ORL(high, low)
	return low
}

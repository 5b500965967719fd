package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// avx512 has a vector in one register, and a mask in a mask register.
type avx512 struct{}

func (avx512) load(from op.Mem) vector {
	v := avo.ZMM()
	avo.VMOVDQU64(from, v)
	return vector{v}
}

func (avx512) store(v vector, to op.Mem) { avo.VMOVDQU64(v[0], to) }

func (avx512) broadcast(from op.Op) vector {
	v := avo.ZMM()
	avo.VPBROADCASTQ(from, v)
	return vector{v}
}

func (avx512) clone(v vector) vector {
	copied := avo.ZMM()
	avo.VMOVDQA64(v[0], copied)
	return vector{copied}
}

func (avx512) add(v, other vector) { avo.VPADDQ(other[0], v[0], v[0]) }

func (avx512) subtract(v, other vector) { avo.VPSUBQ(other[0], v[0], v[0]) }

func (avx512) lower(v, other vector, where mask) { avo.VPMINSQ(other[0], v[0], where[0], v[0]) }

func (avx512) below(v, other vector, within mask) mask {
	m := avo.K()
	avo.VPCMPGTQ(v[0], other[0], within[0], m)
	return mask{m}
}

func (avx512) loadMask(from op.Mem) mask {
	m := avo.K()
	avo.KMOVB(from, m)
	return mask{m}
}

func (avx512) and(m, other mask) { avo.KANDB(other[0], m[0], m[0]) }

func (avx512) maskBits(m mask) reg.GPVirtual {
	bits := avo.GP32()
	avo.KMOVB(m[0], bits)
	return bits
}

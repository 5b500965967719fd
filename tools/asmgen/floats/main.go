// Command floats generates the vector twins of simd.dotPlain and simd.addScaledPlain. They do
// not fuse a product with its sum, so that they round as their twins do.
package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

func main() {
	avo.ConstraintExpr("!purego")

	begin("dotAVX2", "func(a, b *float64, length int) float64")
	a, b := emit.Load("a"), emit.Load("b")
	sumOver(func(term reg.VecVirtual, at func(reg.Register) op.Mem) {
		avo.VMOVUPD(at(a), term)
		avo.VMULPD(at(b), term, term)
	})

	begin("addScaledAVX2", "func(to, from *float64, length int, factor float64) float64")
	to, from, factor := emit.Load("to"), emit.Load("from"), avo.YMM()
	avo.VBROADCASTSD(avo.Load(avo.Param("factor"), avo.XMM()), factor)
	sumOver(func(term reg.VecVirtual, at func(reg.Register) op.Mem) {
		avo.VMULPD(at(from), factor, term)
		avo.VADDPD(at(to), term, term)
		avo.VMOVUPD(term, at(to))
		avo.VMULPD(term, term, term)
	})
	avo.Generate()
}

func begin(name, signature string) {
	avo.TEXT(name, avo.NOSPLIT, signature)
	avo.Pragma("noescape")
}

// sumOver returns the sum of the terms that the body makes, with a partial sum for each of 8 lanes.
func sumOver(body func(term reg.VecVirtual, at func(base reg.Register) op.Mem)) {
	length, i, sums := emit.Load("length"), avo.GP64(), [2]reg.VecVirtual{avo.YMM(), avo.YMM()}
	avo.XORQ(i, i)
	for _, sum := range sums {
		avo.VXORPD(sum, sum, sum)
	}
	avo.Label("lanes")
	for half, sum := range sums {
		term := avo.YMM()
		body(term, func(base reg.Register) op.Mem { return op.Mem{Base: base, Index: i, Scale: 8, Disp: 32 * half} })
		avo.VADDPD(term, sum, sum)
	}
	avo.ADDQ(op.Imm(8), i)
	avo.CMPQ(i, length)
	avo.JB(op.LabelRef("lanes"))

	low, high := sums[0].AsX(), avo.XMM()
	avo.VADDPD(sums[1], sums[0], sums[0])
	avo.VEXTRACTF128(op.Imm(1), sums[0], high)
	avo.VADDPD(high, low, low)
	avo.VHADDPD(low, low, low)
	avo.VZEROUPPER()
	avo.Store(low, avo.ReturnIndex(0))
	avo.RET()
}

package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

// scanRow generates the twin of setups.scanRowPlain.
func scanRow() {
	avo.TEXT("scanRowAVX2", avo.NOSPLIT,
		"func(costs, duals, distances *float32, via *int32, length int, offset float32, row int32) (nearest int)")
	avo.Pragma("noescape")
	costs, duals, distances, via := emit.Load("costs"), emit.Load("duals"), emit.Load("distances"), emit.Load("via")
	length, i := emit.Load("length"), avo.GP64()
	at := func(base reg.Register) op.Mem { return op.Mem{Base: base, Index: i, Scale: 4} }
	offset, row, least := avo.YMM(), avo.YMM(), avo.YMM()
	avo.VBROADCASTSS(avo.Load(avo.Param("offset"), avo.XMM()), offset)
	avo.VMOVD(avo.Load(avo.Param("row"), avo.GP32()), row.AsX())
	avo.VPBROADCASTD(row.AsX(), row)
	avo.XORQ(i, i)
	avo.VMOVUPS(at(distances), least)

	avo.Label("relax")
	through, shorter, before := avo.YMM(), avo.YMM(), avo.YMM()
	avo.VADDPS(at(costs), offset, through)
	avo.VSUBPS(at(duals), through, through)
	const less, equal = 1, 0
	avo.VCMPPS(op.Imm(less), at(distances), through, shorter)
	avo.VMINPS(at(distances), through, through)
	avo.VMOVUPS(through, at(distances))
	avo.VMINPS(through, least, least)
	avo.VMOVUPS(at(via), before)
	avo.VBLENDVPS(shorter, row, before, before)
	avo.VMOVUPS(before, at(via))
	avo.ADDQ(op.Imm(8), i)
	avo.CMPQ(i, length)
	avo.JB(op.LabelRef("relax"))

	avo.Comment("Bring the least distance to every lane, and find the first column that has it.")
	other, found := avo.YMM(), avo.GP64()
	avo.VPERM2F128(op.Imm(1), least, least, other)
	avo.VMINPS(other, least, least)
	for _, swap := range []uint64{0b01001110, 0b10110001} {
		avo.VPERMILPS(op.Imm(swap), least, other)
		avo.VMINPS(other, least, least)
	}
	avo.MOVQ(op.I32(-8), i)
	avo.Label("find")
	avo.ADDQ(op.Imm(8), i)
	avo.VCMPPS(op.Imm(equal), at(distances), least, other)
	avo.VMOVMSKPS(other, found.As32())
	avo.TESTQ(found, found)
	avo.JZ(op.LabelRef("find"))
	avo.TZCNTQ(found, found)
	avo.ADDQ(found, i)
	avo.Store(i, avo.ReturnIndex(0))
	avo.VZEROUPPER()
	avo.RET()
}

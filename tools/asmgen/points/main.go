// Command points generates the vector twin of simd.scanPointsPlain.
package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

func main() {
	avo.ConstraintExpr("!purego")
	avo.TEXT("scanPointsAVX2", avo.NOSPLIT, "func(list *int32, length int, point *int32, size int) int")
	avo.Pragma("noescape")
	row := emit.Load("list")
	end := emit.Load("length")
	point := emit.Load("point")
	size := emit.Load("size")
	avo.LEAQ(op.Mem{Base: row, Index: end, Scale: 4}, end)
	place, free, i, mask := avo.GP64(), avo.GP64(), avo.GP64(), avo.GP64()
	avo.XORQ(place, place)
	avo.MOVQ(op.I32(-1), free)

	avo.Label("block")
	avo.CMPQ(row, end)
	avo.JAE(op.LabelRef("undominated"))
	above, below := compareBlock(row, point, size, i)
	avo.VMOVMSKPS(above, mask.As32())
	avo.CMPL(mask.As32(), op.U32(0xff))
	avo.JNE(op.LabelRef("dominated"))
	avo.Comment("Keep the least free place; -1 is the largest unsigned.")
	avo.VMOVMSKPS(below, mask.As32())
	avo.XORL(op.U32(0xff), mask.As32())
	avo.TZCNTQ(mask, i)
	avo.ADDQ(place, i)
	avo.TESTQ(mask, mask)
	avo.CMOVQEQ(free, i)
	avo.CMPQ(i, free)
	avo.CMOVQCS(i, free)
	avo.ADDQ(op.Imm(8), place)
	avo.JMP(op.LabelRef("block"))

	avo.Label("dominated")
	avo.MOVQ(op.I32(-1), place)
	avo.JMP(op.LabelRef("done"))

	avo.Label("undominated")
	avo.CMPQ(free, place)
	avo.CMOVQCS(free, place)

	avo.Label("done")
	avo.Store(place, avo.ReturnIndex(0))
	avo.VZEROUPPER()
	avo.RET()
	avo.Generate()
}

// compareBlock marks the points of a block that are anywhere above the given one, and those that
// are anywhere below it. It moves row on to the next block, and counts in i.
func compareBlock(row, point, size, i reg.Register) (above, below reg.VecVirtual) {
	above, below, stored, given, test := avo.YMM(), avo.YMM(), avo.YMM(), avo.YMM(), avo.YMM()
	avo.VPXOR(above, above, above)
	avo.VPXOR(below, below, below)
	avo.XORQ(i, i)

	avo.Label("coordinate")
	avo.VMOVDQU(op.Mem{Base: row}, stored)
	avo.VPBROADCASTD(op.Mem{Base: point, Index: i, Scale: 4}, given)
	avo.VPCMPGTD(given, stored, test)
	avo.VPOR(test, above, above)
	avo.VPCMPGTD(stored, given, test)
	avo.VPOR(test, below, below)
	avo.ADDQ(op.Imm(32), row)
	avo.INCQ(i)
	avo.CMPQ(i, size)
	avo.JB(op.LabelRef("coordinate"))

	return above, below
}

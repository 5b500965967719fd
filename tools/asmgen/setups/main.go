// Command setups generates the vector kernels of models/setups, first the twin of labels.labelPlain.
package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

func main() {
	avo.ConstraintExpr("!purego")
	avo.TEXT("labelAVX2", avo.NOSPLIT, "func(best, second, from *int32, cell int, arcs *int32, count int, "+
		"costs *int32, job, price, dead int32) int32")
	avo.Pragma("noescape")
	var given [7]reg.Register
	for i, name := range []string{"best", "second", "from", "cell", "arcs", "count", "costs"} {
		given[i] = emit.Load(name)
	}
	planes, cell, arc, left, costs := given[:3], given[3], given[4], given[5], given[6]
	at := func(plane int, index reg.Register, half int) op.Mem {
		return op.Mem{Base: planes[plane], Index: index, Scale: 4, Disp: 32 * half}
	}
	job, dead := emit.Broadcast("job"), emit.Broadcast("dead")
	var labels [2][3]reg.VecVirtual // by half: best, second, from
	for half := range labels {
		for plane := range labels[half] {
			labels[half][plane] = avo.YMM()
			avo.VMOVDQA(dead, labels[half][plane])
		}
	}

	takeArcs(at, labels, arc, left, job)
	avo.Label("after_arcs")
	price := emit.Broadcast("price")
	for half, label := range labels {
		for plane, value := range label {
			if plane < 2 {
				isDead := avo.YMM()
				avo.VPCMPEQD(dead, value, isDead)
				avo.VPADDD(op.Mem{Base: costs, Disp: 32 * half}, value, value)
				avo.VPSUBD(price, value, value)
				avo.VPMINSD(dead, value, value)
				avo.VBLENDVPS(isDead, dead, value, value)
			}
			avo.VMOVDQU(value, at(plane, cell, half))
		}
	}
	returnLeast(labels)
	avo.VZEROUPPER()
	avo.RET()
	scanRow()
	relaxRows()
	lowerByArcs()
	avo.Generate()
}

// takeArcs keeps the two best labels over the arcs that are left.
func takeArcs(at func(int, reg.Register, int) op.Mem, labels [2][3]reg.VecVirtual, arc, left, job reg.Register) {
	avo.TESTQ(left, left)
	avo.JZ(op.LabelRef("after_arcs"))
	avo.Label("arc")
	source, before := avo.GP64(), avo.YMM()
	avo.MOVLQSX(op.Mem{Base: arc}, source)
	avo.Comment("After the first few, most arcs beat no label, which one plane is enough to show.")
	values, beaten := [2]reg.VecVirtual{avo.YMM(), avo.YMM()}, [2]reg.VecVirtual{avo.YMM(), avo.YMM()}
	for half, value := range values {
		avo.VMOVDQU(at(0, source, half), value)
		avo.VPCMPGTD(value, labels[half][1], beaten[half])
	}
	avo.VPOR(beaten[0], beaten[1], beaten[0])
	avo.VPTEST(beaten[0], beaten[0])
	avo.JZ(op.LabelRef("next_arc"))
	avo.VPBROADCASTD(op.Mem{Base: arc, Disp: 4}, before)
	for half, label := range labels {
		value, mask := values[half], avo.YMM()
		avo.VPCMPEQD(at(2, source, half), job, mask)
		avo.VBLENDVPS(mask, at(1, source, half), value, value)
		avo.VPCMPGTD(value, label[0], mask)
		avo.VBLENDVPS(mask, before, label[2], label[2])
		avo.VPMAXSD(value, label[0], mask)
		avo.VPMINSD(mask, label[1], label[1])
		avo.VPMINSD(value, label[0], label[0])
	}
	avo.Label("next_arc")
	avo.ADDQ(op.Imm(12), arc)
	avo.DECQ(left)
	avo.JNZ(op.LabelRef("arc"))
}

// returnLeast gives the least of the best labels as the result.
func returnLeast(labels [2][3]reg.VecVirtual) {
	least, other, result := labels[0][0], labels[1][0], avo.GP32()
	avo.VPMINSD(other, least, least)
	avo.VEXTRACTI128(op.Imm(1), least, other.AsX())
	for _, order := range []uint64{0x4e, 0xb1} {
		avo.VPMINSD(other.AsX(), least.AsX(), least.AsX())
		avo.VPSHUFD(op.Imm(order), least.AsX(), other.AsX())
	}
	avo.VPMINSD(other.AsX(), least.AsX(), least.AsX())
	avo.VMOVD(least.AsX(), result)
	avo.Store(result, avo.ReturnIndex(0))
}

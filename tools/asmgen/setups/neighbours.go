package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

// halfAt addresses one half of the 16 values at an index.
func halfAt(base, index reg.Register, half int) op.Mem {
	return op.Mem{Base: base, Index: index, Scale: 4, Disp: 32 * half}
}

// relaxRows generates the twin of setups.relaxRowsPlain.
func relaxRows() {
	avo.TEXT("relaxRowsAVX2", avo.NOSPLIT,
		"func(values, own, rows *int32, count int, arcs *int32, floor, stale int32) (changed bool)")
	avo.Pragma("noescape")
	values, own, row := emit.Load("values"), emit.Load("own"), emit.Load("rows")
	left, arcs := emit.Load("count"), emit.Load("arcs")
	floor, stale, changes := emit.Broadcast("floor"), emit.Broadcast("stale"), avo.YMM()
	avo.VPXOR(changes, changes, changes)
	const cellField, ownField, firstArcField, endArcField, rowBytes = 0, 4, 8, 12, 16

	avo.Label("row")
	best, arc, end, index := [2]reg.VecVirtual{avo.YMM(), avo.YMM()}, avo.GP64(), avo.GP64(), avo.GP64()
	for _, value := range best {
		avo.VPXOR(value, value, value)
	}
	avo.MOVL(op.Mem{Base: row, Disp: firstArcField}, arc.As32())
	avo.MOVL(op.Mem{Base: row, Disp: endArcField}, end.As32())
	avo.CMPQ(arc, end)
	avo.JAE(op.LabelRef("after_arcs"))
	avo.Label("arc")
	avo.MOVL(op.Mem{Base: arcs, Index: arc, Scale: 4}, index.As32())
	for half, value := range best {
		avo.VPMINSD(halfAt(values, index, half), value, value)
	}
	avo.INCQ(arc)
	avo.CMPQ(arc, end)
	avo.JB(op.LabelRef("arc"))

	avo.Label("after_arcs")
	avo.MOVL(op.Mem{Base: row, Disp: ownField}, arc.As32())
	avo.MOVL(op.Mem{Base: row, Disp: cellField}, index.As32())
	for half, value := range best {
		old := avo.YMM()
		avo.VPMAXSD(floor, value, value)
		avo.VPADDD(halfAt(own, arc, half), value, value)
		avo.VPMAXSD(halfAt(values, index, half), stale, old)
		avo.VPMINSD(old, value, value)
		avo.VMOVDQU(value, halfAt(values, index, half))
		avo.VPXOR(value, old, old)
		avo.VPOR(old, changes, changes)
	}
	avo.ADDQ(op.Imm(rowBytes), row)
	avo.DECQ(left)
	avo.JNZ(op.LabelRef("row"))
	changed := avo.GP8()
	avo.VPTEST(changes, changes)
	avo.SETNE(changed)
	avo.Store(changed, avo.ReturnIndex(0))
	avo.VZEROUPPER()
	avo.RET()
}

// lowerByArcs generates the twin of setups.lowerByArcsPlain.
func lowerByArcs() {
	avo.TEXT("lowerByArcsAVX2", avo.NOSPLIT, "func(least, values, tails, arcs *int32, count int)")
	avo.Pragma("noescape")
	least, values, tails := emit.Load("least"), emit.Load("values"), emit.Load("tails")
	arc, left := emit.Load("arcs"), emit.Load("count")
	best, head, tail := [2]reg.VecVirtual{avo.YMM(), avo.YMM()}, avo.GP64(), avo.GP64()
	for half, value := range best {
		avo.VMOVDQU(op.Mem{Base: least, Disp: 32 * half}, value)
	}
	avo.Label("arc")
	avo.MOVL(op.Mem{Base: arc}, tail.As32())
	avo.MOVL(op.Mem{Base: arc, Disp: 4}, head.As32())
	for half, value := range best {
		reduced := avo.YMM()
		avo.VMOVDQU(halfAt(values, head, half), reduced)
		avo.VPSUBD(halfAt(tails, tail, half), reduced, reduced)
		avo.VPMINSD(reduced, value, value)
	}
	avo.ADDQ(op.Imm(8), arc)
	avo.DECQ(left)
	avo.JNZ(op.LabelRef("arc"))
	for half, value := range best {
		avo.VMOVDQU(value, op.Mem{Base: least, Disp: 32 * half})
	}
	avo.VZEROUPPER()
	avo.RET()
}

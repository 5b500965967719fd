package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

// overStrips emits a loop over the strips, and within it one over a strip's vectors. Each vector's entries
// are at entry, and the values of its moving machines at moved, in the row of valueBytes each. before and
// after are given the first machine that the strip keeps.
func overStrips(row reg.Register, valueBytes uint8, before, after func(machine reg.Register),
	body func(entry, moved op.Mem),
) {
	entries, strips, count := emit.Load("entries"), emit.Load("strips"), emit.Load("count")
	avo.Label("strip")
	var fields [4]reg.Register
	for i := range fields {
		fields[i] = avo.GP64()
		avo.MOVQ(op.Mem{Base: strips, Disp: 8 * i}, fields[i])
	}
	machine, stride, step, length := fields[0], fields[1], fields[2], fields[3]
	entry, moved := avo.GP64(), avo.GP64()
	avo.MOVQ(machine, entry)
	avo.MOVQ(machine, moved)
	before(machine)
	avo.Label("diagonal")
	body(op.Mem{Base: entries, Index: entry, Scale: 2}, op.Mem{Base: row, Index: moved, Scale: valueBytes})
	avo.ADDQ(stride, entry)
	avo.DECQ(stride)
	avo.ADDQ(step, moved)
	avo.DECQ(length)
	avo.JNZ(op.LabelRef("diagonal"))
	after(machine)
	avo.ADDQ(op.Imm(uint64(8*len(fields))), strips)
	avo.DECQ(count)
	avo.JNZ(op.LabelRef("strip"))
	avo.VZEROUPPER()
	avo.RET()
}

// addJob is the twin of tableFiller.addJobPlain.
func addJob() {
	avo.TEXT("addJobVector", avo.NOSPLIT, "func(least, entries, times *uint16, strips *int, count int)")
	avo.Pragma("noescape")
	least, longest, lower := emit.Load("least"), avo.YMM(), avo.YMM()
	overStrips(emit.Load("times"), 2,
		func(reg.Register) { avo.VPXOR(longest, longest, longest) },
		func(reg.Register) {},
		func(entry, time op.Mem) {
			avo.VPMAXUW(entry, longest, longest)
			avo.VPADDUSW(time, longest, longest)
			avo.VPMINUW(op.Mem{Base: least}, longest, lower)
			avo.VMOVDQU(lower, op.Mem{Base: least})
			avo.ADDQ(op.Imm(emit.VectorBytes), least)
		})
}

// raiseWork is the twin of subsetBounder.raiseWorkPlain.
func raiseWork() {
	avo.TEXT("raiseWorkVector", avo.NOSPLIT,
		"func(work, spans *int32, entries *uint16, strips *int, count int, shift int32)")
	avo.Pragma("noescape")
	work, spans, shift := emit.Load("work"), emit.Load("spans"), emit.Broadcast("shift")
	longest, total := avo.YMM(), avo.YMM()
	at := func(row, machine reg.Register) op.Mem { return op.Mem{Base: row, Index: machine, Scale: 4} }
	overStrips(spans, 4,
		func(reg.Register) { avo.VPXOR(longest, longest, longest) },
		func(machine reg.Register) {
			avo.VPSUBD(at(spans, machine), longest, longest)
			avo.VPMAXSD(at(work, machine), longest, longest)
			avo.VMOVDQU(longest, at(work, machine))
		},
		func(entry, span op.Mem) {
			avo.VPMOVZXWD(entry, total)
			avo.VPSLLVD(shift, total, total)
			avo.VPADDD(span, total, total)
			avo.VPMAXSD(total, longest, longest)
		})
}

func prefetchEntries() {
	const lineBytes = 64
	avo.TEXT("prefetchEntries", avo.NOSPLIT, "func(entries *uint16, count int)")
	avo.Pragma("noescape")
	entries, count := emit.Load("entries"), emit.Load("count")
	avo.LEAQ(op.Mem{Base: entries, Index: count, Scale: 2}, count)
	avo.ANDQ(op.I8(-lineBytes), entries)
	avo.Label("line")
	avo.PREFETCHT0(op.Mem{Base: entries})
	avo.ADDQ(op.Imm(lineBytes), entries)
	avo.CMPQ(entries, count)
	avo.JB(op.LabelRef("line"))
	avo.RET()
}

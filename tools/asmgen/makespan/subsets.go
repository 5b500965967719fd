package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

// A width is one size of the table's entries, with its instructions.
type width struct {
	bytes                 uint8
	suffix, goType        string
	max, min, add         func(...op.Op)
	loadIntoLanesOf32Bits func(...op.Op)
}

// Sums of 16 bits saturate: one can overflow only for a job that does not give the minimum.
var widths = []width{
	{2, "16", "uint16", avo.VPMAXUW, avo.VPMINUW, avo.VPADDUSW, avo.VPMOVZXWD},
	{4, "32", "int32", avo.VPMAXSD, avo.VPMINSD, avo.VPADDD, func(ops ...op.Op) { avo.VMOVDQU(ops[0], ops[1]) }},
}

// overStrips emits a loop over the strips, and within it one over a strip's vectors. Each vector's entries
// are at entry, and the values of its moving machines at moved, in the row of valueBytes each. Each strip
// starts with zeros in longest, and ends with after, which is given the first machine that it keeps.
func (w width) overStrips(row reg.Register, valueBytes uint8, longest reg.VecVirtual,
	after func(machine reg.Register), body func(entry, moved op.Mem),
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
	avo.VPXOR(longest, longest, longest)
	avo.Label("diagonal")
	body(op.Mem{Base: entries, Index: entry, Scale: w.bytes}, op.Mem{Base: row, Index: moved, Scale: valueBytes})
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
func (w width) addJob() {
	avo.TEXT("addJob"+w.suffix, avo.NOSPLIT, "func(least, entries, times *"+w.goType+", strips *int, count int)")
	avo.Pragma("noescape")
	least, longest, lower := emit.Load("least"), avo.YMM(), avo.YMM()
	w.overStrips(emit.Load("times"), w.bytes, longest,
		func(reg.Register) {},
		func(entry, time op.Mem) {
			w.max(entry, longest, longest)
			w.add(time, longest, longest)
			w.min(op.Mem{Base: least}, longest, lower)
			avo.VMOVDQU(lower, op.Mem{Base: least})
			avo.ADDQ(op.Imm(emit.VectorBytes), least)
		})
}

// raiseWork is the twin of raiseWorkPlain.
func (w width) raiseWork() {
	avo.TEXT("raiseWork"+w.suffix, avo.NOSPLIT,
		"func(work, spans *int32, entries *"+w.goType+", strips *int, count int)")
	avo.Pragma("noescape")
	work, spans := emit.Load("work"), emit.Load("spans")
	longest, total := avo.YMM(), avo.YMM()
	at := func(row, machine reg.Register) op.Mem { return op.Mem{Base: row, Index: machine, Scale: 4} }
	w.overStrips(spans, 4, longest,
		func(machine reg.Register) {
			avo.VPSUBD(at(spans, machine), longest, longest)
			avo.VMOVDQU(longest, at(work, machine))
		},
		func(entry, span op.Mem) {
			w.loadIntoLanesOf32Bits(entry, total)
			avo.VPADDD(span, total, total)
			avo.VPMAXSD(total, longest, longest)
		})
}

func prefetchBytes() {
	const lineBytes = 64
	avo.TEXT("prefetchBytes", avo.NOSPLIT, "func(entries *byte, count int)")
	avo.Pragma("noescape")
	entries, count := emit.Load("entries"), emit.Load("count")
	avo.ADDQ(entries, count)
	avo.ANDQ(op.I8(-lineBytes), entries)
	avo.Label("line")
	avo.PREFETCHT0(op.Mem{Base: entries})
	avo.ADDQ(op.Imm(lineBytes), entries)
	avo.CMPQ(entries, count)
	avo.JB(op.LabelRef("line"))
	avo.RET()
}

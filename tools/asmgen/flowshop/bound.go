package main

import (
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// boundChildren is the twin of expansion.boundChildrenPlain.
func boundChildren() {
	avo.TEXT("boundChildrenAVX2", avo.NOSPLIT,
		"func(bounds, ends, rests, parent, times, front *int32, "+
			"machines, stride, last, noJob int, remaining, flow int32)")
	avo.Pragma("noescape")
	rests, parent, times, rowBytes := pointer("rests"), pointer("parent"), pointer("times"), pointer("stride")
	fronts := pointer("ends")
	avo.SHLQ(op.Imm(2), rowBytes)
	remaining := broadcast("remaining")

	overRow(rowBytes, func(column reg.Register, vectors int) {
		ends, largest := zeros(vectors), zeros(vectors)
		front, machines := pointer("front"), pointer("machines")
		last, noJob, at := pointer("last"), pointer("noJob"), avo.GP64()
		avo.MOVQ(column, at)
		avo.SHLQ(op.Imm(2), last)
		avo.SHLQ(op.Imm(2), noJob)

		machine := fmt.Sprintf("machine_for_%d", vectors)
		avo.Label(machine)
		free, lastTime, removed, without := avo.YMM(), avo.YMM(), avo.YMM(), avo.YMM()
		avo.VPBROADCASTD(op.Mem{Base: front}, free)
		avo.VPBROADCASTD(vectorAt(times, last, 0), lastTime)
		avo.VPBROADCASTD(vectorAt(parent, noJob, 0), removed)
		avo.VPBROADCASTD(vectorAt(parent, last, 0), without)
		avo.VPSUBD(without, removed, removed)
		for v := range vectors {
			time, rest, bound := avo.YMM(), avo.YMM(), avo.YMM()
			avo.VMOVDQU(vectorAt(times, at, v), time)
			avo.VPMINSD(time, lastTime, rest)
			avo.VPADDD(vectorAt(parent, at, v), rest, rest)
			avo.VPSUBD(removed, rest, rest)
			avo.VMOVDQU(rest, vectorAt(rests, at, v))
			avo.VPMAXSD(free, ends[v], ends[v])
			avo.VPADDD(time, ends[v], ends[v])
			avo.VMOVDQU(ends[v], vectorAt(fronts, at, v))
			avo.VPMULLD(remaining, ends[v], bound)
			avo.VPADDD(rest, bound, bound)
			avo.VPMAXSD(bound, largest[v], largest[v])
		}
		avo.ADDQ(op.Imm(4), front)
		for _, offset := range []reg.Register{at, last, noJob} {
			avo.ADDQ(rowBytes, offset)
		}
		avo.DECQ(machines)
		avo.JNZ(op.LabelRef(machine))

		bounds, flow := pointer("bounds"), broadcast("flow")
		for v := range vectors {
			avo.VPADDD(flow, ends[v], ends[v])
			avo.VPADDD(largest[v], ends[v], ends[v])
			avo.VMOVDQU(ends[v], vectorAt(bounds, column, v))
		}
	})
}

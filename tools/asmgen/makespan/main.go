// Command makespan generates the kernel that bounds a node's children at both ends, and those of the
// table of subsets.
package main

import (
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

func main() {
	avo.ConstraintExpr("!purego")
	boundChildren()
	for _, w := range widths {
		w.addJob()
		w.raiseWork()
	}
	prefetchBytes()
	avo.Generate()
}

// A sweep takes a group of jobs through the machines, in one direction.
type sweep struct {
	name           string
	step           func(op.Op, op.Op) // adds or subtracts
	near, far      reg.Register       // the spans at its own end, and at the other
	work           reg.Register
	k, row         reg.Register // the machine, and the group's times there
	leaves, bounds []reg.VecVirtual
}

// boundChildren is the twin of brancher.boundChildrenPlain. The two directions share a loop, since each
// is a chain of dependent instructions.
func boundChildren() {
	avo.TEXT("boundChildrenVector", avo.NOSPLIT,
		"func(frontBounds, backBounds *int32, frontSurvivors, backSurvivors *uint64, "+
			"times, heads, tails, frontWork, backWork *int32, machines, stride int, cutoff int32)")
	avo.Pragma("noescape")
	heads, tails, rowBytes := emit.Load("heads"), emit.Load("tails"), emit.Load("stride")
	avo.SHLQ(op.Imm(2), rowBytes)
	emit.OverRow(rowBytes, func(column reg.Register, vectors int) {
		forwards := &sweep{name: "front", step: avo.ADDQ, near: heads, far: tails, k: avo.GP64(),
			row: emit.Load("times")}
		backwards := &sweep{name: "back", step: avo.SUBQ, near: tails, far: heads, k: emit.Load("machines"),
			row: avo.GP64()}
		avo.XORQ(forwards.k, forwards.k)
		avo.ADDQ(column, forwards.row)
		avo.DECQ(backwards.k)
		avo.MOVQ(backwards.k, backwards.row)
		avo.IMULQ(rowBytes, backwards.row)
		avo.ADDQ(forwards.row, backwards.row)
		sweeps := []*sweep{forwards, backwards}
		for _, s := range sweeps {
			s.work, s.leaves, s.bounds = emit.Load(s.name+"Work"), emit.Zeros(vectors), emit.Zeros(vectors)
		}
		machine := fmt.Sprintf("machine_for_%d", vectors)
		avo.Label(machine)
		for _, s := range sweeps {
			s.cross(rowBytes)
		}
		avo.JGE(op.LabelRef(machine)) // by the backward sweep's count
		for _, s := range sweeps {
			s.store(column)
		}
	})
}

// cross takes the jobs through one machine, and moves on to the next.
func (s *sweep) cross(rowBytes reg.Register) {
	free, needed, total := avo.YMM(), avo.YMM(), avo.YMM()
	avo.VPBROADCASTD(op.Mem{Base: s.work, Index: s.k, Scale: 4}, needed)
	avo.VPBROADCASTD(op.Mem{Base: s.far, Index: s.k, Scale: 4}, free)
	avo.VPADDD(free, needed, needed)
	avo.VPBROADCASTD(op.Mem{Base: s.near, Index: s.k, Scale: 4}, free)
	for v, leaves := range s.leaves {
		avo.VPMAXSD(free, leaves, leaves)
		avo.VPADDD(needed, leaves, total)
		avo.VPMAXSD(total, s.bounds[v], s.bounds[v])
		avo.VPADDD(op.Mem{Base: s.row, Disp: v * emit.VectorBytes}, leaves, leaves)
	}
	s.step(rowBytes, s.row)
	s.step(op.Imm(1), s.k)
}

// store writes the bounds, and a bit for each that is under the cutoff.
func (s *sweep) store(column reg.Register) {
	bounds, survivors, cutoff := emit.Load(s.name+"Bounds"), emit.Load(s.name+"Survivors"), emit.Broadcast("cutoff")
	offset := avo.GP64()
	avo.MOVQ(column, offset)
	avo.SHRQ(op.Imm(5), offset) // a byte for each vector
	for v, bound := range s.bounds {
		mask := avo.GP32()
		avo.VMOVDQU(bound, emit.VectorAt(bounds, column, v))
		avo.VPCMPGTD(bound, cutoff, bound)
		avo.VMOVMSKPS(bound, mask)
		avo.MOVB(mask.As8(), op.Mem{Base: survivors, Index: offset, Scale: 1, Disp: v})
	}
}

// Command flowshop generates the flow shop's vector kernels. Each runs down the machines,
// with a job or a dual solution in every lane.
package main

import (
	"fmt"

	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const vectorBytes = 32

func main() {
	avo.ConstraintExpr("!purego")
	boundChildren()
	applyDuals()
	scoreChildren()
	avo.Generate()
}

func pointer(name string) reg.Register { return avo.Load(avo.Param(name), avo.GP64()) }

func broadcast(name string) reg.VecVirtual {
	address, err := avo.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	vector := avo.YMM()
	avo.VBROADCASTSS(address.Addr, vector)
	return vector
}

func zeros(count int) []reg.VecVirtual {
	vectors := make([]reg.VecVirtual, count)
	for i := range vectors {
		vectors[i] = avo.YMM()
		avo.VPXOR(vectors[i], vectors[i], vectors[i])
	}
	return vectors
}

func vectorAt(base, offset reg.Register, index int) op.Mem {
	return op.Mem{Base: base, Index: offset, Scale: 1, Disp: index * vectorBytes}
}

// overRow emits body for each group of vectors in a row of rowBytes, with column
// at the group's offset. A job's end on one machine depends on the one before,
// so it takes several vectors at once to keep the processor busy.
func overRow(rowBytes reg.Register, body func(column reg.Register, vectors int)) {
	column, left := avo.GP64(), avo.GP64()
	avo.XORQ(column, column)
	for vectors := 3; vectors >= 1; vectors-- {
		start, end := fmt.Sprintf("groups_of_%d", vectors), fmt.Sprintf("after_groups_of_%d", vectors)
		avo.Label(start)
		avo.LEAQ(op.Mem{Base: column, Disp: vectors * vectorBytes}, left)
		avo.CMPQ(left, rowBytes)
		avo.JA(op.LabelRef(end))
		body(column, vectors)
		avo.ADDQ(op.U32(vectors*vectorBytes), column)
		avo.JMP(op.LabelRef(start))
		avo.Label(end)
	}
	avo.VZEROUPPER()
	avo.RET()
}

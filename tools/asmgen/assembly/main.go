// Command assembly generates the vector twins of the knapsack kernels. A vector
// holds the best profits of 16 successive capacities.
package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

// The fields of assembly.item, in order. Each is an int32.
const (
	taskField = iota
	_
	weightField
	roomField
	rowField
	earlierField
	laterField
	withField
	withoutField
	fields
)

func main() {
	avo.ConstraintExpr("!purego")
	pack("packForwardsAVX2", earlierField, 1)
	pack("packBackwardsAVX2", laterField, -1)
	weigh()
	avo.Generate()
}

func field(item reg.Register, index int) reg.GPVirtual {
	value := avo.GP64()
	avo.MOVLQSX(op.Mem{Base: item, Disp: 4 * index}, value)
	return value
}

func lanes(base, index reg.Register) op.Mem { return op.Mem{Base: base, Index: index, Scale: 2} }

// eachItem goes from the item given in a direction.
func eachItem(direction int, body func(item reg.Register)) {
	item, left := emit.Load("items"), emit.Load("count")
	avo.Label("item")
	body(item)
	avo.ADDQ(op.I32(4*fields*direction), item)
	avo.DECQ(left)
	avo.JNZ(op.LabelRef("item"))
	avo.VZEROUPPER()
	avo.RET()
}

func pack(name string, fromField, direction int) {
	avo.TEXT(name, avo.NOSPLIT, "func(items *int32, count int, table, profits *int16)")
	avo.Pragma("noescape")
	table, profits := emit.Load("table"), emit.Load("profits")
	eachItem(direction, func(item reg.Register) {
		profit, best := avo.YMM(), avo.YMM()
		avo.VPBROADCASTW(lanes(profits, field(item, taskField)), profit)
		to, from, shifted, room := field(item, rowField), field(item, fromField), avo.GP64(), field(item, roomField)
		avo.MOVQ(from, shifted)
		avo.SUBQ(field(item, weightField), shifted)
		avo.Label("vector")
		avo.VPADDSW(lanes(table, shifted), profit, best)
		avo.VPMAXSW(lanes(table, from), best, best)
		avo.VMOVDQU(best, lanes(table, to))
		for _, index := range []reg.Register{to, from, shifted} {
			avo.ADDQ(op.Imm(16), index)
		}
		avo.SUBQ(op.Imm(16), room)
		avo.JGE(op.LabelRef("vector"))
	})
}

func weigh() {
	order := avo.GLOBL("reverseWords", avo.RODATA|avo.NOPTR)
	for i := range 16 {
		avo.DATA(2*i, op.U16((14-2*(i%8))*0x101+0x100))
	}
	avo.TEXT("weighAVX2", avo.NOSPLIT, "func(items *int32, count int, forwards, backwards *int16)")
	avo.Pragma("noescape")
	forwards, backwards, reverse, ones := emit.Load("forwards"), emit.Load("backwards"), avo.YMM(), avo.YMM()
	avo.VMOVDQU(order, reverse)
	avo.VPCMPEQW(ones, ones, ones)
	eachItem(1, func(item reg.Register) {
		earlier, room := field(item, earlierField), field(item, roomField)
		without, with := field(item, laterField), avo.GP64()
		avo.LEAQ(op.Mem{Base: without, Index: room, Scale: 1, Disp: -15}, without)
		avo.MOVQ(without, with)
		avo.SUBQ(field(item, weightField), with)
		indices, best := []reg.Register{with, without}, []reg.VecVirtual{avo.YMM(), avo.YMM()}
		for _, vector := range best {
			avo.VPXOR(vector, vector, vector)
		}
		avo.Label("vector")
		first := avo.YMM()
		avo.VPERMQ(op.Imm(0x4e), lanes(forwards, earlier), first)
		avo.VPSHUFB(reverse, first, first)
		for i, index := range indices {
			sum := avo.YMM()
			avo.VPADDSW(lanes(backwards, index), first, sum)
			avo.VPMAXSW(sum, best[i], best[i])
			avo.SUBQ(op.Imm(16), index)
		}
		avo.ADDQ(op.Imm(16), earlier)
		avo.SUBQ(op.Imm(16), room)
		avo.JGE(op.LabelRef("vector"))
		avo.Comment("The largest word is the complement of the least complement.")
		for i, vector := range best {
			high, value := avo.XMM(), avo.GP32()
			avo.VEXTRACTI128(op.Imm(1), vector, high)
			avo.VPMAXSW(vector.AsX(), high, high)
			avo.VPXOR(ones.AsX(), high, high)
			avo.VPHMINPOSUW(high, high)
			avo.VMOVD(high, value)
			avo.NOTL(value)
			avo.MOVWLZX(value.As16(), value)
			avo.MOVL(value, op.Mem{Base: item, Disp: 4 * (withField + i)})
		}
	})
}

// Command dense generates the vector twins of the dense time-indexed graph's two passes.
// A slot of 16 cells is two vectors.
package main

import (
	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

// These follow the type dense.tile and the constant dense.Dead.
const (
	tileBytes                                            = 16
	cellField, costField, arcsField, jobField, liveField = 0, 4, 8, 12, 14
	deadValue                                            = 1<<30 - 1
)

type slot [2]reg.VecVirtual

// A pass walks over a run of tiles.
type pass struct {
	tile, left, arcs, values reg.Register
	arc, arcsEnd             reg.GPVirtual
	dead                     reg.VecVirtual
}

func main() {
	avo.ConstraintExpr("!purego")
	pull()
	push()
	avo.Generate()
}

func half(base, index reg.Register, which int) op.Mem {
	return op.Mem{Base: base, Index: index, Scale: 4, Disp: 32 * which}
}

func spread(value reg.GPVirtual) reg.VecVirtual {
	vector := avo.YMM()
	avo.VMOVD(value.As32(), vector.AsX())
	avo.VPBROADCASTD(vector.AsX(), vector)
	return vector
}

func begin(name, more string) *pass {
	avo.TEXT(name, avo.NOSPLIT, "func(tiles *int32, count int, arcs, values, costs, prices *int32"+more+")")
	avo.Pragma("noescape")
	p := &pass{
		tile: emit.Load("tiles"), left: emit.Load("count"), arcs: emit.Load("arcs"), values: emit.Load("values"),
		arc: avo.GP64(), arcsEnd: avo.GP64(),
	}
	avo.MOVL(op.U32(deadValue), p.arc.As32())
	p.dead = spread(p.arc)
	return p
}

func (p *pass) field(offset int) reg.GPVirtual {
	value := avo.GP64()
	if offset >= jobField {
		avo.MOVWLZX(op.Mem{Base: p.tile, Disp: offset}, value.As32())
	} else {
		avo.MOVL(op.Mem{Base: p.tile, Disp: offset}, value.As32())
	}
	return value
}

func (p *pass) eachTile(body func()) {
	avo.Label("tile")
	body()
	avo.ADDQ(op.Imm(tileBytes), p.tile)
	avo.DECQ(p.left)
	avo.JNZ(op.LabelRef("tile"))
	avo.VZEROUPPER()
	avo.RET()
}

func (p *pass) eachArc(body func(cell reg.Register)) {
	avo.MOVL(op.Mem{Base: p.tile, Disp: arcsField - tileBytes}, p.arc.As32())
	avo.MOVL(op.Mem{Base: p.tile, Disp: arcsField}, p.arcsEnd.As32())
	avo.CMPQ(p.arc, p.arcsEnd)
	avo.JAE(op.LabelRef("after_arcs"))
	avo.Label("arc")
	cell := avo.GP64()
	avo.MOVL(half(p.arcs, p.arc, 0), cell.As32())
	body(cell)
	avo.INCQ(p.arc)
	avo.CMPQ(p.arc, p.arcsEnd)
	avo.JB(op.LabelRef("arc"))
	avo.Label("after_arcs")
}

// addOwn is the twin of Table.addOwn. A live lane has its sign bit set in live.
func (p *pass) addOwn(lanes, live slot) {
	price, costs, cost := avo.YMM(), emit.Load("costs"), p.field(costField)
	avo.VPBROADCASTD(half(emit.Load("prices"), p.field(jobField), 0), price)
	for i, value := range lanes {
		keep := avo.YMM()
		avo.VPCMPGTD(value, p.dead, keep)
		avo.VPAND(live[i], keep, keep)
		avo.VPADDD(half(costs, cost, i), value, value)
		avo.VPSUBD(price, value, value)
		avo.VPMINSD(p.dead, value, value)
		avo.VBLENDVPS(keep, value, p.dead, value)
	}
}

func pull() {
	shifts := avo.GLOBL("laneShifts", avo.RODATA|avo.NOPTR)
	for lane := range 16 {
		avo.DATA(4*lane, op.U32(31-lane))
	}
	p := begin("pullAVX2", "")
	p.eachTile(func() {
		best := slot{avo.YMM(), avo.YMM()}
		for _, vector := range best {
			avo.VMOVDQA(p.dead, vector)
		}
		p.eachArc(func(cell reg.Register) {
			for i, vector := range best {
				avo.VPMINSD(half(p.values, cell, i), vector, vector)
			}
		})
		bits, live := spread(p.field(liveField)), slot{avo.YMM(), avo.YMM()}
		for i, vector := range live {
			avo.VPSLLVD(shifts.Offset(32*i), bits, vector)
		}
		p.addOwn(best, live)
		cell := p.field(cellField)
		for i, vector := range best {
			avo.VMOVDQU(vector, half(p.values, cell, i))
		}
	})
}

func push() {
	p := begin("pushAVX2", ", reach *int32, live *uint16, kept *uint8, limit int32")
	reaches, lives, kept, given := emit.Load("reach"), emit.Load("live"), emit.Load("kept"), avo.GP64()
	avo.Load(avo.Param("limit"), given.As32())
	limit := spread(given)
	under := func(reach slot, cell reg.Register) slot {
		lanes := slot{avo.YMM(), avo.YMM()}
		for i, vector := range lanes {
			avo.VPADDD(half(p.values, cell, i), reach[i], vector)
			avo.VPCMPGTD(vector, limit, vector)
		}
		return lanes
	}
	p.eachTile(func() {
		cell, reach := p.field(cellField), slot{avo.YMM(), avo.YMM()}
		for i, vector := range reach {
			avo.VMOVDQU(half(reaches, cell, i), vector)
		}
		live, low, high := under(reach, cell), avo.GP32(), avo.GP32()
		avo.VMOVMSKPS(live[0], low)
		avo.VMOVMSKPS(live[1], high)
		avo.SHLL(op.Imm(8), high)
		avo.ORL(high, low)
		avo.MOVW(low.As16(), op.Mem{Base: lives})
		avo.JZ(op.LabelRef("after_arcs"))
		p.addOwn(reach, live)
		p.eachArc(func(cell reg.Register) {
			lanes := under(reach, cell)
			avo.VPOR(lanes[0], lanes[1], lanes[0])
			avo.VPTEST(lanes[0], lanes[0])
			avo.JZ(op.LabelRef("next_arc"))
			avo.MOVB(op.Imm(1), op.Mem{Base: kept, Index: p.arc, Scale: 1})
			for i, vector := range lanes {
				avo.VPMINSD(half(reaches, cell, i), reach[i], vector)
				avo.VMOVDQU(vector, half(reaches, cell, i))
			}
			avo.Label("next_arc")
		})
		avo.ADDQ(op.Imm(2), lives)
	})
}

// Command sparse generates the vector twins of the sparse time-indexed graph's two passes.
// Each pass is written once, over the instructions of either AVX2 or AVX-512.
package main

import (
	"math"

	avo "github.com/mmcloughlin/avo/build"
	op "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/fathom/fathom/tools/asmgen/internal/emit"
)

// These follow the types sparse.tile and sparse.arc, and the constant timeindexed.Unreachable.
const (
	tileBytes                                            = 16
	cellField, costField, arcsField, rowField, liveField = 0, 4, 8, 12, 14
	lanesField                                           = 6
	unreachable                                          = math.MaxInt64 / 4
)

// A vector is 8 lanes of 64 bits, and a mask chooses some of them. Each is one register or two.
type (
	vector []reg.Register
	mask   []reg.Register
)

// An instructionSet writes the operations on vectors. Those that return nothing change their first operand.
type instructionSet interface {
	load(from op.Mem) vector
	store(v vector, to op.Mem)
	broadcast(from op.Op) vector
	clone(v vector) vector
	add(v, other vector)
	subtract(v, other vector)
	lower(v, other vector, where mask)
	below(v, other vector, within mask) mask
	loadMask(from op.Mem) mask
	and(m, other mask)
	maskBits(m mask) reg.GPVirtual
}

func main() {
	avo.ConstraintExpr("!purego")
	narrow := newAVX2()
	pull("pullAVX2", narrow)
	push("pushAVX2", narrow)
	pull("pullAVX512", avx512{})
	push("pushAVX512", avx512{})
	avo.Generate()
}

// A pass walks over the tiles.
type pass struct {
	instructionSet
	tile, left, arcs, values reg.Register
	dead                     vector
}

func at(base, index reg.Register) op.Mem { return op.Mem{Base: base, Index: index, Scale: 8} }

func begin(name, more string, set instructionSet) *pass {
	avo.TEXT(name, avo.NOSPLIT, "func(tile *int32, count int, arcs *int32, values, costs, prices *int64"+more+")")
	avo.Pragma("noescape")
	value := avo.GP64()
	avo.MOVQ(op.U64(unreachable), value)
	return &pass{
		set, emit.Load("tile"), emit.Load("count"), emit.Load("arcs"), emit.Load("values"), set.broadcast(value),
	}
}

func (p *pass) field(offset int) reg.GPVirtual {
	value := avo.GP64()
	if offset == rowField {
		avo.MOVWLZX(op.Mem{Base: p.tile, Disp: offset}, value.As32())
	} else {
		avo.MOVL(op.Mem{Base: p.tile, Disp: offset}, value.As32())
	}
	return value
}

func (p *pass) eachTile(step int32, body func()) {
	avo.Label("tile")
	body()
	avo.ADDQ(op.I32(step), p.tile)
	avo.DECQ(p.left)
	avo.JNZ(op.LabelRef("tile"))
	avo.VZEROUPPER()
	avo.RET()
}

func (p *pass) eachArc(body func(cell reg.Register, lanes op.Mem)) {
	arc, end := p.field(arcsField-tileBytes), p.field(arcsField)
	avo.CMPQ(arc, end)
	avo.JAE(op.LabelRef("after_arcs"))
	avo.Label("arc")
	cell := avo.GP64()
	avo.MOVL(at(p.arcs, arc), cell.As32())
	body(cell, at(p.arcs, arc).Offset(lanesField))
	avo.INCQ(arc)
	avo.CMPQ(arc, end)
	avo.JB(op.LabelRef("arc"))
	avo.Label("after_arcs")
}

// addOwn adds the tile's costs, less its price.
func (p *pass) addOwn(v vector) {
	p.add(v, p.load(at(emit.Load("costs"), p.field(costField))))
	p.subtract(v, p.broadcast(at(emit.Load("prices"), p.field(rowField))))
}

func (p *pass) live() op.Mem { return op.Mem{Base: p.tile, Disp: liveField} }

func pull(name string, set instructionSet) {
	p := begin(name, "", set)
	p.eachTile(-tileBytes, func() {
		best := p.clone(p.dead)
		p.eachArc(func(cell reg.Register, lanes op.Mem) {
			p.lower(best, p.load(at(p.values, cell)), p.loadMask(lanes))
		})
		reached, value := p.below(best, p.dead, p.loadMask(p.live())), p.clone(p.dead)
		p.addOwn(best)
		p.lower(value, best, reached)
		p.store(value, at(p.values, p.field(cellField)))
	})
}

func push(name string, set instructionSet) {
	p := begin(name, ", reach *int64, limit int64", set)
	reach, limit := emit.Load("reach"), p.broadcast(emit.Load("limit"))
	p.eachTile(tileBytes, func() {
		sofar := p.load(at(reach, p.field(cellField)))
		live := p.below(sofar, p.dead, p.loadMask(p.live()))
		bits := p.maskBits(live)
		avo.MOVB(bits.As8(), p.live())
		avo.TESTB(bits.As8(), bits.As8())
		avo.JZ(op.LabelRef("after_arcs"))
		p.addOwn(sofar)
		p.eachArc(func(cell reg.Register, lanes op.Mem) {
			kept, value := p.loadMask(lanes), p.load(at(p.values, cell))
			p.and(kept, live)
			kept = p.below(value, p.dead, kept)
			p.add(value, sofar)
			kept = p.below(value, limit, kept)
			avo.MOVB(p.maskBits(kept).As8(), lanes)
			next := p.load(at(reach, cell))
			p.lower(next, sofar, kept)
			p.store(next, at(reach, cell))
		})
	})
}

// Package knapsack is the 0-1 knapsack problem: choose the items of greatest total value whose total
// weight is within a capacity.
package knapsack

import (
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"slices"
	"strings"

	"github.com/fathom/fathom/models"
)

type item struct {
	name          string
	weight, value int64
	row           int // in the user's table
}

// A knapsack counts weights in multiples of 1/weightUnit, and values in multiples of 1/valueUnit.
type knapsack struct {
	items                 []item // highest value per unit of weight first
	capacity              int64
	weightUnit, valueUnit int64
}

// A set has a bit for each item.
type set uint64

func (s set) has(index int) bool { return s>>index&1 != 0 }

// A packing has taken some items and left some. The others are free.
type packing struct {
	taken, free set
	room, value int64
	last        int  // the item that was decided last
	inOrder     bool // the items are being decided in order
}

func (k *knapsack) Root() packing      { return packing{free: 1<<len(k.items) - 1, room: k.capacity} }
func (k *knapsack) Denominator() int64 { return k.valueUnit }
func (k *knapsack) Size() string       { return models.Count(len(k.items), "item") }

func (k *knapsack) Statement() string {
	return "Each item has a weight and a value. The knapsack holds a weight of " +
		models.Fraction(k.weight(k.capacity)) + ". Choose the items that fit and are worth the most."
}

func (k *knapsack) Rules() []models.TreeRule[packing] {
	return []models.TreeRule[packing]{
		{Name: "all-remaining", Bound: k.allRemaining,
			Summary: "At best, every undecided item is packed too, whatever it weighs."},
		{Name: "best-ratio", Bound: k.bestRatio,
			Summary: "At best, all the room is filled at the highest value per weight of any undecided item."},
		{Name: "dantzig", Bound: k.dantzig, Methods: models.AllMethods,
			Summary: "The linear relaxation: pack by value per weight, and split the first item that does not fit."},
		{Name: "next-item", Children: k.Children, Methods: models.BothMethods,
			Summary: "Take or leave the undecided item of highest value per weight."},
		{Name: "split-item", Children: k.bySplitItem, Methods: []models.Method{models.Textbook},
			Summary: "Take or leave the item that the linear relaxation splits."},
		{Name: "greedy", Solution: k.greedy, Methods: models.TunedOnly,
			Summary: "Go through the items by value per weight, and pack each that fits."},
	}
}

// Children branches on the next item.
func (k *knapsack) Children(p packing) []packing {
	if p.inOrder = true; p.free == 0 {
		return nil
	}
	next := bits.TrailingZeros64(uint64(p.free))
	return []packing{k.take(p, next), leave(p, next)}
}

// bySplitItem branches on the fractional item. Without one, the relaxation has solved the node.
func (k *knapsack) bySplitItem(p packing) []packing {
	_, split := k.fill(p)
	if split < 0 {
		return nil
	}
	return []packing{k.take(p, split), leave(p, split)}
}

func leave(p packing, index int) packing {
	p.free, p.last = p.free&^(1<<index), index
	return p
}

func (k *knapsack) take(p packing, index int) packing {
	p.taken, p.room, p.value = p.taken|1<<index, p.room-k.items[index].weight, p.value+k.items[index].value
	return leave(p, index)
}

// fill takes the free items in order until there is no room for one. It returns the index of that item,
// or -1 if there is no item or no room left.
func (k *knapsack) fill(p packing) (full packing, split int) {
	for p.free != 0 && p.room > 0 {
		next := bits.TrailingZeros64(uint64(p.free))
		if k.items[next].weight > p.room {
			return p, next
		}
		p = k.take(p, next)
	}
	return p, -1
}

// Value takes a node for a solution once its relaxation splits no item. Branching in order knows no
// relaxation, and waits until all the free items fit.
func (k *knapsack) Value(p packing) (int64, bool) {
	full, split := k.fill(p)
	return full.value, split < 0 && (!p.inOrder || full.free == 0)
}

func (k *knapsack) Infeasible(p packing) string {
	if p.room >= 0 {
		return ""
	}
	return "The items that are taken weigh more than the capacity."
}

func (k *knapsack) Label(p packing) string {
	if p.taken.has(p.last) {
		return "take " + k.items[p.last].name
	}
	return "leave " + k.items[p.last].name
}

func (k *knapsack) greedy() (packing, bool) {
	p := k.Root()
	for i, it := range k.items {
		if it.weight <= p.room {
			p = k.take(p, i)
		}
	}
	p.free = 0
	return p, true
}

// Answer lists the items that are taken, in the order of the user's table.
func (k *knapsack) Answer(p packing) models.Answer {
	full, _ := k.fill(p)
	full.free = 0
	steps := make([]string, len(k.items))
	for i, it := range k.items {
		if full.taken.has(i) {
			steps[it.row] = "take " + it.name
		}
	}
	steps = slices.DeleteFunc(steps, func(step string) bool { return step == "" })
	return models.Answer{Steps: steps, Picture: k.Picture(full, "")}
}

// Check adds up the items that an answer takes.
func (k *knapsack) Check(answer models.Answer) (*big.Rat, error) {
	var weight, value int64
	for i, step := range answer.Steps {
		name, takes := strings.CutPrefix(step, "take ")
		at := slices.IndexFunc(k.items, func(it item) bool { return it.name == name })
		switch {
		case !takes || at < 0:
			return nil, fmt.Errorf(`%q is not "take" and the name of an item`, step)
		case slices.Contains(answer.Steps[:i], step):
			return nil, errors.New("it takes " + name + " twice")
		}
		weight, value = weight+k.items[at].weight, value+k.items[at].value
	}
	if weight > k.capacity {
		return nil, fmt.Errorf("the items weigh %s, and the capacity is %s",
			models.Fraction(k.weight(weight)), models.Fraction(k.weight(k.capacity)))
	}
	return k.worth(value), nil
}

// weight and worth convert to the user's units.
func (k *knapsack) weight(weight int64) *big.Rat { return big.NewRat(weight, k.weightUnit) }
func (k *knapsack) worth(value int64) *big.Rat   { return big.NewRat(value, k.valueUnit) }

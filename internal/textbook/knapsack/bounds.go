package knapsack

import (
	"math/big"
	"math/bits"
	"strings"

	"github.com/fathom/fathom/models"
)

// maxListed is the most items that a working names.
const maxListed = 6

// Bound is the value of the items that are taken or free.
func (k *knapsack) Bound(p packing) int64 {
	for i, it := range k.items {
		if p.free.has(i) {
			p.value += it.value
		}
	}
	return p.value
}

// allRemaining drops the capacity: value + Σ vᵢ over the free items.
func (k *knapsack) allRemaining(p packing, w *models.Working) *big.Rat {
	if w != nil {
		w.Note("Relaxation: ignore the capacity.")
		k.showTaken(p, w)
		k.showWhole(p.free, w)
	}
	return k.worth(k.Bound(p))
}

// bestRatio allows any amount of the best free item: value + room × max vᵢ/wᵢ.
func (k *knapsack) bestRatio(p packing, w *models.Working) *big.Rat {
	w.Note("Relaxation: fill the room with any amount of the best undecided item.")
	k.showTaken(p, w)
	if p.free == 0 {
		return k.worth(p.value)
	}
	return k.withPart(p, bits.TrailingZeros64(uint64(p.free)), w)
}

// dantzig allows fractions of items (Dantzig, 1957). The best such packing takes the free items in order
// of vᵢ/wᵢ, and of the first that does not fit, s, the part that does: value + Σ vᵢ + room × vₛ/wₛ.
func (k *knapsack) dantzig(p packing, w *models.Working) *big.Rat {
	full, split := k.fill(p)
	if w != nil {
		w.Note("Relaxation: items may be split. Pack by value per weight.")
		k.showTaken(p, w)
		k.showWhole(full.taken&^p.taken, w)
	}
	if split < 0 {
		w.Note("No item is split, so this is a solution.")
		return k.worth(full.value)
	}
	return k.withPart(full, split, w)
}

// withPart returns the value of a packing whose room is filled with some amount of one item.
func (k *knapsack) withPart(p packing, index int, w *models.Working) *big.Rat {
	it := k.items[index]
	if w != nil {
		part := new(big.Rat).Mul(big.NewRat(p.room, it.weight), k.worth(it.value))
		w.Add(part, "fill with %s: %v × %v ÷ %v", it.name, k.weight(p.room), k.worth(it.value), k.weight(it.weight))
	}
	// (value × weight + room × its value) / (weight × unit), which may not fit in an int64.
	product := func(a, b int64) *big.Int { return new(big.Int).Mul(big.NewInt(a), big.NewInt(b)) }
	sum := product(p.value, it.weight)
	return new(big.Rat).SetFrac(sum.Add(sum, product(p.room, it.value)), product(it.weight, k.valueUnit))
}

func (k *knapsack) showTaken(p packing, w *models.Working) {
	if w == nil {
		return
	}
	names := models.Count(bits.OnesCount64(uint64(p.taken)), "item")
	if items := k.itemsIn(p.taken); len(items) == 0 {
		names = "nothing"
	} else if len(items) <= maxListed {
		list := make([]string, len(items))
		for i, it := range items {
			list[i] = it.name
		}
		names = strings.Join(list, ", ")
	}
	w.Add(k.worth(p.value), "taken: %s; room %v", names, k.weight(p.room))
}

func (k *knapsack) showWhole(whole set, w *models.Working) {
	items := k.itemsIn(whole)
	if len(items) <= maxListed {
		for _, it := range items {
			w.Add(k.worth(it.value), "all of %s, weight %v", it.name, k.weight(it.weight))
		}
		return
	}
	var sum item
	for _, it := range items {
		sum.weight, sum.value = sum.weight+it.weight, sum.value+it.value
	}
	w.Add(k.worth(sum.value), "all of the next %d items, weight %v", len(items), k.weight(sum.weight))
}

func (k *knapsack) itemsIn(s set) (items []item) {
	for i, it := range k.items {
		if s.has(i) {
			items = append(items, it)
		}
	}
	return items
}

package knapsack

import (
	"math/bits"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

// Picture lays the items end to end by weight: first those that are taken, and then those that the
// bound adds.
func (k *knapsack) Picture(p packing, bound string) *picture.Picture {
	full, split := p, -1
	switch {
	case bound == "dantzig":
		full, split = k.fill(p)
	case bound == "all-remaining":
		full.taken |= p.free
	case bound == "best-ratio" && p.free != 0:
		split = bits.TrailingZeros64(uint64(p.free))
	}
	at := func(weight int64) float64 { return float64(weight) / float64(k.weightUnit) }
	bars := &picture.Bars{
		Axis:  picture.Axis{Label: "weight"},
		Limit: picture.Limit{Label: "capacity " + models.Fraction(k.weight(k.capacity)), At: at(k.capacity)},
	}
	takenEnd, addedEnd := int64(0), k.capacity-p.room
	for i, it := range k.items {
		row := picture.Row{Label: it.name, Note: models.Fraction(k.worth(it.value))}
		bar := func(from, to int64, role picture.Role) {
			row.Bars = append(row.Bars, picture.Bar{From: at(from), To: at(to), Role: role})
		}
		switch {
		case p.taken.has(i):
			bar(takenEnd, takenEnd+it.weight, picture.Chosen)
			takenEnd += it.weight
		case full.taken.has(i):
			bar(addedEnd, addedEnd+it.weight, picture.Relaxed)
			addedEnd += it.weight
		case i == split:
			bar(addedEnd, max(k.capacity, addedEnd+it.weight), picture.Faint)
			bar(addedEnd, k.capacity, picture.Fractional)
		case p.free.has(i):
			row.Role = picture.Faint
		default:
			row.Role, row.Note = picture.Excluded, "left"
		}
		bars.Rows = append(bars.Rows, row)
	}
	return &picture.Picture{
		Caption: "By ratio, with values at right", Bars: bars,
		Legend: map[picture.Role]string{picture.Chosen: "taken", picture.Relaxed: "added", picture.Fractional: "split"},
	}
}

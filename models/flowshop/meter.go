package flowshop

import (
	"slices"

	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// A tariffMeter applies a sheet to the children of one node.
type tariffMeter[T simd.Int] struct {
	*tariffBook[T]
	bounds  []T     // by job
	largest []int32 // by job: the sheet's best total, as the kernels leave it
	first   int32   // the first child that was metered
	uses    int
}

func newTariffMeter[T simd.Int](book *tariffBook[T]) tariffMeter[T] {
	return tariffMeter[T]{tariffBook: book, bounds: padded.Make[T](book.jobs), largest: padded.Make[int32](book.jobs)}
}

// apply bounds the given children, at least one, by the best tariff for each.
func (m *tariffMeter[T]) apply(tariffs sheet, f *family[T], children []int32) {
	if simd.Vectorised[T]() {
		applyTariffsAVX2(&m.largest[0], &tariffs[0][0], simd.First32(f.ends), &f.remaining[0], len(f.remaining),
			&children[0], len(children), m.machines, m.jobs, m.stride, int32(m.shift))
	} else {
		m.applyPlain(tariffs, f, children)
	}
	completions, shift := f.ends[(m.machines-1)*m.stride:], uint(m.shift)%64
	for _, job := range children {
		m.bounds[job] = f.flow + completions[job] + T(wholeUnits(int64(max(0, m.largest[job]))<<shift))
	}
	m.first = children[0]
}

func (m *tariffMeter[T]) applyPlain(tariffs sheet, f *family[T], children []int32) {
	parent := m.priceRemaining(tariffs, f.remaining)
	for _, job := range children {
		totals := m.childTotals(tariffs, parent, f, job)
		m.largest[job] = slices.Max(totals[:])
	}
}

// priceRemaining is the part of each tariff that a node's children have in common.
func (m *tariffMeter[T]) priceRemaining(tariffs sheet, remaining []int32) tariffRow {
	sums := tariffs[len(tariffs)-1]
	for _, job := range remaining {
		for lane, price := range &tariffs[m.machines+int(job)] {
			sums[lane] += price
		}
	}
	return sums
}

func (m *tariffMeter[T]) childTotals(tariffs sheet, totals tariffRow, f *family[T], job int32) tariffRow {
	for lane, price := range &tariffs[m.machines+int(job)] {
		totals[lane] -= price
	}
	for k := range m.machines {
		free := int32(f.ends[k*m.stride+int(job)] >> m.shift)
		for lane, weight := range &tariffs[k] {
			totals[lane] += weight * free
		}
	}
	return totals
}

// Finding out which tariff cut a child is slow, so only one node in this many asks.
const rewardEvery = 64

// reward follows apply, and now and then credits a tariff with a cut.
func (m *tariffMeter[T]) reward(tariffs sheet, f *family[T], cutoff int64) {
	if m.uses++; m.uses%rewardEvery != 0 || int64(m.bounds[m.first]) < cutoff {
		return
	}
	totals := m.childTotals(tariffs, m.priceRemaining(tariffs, f.remaining), f, m.first)
	merit := &m.shelves[len(f.remaining)-1].merit[slices.Index(totals[:], m.largest[m.first])]
	if merit.Load() < 1<<24 {
		merit.Add(16)
	}
}

package tardiness

import (
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/internal/opt/annealing"
)

// An annealer is simulated annealing on the machines' own sequences, where a move
// disturbs only the one or two that it touches.
type annealer struct {
	*shop
	sequences []timedSequence
	buffers   [2][]int32
	random    *rand.PCG
	total     int64
}

// anneal cools from an order over the given number of moves, and returns the best that it found. Heat
// scales the first temperature.
func anneal(s *shop, from order, moves int, heat float64, seed uint64, keepGoing func() bool) order {
	const lastHeat = 0.004 // hardly any worsening move is accepted below it
	a := &annealer{shop: s, random: rand.NewPCG(seed, 0), sequences: make([]timedSequence, s.machines)}
	for machine, jobs := range s.sequences(from) {
		a.total += a.sequences[machine].replaceFrom(s, 0, jobs)
	}
	least, worsening := a.total, s.typicalWorsening()
	var bestStarts []int64 // nil while the best is the first order
	canGain := func() bool { return least > 0 && keepGoing() }
	// Saving a new best takes as long as a small part of a batch.
	batch, random := 16+len(s.jobs)/4, rand.New(a.random)
	for _, heat := range annealing.Batches(moves, batch, heat, lastHeat, canGain) {
		for range batch {
			a.try(int64(worsening * heat * random.ExpFloat64()))
		}
		if a.total < least {
			bestStarts, least = a.starts(bestStarts), a.total
		}
	}
	if bestStarts == nil {
		return from
	}
	return orderBy(s, func(job int32) int64 { return bestStarts[job] })
}

// typicalWorsening is the temperature at a heat of 1: a job of mean weight is delayed by one of mean length.
func (s *shop) typicalWorsening() float64 {
	n := float64(len(s.jobs))
	return float64(s.weight) / n * float64(s.work) / n
}

// starts returns each job's start time, reusing buffer if it is not nil.
func (a *annealer) starts(buffer []int64) []int64 {
	starts := slices.Grow(buffer[:0], len(a.jobs))[:len(a.jobs)]
	for _, l := range a.sequences {
		for i, job := range l.jobs {
			starts[job] = l.before[i+1].end - a.jobs[job].Processing
		}
	}
	return starts
}

// try draws a move, and makes it unless it worsens the cost by more than the tolerance.
func (a *annealer) try(tolerance int64) {
	places, bits := a.random.Uint64(), a.random.Uint64()
	below := func(limit int, random uint64) int { return int(random & 0xffff * uint64(limit) >> 16) }
	one, other := &a.sequences[below(a.machines, places)], &a.sequences[below(a.machines, places>>16)]
	if len(one.jobs) == 0 {
		return
	}
	// The blocks [i, j) and [k, l) are exchanged, a job or two for as many or none. Half of the moves stay
	// within four positions of the same time, most others within 8 to 128, and one in eight goes anywhere.
	i, reach := below(len(one.jobs), places>>32), 4
	if far := bits&1 == 1; far {
		reach = 8 << below(5, bits>>16)
	}
	k := other.positionAt(one.before[i].end) + below(2*reach, bits>>32) - reach
	if anywhere := bits>>1&7 == 0; anywhere || k < 0 || k > len(other.jobs) {
		k = below(len(other.jobs)+1, places>>48)
	}
	j, l := min(i+1+int(bits>>5&3)/3, len(one.jobs)), min(k+int(bits>>7&7+3)/5, len(other.jobs))
	if one == other {
		if k < i {
			i, j, k, l = k, l, i, j
		}
		if j <= k {
			a.reorder(one, i, tolerance, block{one, k, l}, block{one, j, k}, block{one, i, j}, one.tail(l))
		}
		return
	}
	if wholeTails := bits>>10&15 == 0; wholeTails {
		j, l = len(one.jobs), len(other.jobs)
	}
	a.exchange(block{one, i, j}, block{other, k, l}, tolerance)
}

// reorder has a machine run the blocks from a position on, if that is within the tolerance.
func (a *annealer) reorder(l *timedSequence, from int, tolerance int64, blocks ...block) {
	if l.minChange(a.shop, from, blocks) <= tolerance && l.change(a.shop, from, blocks, tolerance) <= tolerance {
		a.total += l.replaceFrom(a.shop, from, join(&a.buffers[0], blocks))
	}
}

// exchange swaps two blocks of different machines, if that is within the tolerance.
func (a *annealer) exchange(x, y block, tolerance int64) {
	first, second := []block{y, x.tail(x.to)}, []block{x, y.tail(y.to)}
	left := tolerance - y.minChange(a.shop, y.from, second)
	if x.minChange(a.shop, x.from, first) > left {
		return
	}
	change := x.change(a.shop, x.from, first, left)
	if change > left || y.change(a.shop, y.from, second, tolerance-change) > tolerance-change {
		return
	}
	onFirst, onSecond := join(&a.buffers[0], first), join(&a.buffers[1], second)
	a.total += x.replaceFrom(a.shop, x.from, onFirst) + y.replaceFrom(a.shop, y.from, onSecond)
}

func join(buffer *[]int32, blocks []block) []int32 {
	*buffer = (*buffer)[:0]
	for _, b := range blocks {
		*buffer = append(*buffer, b.jobs[b.from:b.to]...)
	}
	return *buffer
}

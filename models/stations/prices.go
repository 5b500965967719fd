package stations

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/opt/simplex"
)

const (
	// Times are rounded down to a grid with at most maxGrid steps in a cycle time, and at most maxSizes
	// distinct values. Rounding down keeps every load feasible.
	maxGrid, maxSizes = 1024, 128
	maxColumns        = 400
	priceScale        = 1 << 16 // the integer price of a whole station
	tolerance         = 1e-6
)

// prices are the weights of the bin-packing bound. The zero value weighs nothing.
type prices struct {
	packing  *packing
	bySize   []int64
	total    int64 // of all the packing's tasks
	capacity int64 // the highest price of any load of them
}

// of returns the price of a task with the given time.
func (p prices) of(time int64) int64 {
	if p.packing == nil {
		return 0
	}
	if row, found := slices.BinarySearch(p.packing.sizes, p.packing.size(time)); found {
		return p.bySize[row]
	}
	return 0
}

// A packing is a bin-packing problem.
type packing struct {
	cycle, grid   int64   // a bin's size, before and after rounding
	sizes, counts []int64 // in increasing order of size, without 0
}

// newPacking sorts times.
func newPacking(times []int64, cycle int64) *packing {
	slices.Sort(times)
	for p := (&packing{cycle: cycle, grid: min(cycle, maxGrid)}); ; p.grid /= 2 {
		p.sizes, p.counts = nil, nil
		for _, time := range times {
			if size, last := p.size(time), len(p.sizes)-1; last >= 0 && p.sizes[last] == size {
				p.counts[last]++
			} else if size > 0 {
				p.sizes, p.counts = append(p.sizes, size), append(p.counts, 1)
			}
		}
		if len(p.sizes) <= maxSizes {
			return p
		}
	}
}

func (p *packing) size(time int64) int64 { return time * p.grid / p.cycle }

// findPrices solves the linear program of Gilmore and Gomory (1961) by column generation:
//
//	minimise Σ x(load)  subject to  Σ copies(load, size) × x(load) ≥ count(size),  x ≥ 0.
//
// Its dual values are rounded to integers, and an exact knapsack gives their capacity, so the bound is valid
// whatever the simplex does. It stops once the optimum is known to be at most low, or above high.
func (p *packing) findPrices(low, high float64, keepGoing func() bool) (best prices) {
	if len(p.sizes) == 0 {
		return best
	}
	program, highest := p.newProgram(), 0.0
	for column := 0; column < maxColumns && highest <= high && keepGoing(); column++ {
		if program.Solve(keepGoing) != simplex.Optimal || program.Objective() <= low+tolerance {
			break
		}
		next := prices{packing: p, bySize: make([]int64, len(p.sizes))}
		for row, dual := range program.Duals() {
			next.bySize[row] = int64(math.Round(priceScale * min(1, max(0, dual))))
			next.total += next.bySize[row] * p.counts[row]
		}
		capacity, load := p.bestLoad(next.bySize)
		next.capacity = max(1, capacity)
		if bound := float64(next.total) / float64(next.capacity); bound >= highest {
			highest, best = bound, next
		}
		if capacity <= priceScale+int64(len(load)) { // above it only by rounding
			break
		}
		program.Add(simplex.Column[struct{}]{Cost: 1, Entries: load})
	}
	return best
}

// newProgram begins with a bin for each task. Its other columns let a task take the place of a larger one
// for nothing, which keeps the dual values in order and saves most of the rounds (Valério de Carvalho 2005).
func (p *packing) newProgram() *simplex.Program[struct{}] {
	counts := make([]float64, len(p.counts))
	for row, count := range p.counts {
		counts[row] = float64(count)
	}
	program := simplex.New[struct{}](counts, slices.Repeat([]float64{1}, len(counts)))
	for row := range int32(len(counts)) {
		entries := []simplex.Entry{{Row: row, Value: -1}}
		if row > 0 {
			entries = append(entries, simplex.Entry{Row: row - 1, Value: 1})
		}
		program.Add(simplex.Column[struct{}]{Entries: entries})
	}
	return program
}

// bestLoad solves the knapsack problem of one bin by dynamic programming. The load has an entry for each task.
func (p *packing) bestLoad(bySize []int64) (value int64, load []simplex.Entry) {
	var items []int32 // each is a row
	for row, size := range p.sizes {
		if bySize[row] > 0 {
			items = append(items, slices.Repeat([]int32{int32(row)}, int(min(p.counts[row], p.grid/size)))...)
		}
	}
	width := int(p.grid + 1)
	best, taken := make([]int64, width), make([]bool, len(items)*width)
	for i, row := range items {
		for room, size := width-1, int(p.sizes[row]); room >= size; room-- {
			if with := best[room-size] + bySize[row]; with > best[room] {
				best[room], taken[i*width+room] = with, true
			}
		}
	}
	room := width - 1
	for i, row := range slices.Backward(items) {
		if taken[i*width+room] {
			load, room = append(load, simplex.Entry{Row: row, Value: 1}), room-int(p.sizes[row])
		}
	}
	return best[width-1], load
}

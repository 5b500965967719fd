package simplex

import (
	"math"
	"math/rand/v2"
	"slices"
)

const (
	leastPivot = 1e-7
	// Set partitioning is so degenerate that the simplex would stall or cycle. So the
	// right-hand side that it works to is off by about this much, at random.
	perturbation = 1e-7
	// A solve that takes more pivots than this is taken to be cycling.
	sparePivots, mostPivotsPerColumn = 1000, 50
	// The inverse lasts for so many pivots that building it afresh costs less than they do.
	spareAge, mostAgePerRow = 100, 2
)

// A basis has a column at each of its places.
type basis struct {
	heads    []int       // the column at each place
	inverse  [][]float64 // a row for each place
	levels   []float64   // the columns' values, perturbed
	entering []float64   // scratch: a column in terms of the basis
	age      int         // pivots since the inverse was computed afresh
	random   *rand.Rand
}

func newBasis(rows int) basis {
	return basis{
		heads: make([]int, rows), levels: make([]float64, rows), entering: make([]float64, rows),
		inverse: slices.Collect(slices.Chunk(make([]float64, rows*rows), max(1, rows))),
		random:  rand.New(rand.NewPCG(1, 1)),
	}
}

// Solve pivots until the solution is optimal, or goOn returns false.
func (p *Program[T]) Solve(goOn func() bool) Status {
	for range sparePivots + mostPivotsPerColumn*len(p.columns) {
		if p.age > spareAge+mostAgePerRow*len(p.rhs) {
			p.refactor(goOn)
		}
		if !goOn() {
			return Interrupted
		}
		column, reduced := p.price()
		if column < 0 {
			return Optimal
		}
		p.express(column)
		place := p.leaving()
		if place < 0 && p.age == 0 {
			return Unbounded
		}
		if place < 0 {
			p.refactor(goOn) // it may be rounding that says so
			continue
		}
		step := p.levels[place] / p.entering[place]
		addScaled(p.levels, p.entering, -step)
		p.levels[place] = step
		p.pivot(place, column)
		addScaled(p.duals, p.inverse[place], reduced)
		p.age++
	}
	return Stalled
}

func (p *Program[T]) tolerance() float64 {
	largest := 1.0
	for _, dual := range p.duals {
		largest = max(largest, math.Abs(dual))
	}
	return 1e-9 * largest
}

// price returns a good column to enter, or -1. It looks at the columns in turn, and
// stops early once it has one.
func (p *Program[T]) price() (column int, reduced float64) {
	column = -1
	steepest, tolerance := 0.0, p.tolerance()
	for seen := 0; seen < len(p.columns) && (column < 0 || seen < 32+4*len(p.rhs)); seen++ {
		p.cursor--
		if p.cursor < 0 {
			p.cursor = len(p.columns) - 1
		}
		if v := &p.columns[p.cursor]; v.place < 0 {
			if cost := p.ReducedCost(&v.Column); cost < -tolerance && cost*v.weight < steepest {
				column, reduced, steepest = p.cursor, cost, cost*v.weight
			}
		}
	}
	return column, reduced
}

func (p *Program[T]) express(column int) {
	for place, row := range p.inverse {
		var sum float64
		for _, entry := range p.columns[column].Entries {
			sum += row[entry.Row] * float64(entry.Value)
		}
		p.entering[place] = sum
	}
}

// leaving is the ratio test of Harris (1973): of the places that reach zero about
// first, the one with the largest pivot. It returns -1 if none does.
func (p *Program[T]) leaving() int {
	reach := math.Inf(1)
	for place, rate := range p.entering {
		p.levels[place] = max(p.levels[place], 0)
		if rate > leastPivot {
			reach = min(reach, (p.levels[place]+perturbation/100)/rate)
		}
	}
	leaving, largest := -1, leastPivot
	for place, rate := range p.entering {
		if rate > largest && p.levels[place] <= reach*rate {
			leaving, largest = place, rate
		}
	}
	return leaving
}

// pivot puts the column that was last expressed at a place.
func (p *Program[T]) pivot(place, column int) {
	row, scale := p.inverse[place], 1/p.entering[place]
	for i := range row {
		row[i] *= scale
	}
	for other, rate := range p.entering {
		if other != place && math.Abs(rate) > 1e-14 {
			addScaled(p.inverse[other], row, -rate)
		}
	}
	p.columns[p.heads[place]].place = -1
	p.heads[place], p.columns[column].place = column, place
}

// reset goes back to the rows' own variables, which are always feasible.
func (p *Program[T]) reset() {
	for i := range p.columns {
		p.columns[i].place = -1
	}
	for place, row := range p.inverse {
		clear(row)
		row[place], p.heads[place], p.columns[place].place = 1, place, place
	}
	p.recompute()
}

// refactor builds the inverse afresh, to be rid of rounding errors. That takes O(rows³), so
// if goOn says no it settles for the rows' own variables.
func (p *Program[T]) refactor(goOn func() bool) {
	heads, rows := slices.Clone(p.heads), len(p.rhs)
	free := make([]bool, rows)
	for place := range free {
		free[place] = p.columns[place].place < 0
	}
	p.reset()
	for _, column := range heads {
		if column < rows {
			continue
		}
		if !goOn() {
			p.reset()
			return
		}
		p.express(column)
		best, largest := -1, leastPivot/100
		for place, rate := range p.entering {
			if free[place] && math.Abs(rate) > largest {
				best, largest = place, math.Abs(rate)
			}
		}
		if best >= 0 {
			p.pivot(best, column)
			free[best] = false
		}
	}
	if !p.recompute() {
		p.reset()
	}
}

// recompute derives the levels and the duals from the inverse, with a fresh
// perturbation. It reports whether the basis is feasible.
func (p *Program[T]) recompute() (feasible bool) {
	clear(p.duals)
	feasible, p.age = true, 0
	for place, row := range p.inverse {
		level := dot(row, p.rhs)
		feasible = feasible && level > -1e-3
		p.levels[place] = max(0, level) + perturbation*(1+p.random.Float64())
		addScaled(p.duals, row, p.columns[p.heads[place]].Cost)
	}
	return feasible
}

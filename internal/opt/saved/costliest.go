package saved

import (
	"cmp"
	"slices"
)

// A Result is something that a search has proved, and would have to prove again if it were not saved.
type Result interface {
	// Cost returns the work that it took, in any unit.
	Cost() int64
}

// Costliest keeps the results that took the most work, for a search that has too many to save them all.
type Costliest[T Result] struct {
	// Results is only appended to or replaced, so a saved piece may share it.
	Results []T
	// MinCost is the cost that a new result must exceed. It rises as the list fills.
	MinCost int64
}

// MaxResults is the most results that a [Costliest] holds.
const MaxResults = 1 << 16

// Add appends a result. A full list first drops its cheaper half.
func (c *Costliest[T]) Add(result T) {
	if len(c.Results) >= MaxResults {
		costliestFirst := func(a, b T) int { return cmp.Compare(b.Cost(), a.Cost()) }
		c.Results = slices.SortedFunc(slices.Values(c.Results), costliestFirst)[:MaxResults/2]
		c.MinCost = c.Results[len(c.Results)-1].Cost()
	}
	c.Results = append(c.Results, result)
}

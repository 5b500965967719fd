// Package cooling is the schedule that every simulated annealing here follows.
package cooling

import (
	"iter"
	"math"
)

// Batches yields, for each batch of moves, how many came before it and its heat, which
// falls geometrically from the first to the last. It ends early if goOn says no.
func Batches(moves, batch int, first, last float64, goOn func() bool) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		for done := 0; done < moves && goOn(); done += batch {
			if !yield(done, first*math.Pow(last/first, float64(done)/float64(moves))) {
				return
			}
		}
	}
}

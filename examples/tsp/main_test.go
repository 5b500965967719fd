package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

func TestAgainstBruteForce(t *testing.T) {
	modeltest.Run(t, 60, func(random *rand.Rand) modeltest.Case {
		cities := draw(random, 1+random.IntN(7), 2+random.IntN(30))
		return modeltest.Case{Instance: models.Minimise("tsp", cities), Optimum: new(shortest(cities, []int{0}))}
	})
}

// shortest tries every way to complete a tour, and returns the length of the best.
func shortest(t tsp, tour []int) int64 {
	last := tour[len(tour)-1]
	if len(tour) == len(t) {
		return t[last][0]
	}
	least := int64(math.MaxInt64)
	for city := range t {
		if !slices.Contains(tour, city) {
			least = min(least, t[last][city]+shortest(t, append(tour, city)))
		}
	}
	return least
}

func TestTheBoundOfFourCitiesInARow(t *testing.T) {
	row := tsp{{0, 1, 3, 7}, {1, 0, 2, 6}, {3, 2, 0, 4}, {7, 6, 4, 0}}
	if got, want := row.Bound(row.Root()), int64(1+(2+4)+1); got != want {
		t.Errorf("got %d, want %d", got, want)
	}
}

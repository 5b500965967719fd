package main

import (
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

func TestAgainstBruteForce(t *testing.T) {
	modeltest.Run(t, 60, func(random *rand.Rand) modeltest.Case {
		k := draw(random, 1+random.IntN(9), 10+random.Int64N(40))
		return modeltest.Case{Instance: models.Maximise("knapsack", k), Optimum: new(best(k)), RequireWorkings: true}
	})
}

// best tries every subset of the items.
func best(k knapsack) (most int64) {
	for subset := range 1 << len(k.items) {
		var weight, value int64
		for i, it := range k.items {
			if subset&(1<<i) != 0 {
				weight, value = weight+it.weight, value+it.value
			}
		}
		if weight <= k.capacity {
			most = max(most, value)
		}
	}
	return most
}

func TestTheBoundCutsTheLastItem(t *testing.T) {
	k := knapsack{capacity: 10, items: []item{{3, 50}, {4, 40}, {6, 55}, {5, 10}}}
	if got, want := k.Bound(k.Root()), int64(50+40+27); got != want {
		t.Errorf("got %d, want %d", got, want)
	}
}

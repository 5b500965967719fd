package shortlist

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestKeepBest(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	for range 500 {
		list := make([]Candidate, 2+random.IntN(100))
		for i := range list {
			list[i] = New(float32(random.IntN(21)-10)/4, uint32(i))
		}
		count := 1 + random.IntN(len(list)-1)
		want := slices.Sorted(slices.Values(list))[:count]
		got := KeepBest(list, count)
		if got[count-1] != want[count-1] || !slices.Equal(slices.Sorted(slices.Values(got)), want) || want[0].Score() > want[count-1].Score() {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

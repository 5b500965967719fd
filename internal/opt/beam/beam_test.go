package beam

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func TestCandidatesCompareAsTheirScores(t *testing.T) {
	scores := []float32{-1e30, -2.5, -1e-30, 0, 1e-30, 2.5, 1e30}
	var list []Candidate
	for i, score := range scores {
		origin := uint32(len(scores) - i)
		c := New(score, origin)
		if c.Score() != score || c.Origin() != origin {
			t.Errorf("%v from %d comes back as %v from %d", score, origin, c.Score(), c.Origin())
		}
		list = append(list, c)
	}
	if !slices.IsSorted(list) {
		t.Errorf("the candidates of %v are out of order", scores)
	}
}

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
		if got[count-1] != want[count-1] || !slices.Equal(slices.Sorted(slices.Values(got)), want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}

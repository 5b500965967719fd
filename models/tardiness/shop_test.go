package tardiness

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// The reference looks through all machines for each job.
func TestEachJobGoesToTheFirstMachineThatIsFree(t *testing.T) {
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 7))
		s := newShop(RandomInstance(random, 150, 1+random.IntN(2*fewMachines)))
		jobs := orderBy(s, func(job int32) int32 { return job })
		free, want, cost := make([]int64, s.machines), make([][]int32, s.machines), int64(0)
		for _, job := range jobs {
			machine := slices.Index(free, slices.Min(free))
			cost += s.jobs[job].costFrom(free[machine])
			want[machine] = append(want[machine], job)
			free[machine] = max(free[machine], s.jobs[job].Release) + s.jobs[job].Processing
		}
		if got := s.sequences(jobs); !slices.EqualFunc(got, want, slices.Equal) || s.cost(jobs) != cost {
			t.Errorf("seed %d: %v at %d, want %v at %d", seed, got, s.cost(jobs), want, cost)
		}
	}
}

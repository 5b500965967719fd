package tardiness

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/models/modeltest"
)

// A wrong estimate would not show in any result, except as a worse schedule.
func TestASequenceEstimatesAMoveFromBelowAndEvaluatesItExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range modeltest.Cases(200) {
		n := 1 + random.IntN(30)
		jobs := tiedJobs(random, n)
		for j := range jobs {
			shift := random.Int64N(int64(5 * n))
			jobs[j].Release, jobs[j].Due = jobs[j].Release+shift, jobs[j].Due+shift
		}
		s, l := newShop(&Instance{jobs: jobs, machines: 1}), new(timedSequence)
		l.replaceFrom(s, 0, s.byRelease)
		for range 10 {
			cuts := []int{random.IntN(n + 1), random.IntN(n + 1), random.IntN(n + 1)}
			slices.Sort(cuts)
			from, blocks := cuts[0], []block{{l, cuts[1], cuts[2]}, {l, cuts[0], cuts[1]}, l.tail(cuts[2])}
			moved := join(new([]int32), blocks)
			want := s.cost(slices.Concat(l.jobs[:from], moved)) - s.cost(l.jobs)
			least, limited := l.minChange(s, from, blocks), l.change(s, from, blocks, want-1)
			exact := l.change(s, from, blocks, math.MaxInt64)
			if made := l.replaceFrom(s, from, moved); least > want || limited < want || exact != want || made != want {
				t.Fatalf("a change of %d is at least %d, is %d and %d, and makes %d", want, least, limited, exact, made)
			}
		}
	}
}

// The heavy job is not released yet, then the late job of weight 2 beats the lighter, and the early one waits.
func TestWMDDTakesTheMostUrgentReleasedJob(t *testing.T) {
	s := newShop(&Instance{jobs: []Job{{2, 0, 20, 1}, {4, 0, 0, 1}, {4, 0, 0, 2}, {1, 1, 0, 9}}, machines: 1})
	if got := dispatchByWMDD(s); !slices.Equal(got, order{2, 3, 1, 0}) {
		t.Errorf("the order is %v", got)
	}
}

package assembly

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/internal/cpu/simd"
)

func TestKernelsEqualTheirTwins(t *testing.T) {
	defer func(was bool) { simd.AVX2 = was }(simd.AVX2)
	if !simd.AVX2 {
		t.Skip("no vector kernels here")
	}
	uses, weighed := ruleSet{ruleKnapsacks: true}, 0
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 0))
		l := newLine(RandomInstance(random, 5+random.IntN(130), 1+random.IntN(9)))
		var runs [2]*knapsacks
		cycle := l.longest/int64(l.workers) + random.Int64N(5)
		for i := range runs {
			s := newSolver(l, &uses, history{})
			simd.AVX2, s.cycle, runs[i] = i == 0, cycle, s.knapsacks
			s.knapsacks.bound(4)
		}
		if runs[0].slack != runs[1].slack || !slices.Equal(runs[0].items, runs[1].items) {
			t.Fatalf("seed %d: the kernels differ", seed)
		}
		if runs[0].slack >= 0 {
			weighed++
		}
	}
	if weighed < 50 {
		t.Errorf("only %d cases reached the regrets", weighed)
	}
}

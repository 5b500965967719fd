package tardiness

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/models/modeltest"
)

// Two jobs of length 2 and weight 1 are due at 2 on one machine. If the first 2 units of time cost 1 each,
// either job pays 2 to be early or 2 to be late, and the machine refunds 2. That is the optimum.
func TestCapacityWorkedValue(t *testing.T) {
	s := newShop(&Instance{jobs: []Job{{2, 0, 2, 1}, {2, 0, 2, 1}}, machines: 1})
	prices := newTariff(s, []int64{0, 2})
	if value := prices.setRates([]float64{1}); value != prices.Scaled(2) {
		t.Errorf("the bound is %d, scaled", value)
	}
}

func TestATariffFindsEachJobsBestStartAndTheOverload(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range modeltest.Cases(400) {
		s := newShop(&Instance{jobs: tiedJobs(random, 1+random.IntN(6)), machines: 1 + random.IntN(3)})
		edges, rates, byTime := []int64{0}, []float64{}, make([]int64, 200)
		for k := range random.IntN(8) {
			edges, rates = append(edges, edges[k]+1+random.Int64N(6)), append(rates, float64(random.IntN(5)))
			for time := edges[k]; time < edges[k+1]; time++ {
				byTime[time] = int64(rates[k])
			}
		}
		prices, got, want := newTariff(s, edges), make([]float64, len(rates)), make([]float64, len(rates))
		prices.setRates(rates)
		for j, job := range s.jobs {
			value := func(start int64) int64 {
				sum := job.costFrom(start)
				for _, price := range byTime[start:][:job.Processing] {
					sum += price
				}
				return prices.Scaled(sum)
			}
			best := prices.starts[j]
			for start := job.Release; start <= s.latestStart(&job); start++ {
				if value(start) < prices.values[j] || value(best) != prices.values[j] {
					t.Fatalf("%+v at %v from %v: %d is not its best start", job, rates, edges, best)
				}
			}
			for k := range want {
				want[k] += float64(max(0, min(best+job.Processing, edges[k+1])-max(best, edges[k])))
			}
		}
		for k := range want {
			want[k] -= float64(int64(s.machines) * (edges[k+1] - edges[k]))
		}
		if prices.overload(got); !slices.Equal(got, want) {
			t.Fatalf("the overloads are %v, want %v", got, want)
		}
	}
}

func searchTariffs(s *shop) (bound int64) {
	ts := newTariffSearch(s, dispatchByWMDD(s))
	for ; ts.hasNext(rootTariffWork); ts.intervals *= 2 {
		ts.refine(ts.intervals)
		ts.ascend(func(int64) bool { return true })
	}
	return ts.bound()
}

func TestTheCapacityBoundHoldsAndIsNearTheOptimumInAnyUnit(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	var fractions float64
	cases := modeltest.Cases(200)
	for range cases {
		in := shapedInstance(random, 4+random.IntN(3))
		bound, optimum := searchTariffs(newShop(in)), in.BestCompletion(nil)
		if bound > optimum {
			t.Fatalf("%+v: the bound is %d, and the optimum %d", in, bound, optimum)
		}
		fractions += float64(bound+1) / float64(optimum+1)
	}
	if mean := fractions / float64(cases); mean < 0.85 {
		t.Errorf("the bound is %.2f of the optimum, on average", mean)
	}
}

func TestMatchingIsSkippedOnlyWhereItCannotRaiseTheBound(t *testing.T) {
	random, skipped := rand.New(rand.NewPCG(3, 3)), 0
	for range modeltest.Cases(400) {
		s := newShop(shapedInstance(random, 2+random.IntN(8)))
		b := bounder{matcher: matcher{
			maxRows: len(s.jobs), keepGoing: func() bool { return true }, reserve: func(int64) bool { return true },
		}}
		b.load(s, make([]uint64, 1), make([]int64, s.machines))
		if bound := b.withoutMatching(); !b.matchingMayExceed(bound) {
			if skipped++; b.bound(ruleLB5) > bound {
				t.Fatalf("%+v: lb5 is above %d", s.jobs, bound)
			}
		}
	}
	if skipped == 0 {
		t.Error("it was never skipped")
	}
}

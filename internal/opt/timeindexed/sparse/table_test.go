package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// A sample is a graph with holes, short and long jobs, and arcs that come and go with the time.
type sample struct {
	Shape
	Neighbours
	prices []int64
}

func newSample(random *rand.Rand) *sample {
	jobs, horizon, salt := 1+random.Int32N(5), 5+random.Int32N(60), 1+random.Int32N(9)
	s := &sample{Shape: Shape{Starts: make([][]timeindexed.Visit, horizon+1)}}
	shortest := 1 + random.Int32N(3)/2*(width-1) // without short jobs, the idle tiles are wide
	for job := range jobs {
		length := shortest + random.Int32N(14)
		s.Lengths, s.prices = append(s.Lengths, length), append(s.prices, random.Int64N(60)<<33)
		for time := random.Int32N(horizon); time+length <= horizon; time += 1 + random.Int32N(8)/7*random.Int32N(20) {
			visit := timeindexed.Visit{Job: job, Time: time, Cost: random.Int64N(50) << 33}
			s.Starts[time] = append(s.Starts[time], visit)
		}
	}
	s.AfterWait = func(v timeindexed.Visit) bool { return (v.Job+v.Time)%salt == 0 }
	if random.IntN(3) > 0 {
		s.Follows = func(a, b timeindexed.Visit) bool { return (a.Job*salt+b.Job+a.Time/3)%3 > 0 }
		s.EarliestEnd = random.Int32N(2) * random.Int32N(horizon)
	}
	return s
}

// values is the dynamic program as the definitions have it: from each visit, and from each idle time.
func (s *sample) values() (from map[timeindexed.Visit]int64, idle []int64) {
	from, idle = map[timeindexed.Visit]int64{}, slices.Repeat([]int64{unreachable}, len(s.Starts)+1)
	for time, visits := range slices.Backward(s.Starts) {
		idle[time] = idle[time+1]
		if s.EarliestEnd == 0 {
			idle[time] = min(idle[time], 0)
		}
		for _, v := range visits {
			free := v.Time + s.Lengths[v.Job]
			best := idle[free]
			if free >= s.EarliestEnd {
				best = min(best, 0)
			}
			for _, next := range s.Starts[free] {
				if s.Follows != nil && s.Follows(v, next) {
					best = min(best, from[next])
				}
			}
			if from[v] = best; best < unreachable {
				from[v] += v.Cost - s.prices[v.Job]
			}
			if s.AfterWait(v) {
				idle[time] = min(idle[time], from[v])
			}
		}
	}
	return from, idle
}

func (s *sample) filled(g *Graph) *Table {
	t := g.NewTable()
	copy(t.prices[firstJobRow:], s.prices)
	t.pull()
	return t
}

// onEachKernel runs the body with the kernels of each kind that the processor has, the plain ones last.
func onEachKernel(body func()) {
	defer func(was [3]bool) {
		simd.AVX2, simd.AVX512, simd.NEON = was[0], was[1], was[2]
	}([3]bool{simd.AVX2, simd.AVX512, simd.NEON})
	for _, kind := range []*bool{&simd.AVX512, &simd.AVX2, &simd.NEON} {
		if *kind {
			body()
		}
		*kind = false
	}
	body()
}

func TestEveryKernelFillsAndReducesAsDefined(t *testing.T) {
	for seed := range uint64(600) {
		s := newSample(rand.New(rand.NewPCG(seed, 0)))
		from, idle := s.values()
		g := NewArcIndexed(s.Shape, s.Neighbours, func() bool { return true })
		var reductions []*Graph
		onEachKernel(func() {
			table := s.filled(g)
			for v, want := range from {
				if got := table.values[g.origins[firstJobRow+v.Job]+v.Time]; got != want {
					t.Fatalf("seed %d, %s: %d from %+v, want %d", seed, simd.Widest(), got, v, want)
				}
			}
			if table.MinValue() != idle[0] {
				t.Fatalf("seed %d, %s: %d, want %d", seed, simd.Widest(), table.MinValue(), idle[0])
			}
			if idle[0] == unreachable {
				return
			}
			marked, _ := table.below(idle[0] + 1 + int64(seed%20)<<33)
			reductions = append(reductions, marked.compact())
		})
		for _, reduced := range reductions {
			var value int64
			for _, v := range s.filled(reduced).CheapestPath() {
				value += v.Cost - s.prices[v.Job]
			}
			if value != idle[0] || !slices.Equal(reduced.tiles, reductions[0].tiles) ||
				!slices.Equal(reduced.arcs, reductions[0].arcs) {
				t.Fatalf("seed %d: the reductions differ, or %d is not the least value %d", seed, value, idle[0])
			}
		}
	}
}

// BenchmarkFill has 100 jobs of up to 100 units, each of which can start in a fifth of the horizon.
func BenchmarkFill(b *testing.B) {
	const jobs, horizon = 100, 2600
	random, s := rand.New(rand.NewPCG(1, 1)), &sample{Shape: Shape{Starts: make([][]timeindexed.Visit, horizon+1)}}
	for job := range int32(jobs) {
		s.Lengths, s.prices = append(s.Lengths, 1+random.Int32N(100)), append(s.prices, random.Int64N(1000))
		for time := max(0, 26*job-260); time < 26*job+260 && time+s.Lengths[job] <= horizon; time++ {
			s.Starts[time] = append(s.Starts[time], timeindexed.Visit{Job: job, Time: time, Cost: int64(time)})
		}
	}
	s.AfterWait = func(v timeindexed.Visit) bool { return v.Time == 0 }
	s.Follows = func(first, second timeindexed.Visit) bool { return first.Job < second.Job }
	table := s.filled(NewArcIndexed(s.Shape, s.Neighbours, func() bool { return true }))
	onEachKernel(func() {
		b.Run(simd.Widest(), func(b *testing.B) {
			for b.Loop() {
				table.pull()
			}
		})
	})
}

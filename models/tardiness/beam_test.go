package tardiness

import (
	"cmp"
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/beam"
	"github.com/fathom/fathom/internal/shaped"
	"github.com/fathom/fathom/models/modeltest"
)

// tiedJobs have so few values that many orders cost the same.
func tiedJobs(random *rand.Rand, count int) (jobs []Job) {
	longest, lastRelease := 2+random.Int64N(11), []int64{0, 0, 6}[random.IntN(3)]
	for range count {
		jobs = append(jobs, Job{
			Processing: 1 + random.Int64N(longest), Release: random.Int64N(lastRelease + 1),
			Due: random.Int64N(2 * longest), Weight: 1 + random.Int64N(2),
		})
	}
	return jobs
}

// shapedInstance has repeat orders and shared due dates, in any unit. A few jobs are very short, or take no time.
func shapedInstance(random *rand.Rand, count int) *Instance {
	shape := shaped.Random(random)
	shape.Machines = 1 + random.IntN(3)
	in := &Instance{machines: shape.Machines}
	for i, order := range shape.Orders(count) {
		if i > 0 && random.IntN(20) == 0 {
			order.Processing = random.Int64N(2)
		}
		in.jobs = append(in.jobs, Job(order))
	}
	return in
}

// someRules are the beam, and each of its dominance rules more often than not.
func someRules(random *rand.Rand) [ruleCount]bool {
	often := func() bool { return random.IntN(4) > 0 }
	return [ruleCount]bool{ruleBeam: true, ruleAdjacentSwap: often(), ruleIdleFits: often(), ruleEqualLength: often()}
}

// shardEveryLevel has threads share even the smallest beam, in many turns, until the test ends.
func shardEveryLevel(t *testing.T) {
	before := shardSizes
	shardSizes.minParents, shardSizes.minWidth, shardSizes.parents, shardSizes.children = 1, 1, 2, 3
	t.Cleanup(func() { shardSizes = before })
}

// With a cutoff just above the optimum, and any prices, the beam alone must find it or admit a truncation.
func TestAnExhaustiveBeamFindsTheOptimumOnAnyThreads(t *testing.T) {
	shardEveryLevel(t)
	closed, truncated := 0, 0
	for seed := range uint64(modeltest.Cases(2500)) {
		random := rand.New(rand.NewPCG(seed, 8))
		in := &Instance{jobs: tiedJobs(random, 3+random.IntN(5)), machines: 1 + random.IntN(3)}
		switch seed % 5 {
		case 0, 1:
			in = shapedInstance(random, 3+random.IntN(4))
		case 2:
			in = RandomInstance(random, 3+random.IntN(4), in.machines)
		}
		optimum, width := in.BestCompletion(nil), []int{2, 1000}[random.IntN(2)]
		uses := someRules(random)
		withThreads(t, in, 1+int(seed%3), func(host *engine.Host, s *roundedShop) {
			s = cmp.Or(round(s.shop, 10+random.Int64N(60)), s) // a coarse grid is a harder test of the rounding
			r := newRelaxation(host, s, s.startFromOrder(s.byRelease))
			r.Cutoff = func(host *engine.Host) int64 { return min(host.Cutoff(), optimum+1+int64(seed%2)*s.ceiling) }
			if uses[ruleAdjacentSwap] && len(s.short) == 0 {
				r.SetGraph(withoutSwaps(s, r.Graph.Starts(), host.Continue))
			}
			r.AscendAndReduce(random.IntN(40))
			goal := beam.Goal(random.IntN(2))
			if exhaustive, _ := newBeams(s, uses, "beams").searchFromRoot(host, r, width, goal); !exhaustive {
				truncated++
				return
			}
			closed++
			if host.Cutoff() != optimum {
				t.Errorf("%v on %d machines: %d, want %d", in.jobs, in.machines, host.Cutoff(), optimum)
			}
		})
	}
	if closed < truncated || truncated == 0 {
		t.Errorf("%d beams were exhaustive, and %d were not", closed, truncated)
	}
}

func TestALevelKeepsTheBestOfEqualStates(t *testing.T) {
	level := newBeamLevel(&shop{jobs: make([]Job, 3), machines: 1}, 10)
	for _, c := range []struct {
		cost, tieBreak int64
		set            uint64
		free           int64
	}{{5, 1, 3, 7}, {4, 9, 3, 7}, {4, 7, 3, 7}, {4, 8, 3, 7}, {5, 0, 3, 7}, {9, 9, 5, 7}, {9, 9, 3, 8}} {
		state := beamState{cost: c.cost, tieBreak: uint128{}.plusProduct(c.tieBreak, 1<<62)} // beyond 64 bits
		// All have one hash, which alone must decide nothing.
		level.add(&state, []beamMachine{{free: c.free}}, []uint64{c.set})
	}
	if first := level.states[0]; len(level.states) != 3 || first.cost != 4 || first.tieBreak != (uint128{1, 3 << 62}) {
		t.Errorf("%+v", level.states)
	}
}

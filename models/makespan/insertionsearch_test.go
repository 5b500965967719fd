package makespan

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/minimax"
	"github.com/fathom/fathom/internal/shaped"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/interrupttest"
	"github.com/fathom/fathom/models/modeltest"
)

func shapedOrRandomTimes(random *rand.Rand, jobs int) [][]int64 {
	if random.IntN(3) == 0 {
		return RandomTimes(random, jobs, 1+random.IntN(5))
	}
	return shaped.Random(random).Shop(jobs)
}

// bestUnder returns the least makespan of the sequences that a node stands for.
func bestUnder(s *shop[int64], node *subsequence) int64 {
	if len(node.free) == 0 {
		return s.makespan(node.inserted)
	}
	best, child := int64(math.MaxInt64), subsequence{}
	for _, gap := range node.allowedGaps(nil, 0) {
		child.setToChild(node, 0, gap)
		best = min(best, bestUnder(s, &child))
	}
	return best
}

func randomSubsequence(random *rand.Rand, s *shop[int64]) *subsequence {
	jobs, count := s.longestFirst(), 1+random.IntN(s.jobs)
	shuffled := jobs[:[]int{count, s.jobs}[random.IntN(2)]]
	random.Shuffle(len(shuffled), func(i, j int) { jobs[i], jobs[j] = jobs[j], jobs[i] })
	node := &subsequence{jobs[:count], jobs[count:], slices.Repeat([]bool{true}, (count+1)*(s.jobs-count))}
	for i := range node.free {
		for _, gap := range random.Perm(count + 1)[:random.IntN(count+1)] {
			node.forbid(i, gap)
		}
	}
	return node
}

func TestThePathBoundHoldsAndCrossingsTightenIt(t *testing.T) {
	random, tightened := rand.New(rand.NewPCG(1, 1)), 0
	always := func() bool { return true }
	for range modeltest.Cases(3000) {
		s := newShop[int64](shapedOrRandomTimes(random, 1+random.IntN(7)))
		table, node := newPathTable(s), randomSubsequence(random, s)
		if table.ceiling > minimax.MaxCeiling {
			continue
		}
		best := bestUnder(s, node)
		bound := newPathBounder(table).bound(node, best+random.Int64N(2), always)
		if bound > best || len(node.free) == 0 && bound != best {
			t.Fatalf("%v at %+v: the bound is %d, and the best sequence takes %d", s.times, node, bound, best)
		}
		if table.byDescent = nil; newPathBounder(table).bound(node, best, always) < bound {
			tightened++
		}
	}
	if tightened < modeltest.Cases(100) {
		t.Errorf("changes of machine within a gap tightened only %d bounds", tightened)
	}
}

// insertionOnly is an instance whose models do nothing but the insertion search, in growing turns.
type insertionOnly struct{ *Instance }

type insertionModel struct{ *model[int64] }

func (in insertionOnly) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	return insertionModel{newModel[int64](in.Instance, rules, options)}, err
}

func (m insertionModel) Prepare(host *engine.Host) {
	turns := newInsertionTurns(host, m.shop)
	turns.resume(host, func(string, ...any) { panic("the position was rejected") })
	for work := 1e6; work < 1e12 && turns.lowerBound < host.Cutoff() && host.Continue(); work *= 2 {
		turns.run(host, work)
	}
}

func newInsertionCase(random *rand.Rand, jobs int) interrupttest.Case {
	times := shapedOrRandomTimes(random, jobs)
	for newPathTable(newShop[int64](times)).ceiling > minimax.MaxCeiling {
		times = shapedOrRandomTimes(random, jobs)
	}
	instance, _ := New(times, models.Labels{})
	return interrupttest.Case{
		Instance: insertionOnly{instance}, Threads: 1 + random.IntN(3), Optimum: BruteForce(times, nil),
	}
}

func TestTheInsertionSearchAloneProvesTheOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range modeltest.Cases(300) {
		c := newInsertionCase(random, 1+random.IntN(7))
		config := engine.Config{HeuristicOnly: true, Settings: engine.Settings{Threads: c.Threads}}
		last := modeltest.Solve(t, c.Instance, models.Options{}, config)
		if last.Objective != c.Optimum || last.Bound != c.Optimum {
			t.Fatalf("%v: %d..%d, want %d", c.Instance.(insertionOnly).Times(), last.Bound, last.Objective, c.Optimum)
		}
	}
}

func TestAnInterruptedInsertionSearchConcludesNothing(t *testing.T) {
	random, nodes := rand.New(rand.NewPCG(3, 3)), int64(0)
	for range modeltest.Cases(8) {
		nodes += newInsertionCase(random, 6).AtEveryNode(t)
	}
	if nodes == 0 {
		t.Error("no search had a node")
	}
}

package makespan

import (
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/internal/interrupttest"
	"github.com/fathom/fathom/models/modeltest"
)

// levelsOnly is an instance whose models start from a poor sequence, and run the level search with that allowance.
type levelsOnly struct {
	*Instance
	width int
}

type levelsModel struct {
	*model[int64]
	width int
}

func (in levelsOnly) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	return levelsModel{newModel[int64](in.Instance, rules, options), in.width}, err
}

func (m levelsModel) Prepare(host *engine.Host) {
	host.Offer(m.allJobs(), engine.NoRule)
	if m.work[0]%2 == 0 { // about half of the shops
		m.subsetPlan.table.Store(filledTable(m.shop))
	}
	attempts, err := newLevelAttempts(host, levelProblem[int64]{m.shop, m.allPairs(), &m.subsetPlan.table}, false)
	if err != nil || attempts.RunWithin(host, m.width) != nil {
		panic("the checkpoint's levels were rejected")
	}
}

func TestTheLevelSearchProvesTheOptimumUnlessItWaits(t *testing.T) {
	random, waited := rand.New(rand.NewPCG(4, 4)), 0
	for range modeltest.Cases(200) {
		times := shapedOrRandomTimes(random, 1+random.IntN(7))
		instance, _ := New(times, models.Labels{})
		best, config := BruteForce(times, nil), engine.Config{HeuristicOnly: true}
		for _, width := range []int{1 + random.IntN(8), 1 << 12} {
			last := modeltest.Solve(t, levelsOnly{instance, width}, models.Options{}, config)
			if last.Bound > best || width > 8 && (last.Bound != best || last.Objective != best) {
				t.Fatalf("%v at width %d: %d..%d, want %d", times, width, last.Bound, last.Objective, best)
			} else if last.Bound < best {
				waited++
			}
		}
	}
	if waited == 0 {
		t.Error("no search waited")
	}
}

func TestAnInterruptedLevelSearchConcludesNothing(t *testing.T) {
	random, nodes := rand.New(rand.NewPCG(5, 5)), int64(0)
	for range modeltest.Cases(8) {
		times := shapedOrRandomTimes(random, 5)
		instance, _ := New(times, models.Labels{})
		c := interrupttest.Case{Instance: levelsOnly{instance, 1 << 12}, Threads: 2, Optimum: BruteForce(times, nil)}
		nodes += c.AtEveryNode(t)
	}
	if nodes == 0 {
		t.Error("no search had a node")
	}
}

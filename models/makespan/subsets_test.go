package makespan

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

func filledTable[T simd.Int](s *shop[T]) *subsetTable[T] {
	t := emptySubsetTable(s)
	fill := t.newFiller()
	for set := uint64(1); set < 1<<s.jobs; set++ {
		fill(set)
	}
	return t
}

// everyEntry calls check for each set of jobs but the empty one, and each pair of machines.
func everyEntry[T simd.Int](s *shop[T], check func(set uint64, k, l int)) {
	for set := uint64(1); set < 1<<s.jobs; set++ {
		for l := range s.machines {
			for k := range l + 1 {
				check(set, k, l)
			}
		}
	}
}

func TestEntriesLieBetweenTheTwoMachineBoundAndBruteForce(t *testing.T) {
	random, higher := rand.New(rand.NewPCG(6, 1)), 0
	for range modeltest.Cases(60) {
		s := newShop[int64](RandomTimes(random, 1+random.IntN(5), 1+random.IntN(5)))
		table, pairs, zeros := filledTable(s), s.machinePairs(), make([]int64, s.machines)
		everyEntry(s, func(set uint64, k, l int) {
			var part [][]int64
			for job := range (bitset.Set{set}).Members {
				part = append(part, s.times[job][k:l+1])
			}
			var johnson int64
			for _, pair := range pairs {
				if pair.first == k && pair.second == l {
					johnson = pair.bound(&partial[int64]{remaining: bitset.Set{set}}, zeros, zeros)
				}
			}
			if entry, best := table.at(set, k, l), BruteForce(part, nil); entry < johnson || entry > best {
				t.Fatalf("%v: got %d, want %d to %d", part, entry, johnson, best)
			} else if johnson > 0 && entry > johnson {
				higher++
			}
		})
	}
	if higher == 0 {
		t.Error("no entry was above the two-machine bound")
	}
}

// There are enough machines for several strips. Some makespans just fit in 16 bits, and some just do not.
func TestTheFillingKernelFollowsTheRecurrence(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 2))
	for range modeltest.Cases(40) {
		s := randomNode(random, 1+random.IntN(4), 1+random.IntN(36)).shop
		s = scaled(s, int64(math.MaxUint16/max(1, s.makespan(s.allJobs())))+random.Int64N(2))
		table := filledTable(s)
		sum := func(job int32, k, l int) int32 {
			return s.outer[front][job][l] + s.times[job][l] - s.outer[front][job][k]
		}
		everyEntry(s, func(set uint64, k, l int) {
			first, last := int32(math.MaxInt32), int32(math.MaxInt32)
			for job := range (bitset.Set{set}).Members {
				var asFirst, asLast int32
				for h, others := k, set&^(1<<job); h <= l; h++ {
					asFirst = max(asFirst, sum(job, k, h)+table.at(others, h, l))
					asLast = max(asLast, table.at(others, k, h)+sum(job, h, l))
				}
				first, last = min(first, asFirst), min(last, asLast)
			}
			if got := table.at(set, k, l); got != max(first, last) {
				t.Fatalf("set %b, machines %d to %d of %v: got %d, want %d", set, k, l, s.times, got, max(first, last))
			}
		})
	}
}

func scaled(s *shop[int32], unit int64) *shop[int32] {
	times := newRows[int64](s.jobs, s.machines)
	for job, row := range times {
		for k := range row {
			row[k] = unit * int64(s.times[job][k])
		}
	}
	return newShop[int32](times)
}

func TestTheLookUpKernelGivesEachChildTheBoundOfItsWorking(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 3))
	for range modeltest.Cases(150) {
		node := randomNode(random, 1+random.IntN(6), 1+random.IntN(36))
		s := scaled(node.shop, []int64{1, 999}[random.IntN(2)])
		node = newTrail(s, node.moves)
		table, b, x := filledTable(s), newBrancher(s, true), explainer[int32]{s, &models.Labels{}}
		b.subsets = newSubsetBounder(table)
		b.branch(&node.partial, engine.Infinity)
		for job := range node.remaining.Members {
			for at := range end(2) {
				if want := x.subsets(&node.partial, table, job, at).Total(); int64(b.bounds[at][job]) != want {
					t.Fatalf("job %d at end %d of %v: got %d, want %d", job, at, node.moves, b.bounds[at][job], want)
				}
			}
		}
	}
}

// tableAtOnce is an instance whose models do not wait to fill the table.
type tableAtOnce struct{ *Instance }

type tableAtOnceModel struct{ *model[int64] }

func (in tableAtOnce) NewModel(options models.Options) (models.Model, error) {
	rules, err := Problem.ChooseRules(options)
	if err != nil {
		return nil, err
	}
	return tableAtOnceModel{newModel[int64](in.Instance, rules, options)}, nil
}

func (m tableAtOnceModel) Prepare(host *engine.Host) {
	m.model.Prepare(host)
	m.countWork(host, math.Inf(1))
}

// The shops of TestConformance are solved before the table is due, unless the machine bound is off.
func TestConformanceWithTheTable(t *testing.T) {
	err := modeltest.Check(modeltest.Cases(80), func(random *rand.Rand) modeltest.Case {
		times := RandomTimes(random, 1+random.IntN(6), 1+random.IntN(5))
		instance, _ := New(times, models.Labels{})
		return modeltest.Case{
			Instance: tableAtOnce{instance}, Data: times, RequireWorkings: true,
			BestCompletion: func(path []engine.Move) int64 { return BruteForce(times, path) },
		}
	})
	if err != nil {
		t.Error(err)
	}
}

func hardShop(random *rand.Rand) *Instance {
	times := newRows[int64](12, 20)
	for _, row := range times {
		for k := range row {
			row[k] = 50 + random.Int64N(10)
		}
	}
	instance, _ := New(times, models.Labels{})
	return instance
}

func TestThreadsAdoptTheTableInMidSearch(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 4))
	options := models.Options{Disable: []string{"beam", "iterated-greedy", "insertion-search", "level-search"}}
	for range modeltest.Cases(4) {
		instance := hardShop(random)
		without := modeltest.Solve(t, instance, models.Options{Disable: []string{"subset-bound"}}, engine.Config{})
		for _, threads := range []int{1, 3} {
			with := modeltest.Solve(t, instance, options, engine.Config{Settings: engine.Settings{Threads: threads}})
			if with.Objective != without.Objective || with.Status() != engine.Optimal {
				t.Fatalf("%d with the table, %d without: %v", with.Objective, without.Objective, instance.Times())
			}
			// Several threads may finish the tree before one of them gets to the table.
			if threads == 1 && (with.Rules[ruleMachineBound].Pruned == 0 || with.Rules[ruleSubsetBound].Pruned == 0) {
				t.Errorf("both bounds should have pruned: %+v", with.Rules)
			}
		}
	}
}

func TestThreadsFillTheSameTableAsOne(t *testing.T) {
	instance, _ := New(RandomTimes(rand.New(rand.NewPCG(6, 5)), 14, 3), models.Labels{})
	rules, _ := Problem.ChooseRules(models.Options{})
	m := tableAtOnceModel{newModel[int64](instance, rules, models.Options{})}
	m.uses, m.improver.uses = ruleSet{}, ruleSet{} // so that nothing ends the solve first
	settings := engine.Settings{Threads: 3, Strategy: engine.Steal}
	if _, err := engine.Solve(m, engine.Config{Settings: settings, Limits: engine.Limits{Nodes: 1}}); err != nil {
		t.Fatal(err)
	}
	got, want := m.subsetPlan.table.Load(), filledTable(m.shop)
	if !slices.Equal(got.narrow, want.narrow) || !slices.Equal(got.wide, want.wide) {
		t.Error("the tables differ")
	}
}

func TestATableThatDoesNotFitIsReported(t *testing.T) {
	instance, _ := New(slices.Repeat([][]int64{{1, 2, 3, 4}}, 24), models.Labels{})
	config := models.Config{Options: models.Options{Disable: []string{"machine-bound"}}, Threads: 1, Memory: 64 << 20}
	result, err := models.Solve(t.Context(), instance, config)
	if err != nil || result.Value != 102 || !strings.Contains(strings.Join(result.Warnings, "\n"), "needs 320 MiB") {
		t.Errorf("got %v, %v, warnings %q", result, err, result.Warnings)
	}
}

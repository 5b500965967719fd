package stations

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/modeltest"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newInstance(times []int64, arcs []assembly.Arc, cycle int64) *Instance {
	return must(New(must(assembly.New(slices.Collect(slices.Chunk(times, 1)), arcs, models.Labels{})), cycle))
}

// draw makes a line with zeros, ties, halves and thirds, whose arcs are in any numbering. A few have a task
// that is too long, and some a cycle time that is too long for the tables.
func draw(random *rand.Rand, tasks int) *Instance {
	cycle := []int64{6, 7, 12, 20, 30}[random.IntN(5)]
	factor := []int64{1, 1, 1, 100_003}[random.IntN(4)]
	low, high := random.Int64N(cycle/3+1), cycle/2+random.Int64N(cycle/2+1)
	times, order, density := make([]int64, tasks), random.Perm(tasks), random.Float64()/2
	var arcs []assembly.Arc
	for i, task := range order {
		times[task] = factor * (low + random.Int64N(high-low+1))
		for _, before := range order[:i] {
			if random.Float64() < density {
				arcs = append(arcs, assembly.Arc{Before: before, After: task})
			}
		}
	}
	if random.IntN(30) == 0 {
		times[0] = factor*cycle + 1
	}
	return newInstance(times, arcs, factor*cycle)
}

// A bruteForce tries every order of the tasks, and may open a station at any point.
type bruteForce struct {
	in     *Instance
	before []uint // by task: its predecessors, in the tree's direction
	known  map[[2]int64]int64
}

func newBruteForce(in *Instance, backward bool) *bruteForce {
	b := &bruteForce{in: in, before: make([]uint, len(in.times)), known: map[[2]int64]int64{}}
	for _, arc := range in.arcs {
		if backward {
			arc.Before, arc.After = arc.After, arc.Before
		}
		b.before[arc.After] |= 1 << arc.Before
	}
	return b
}

// more returns the fewest further stations, if only the tasks in joiners may use the last one's room.
func (b *bruteForce) more(done, joiners uint, room int64) int64 {
	if done == 1<<len(b.before)-1 {
		return 0
	}
	key := [2]int64{int64(done<<16 | joiners), room}
	best, known := b.known[key]
	if known {
		return best
	}
	best = engine.Infinity
	for task, time := range b.in.times {
		if done>>task&1 == 1 || b.before[task]&^done != 0 || time > b.in.cycle {
			continue
		}
		if time <= room && joiners>>task&1 == 1 {
			best = min(best, b.more(done|1<<task, joiners, room-time))
		}
		if rest := b.more(done|1<<task, anyTask, b.in.cycle-time); rest != engine.Infinity {
			best = min(best, 1+rest)
		}
	}
	b.known[key] = best
	return best
}

const anyTask = 1<<16 - 1

func (b *bruteForce) best(path []engine.Move, joiners uint) int64 {
	done, stations, room := uint(0), int64(0), int64(-1)
	for _, task := range path {
		if b.in.times[task] > room {
			stations, room = stations+1, b.in.cycle
		}
		done, room = done|1<<task, room-b.in.times[task]
	}
	if more := b.more(done, joiners, room); more != engine.Infinity {
		return stations + more
	}
	return engine.Infinity
}

// drawCase draws a line whose tree runs forward under any rules, since a move does not say its direction.
func drawCase(random *rand.Rand) modeltest.Case {
	in := draw(random, 1+random.IntN(10))
	if must(in.NewModel(models.Options{})).(*model).direction() == 1 {
		for i, arc := range in.arcs {
			in.arcs[i] = assembly.Arc{Before: arc.After, After: arc.Before}
		}
		in = newInstance(in.times, in.arcs, in.cycle)
	}
	brute, order := newBruteForce(in, false), newLine(in, false).original
	return modeltest.Case{
		Instance: in, Data: []any{in.times, in.arcs, in.cycle}, RequireWorkings: true,
		BestCompletion: func(path []engine.Move) int64 { return brute.best(path, anyTask) },
		BestUndominated: func(method models.Method, path []engine.Move) int64 {
			joiners := uint(anyTask)
			if len(path) > 0 && method != models.Textbook { // load-order
				for _, skipped := range order[:slices.Index(order, int32(path[len(path)-1]))] {
					joiners &^= 1 << skipped
				}
			}
			return brute.best(path, joiners)
		},
	}
}

func TestAgainstBruteForce(t *testing.T) { modeltest.Run(t, 60, drawCase) }

// Without heuristics the tree must find the optimum itself, so a rule that prunes too much shows.
func TestTheTreeAloneFindsTheOptimumInEitherDirection(t *testing.T) {
	directions, pruned := map[string]int{}, map[string]int64{}
	for seed := range uint64(modeltest.Cases(800)) {
		random := rand.New(rand.NewPCG(seed, 1))
		in, options := draw(random, 8+random.IntN(5)), models.Options{Disable: []string{"hoffmann", "beam"}}
		for _, rule := range Problem.Rules[:ruleDirection] {
			if random.IntN(4) == 0 {
				options.Disable = append(options.Disable, rule.Name)
			}
		}
		last := modeltest.Solve(t, in, options, engine.Config{})
		if want := newBruteForce(in, false).best(nil, anyTask); last.Objective != want || last.Bound != want {
			t.Fatalf("%v %v, cycle time %d, without %v: %d with bound %d, want %d",
				in.times, in.arcs, in.cycle, options.Disable, last.Objective, last.Bound, want)
		}
		directions[must(in.NewModel(options)).(*model).Dialect()]++
		for _, rule := range last.PruningRules() {
			pruned[rule.Name] += rule.Pruned
		}
	}
	if len(directions) != 2 {
		t.Errorf("the directions were %v", directions)
	}
	for _, rule := range Problem.Rules[:ruleDirection] {
		if pruned[rule.Name] == 0 {
			t.Errorf("%s never pruned", rule.Name)
		}
	}
}

// Each bound alone reaches the optimum of its case at the root.
func TestEachBoundClosesItsOwnCase(t *testing.T) {
	chain := []assembly.Arc{{Before: 0, After: 1}}
	for _, c := range []struct {
		rule        string
		times       []int64
		arcs        []assembly.Arc
		cycle, want int64
	}{
		{"lb1", []int64{4, 4, 4}, nil, 10, 2},
		{"lb2", []int64{6, 6, 6}, nil, 10, 3},
		{"lb3", []int64{4, 4, 4, 4, 4}, nil, 10, 3},
		{"bin-packing", []int64{6, 6, 6, 6, 6, 6, 6, 6, 6, 6}, nil, 20, 4},
		{"tails", []int64{6, 6}, chain, 10, 2},
	} {
		model := must(newInstance(c.times, c.arcs, c.cycle).NewModel(must(Problem.OnlyRules([]string{c.rule}))))
		last := must(engine.Solve(model, engine.Config{
			Settings: engine.Settings{Threads: 1, Strategy: engine.Steal}, HeuristicOnly: true,
		}))
		if last.Bound != c.want {
			t.Errorf("%s gives the root %d, want %d", c.rule, last.Bound, c.want)
		}
	}
}

// More than 64 tasks take several words of each set. They are cut from 30 stations with no idle time.
func TestAPlantedLine(t *testing.T) {
	const stations, cycle = 30, 100
	random := rand.New(rand.NewPCG(1, 2))
	var times []int64
	var arcs []assembly.Arc
	for range stations {
		for room := int64(cycle); room > 0; room -= times[len(times)-1] {
			times = append(times, min(room, 5+random.Int64N(40)))
			if task := len(times) - 1; task > 4 {
				arcs = append(arcs, assembly.Arc{Before: task - 1 - random.IntN(4), After: task})
			}
		}
	}
	for _, options := range []models.Options{{}, {Disable: []string{"hoffmann", "beam"}}} {
		result := must(models.Solve(t.Context(), newInstance(times, arcs, cycle), models.Config{Options: options}))
		if result.Status != engine.Optimal || result.Value != stations {
			t.Errorf("%+v: %v", options, result)
		}
	}
}

package multiproc

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/internal/opt/annealing"
)

// An orderAnnealer is simulated annealing over orders, by list scheduling. An order then lists the tasks by
// their starts, so a stretch of it is a stretch of time, which a move can shift or run backwards with
// its tasks still fitting together. Only the seams can leave machines idle.
//
// In this type a task is its position in the shop's ranking, and times count from the target.
type orderAnnealer struct {
	*shop
	byRank    []Task
	weighting *weighting // by which it measures the work beyond the target
	loads     []int64    // by task
	alike     [][]int32  // by task, the most similar other tasks

	list, moved []int32
	kept, trial []stage // before each task of the list, and after the last
	ends        []int64 // by task
}

// A stage is the state after some of an order's tasks.
type stage struct {
	skyline []segment
	load    int64 // of the remaining tasks
	end     int64 // of the last task
}

// These values were tuned empirically.
const (
	// The share of the duals in the weights; see [blend].
	dualShare = 0.3
	// The overhang alone would hardly penalise one narrow task that ends very late.
	lateEndWeight = 0.1
	// At a temperature of 1, a typical worsening move is this fraction of the mean processing time. A run
	// ends at the fraction cooling of its first temperature.
	orderTemperatureUnit, cooling = 0.01, 0.5
	// The range of useful temperatures is narrow, so a run's own is drawn towards 1 by this power.
	temperaturePower = 0.35
	// This many moves cost as much as a node.
	movesPerNode = 2
	// Only the end of an order feels the target. So every this many moves, the two ends change places.
	mirrorEvery = 100
	// Of each allMoves, these swap a task with one of the alikeTasks most like it, mirror a stretch, and
	// exchange two adjacent stretches. The others are those of [reorder].
	alikeSwaps, mirrors, exchanges, allMoves = 5, 5, 3, 16
	alikeTasks                               = 3
)

// newOrderAnnealer is given the weighting of the root's linear program, or that by size.
func newOrderAnnealer(s *shop, duals *weighting) *orderAnnealer {
	n := len(s.ranked)
	a := &orderAnnealer{
		shop: s, weighting: blend(s, duals),
		kept: make([]stage, n+1), trial: make([]stage, n+1), ends: make([]int64, n),
	}
	for _, index := range s.ranked {
		a.byRank = append(a.byRank, s.tasks[index])
		a.loads = append(a.loads, a.weighting.weights[index]*s.tasks[index].Processing)
	}
	for _, task := range a.byRank {
		a.alike = append(a.alike, mostAlike(a.byRank, task))
	}
	return a
}

// blend mixes a weighting with that by size. The duals tell the idle time that no schedule avoids from
// that which a better one would, but may give a narrow task no weight at all.
func blend(s *shop, duals *weighting) *weighting {
	mix := func(dual int64, size int) int64 {
		return int64(weightScale * (dualShare*float64(dual)/float64(duals.capacities[s.machines]) +
			(1-dualShare)*float64(size)/float64(s.machines)))
	}
	w := &weighting{make([]int64, len(s.tasks)), make([]int64, s.machines+1)}
	for _, task := range s.ranked {
		w.weights[task] = mix(duals.weights[task], s.tasks[task].Size)
	}
	for machines := range w.capacities {
		w.capacities[machines] = mix(duals.capacities[machines], machines)
	}
	return w
}

// mostAlike lists the tasks that are nearest to one in size, and then in time, without being equal to it.
func mostAlike(tasks []Task, to Task) (alike []int32) {
	for i, task := range tasks {
		if task != to {
			alike = append(alike, int32(i))
		}
	}
	distance := func(a, b int64) int64 { return max(a-b, b-a) }
	slices.SortStableFunc(alike, func(a, b int32) int {
		x, y := tasks[a], tasks[b]
		return cmp.Or(
			cmp.Compare(distance(int64(x.Size), int64(to.Size)), distance(int64(y.Size), int64(to.Size))),
			cmp.Compare(distance(x.Processing, to.Processing), distance(y.Processing, to.Processing)))
	})
	return alike[:min(len(alike), alikeTasks)]
}

// anneal starts from an order of the ranked tasks, and returns the best that it meets.
func (a *orderAnnealer) anneal(from order, run annealingRun, keepGoing func() bool) (best annealed) {
	random, n := rand.New(rand.NewPCG(run.seed, 0)), len(from)
	a.list, a.kept[0] = a.list[:0], stage{skyline: []segment{{a.offset - run.target, a.machines}}}
	var unit float64
	for _, index := range from {
		rank := slices.Index(a.ranked, index)
		a.list, a.kept[0].load = append(a.list, int32(rank)), a.kept[0].load+a.loads[rank]
		unit += orderTemperatureUnit * weightScale * float64(a.tasks[index].Processing) / float64(n)
	}
	a.moved = slices.Clone(a.list)
	a.try(0, n, math.Inf(1))
	best = annealed{from, run.target + a.lateness()}
	unfinished := func() bool { return best.makespan > run.target && n > 1 && keepGoing() }
	moves, hottest := int(movesPerNode*run.effort), math.Pow(run.temperature, temperaturePower)
	for _, temperature := range annealing.Batches(moves, mirrorEvery, hottest, hottest*cooling, unfinished) {
		cost := a.cost(a.kept[n].skyline)
		for move := range mirrorEvery {
			first, end := 0, n
			if move == 0 {
				a.mirror(a.moved)
			} else {
				first, end = a.change(random)
			}
			// This is Metropolis's test, drawn beforehand so that a trial can give up early.
			if !a.try(first, end, cost+unit*temperature*random.ExpFloat64()) {
				copy(a.moved[first:end], a.list[first:end])
				continue
			}
			cost = a.cost(a.kept[n].skyline)
			if makespan := run.target + a.lateness(); makespan < best.makespan {
				best = annealed{a.orderOf(a.list), makespan}
			}
		}
	}
	return best
}

// change makes a random move, and returns the stretch of the order that it has changed.
func (a *orderAnnealer) change(random *rand.Rand) (first, end int) {
	n, bits := uint64(len(a.list)), random.Uint64()
	draw := func(below uint64) int { // up to four times; whole random numbers would cost as much as the move
		value := bits & 0xffff * below >> 16
		bits >>= 16
		return int(value)
	}
	i, j, kind := draw(n), draw(n-1), draw(allMoves)
	if j >= i {
		j++
	}
	if alike := a.alike[a.list[i]]; kind < alikeSwaps && len(alike) > 0 {
		j = slices.Index(a.list, alike[draw(uint64(len(alike)))])
	}
	first, end = min(i, j), max(i, j)+1
	switch stretch := a.moved[first:end]; {
	case kind < alikeSwaps:
		reorder(stretch, swapEnds)
	case kind < alikeSwaps+mirrors:
		a.mirror(stretch)
	case kind < alikeSwaps+mirrors+exchanges:
		cut := first + 1 + draw(uint64(len(stretch)-1))
		copy(stretch[copy(stretch, a.list[cut:end]):], a.list[first:cut])
	default:
		reorder(stretch, draw(moveKinds))
	}
	return first, end
}

// mirror makes some tasks run backwards in time: the last to end becomes the first to start.
func (a *orderAnnealer) mirror(tasks []int32) {
	slices.Reverse(tasks)
	// They are nearly sorted now, which suits an insertion sort.
	for i, task := range tasks {
		for ; i > 0 && a.ends[tasks[i-1]] < a.ends[task]; i-- {
			tasks[i] = tasks[i-1]
		}
		tasks[i] = task
	}
}

// try schedules the moved order, which differs from the list only from first to end. It adopts that
// order if its cost is within the limit.
func (a *orderAnnealer) try(first, end int, limit float64) (adopted bool) {
	// No later task takes back the time that the machines have stood idle.
	maxExcess := int64(min(limit/(1+lateEndWeight), 1<<62))
	at, now := first, &a.kept[first]
	for at < len(a.moved) {
		task, next := a.moved[at], &a.trial[at+1]
		var start int64
		next.skyline, start, _ = placeOnSegments(next.skyline[:0], now.skyline, &a.byRank[task])
		next.load, next.end = now.load-a.loads[task], start+a.byRank[task].Processing
		if at, now = at+1, next; a.weighting.excess(now.load, now.skyline) > maxExcess {
			return false
		}
		if at == end && slices.Equal(now.skyline, a.kept[at].skyline) {
			break // the rest stays as it is
		}
	}
	if at == len(a.moved) && a.cost(now.skyline) > limit {
		return false
	}
	copy(a.list[first:end], a.moved[first:end])
	for ; at > first; at-- {
		a.kept[at], a.trial[at] = a.trial[at], a.kept[at]
		a.ends[a.list[at-1]] = a.kept[at].end
	}
	return true
}

// cost is mainly the weight of what extends beyond the target, which responds to more moves than the
// makespan does.
func (a *orderAnnealer) cost(skyline []segment) float64 {
	var overhang int64
	free := 0
	for _, s := range skyline {
		overhang += max(0, s.from) * (a.weighting.capacities[free+s.count] - a.weighting.capacities[free])
		free += s.count
	}
	return float64(overhang) + lateEndWeight*weightScale*float64(max(0, skyline[len(skyline)-1].from))
}

// lateness returns how long after the target the list ends.
func (a *orderAnnealer) lateness() int64 {
	skyline := a.kept[len(a.list)].skyline
	return skyline[len(skyline)-1].from
}

func (a *orderAnnealer) orderOf(ranks []int32) order {
	tasks := make(order, len(ranks))
	for i, rank := range ranks {
		tasks[i] = a.ranked[rank]
	}
	return tasks
}

package multiproc

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/internal/opt/annealing"
)

// A fitting is the state after some of a list's tasks.
type fitting struct {
	profile  profile
	overhang float64 // the area beyond the target, divided by the machines
	makespan int64
}

func (f *fitting) copyFrom(other *fitting) {
	*f = fitting{append(f.profile[:0], other.profile...), other.overhang, other.makespan}
}

// A gapAnnealer refits its list from the last snapshot before a change.
type gapAnnealer struct {
	*shop
	list        order
	target      int64
	kept, trial []fitting // before every snapshotEvery-th task
	now         fitting
}

// These values were tuned empirically.
const (
	// A snapshot costs about as much as fitting a few tasks.
	snapshotEvery = 8
	// The overhang alone would not penalise one narrow task that ends very late.
	makespanWeight = 0.3
	// At a temperature of 1, a typical worsening move is this fraction of the mean processing time.
	temperatureUnit = 0.05
	// Below this temperature, hardly any worsening move is accepted, and the run is stuck.
	lastTemperature = 0.15
	// All but one move in longMoveEvery are short.
	longMoveEvery, shortMove = 4, 20
	// A move refits about all the tasks, and this many fittings cost as much as a node.
	fittingsPerNode = 16
)

// annealInGaps minimises mainly the area that extends beyond the target, which responds to more moves
// than the makespan does. The wide tasks at the front of the list stay there, as a staircase. That can
// miss the optimum, but gets near it far sooner.
func annealInGaps(s *shop, from order, run annealingRun, keepGoing func() bool) annealed {
	random, n := rand.New(rand.NewPCG(run.seed, 0)), len(from)
	a := &gapAnnealer{shop: s, list: slices.Clone(from), target: run.target}
	a.kept, a.trial = make([]fitting, n/snapshotEvery+1), make([]fitting, n/snapshotEvery+1)
	a.kept[0] = fitting{profile: profile{{s.offset, s.machines}}, makespan: s.offset}
	cost, _ := a.refit(0, math.Inf(1))
	best := annealed{from, a.now.makespan}
	var unit float64
	for _, task := range from {
		unit += temperatureUnit * float64(s.tasks[task].Processing) / float64(n)
	}
	fixed := 0
	for fixed < n && 2*s.tasks[from[fixed]].Size > s.machines {
		fixed++
	}
	unfinished := func() bool { return best.makespan > run.target && n-fixed > 1 && keepGoing() }
	moves := int(fittingsPerNode * run.effort / int64(n))
	for _, temperature := range annealing.Batches(moves, 1, run.temperature, lastTemperature, unfinished) {
		i, j, kind := fixed+random.IntN(n-fixed), fixed+random.IntN(n-fixed), random.IntN(moveKinds)
		if random.IntN(longMoveEvery) > 0 {
			j = min(n-1, i+1+random.IntN(shortMove))
		}
		moved := a.list[min(i, j) : max(i, j)+1]
		reorder(moved, kind)
		// This is Metropolis's test, drawn beforehand so that a refit can give up early.
		next, accepted := a.refit(min(i, j), cost+unit*temperature*random.ExpFloat64())
		if !accepted {
			reorder(moved, kind^1)
			continue
		}
		cost = next
		if a.now.makespan < best.makespan {
			best = annealed{slices.Clone(a.list), a.now.makespan}
		}
	}
	return best
}

// refit returns the list's cost, if that is within the limit, and then adopts it.
func (a *gapAnnealer) refit(changed int, limit float64) (cost float64, accepted bool) {
	first, f := changed/snapshotEvery, &a.now
	f.copyFrom(&a.kept[first])
	for at := first * snapshotEvery; at < len(a.list); at++ {
		if at%snapshotEvery == 0 {
			a.trial[at/snapshotEvery].copyFrom(f)
		}
		task := &a.tasks[a.list[at]]
		end := f.profile.fit(task) + task.Processing
		f.makespan = max(f.makespan, end)
		f.overhang += float64(task.Size) / float64(a.machines) * float64(min(task.Processing, max(0, end-a.target)))
		cost = f.overhang + makespanWeight*float64(max(0, f.makespan-a.target))
		if cost > limit {
			return 0, false
		}
	}
	for i := first; i*snapshotEvery < len(a.list); i++ {
		a.kept[i], a.trial[i] = a.trial[i], a.kept[i]
	}
	return cost, true
}

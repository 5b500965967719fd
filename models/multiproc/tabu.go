package multiproc

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
)

// An attribute says that on a machine one task comes straight after another, or first.
type attribute struct{ before, task, machine int32 }

// A history is what the search knows of one attribute.
type history struct {
	tabuUntil int
	added     int
	bestSeen  int64 // the least makespan with it, or 0; anything less overrides the tabu
}

// A tabuSearch is that of Wu and Wang (2018), with their settings.
type tabuSearch struct {
	*shop
	current   order
	makespan  int64
	present   map[attribute]bool
	histories map[attribute]history
	floor     floor
}

type swap struct {
	i, j     int
	makespan int64
}

// mostAttributes keeps the tables to some tens of MB. The search forgets its history
// when it has met more, and does not start if one order alone may have more.
const mostAttributes = 400_000

// tabu starts from a random order of the ranked tasks, and returns the best that it met.
func (s *shop) tabu(random *rand.Rand, goal int64, goOn func() bool) order {
	const tenure = 13
	n := len(s.ranked)
	t := &tabuSearch{shop: s, current: s.widestFirst(), histories: map[attribute]history{}, floor: make(floor, s.machines)}
	if n*s.machines > mostAttributes {
		return t.current
	}
	random.Shuffle(n, func(i, j int) { t.current[i], t.current[j] = t.current[j], t.current[i] })
	reach, patience := n, 1000
	if n > 150 {
		reach, patience = 1, 500
	} else if n > 100 {
		reach = max(1, 40-s.machines)
	}
	t.makespan = s.makespan(s.firstSkyline(), t.current)
	best, least := slices.Clone(t.current), t.makespan
	for round, stale := 1, 0; round <= 5*patience && stale < patience && least > goal; round, stale = round+1, stale+1 {
		t.note(round + tenure)
		move, found := t.choose(t.neighbours(reach, goOn), round, 0.1*math.Cbrt(float64(n*s.machines*s.machines)))
		if !goOn() {
			break
		} else if !found {
			continue // until a tabu lapses
		}
		t.current[move.i], t.current[move.j], t.makespan = t.current[move.j], t.current[move.i], move.makespan
		if t.makespan < least {
			best, least, stale = slices.Clone(t.current), t.makespan, -1
		}
	}
	return best
}

func (t *tabuSearch) attributes(visit func(attribute)) {
	t.floor.reset(t.offset)
	for _, task := range t.current {
		t.floor.run(task, &t.tasks[task], func(taken []bay) {
			for _, b := range taken {
				visit(attribute{b.last, task, b.machine})
			}
		})
	}
}

// note counts the attributes that the current order has brought in, and makes tabu
// those that it has removed.
func (t *tabuSearch) note(tabuUntil int) {
	if len(t.histories) > mostAttributes {
		clear(t.histories)
	}
	present := make(map[attribute]bool, len(t.present))
	t.attributes(func(a attribute) {
		h := t.histories[a]
		if t.present != nil && !t.present[a] {
			h.added++
		}
		h.bestSeen = min(cmp.Or(h.bestSeen, t.makespan), t.makespan)
		present[a], t.histories[a] = true, h
	})
	for a := range t.present {
		if h := t.histories[a]; !present[a] {
			h.tabuUntil = tabuUntil
			t.histories[a] = h
		}
	}
	t.present = present
}

// neighbours follows the critical path back from the last task to end, and swaps two
// of its tasks that are on one machine and within reach there. The best comes first.
func (t *tabuSearch) neighbours(reach int, goOn func() bool) (swaps []swap) {
	holdUp, places := make([]bay, len(t.tasks)), make([]int, len(t.tasks))
	t.floor.reset(t.offset)
	for at, task := range t.current {
		places[task] = at
		t.floor.run(task, &t.tasks[task], func(taken []bay) { holdUp[task] = taken[len(taken)-1] })
	}
	chains, skyline := make([][]int, t.machines), t.firstSkyline()
	for task := t.floor[t.machines-1].last; task >= 0; task = holdUp[task].last {
		// The task and the one that holds it up are both on that machine.
		chain := &chains[holdUp[task].machine]
		for _, member := range []int32{task, holdUp[task].last} {
			if member >= 0 && !slices.Contains(*chain, places[member]) {
				*chain = append(*chain, places[member])
			}
		}
	}
	for _, chain := range chains {
		for k := 0; k < len(chain) && goOn(); k++ {
			for _, j := range chain[k+1 : min(len(chain), k+1+reach)] {
				i := chain[k]
				for machine := range skyline {
					skyline[machine] = t.offset
				}
				t.current[i], t.current[j] = t.current[j], t.current[i]
				swaps = append(swaps, swap{i, j, t.shop.makespan(skyline, t.current)})
				t.current[i], t.current[j] = t.current[j], t.current[i]
			}
		}
	}
	slices.SortStableFunc(swaps, func(a, b swap) int { return cmp.Compare(a.makespan, b.makespan) })
	return swaps
}

// choose takes the best swap that is not tabu. One that does not improve pays a
// penalty for each time that its new attributes were added before.
func (t *tabuSearch) choose(swaps []swap, round int, penalty float64) (chosen swap, found bool) {
	least := math.Inf(1)
	for _, s := range swaps {
		if float64(s.makespan) >= least {
			break
		}
		allowed, value := true, float64(s.makespan)
		t.current[s.i], t.current[s.j] = t.current[s.j], t.current[s.i]
		t.attributes(func(a attribute) {
			if allowed && value < least && !t.present[a] {
				h := t.histories[a]
				if allowed = h.tabuUntil < round || s.makespan < h.bestSeen; s.makespan >= t.makespan {
					value += penalty * float64(h.added)
				}
			}
		})
		t.current[s.i], t.current[s.j] = t.current[s.j], t.current[s.i]
		if allowed && value < least {
			chosen, found, least = s, true, value
		}
	}
	return chosen, found
}

package assembly

import "math/bits"

// The subgradient steps of priced-stations, tuned on the Tonge and Wee-Mag lines. They decide how soon the slack
// falls, and never whether the bound is valid.
const (
	pricedStepFactor    = 0.5              // the fraction of the slack that a step aims to remove
	pricedStepOvershoot = priceScale / 100 // and what it aims to remove besides
	pricedStepShrink    = 0.9              // applied to both after a step that did not help
	pricedMomentum      = 0.75             // the weight of the last direction in the next
	proportionalShare   = 0.7              // of a price's change, the part that is in proportion to the price
	stepsPerSorting     = 6
	// No price is above maxPriceShare times a worker's mean share of them all. Otherwise a task that only one worker
	// can do draws the whole sum to itself, which makes the slack nearly 0 and never negative.
	maxPriceShare = 1.5
	nearMaxPrice  = 0.98 // scaling moves a price a little off that limit
)

// A remainder is what the first stations of a line leave to the others.
type remainder struct {
	tasks   taskSet
	workers uint64
}

// A pricing is the bound of priced-stations at some prices. It is that of [knapsacks], but each worker's load must
// be convex: it has every task between two of its own, as the load of any station does. A remainder has no line if
//
//	slack = Σ its workers' best values − Σ its tasks' prices  <  0.
//
// Where the arcs are many, the slack is several times less than that of the knapsacks.
type pricing struct {
	prices priceList // which are 0 outside the remainder
	worth  int32     // the sum of the best values
	slack  int32
}

// rulesOut reports whether the same workers cannot do other tasks either.
//
// Valid because the tasks that the two remainders share have all of the prices, and a load that is cut
// down to those is still convex and still fits.
func (p *pricing) rulesOut(tasks taskSet) bool { return p.prices.of(tasks) > p.worth }

// A remainderPricer is one thread's scratch memory for bounding remainders.
type remainderPricer struct {
	loadPricer
	// By worker.
	lists      [][]item
	loads      []taskSet // the best at the last prices
	lastValues []int32   // of those loads
	values     []int32   // in the pricing that was returned last

	work int64 // that was done, in units of about one node of the search for a load
}

func newRemainderPricer(s *shortLine) *remainderPricer {
	m := len(s.crew)
	return &remainderPricer{
		loadPricer: loadPricer{shortLine: s, table: newLoadTable(s)}, lists: make([][]item, m),
		loads: make([]taskSet, m), lastValues: make([]int32, m), values: make([]int32, m),
	}
}

// bound takes subgradient steps from the given prices, and returns the pricing with the least slack. It stops
// early at a negative slack, or if keepGoing says so.
func (p *remainderPricer) bound(r remainder, start *priceList, steps int, keepGoing func() bool) (best pricing) {
	if tasks := p.impossible(r); !tasks.empty() {
		best.prices[tasks.first()], best.slack = 1, -1
		return best
	}
	maxPrice := maxPriceShare * priceScale / float32(bits.OnesCount64(r.workers))
	var trial, direction, change [maxSetTasks]float32
	var buffer [maxSetTasks]uint8
	tasks := buffer[:0]
	for task := range r.tasks.members {
		tasks, trial[task] = append(tasks, task), float32(start[task])+0.5
	}
	clear(p.loads)
	factor, now := float32(1), pricing{}
	for step := range steps {
		total := float32(epsilon)
		for _, task := range tasks {
			total += trial[task]
		}
		for _, task := range tasks {
			trial[task] *= priceScale / total
			now.prices[task] = int16(trial[task])
		}
		takers := p.evaluate(r, &now, step%stepsPerSorting == 0)
		if step == 0 || now.slack < best.slack {
			best = now
			copy(p.values, p.lastValues)
		} else {
			factor *= pricedStepShrink
		}
		if best.slack < 0 || !keepGoing() {
			break
		}
		var slope float32
		for _, task := range tasks {
			direction[task] = float32(1-takers[task]) + pricedMomentum*direction[task]
			relative := trial[task] * float32(len(tasks)) / priceScale
			if direction[task] > 0 && trial[task] >= nearMaxPrice*maxPrice {
				direction[task] = 0
			}
			change[task] = direction[task] * (1 + proportionalShare*(relative-1))
			slope += direction[task] * change[task]
		}
		if slope < epsilon {
			break
		}
		length := factor * (pricedStepFactor*float32(now.slack) + pricedStepOvershoot) / slope
		for _, task := range tasks {
			trial[task] = min(maxPrice, max(0, trial[task]+length*change[task]))
		}
	}
	return best
}

// impossible returns the tasks of a remainder that none of its workers can do.
func (s *shortLine) impossible(r remainder) taskSet {
	for worker := range eachWorker(r.workers) {
		r.tasks = r.tasks.without(s.crew[worker].fits)
	}
	return r.tasks
}

// evaluate completes a pricing from its prices, and returns how many workers took each task.
func (p *remainderPricer) evaluate(r remainder, at *pricing, sorts bool) (takers [maxSetTasks]int8) {
	at.worth = 0
	for worker := range eachWorker(r.workers) {
		w := &p.crew[worker]
		if sorts {
			p.lists[worker] = p.list(p.lists[worker], w, r.tasks, &at.prices)
		}
		p.loads[worker], p.lastValues[worker] = p.price(w, r.tasks, p.lists[worker], &at.prices, p.loads[worker])
		at.worth += p.lastValues[worker]
		p.work += int64(maxLoadNodes - p.nodesLeft + len(p.lists[worker])/2)
		for task := range p.loads[worker].members {
			takers[task]++
		}
	}
	at.slack = at.worth - at.prices.of(r.tasks)
	return takers
}

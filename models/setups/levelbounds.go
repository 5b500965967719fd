package setups

import (
	"math/bits"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed/dense"
)

// A levelBound bounds the states of the level search by one of the root's tables. The set remaining has a bit
// for each job that a state has not placed, and some of those have a weight.
type levelBound interface {
	rule() engine.RuleID
	// follow returns the cell in the table that job leads to from another.
	follow(cell int64, job int32) int64
	// onward bounds the cost of the remaining jobs.
	onward(state []int64, remaining uint64) int64
	// promising returns those of the candidates that may lead below the target if they run next.
	promising(state []int64, remaining, candidates uint64, target int64) uint64
}

func sumOver[T int32 | int64](values []T, jobs uint64) (sum int64) {
	for ; jobs != 0; jobs &= jobs - 1 {
		sum += int64(values[bits.TrailingZeros64(jobs)])
	}
	return sum
}

// familyLevels is [familyCostToGo.bound], which needs no cell.
type familyLevels struct{ *familyCostToGo }

func (familyLevels) rule() engine.RuleID { return ruleFamilyBound }

func (familyLevels) follow(cell int64, _ int32) int64 { return cell }

func (b familyLevels) onward(state []int64, remaining uint64) int64 {
	last := int32(state[stateLast])
	time := b.gridTime(last, state[stateTime])
	return b.Unscaled(sumOver(b.chargesAt(time), remaining) + b.value(last, time))
}

// promising bounds a child in constant time, by the charges at its parent's time.
func (b familyLevels) promising(state []int64, remaining, candidates uint64, target int64) (jobs uint64) {
	last := int32(state[stateLast])
	charges := b.chargesAt(b.gridTime(last, state[stateTime]))
	sum := sumOver(charges, remaining)
	for ; candidates != 0; candidates &= candidates - 1 {
		job := int32(bits.TrailingZeros64(candidates))
		end := state[stateTime] + b.steps[last][job]
		onward := b.Unscaled(sum - charges[job] + b.value(job, b.gridTime(job, end)))
		if state[stateCost]+b.jobs[job].lateCost(end)+onward < target {
			jobs |= 1 << job
		}
	}
	return jobs
}

// pathLevels is the bound of a [costToGo], with a surcharge for each job that a state has left behind.
type pathLevels struct {
	*costToGo
	ceiling int64 // the machine's
	// charges has a row for each period of 1<<periodBits times: each job's price plus its surcharge.
	charges    [][]int64
	periodBits int
}

// newPathLevels adds the surcharges of [dense.Table.Surcharges] to the prices. A sequence has an arc into each
// remaining weighted job, and its value exceeds the least by the sum of its arcs' reduced costs.
func newPathLevels(m *machine, toGo *costToGo) *pathLevels {
	b := &pathLevels{costToGo: toGo, ceiling: m.ceiling}
	b.periodBits = max(bits.Len(dense.Width-1), bits.Len(uint(toGo.Horizon))-maxPeriodBits)
	for _, surcharges := range toGo.Surcharges(b.periodBits) {
		charges := make([]int64, len(m.jobs))
		for job, data := range m.jobs {
			charges[job] = int64(toGo.Prices[job]) + min(1, data.Weight)*int64(surcharges[job])
		}
		b.charges = append(b.charges, charges)
	}
	return b
}

// deadCell is the cell of a prefix that reduced-cost fixing has ruled out.
const deadCell = -1

func (pathLevels) rule() engine.RuleID { return rulePathBound }

func (b pathLevels) follow(cell int64, job int32) int64 {
	if cell != deadCell {
		if next, live := b.Follow(dense.Cell(cell), int(job)); live {
			return int64(next)
		}
	}
	return deadCell
}

func (b pathLevels) onward(state []int64, remaining uint64) int64 {
	cell := dense.Cell(state[stateCell])
	if cell == deadCell {
		return b.ceiling
	}
	visit := b.Visit(cell)
	value := int64(b.Values[cell]) - visit.Cost + int64(b.Prices[state[stateLast]])
	return min(b.ceiling, b.Unscaled(sumOver(b.charges[visit.Time>>b.periodBits], remaining)+value))
}

func (b pathLevels) promising(state []int64, remaining, candidates uint64, target int64) (jobs uint64) {
	if state[stateCell] == deadCell {
		return 0
	}
	charges := b.charges[b.Visit(dense.Cell(state[stateCell])).Time>>b.periodBits]
	sum := sumOver(charges, remaining)
	arcs, lane := b.Arcs(dense.Cell(state[stateCell]))
	for _, arc := range arcs {
		value := b.Values[arc+lane]
		if value == dense.Dead {
			continue
		}
		job := b.Job(dense.Cell(arc + lane))
		if candidates>>job&1 != 0 &&
			state[stateCost]+b.Unscaled(sum-charges[job]+int64(b.Prices[job])+int64(value)) < target {
			jobs |= 1 << job
		}
	}
	return jobs
}

// neighbourLevels is the bound of a [neighbourCostToGo], which needs no cell.
type neighbourLevels struct{ *neighbourCostToGo }

func (neighbourLevels) rule() engine.RuleID { return ruleNeighbourBound }

func (neighbourLevels) follow(cell int64, _ int32) int64 { return cell }

func (b neighbourLevels) onward(state []int64, remaining uint64) int64 {
	return b.bound(remaining, int32(state[stateLast]), state[stateTime])
}

// promising bounds a child by the charges at its parent's time. The state that remembers nothing comes first, as
// it is never higher and its row is likely to be in the cache.
func (b neighbourLevels) promising(state []int64, remaining, candidates uint64, target int64) (jobs uint64) {
	charges, steps := b.chargesAt(b.gridTime(state[stateTime])), b.steps[state[stateLast]]
	sum := sumOver(charges, remaining)
	for ; candidates != 0; candidates &= candidates - 1 {
		job := int32(bits.TrailingZeros64(candidates))
		end := state[stateTime] + steps[job]
		room, at := target-state[stateCost]-b.jobs[job].lateCost(end), b.gridTime(end)
		if b.Unscaled(sum-charges[job]+b.neighbourTable.onward(job, b.firstState[job], at)) < room &&
			b.Unscaled(sum-charges[job]+b.neighbourTable.onward(job, b.state(job, ^remaining), at)) < room {
			jobs |= 1 << job
		}
	}
	return jobs
}

// bothLevels is the higher of two bounds that need no cell. What either prunes counts for the first.
type bothLevels struct {
	levelBound
	second levelBound
}

func (b bothLevels) onward(state []int64, remaining uint64) int64 {
	return max(b.levelBound.onward(state, remaining), b.second.onward(state, remaining))
}

func (b bothLevels) promising(state []int64, remaining, candidates uint64, target int64) uint64 {
	if candidates = b.levelBound.promising(state, remaining, candidates, target); candidates == 0 {
		return 0
	}
	return b.second.promising(state, remaining, candidates, target)
}

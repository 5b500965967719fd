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

// pathLevels is the bound of a [costToGo].
type pathLevels struct {
	*costToGo
	ceiling int64 // the machine's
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
	value := int64(b.Values[cell]) - b.Visit(cell).Cost + int64(b.Prices[state[stateLast]])
	return b.Unscaled(sumOver(b.Prices, remaining) + value)
}

func (b pathLevels) promising(state []int64, remaining, candidates uint64, target int64) (jobs uint64) {
	if state[stateCell] == deadCell {
		return 0
	}
	sum := sumOver(b.Prices, remaining)
	arcs, lane := b.Arcs(dense.Cell(state[stateCell]))
	for _, arc := range arcs {
		value := b.Values[arc+lane]
		if value != dense.Dead && state[stateCost]+b.Unscaled(sum+int64(value)) < target {
			jobs |= 1 << b.Job(dense.Cell(arc+lane))
		}
	}
	return jobs & candidates
}

package tardiness

import (
	"math"
	"math/bits"
	"slices"

	"github.com/fathom/fathom/internal/opt/fixedpoint"
)

// A tariff puts a price (a Lagrange multiplier) on each unit of a machine's time, in place of the
// condition that a machine runs one job at a time (Fisher 1973). Each job then chooses its start alone:
//
//	cost ≥ Σ over jobs of min over starts of (weighted tardiness + price of the time that it takes)
//	       − machines × price of all time.
//
// It is valid at any prices that are not negative, because the jobs of a schedule together take no more
// time than the machines have. The price is constant within each interval, so a job's best start is at
// one of few times. No time is rounded, and the work does not depend on the unit.
type tariff struct {
	*shop
	fixedpoint.Scale
	// Interval k is from edges[k] to edges[k+1]. The first begins at 0; the last has no end, and is free.
	edges []int64
	rates []int64 // by interval: the scaled price of a unit of time
	sums  []int64 // by interval: the scaled price of all time before it

	starts, values []int64 // by job: its best start, and its scaled cost there with the price of its time
	steps          int     // that the last pricing took to slide the jobs
}

// newTariff takes the intervals' first times, in increasing order from 0.
func newTariff(s *shop, edges []int64) *tariff {
	const finest, costBits = 16, 60
	return &tariff{
		shop: s, Scale: fixedpoint.Scale(min(finest, costBits-bits.Len64(uint64(s.ceiling)))),
		edges: append(slices.Clip(edges), math.MaxInt64/2),
		rates: make([]int64, len(edges)), sums: make([]int64, len(edges)),
		starts: make([]int64, len(s.jobs)), values: make([]int64, len(s.jobs)),
	}
}

// setRates clamps the prices of all intervals but the last in place, rounds them, and prices the jobs.
// It returns the scaled bound.
func (t *tariff) setRates(rates []float64) (value int64) {
	last := len(rates)
	maxRate := (1 << 60) / (float64(t.machines)*float64(t.edges[last]) + float64(t.work) + 1)
	for k, rate := range rates {
		if rates[k] = min(rate, maxRate/t.Price(1)); !(rate > 0) {
			rates[k] = 0
		}
		t.rates[k] = int64(t.Price(rates[k]))
		t.sums[k+1] = t.sums[k] + t.rates[k]*(t.edges[k+1]-t.edges[k])
	}
	t.steps = 0
	for j := range t.jobs {
		t.starts[j], t.values[j] = t.bestStart(&t.jobs[j])
		value += t.values[j]
	}
	return value - int64(t.machines)*t.sums[last]
}

// interval returns the one that holds a time.
func (t *tariff) interval(time int64) int {
	after, _ := slices.BinarySearch(t.edges, time+1)
	return after - 1
}

// priceFrom returns the scaled price of all of a machine's time from the given one.
func (t *tariff) priceFrom(time int64) int64 {
	k := t.interval(time)
	return t.sums[len(t.sums)-1] - t.sums[k] - t.rates[k]*(time-t.edges[k])
}

// bestStart slides a job from its release. Its value is linear until its start or its end reaches an
// edge, or it becomes late.
func (t *tariff) bestStart(job *Job) (best, least int64) {
	start, length, latest := job.Release, job.Processing, t.latestStart(job)
	first, last := t.interval(start), t.interval(start+length)
	cost, price := t.Scaled(job.costFrom(start)), t.priceFrom(start)-t.priceFrom(start+length)
	best, least = start, cost+price
	edges, rates, steps := t.edges[1:], t.rates, 1
	for until, weight := min(job.Due-length, latest), int64(0); start < latest && cost < least; steps++ {
		if start >= until {
			until, weight = latest, t.Scaled(job.Weight)
		}
		next := min(edges[first], edges[last]-length, until)
		cost += weight * (next - start)
		price += (rates[last] - rates[first]) * (next - start)
		start = next
		// These steps alternate unpredictably, so they are made without a branch.
		first += int(uint64(edges[first]-start-1) >> 63)
		last += int(uint64(edges[last]-length-start-1) >> 63)
		if cost+price < least {
			best, least = start, cost+price
		}
	}
	t.steps += steps
	return best, least
}

// bound applies the argument to the jobs that remain, given the sum of their values:
//
//	cost so far + Σ their values − Σ over machines of the price of all time from when it is free.
func (t *tariff) bound(cost, values int64, free []int64) int64 {
	value := t.Scaled(cost) + values
	for _, time := range free {
		value -= t.priceFrom(time)
	}
	return t.Unscaled(value)
}

// roundingLoss estimates what a bound loses if a job's length is rounded down to the unit. It is scaled.
func (t *tariff) roundingLoss(job int, unit int64) int64 {
	return t.jobs[job].Processing % unit * t.rates[t.interval(t.starts[job])]
}

// tableStart takes each job's value as its price. The time-indexed bound is then at least as high as this one.
func (t *tariff) tableStart() tableStart {
	const priceError = 0.003
	start := tableStart{spans: t.allStarts(), prices: make([]float64, len(t.jobs)), error: priceError}
	for job, value := range t.values {
		start.prices[job] = float64(value) / t.Price(1)
	}
	return start
}

// regrid adjusts prices for the jobs' lengths on a grid of one unit to their lengths on a grid of another.
func (t *tariff) regrid(prices []float64, from, to int64) {
	for job := range prices {
		prices[job] += float64(t.roundingLoss(job, from)-t.roundingLoss(job, to)) / t.Price(1)
	}
}

// overload writes the subgradient: for each interval but the last, the time that the jobs take there at
// their best starts, minus the time that the machines have.
func (t *tariff) overload(slope []float64) {
	clear(slope)
	changes := make([]int, len(t.rates)) // in the number of jobs that run, within each interval
	for j, start := range t.starts {
		for i, time := range [2]int64{start, start + t.jobs[j].Processing} {
			if k, sign := t.interval(time), 1-2*i; k < len(slope) {
				changes[k] += sign
				slope[k] += float64(sign) * float64(t.edges[k+1]-time)
			}
		}
	}
	running := -t.machines
	for k := range slope {
		slope[k] += float64(running) * float64(t.edges[k+1]-t.edges[k])
		running += changes[k]
	}
}

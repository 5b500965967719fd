package assembly

import (
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
)

// The subgradient steps of the rule convex-loads, tuned empirically on lines of 100 to 1000 tasks.
const (
	// A step multiplies a price by exp(length × direction), and a multiplier by multiplierStep of that
	// exponent. The length is firstConvexStep / (1 + steps/convexHalfLife).
	firstConvexStep, convexHalfLife, multiplierStep = 0.25, 12, 0.3
	// The direction is a moving average of the subgradients, which gives the earlier ones this weight.
	convexMomentum = 0.5
	// The steps zigzag, and a moving average of their points has a higher bound. Each point gets this weight.
	convexAveraging = 0.12
	// A task's first price is the weighted time of the worker at this quantile.
	firstPriceQuantile = 0.08
	// The steps end at maxConvexSteps, or from minConvexSteps if another bound is clearly better.
	minConvexSteps, maxConvexSteps = 30, 200
	maxConvexMultiplier            = 1 << 16
)

// A convexBound is the Lagrangian bound of the rule convex-loads. With a price on each task and a
// multiplier on each worker's time, a load's profit is the sum of price − multiplier × time over its
// tasks. The loads of a line have each task once, and none takes longer than the cycle time, so
//
//	cycle time ≥ (Σ prices − Σ each worker's largest profit from a convex load) / Σ multipliers.
//
// Without convexity this is [lagrangian.bound], in which a worker picks their quickest tasks from the whole
// line. On a long line with many workers that makes it several times weaker.
type convexBound struct {
	*line
	convexProgress
	sets     *convexSets
	maxTimes []int64 // by task, among the workers who can do it
	scale    float64 // the largest multiplier with which no sum overflows
	// directions has one for each price, and after them one for each multiplier.
	directions []float64
	average    convexPoint
	best       atomic.Pointer[convexProof] // or nil; the walker reads it during a round
}

// convexProgress has the point that the next step evaluates. Its largest multiplier is 1.
type convexProgress struct {
	Steps int `json:"steps"`
	convexPoint
}

type convexPoint struct {
	Prices      []float64 `json:"prices"`
	Multipliers []float64 `json:"multipliers"`
}

func (p convexPoint) clone() convexPoint {
	return convexPoint{slices.Clone(p.Prices), slices.Clone(p.Multipliers)}
}

// A convexProof is the bound at one point, in integers.
type convexProof struct {
	prices, multipliers []int64
	loads               [][]int32 // by worker: the most profitable
	profits             []int64   // of those loads
}

func (p *convexProof) bound() int64 {
	return ceilDiv(max(0, sum(p.prices)-sum(p.profits)), sum(p.multipliers))
}

// newConvexBound starts from the multipliers of [workerWeights]. Every task must have a worker.
func newConvexBound(l *line, weights []int64) *convexBound {
	b := &convexBound{line: l, sets: newConvexSets(l), directions: make([]float64, l.tasks+l.workers)}
	heaviest := float64(slices.Max(weights))
	for _, weight := range weights {
		b.Multipliers = append(b.Multipliers, float64(weight)/heaviest)
	}
	var costs []float64
	for task := range l.tasks {
		var longest int64
		costs = costs[:0]
		for worker, times := range l.times {
			if time := times[task]; time != never {
				longest, costs = max(longest, time), append(costs, b.Multipliers[worker]*float64(time))
			}
		}
		slices.Sort(costs)
		// The steps multiply, so a price must not start at zero.
		price := max(costs[int(firstPriceQuantile*float64(len(costs)))], costs[len(costs)-1]/100)
		b.Prices, b.maxTimes = append(b.Prices, price), append(b.maxTimes, longest)
	}
	b.scale = float64(min(maxConvexMultiplier, math.MaxInt64/4/(sum(b.maxTimes)+1)/int64(l.workers)))
	b.average = b.clone()
	return b
}

// bound returns the best bound so far.
func (b *convexBound) bound() int64 {
	if proof := b.best.Load(); proof != nil {
		return proof.bound()
	}
	return 0
}

// worthwhile reports whether more steps may beat the given bound of the other rules.
func (b *convexBound) worthwhile(others int64) bool {
	return b.Steps < minConvexSteps || b.Steps < maxConvexSteps && (b.best.Load() == nil || b.bound() >= others)
}

// raise takes up to the given number of subgradient steps, and then tries their average.
func (b *convexBound) raise(host *engine.Host, steps int) {
	defer host.CountTimeAs(host.CountTimeAs(engine.Pricing))
	host.Charge(ruleConvexLoads)
	for range steps {
		host.SetPhase(fmt.Sprintf("pricing convex loads, step %d", b.Steps+1))
		proof := b.try(host, b.convexPoint)
		if proof == nil {
			break
		}
		b.step(proof)
	}
	b.try(host, b.average)
	convexPiece.Save(host, convexProgress{b.Steps, b.clone()})
}

// try evaluates a point, and reports its bound unless that is lower than the best.
func (b *convexBound) try(host *engine.Host, point convexPoint) *convexProof {
	proof := b.evaluate(point, host.Continue)
	if proof != nil && proof.bound() >= b.bound() {
		b.best.Store(proof)
		host.RaiseBound(proof.bound(), ruleConvexLoads)
	}
	return proof
}

// evaluate rounds a point, and finds each worker's best load there. It returns nil if keepGoing
// stopped it.
func (b *convexBound) evaluate(point convexPoint, keepGoing func() bool) *convexProof {
	p, weights := new(convexProof), make([]int64, b.tasks)
	for task, price := range point.Prices {
		p.prices = append(p.prices, int64(b.scale*min(price, float64(b.maxTimes[task]))))
	}
	for worker, times := range b.times {
		multiplier := max(1, int64(b.scale*point.Multipliers[worker]))
		for task, time := range times {
			if weights[task] = -unlimited; time != never {
				weights[task] = p.prices[task] - multiplier*time
			}
		}
		load, finished := b.sets.heaviest(nil, weights, keepGoing)
		if !finished {
			return nil
		}
		var profit int64
		for _, task := range load {
			profit += weights[task]
		}
		p.multipliers, p.loads = append(p.multipliers, multiplier), append(p.loads, load)
		p.profits = append(p.profits, profit)
	}
	return p
}

// step raises the prices of the tasks that nobody took and the multipliers of the workers who took most, and
// lowers the others.
func (b *convexBound) step(p *convexProof) {
	const maxSlope = 3 // keeps one odd evaluation from throwing a value far off
	takers, times, mean := make([]float64, b.tasks), make([]float64, b.workers), epsilon
	total := float64(sum(p.multipliers))
	for worker, load := range p.loads {
		for _, task := range load {
			takers[task]++
			times[worker] += float64(b.times[worker][task])
		}
		mean += times[worker] * float64(p.multipliers[worker]) / total
	}
	length := firstConvexStep / (1 + float64(b.Steps)/convexHalfLife)
	factor := func(i int, slope float64) float64 {
		b.directions[i] += (1 - convexMomentum) * (max(-maxSlope, min(slope, maxSlope)) - b.directions[i])
		return math.Exp(length * b.directions[i])
	}
	for worker, time := range times {
		b.Multipliers[worker] *= factor(int(b.tasks)+worker, multiplierStep*(time/mean-1))
	}
	largest := slices.Max(b.Multipliers)
	for worker := range b.Multipliers {
		b.Multipliers[worker] /= largest
		b.average.Multipliers[worker] += convexAveraging * (b.Multipliers[worker] - b.average.Multipliers[worker])
	}
	for task, count := range takers {
		b.Prices[task] = min(b.Prices[task]*factor(task, 1-count)/largest, float64(b.maxTimes[task]))
		b.average.Prices[task] += convexAveraging * (b.Prices[task] - b.average.Prices[task])
	}
	b.Steps++
}

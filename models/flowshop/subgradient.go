package flowshop

import (
	"math"

	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/assignment"
)

// A relaxation looks for a good dual solution for one node. Each step solves the
// assignment that the present routing gives, and then moves the routing along a
// subgradient, towards the paths that are critical for the jobs as assigned.
//
// Nothing here needs to be exact, since roundDual makes a valid bound of any numbers.
type relaxation[T simd.Int] struct {
	*shop[T]
	meanTime float64
	solver   assignment.Solver

	// By position, then machine.
	routes, bestRoutes routing
	usage              [][]float64
	blend              [][]float64 // the times of the jobs lately assigned there, averaged

	times      []float64 // of the remaining jobs: by machine, then job
	cost       []float64 // by position, then job
	bestPrices []float64
	row        []float64 // by machine
	exactUsage []int64
	result     dual
}

// These are fitted values, for a good bound within a few dozen steps.
const (
	// A step moves a share by this much for each mean processing time by which
	// one way into the operation is later than the other.
	firstStep, lastStep = 0.25, 0.015
	// The newest assignment's part in the blend. Steering by it alone zigzags.
	blendRate = 0.4
)

// relaxationBytes is about the memory of a relaxation for that many positions.
func relaxationBytes(positions, machines int) int64 {
	return 8 * int64(positions) * int64(positions+5*machines)
}

// stepWork is about the cost of one step, in multiplications.
func stepWork(positions, machines int) float64 {
	size := float64(positions)
	return size * size * (float64(machines) + size/4)
}

func newRelaxation[T simd.Int](s *shop[T], positions int) *relaxation[T] {
	grid := func() [][]float64 { return newRows[float64](positions, s.machines) }
	return &relaxation[T]{
		shop: s, meanTime: s.meanTime(),
		routes: grid(), bestRoutes: grid(), usage: grid(), blend: grid(),
		times:      make([]float64, s.machines*simd.RoundUp(positions)),
		cost:       make([]float64, positions*positions),
		bestPrices: make([]float64, positions),
		row:        padded.Make[float64](s.machines),
		exactUsage: padded.Make[int64](s.machines),
		result:     dual{weights: padded.Make[int64](s.machines), prices: padded.Make[int64](s.jobs)},
	}
}

// solve returns a dual solution that lasts until the next call, or nil if proceed
// told it to stop.
func (r *relaxation[T]) solve(front []T, remaining []int32, steps int, proceed func() bool) *dual {
	size := len(remaining)
	r.solver.Reset(size)
	for position, job := range remaining {
		for k, time := range r.shop.times[job] {
			r.times[k*size+position] = float64(time)
			r.routes[position][k] = 0.5
		}
	}
	best, length := math.Inf(-1), firstStep/r.meanTime
	shrink := math.Pow(lastStep/firstStep, 1/float64(steps))
	for step := range steps {
		value, solved := r.evaluate(front, size, proceed)
		if !solved {
			return nil
		}
		if value > best {
			best = value
			r.keepBest(size)
		}
		r.reroute(front, remaining, length, max(blendRate, 1/float64(step+1)))
		length *= shrink
	}
	roundDual(r.shop, &r.result, r.bestRoutes[:size], r.bestPrices, r.exactUsage)
	return &r.result
}

// evaluate returns the bound that the present routing gives. It follows the paths
// as roundDual does, and solves the assignment of jobs to positions.
func (r *relaxation[T]) evaluate(front []T, size int, proceed func() bool) (float64, bool) {
	weights := r.row
	clear(weights)
	for position := size - 1; position >= 0; position-- {
		usage, routes, climbing := r.usage[position], r.routes[position], 1.0
		for k := r.machines - 1; k > 0; k-- {
			usage[k] = climbing + weights[k]
			weights[k] = routes[k] * usage[k]
			climbing = usage[k] - weights[k]
		}
		usage[0] = climbing + weights[0]
		weights[0] = usage[0]
		if !proceed() {
			return 0, false
		}
		cost := r.cost[position*size:][:size]
		clear(cost)
		for k, used := range usage {
			if used == 0 {
				continue
			}
			for job, time := range r.times[k*size:][:size] {
				cost[job] += used * time
			}
		}
	}
	value, solved := r.solver.Solve(r.cost, proceed)
	for k, weight := range weights {
		value += weight * float64(front[k])
	}
	return value, solved
}

// keepBest centres the jobs' prices on zero, which keeps a dual solution's numbers small.
func (r *relaxation[T]) keepBest(size int) {
	var mean float64
	for _, price := range r.solver.ColumnPrice {
		mean += price / float64(size)
	}
	for position, price := range r.solver.RowPrice {
		r.bestPrices[position] = price + mean
		copy(r.bestRoutes[position], r.routes[position])
	}
}

// reroute runs the blended jobs through the grid, and at each operation shifts
// the paths towards the later of its two ways in.
func (r *relaxation[T]) reroute(front []T, remaining []int32, length, rate float64) {
	ends := r.row
	for k, free := range front {
		ends[k] = float64(free)
	}
	for position, column := range r.solver.ColumnOf {
		routes, blend, end := r.routes[position], r.blend[position], ends[0]
		for k, time := range r.shop.times[remaining[column]] {
			blend[k] = (1-rate)*blend[k] + rate*float64(time)
			later := ends[k] - end
			share := min(max(routes[k]+length*later, 0), 1)
			end += share*later + blend[k]
			routes[k], ends[k] = share, end
		}
	}
}

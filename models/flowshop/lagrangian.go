package flowshop

import "github.com/fathom/fathom/internal/cpu/simd"

// A dual is a solution to the Lagrangian dual of the positional model of Wagner (1959),
// for one number of remaining jobs. Its numbers are exact, in units of 1/dualScale.
type dual struct {
	weights []int64 // by machine
	prices  []int64 // by job
	base    int64   // the sum of the positions' prices
}

// Ten bits lose little of the bound to rounding, and leave 21 for the times in a lane of 32.
const (
	dualBits  = 10
	dualScale = 1 << dualBits
)

// positionBound bounds the sum of the remaining jobs' completion times:
//
//	base + Σ over machines, weight × front + Σ over remaining jobs, price
//
// Why it is valid: picture the remaining operations as a grid of positions by machines.
// A position ends no sooner than any path through the grid that leaves the front and
// ends at its last operation, and so no sooner than any average of such paths. Fix one
// average for every position, and add them all up:
//
//	flow to come ≥ Σ over machines, weight × front
//	             + Σ over positions and machines, usage × the time of the job there
//
// where usage counts the paths through an operation, and weight those that leave the front
// at a machine. The second sum is the cost of an assignment of jobs to positions. Give each
// position any price, and each job the least over the positions of its cost there less that
// position's price. No assignment then costs less than the sum of all the prices.
//
// Nothing in this depends on the front or on which jobs remain. So a dual solution, which
// takes thousands of times longer to find than to apply, holds at every node of its depth.
func positionBound[T simd.Int](d *dual, front []T, remaining []int32) int64 {
	total := d.base
	for k, weight := range d.weights {
		total += weight * int64(front[k])
	}
	for _, job := range remaining {
		total += d.prices[job]
	}
	return wholeUnits(total)
}

// wholeUnits rounds up, which is safe as flow times are integers.
func wholeUnits(scaled int64) int64 { return (scaled + dualScale - 1) >> dualBits }

// A routing is the Lagrangian multipliers. It says, for each position and machine, what
// share of the paths through that operation come from the position before, and not from
// the machine before.
type routing [][]float64

// roundDual turns a routing and position prices into a dual solution, in integers. They
// may be any numbers at all: the paths that enter an operation always add up to those that
// leave it, and each job's price is then worked out exactly. So rounding costs strength,
// never validity. The usage is scratch memory, by machine.
func roundDual[T simd.Int](s *shop[T], d *dual, routes routing, positionPrices []float64, usage []int64) {
	clear(d.weights)
	d.base = 0
	for job := range d.prices {
		d.prices[job] = simd.Largest[int64]()
	}
	for position := len(routes) - 1; position >= 0; position-- {
		// Follow the paths backwards: one more sets out from this position's last
		// operation, and those in weights come back from the next position.
		climbing := int64(dualScale)
		for k := s.machines - 1; k >= 0; k-- {
			usage[k] = climbing + d.weights[k]
			d.weights[k] = usage[k] // the first machine has none before it
			if k > 0 {
				d.weights[k] = min(max(int64(routes[position][k]*float64(usage[k])+0.5), 0), usage[k])
			}
			climbing = usage[k] - d.weights[k]
		}
		limit := dualScale * s.ceiling
		price := min(max(int64(positionPrices[position]*dualScale), -limit), limit)
		d.base += price
		for job, times := range s.times {
			cost := -price
			for k, time := range times {
				cost += usage[k] * int64(time)
			}
			d.prices[job] = min(d.prices[job], cost)
		}
	}
}

// dualsFit reports whether the sums of a dual solution are safe in 64 bits.
func dualsFit[T simd.Int](s *shop[T]) bool { return s.ceiling < 1<<(60-dualBits)/int64(s.jobs) }

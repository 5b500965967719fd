package flowshop

import "github.com/fathom/fathom/internal/cpu/simd"

// The position bound is a Lagrangian relaxation of the positional model of Wagner
// (1959). Picture the remaining operations as a grid of positions by machines.
// Each position ends no sooner than any path through the grid that leaves the
// front and ends at its last operation, and so no sooner than any average of such
// paths. Fix one average for every position, and add them all up:
//
//	flow to come ≥ Σ over machines, weight × front
//	             + Σ over positions and machines, usage × the time of the job there
//
// The second sum is an assignment of jobs to positions. Any prices for the
// positions bound it, with each job paying for the position that suits it best:
//
//	flow to come ≥ Σ weight × front + Σ over remaining jobs, price + Σ positions' prices
//
// This is a tariff. Finding a good one takes a hundred microseconds, but it holds
// at every node with as many jobs remaining, and applying it takes nanoseconds.

// A tariff's numbers are in units of 1/tariffScale, and exact.
type tariff struct {
	weights []int64 // by machine
	prices  []int64 // by job
	base    int64
}

const (
	tariffBits  = 10
	tariffScale = 1 << tariffBits
)

// A routing says, for each position and machine, what share of the paths through
// that operation come from the position before and not from the machine before.
type routing [][]float64

// exactTariff turns a routing and position prices into a tariff. They may be any
// numbers at all: rounding them costs strength, never validity.
func (s *shop[T]) exactTariff(t *tariff, routes routing, positionPrices []float64, usage []int64) {
	clear(t.weights)
	t.base = 0
	for job := range t.prices {
		t.prices[job] = simd.Largest[int64]()
	}
	for position := len(routes) - 1; position >= 0; position-- {
		// Follow the paths backwards: one more sets out from this position's last
		// operation, and those in weights come back from the next position.
		climbing := int64(tariffScale)
		for k := s.machines - 1; k >= 0; k-- {
			usage[k] = climbing + t.weights[k]
			t.weights[k] = usage[k]
			if k > 0 {
				t.weights[k] = min(max(int64(routes[position][k]*float64(usage[k])+0.5), 0), usage[k])
			}
			climbing = usage[k] - t.weights[k]
		}
		limit := tariffScale * s.ceiling
		price := min(max(int64(positionPrices[position]*tariffScale), -limit), limit)
		t.base += price
		for job, times := range s.times {
			cost := -price
			for k, time := range times {
				cost += usage[k] * int64(time)
			}
			t.prices[job] = min(t.prices[job], cost)
		}
	}
}

// positionBound bounds what the remaining jobs cost, given a tariff for that many.
func positionBound[T simd.Int](t *tariff, front []T, remaining []int32) int64 {
	total := t.base
	for k, weight := range t.weights {
		total += weight * int64(front[k])
	}
	for _, job := range remaining {
		total += t.prices[job]
	}
	return wholeUnits(total)
}

// wholeUnits rounds up, as flow times are integers.
func wholeUnits(scaled int64) int64 { return (scaled + tariffScale - 1) >> tariffBits }

// tariffsFit reports whether a tariff's sums are safe in 64 bits.
func (s *shop[T]) tariffsFit() bool { return s.ceiling < 1<<(60-tariffBits)/int64(s.jobs) }

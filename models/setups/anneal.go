package setups

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/internal/opt/annealing"
)

// An annealer is simulated annealing over swaps of two blocks of jobs. It mostly draws moves that
// introduce short setups. It is safe for concurrent use.
type annealer struct {
	*machine
	// The jobs with the shortest setups after and before each job, and after the start.
	after, before [][]int32
	// family has each job's family, and members each family's jobs. They are nil unless the families are clear.
	family  []int32
	members [][]int32
	// tolerances are quantiles of the exponential distribution: how much a move may worsen the cost,
	// in multiples of the temperature.
	tolerances [256]float64
}

// These were tuned on the benchmark suites.
const (
	nearJobs = 10   // short setups are drawn from this many nearest jobs, since good sequences seldom use others
	mildHeat = 0.3  // keeps most of a sequence
	lastHeat = 0.03 // hardly any worsening move is accepted below it
	// A small worsening is this fraction of a setup, and this fraction of a job, for each late job.
	setupWorsening, jobWorsening = 0.1, 0.01
	moveWork                     = 150 // rough processor cycles
)

// newAnnealer returns nil if keepGoing returns false.
func newAnnealer(m *machine, keepGoing func() bool) *annealer {
	a := &annealer{machine: m}
	for job := range m.start + 1 {
		if !keepGoing() {
			return nil
		}
		setupAfter := func(next int32) int64 { return m.steps[job][next] - m.jobs[next].Processing }
		a.after = append(a.after, nearest(m.start, job, setupAfter))
		if job < m.start {
			a.before = append(a.before, nearest(m.start, job, func(last int32) int64 { return m.steps[last][job] }))
		}
	}
	for i := range a.tolerances {
		a.tolerances[i] = -math.Log((float64(i) + 0.5) / float64(len(a.tolerances)))
	}
	return a
}

// nearest returns the other jobs with the shortest setups, in order. Ties are broken cyclically from
// the job itself, or equal setups would favour the first jobs.
func nearest(jobs, from int32, setup func(other int32) int64) []int32 {
	near := make([]int32, 0, nearJobs+1)
	for offset := int32(1); offset <= jobs; offset++ {
		other := (from + offset) % (jobs + 1)
		if other == jobs {
			continue // the start
		}
		place := len(near)
		for place > 0 && setup(other) < setup(near[place-1]) {
			place--
		}
		if place < nearJobs {
			near = slices.Insert(near, place, other)
			near = near[:min(len(near), nearJobs)]
		}
	}
	return near
}

// run cools from a sequence over the given number of moves, and returns the best that it found. Heat
// scales the first temperature.
func (a *annealer) run(from sequence, moves int, heat float64, seed uint64, keepGoing func() bool) sequence {
	batch := 2048 // moves at one temperature
	if a.family != nil {
		batch = min(batch, 1+moves/8) // so that the short runs of crossover cool too
	}
	s, random := newTimedSequence(a.machine, from), rand.NewPCG(seed, 0)
	best, least := from, s.total()
	canGain := func() bool { return least > 0 && a.start > 1 && keepGoing() }
	for _, heat := range annealing.Batches(moves, batch, heat, lastHeat, canGain) {
		temperature := heat * a.scale(s)
		for range batch {
			bits := random.Uint64()
			limit := 1 + int64(temperature*a.tolerances[uint8(bits)])
			var i, j, k, l int32
			if a.family != nil && random.Uint64()&255 < familyMoves {
				i, j, k, l = a.drawByFamily(s, bits>>8)
			} else {
				i, j, k, l = a.draw(s, bits>>8)
			}
			blocks := [4]block{{k, l}, {j, k}, {i, j}, {l, a.start + 1}}
			if i < j && j <= k && k < l && s.change(i-1, blocks[:], limit) < limit {
				s.apply(i-1, blocks[:])
				if s.total() < least {
					best, least = s.sequence(), s.total()
				}
			}
		}
	}
	return best
}

// scale returns the cost of a small worsening: a little more setup ahead of the late jobs, or two of
// them in the wrong order.
func (a *annealer) scale(s *timedSequence) float64 {
	rate := float64(s.rates[a.start]) + a.meanWeight
	return rate * (setupWorsening*a.meanSetup + jobWorsening*a.meanProcessing)
}

// Of 256 moves, those below each threshold are of its kind; the rest swap nearby blocks. The mix was
// tuned on the benchmark suites. Most moves choose their new arcs among the short setups.
const (
	threeArcMoves   = 128
	anyInsertMoves  = 144
	nearInsertMoves = 192
	anySwapMoves    = 208
)

// draw picks the blocks [i, j) and [k, l) to swap. They may be out of order.
func (a *annealer) draw(s *timedSequence, bits uint64) (i, j, k, l int32) {
	below := func(shift uint, count int) int32 { return int32((bits >> shift & 0xffff) * uint64(count) >> 16) }
	pick := func(shift uint, jobs []int32) int32 { return s.place[jobs[below(shift, len(jobs))]] }
	n := len(a.jobs)
	i = 1 + below(0, n)
	other := pick(16, a.after[s.order[i-1]])
	switch kind := bits >> 48; {
	case kind < threeArcMoves:
		// Cut three arcs, so that two of the new ones are short.
		third := pick(32, a.before[s.order[i]]) + 1
		i, j, l = min(i, other, third), max(min(i, other), min(max(i, other), third)), max(i, other, third)
		return i, j, j, l
	case kind < anyInsertMoves:
		other = 1 + below(16, n)
		fallthrough
	case kind < nearInsertMoves:
		// Bring a short block here.
		end := min(other+1+below(32, 3), a.start+1)
		if other < i {
			return other, end, end, i
		}
		return i, other, other, end
	case kind < anySwapMoves:
		other = 1 + below(16, n)
	}
	// Swap two short blocks.
	i, k = min(i, other), max(i, other)
	return i, i + 1 + below(32, 3), k, min(k+1+below(24, 3)%3, a.start+1)
}

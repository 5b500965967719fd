package setups

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/internal/opt/cooling"
)

// An annealer is simulated annealing over exchanges of two blocks of jobs. It
// draws mostly moves that bring in short setups. It is safe for concurrent use.
type annealer struct {
	*machine
	// The jobs with the shortest setups after and before each job, and after the start.
	after, before [][]int32
	// tolerances are quantiles of the exponential distribution: how many
	// temperatures a move may lose.
	tolerances [256]float64
}

const (
	nearJobs = 10
	moveWork = 150 // rough processor cycles
)

func newAnnealer(m *machine) *annealer {
	a := &annealer{machine: m}
	nearest := func(not int32, setup func(other int32) int64) []int32 {
		others := slices.DeleteFunc(m.allJobs(), func(other int32) bool { return other == not })
		// Ties go round from the job itself, or equal setups would favour the first jobs.
		slices.SortFunc(others, func(x, y int32) int {
			return cmp.Or(cmp.Compare(setup(x), setup(y)), cmp.Compare(uint32(x-not), uint32(y-not)))
		})
		return slices.Clone(others[:min(len(others), nearJobs)])
	}
	for job := range m.start + 1 {
		a.after = append(a.after, nearest(job, func(next int32) int64 { return m.steps[job][next] - m.jobs[next].Processing }))
		if job < m.start {
			a.before = append(a.before, nearest(job, func(last int32) int64 { return m.steps[last][job] }))
		}
	}
	for i := range a.tolerances {
		a.tolerances[i] = -math.Log((float64(i) + 0.5) / float64(len(a.tolerances)))
	}
	return a
}

// run cools from a sequence over the given number of moves, and returns the best
// that it met. Heat scales the first temperature.
func (a *annealer) run(from sequence, moves int, heat float64, seed uint64, goOn func() bool) sequence {
	const batch, coldest = 2048, 0.03
	p, random := newProfile(a.machine, from), rand.NewPCG(seed, 0)
	best, least := from, p.total()
	for _, heat := range cooling.Batches(moves, batch, heat, coldest, func() bool { return least > 0 && a.start > 1 && goOn() }) {
		temperature := heat * a.scale(p)
		for range batch {
			bits := random.Uint64()
			limit := 1 + int64(temperature*a.tolerances[uint8(bits)])
			i, j, k, l := a.draw(p, bits>>8)
			blocks := [4]block{{k, l}, {j, k}, {i, j}, {l, a.start + 1}}
			if i < j && j <= k && k < l && p.change(i-1, blocks[:], limit) < limit {
				if p.apply(i-1, blocks[:]); p.total() < least {
					best, least = p.sequence(), p.total()
				}
			}
		}
	}
	return best
}

// scale is what a small misstep costs: a little more setup ahead of the late
// jobs, or two of them in the wrong order.
func (a *annealer) scale(p *profile) float64 {
	rate := float64(p.rates[a.start]) + a.meanWeight
	return rate * (0.1*a.meanSetup + 0.01*a.meanProcessing)
}

// draw picks the blocks [i, j) and [k, l) to exchange. They may be out of order.
func (a *annealer) draw(p *profile, bits uint64) (i, j, k, l int32) {
	below := func(shift uint, count int) int32 { return int32((bits >> shift & 0xffff) * uint64(count) >> 16) }
	pick := func(shift uint, jobs []int32) int32 { return p.place[jobs[below(shift, len(jobs))]] }
	n := len(a.jobs)
	i = 1 + below(0, n)
	other := pick(16, a.after[p.order[i-1]])
	switch kind := bits >> 48; {
	case kind < 128:
		// Cut three arcs, so that two of the new ones are short.
		third := pick(32, a.before[p.order[i]]) + 1
		i, j, l = min(i, other, third), max(min(i, other), min(max(i, other), third)), max(i, other, third)
		return i, j, j, l
	case kind < 144:
		other = 1 + below(16, n)
		fallthrough
	case kind < 192:
		// Bring a short block here.
		end := min(other+1+below(32, 3), a.start+1)
		if other < i {
			return other, end, end, i
		}
		return i, other, other, end
	case kind < 208:
		other = 1 + below(16, n)
	}
	i, k = min(i, other), max(i, other)
	return i, i + 1 + below(32, 3), k, min(k+1+below(24, 3)%3, a.start+1)
}

package setups

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/fixedpoint"
)

// The linear bound charges a part u of each weight on lateness, which may be
// negative, and not on tardiness (Potts and Van Wassenhove 1985):
//
//	Σ weight × max(0, end − due)  ≥  Σ u × (end − due),  for any 0 ≤ u ≤ weight.
//
// If each job takes its shortest step, the right side is least in order of u over
// that step (Smith 1956).

// charges are the parts u, as multiples of a power of two.
type charges struct {
	*machine
	scale fixedpoint.Scale
	parts []int64
	order sequence // Smith's
}

// newCharges tunes the parts at the root, by subgradient steps.
func newCharges(m *machine, goOn func() bool) *charges {
	const steps = 300
	n := len(m.jobs)
	// Instances are refused well before this product overflows.
	largest := float64(m.horizon+1) * (m.meanWeight*float64(n) + 1)
	for _, job := range m.jobs {
		largest -= float64(min(0, job.Due)) * float64(job.Weight)
	}
	c := &charges{machine: m, scale: fixedpoint.Scale(min(12, max(0, 57-math.Ilogb(largest)))), parts: make([]int64, n), order: m.allJobs()}
	shares, best, highest := make([]float64, n), make([]int64, n), int64(0)
	for step := 0; step < steps && goOn(); step++ {
		for j, share := range shares {
			c.parts[j] = min(int64(share*float64(m.jobs[j].Weight<<c.scale)), m.jobs[j].Weight<<c.scale)
		}
		c.sort()
		var end, bound int64
		for _, j := range c.order {
			end += m.shortest[j]
			lateness := end - m.jobs[j].Due
			bound += c.parts[j] * lateness
			shares[j] = min(1, max(0, shares[j]+4*math.Pow(0.985, float64(step))*float64(lateness)/float64(m.horizon+1)))
		}
		if bound > highest {
			highest, best = bound, slices.Clone(c.parts)
		}
	}
	c.parts = best
	c.sort()
	return c
}

// sort compares exactly, as the bound holds only for the true order.
func (c *charges) sort() {
	slices.SortFunc(c.order, func(a, b int32) int {
		if c.shortest[a] == 0 || c.shortest[b] == 0 {
			return cmp.Compare(c.shortest[a], c.shortest[b])
		}
		highA, lowA := bits.Mul64(uint64(c.parts[a]), uint64(c.shortest[b]))
		highB, lowB := bits.Mul64(uint64(c.parts[b]), uint64(c.shortest[a]))
		return cmp.Or(cmp.Compare(highB, highA), cmp.Compare(lowB, lowA))
	})
}

// A linearBounder bounds all of a node's children from one pass over its jobs.
type linearBounder struct {
	*charges
	time  int64
	total int64   // Σ u × (end − due), scaled
	rate  int64   // Σ u
	saved []int64 // by job: what the total falls by without it
}

func newLinearBounder(c *charges) *linearBounder {
	return &linearBounder{charges: c, saved: make([]int64, len(c.parts))}
}

// measure runs the jobs that are not placed from the given time.
func (b *linearBounder) measure(placed bitset.Set, time int64) {
	b.time, b.total, b.rate = time, 0, 0
	for _, job := range b.order {
		if !placed.Has(job) {
			time += b.shortest[job]
			own := b.parts[job] * (time - b.jobs[job].Due)
			b.total, b.rate = b.total+own, b.rate+b.parts[job]
			b.saved[job] = own - b.shortest[job]*b.rate // and its step times the final rate
		}
	}
}

// all bounds the cost of the jobs measured.
func (b *linearBounder) all() int64 { return b.roundUp(b.total) }

// after bounds the cost of the others if the job runs first, and ends then.
func (b *linearBounder) after(job int32, end int64) int64 {
	return b.roundUp(b.total - b.saved[job] - b.shortest[job]*b.rate + (end-b.time)*(b.rate-b.parts[job]))
}

func (b *linearBounder) roundUp(scaled int64) int64 {
	return b.scale.Unscaled(scaled)
}

package makespan

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/minimax"
)

// The path bound holds for every sequence that has some jobs, the inserted ones, in a given order.
// Each other job is free, and goes into a gap: before an inserted job, or after the last.
//
// A makespan is the longest path through the grid of operations. Take a path that changes machines only
// within inserted jobs, and so crosses each gap on one machine. Its length is then
//
//	its operations in the inserted jobs + Σ over free jobs, the time on the machine of the job's gap
//
// whatever the order within the gaps. With one inserted job, and a path from the first machine to the
// last, this gives the job-based bound of McMahon and Burton (1967). A path may also change machines
// within a gap: see [crossing]. All these lengths are linear in the assignment of jobs to gaps, so
// package minimax can bound the longest.

// A crossing is a way through a gap, from one machine to the same or a later one.
//
// Call a job long if it takes at least the threshold on the machines from the first of the two up to,
// but not including, the second. If the inserted job after the gap is long, the path can change machines
// in the first long job that it meets. Whichever job that is, the crossing takes at least
//
//	threshold + Σ over long jobs, the time on the second machine + Σ over others, the lesser of the two
//
// A late crossing is the same backwards in time, and changes machines in the last long job.
type crossing struct {
	from      int
	late      int // 0 or 1
	threshold float64
}

// A pathTable has the times as the path bound needs them. All threads share it.
type pathTable struct {
	machines int
	ceiling  int64
	times    [][]float64 // by job and machine
	before   [][]float64 // likewise, and one past the last machine: the job's time on the earlier machines
	// byDescent has, by machine pair and then by crossing.late, all jobs by decreasing descent. It is nil
	// if that would be too large, and paths then never change machines within a gap.
	byDescent [][2][]descendingJob
}

type descendingJob struct {
	index          int
	descent        float64 // the time that is compared with a threshold
	lesser, ifLong float64 // what it adds to a crossing, and how much more if it is long
}

const maxDescendingJobs = 1 << 16

func newPathTable[T simd.Int](s *shop[T]) *pathTable {
	t := &pathTable{
		machines: s.machines,
		times:    newRows[float64](s.jobs, s.machines), before: newRows[float64](s.jobs, s.machines+1),
	}
	for job, times := range s.times {
		t.ceiling += int64(s.total(int32(job)))
		for k, time := range times {
			t.times[job][k], t.before[job][k+1] = float64(time), t.before[job][k]+float64(time)
		}
	}
	if s.jobs*s.machines*s.machines > maxDescendingJobs {
		return t
	}
	t.byDescent = make([][2][]descendingJob, s.machines*s.machines)
	for to := range s.machines {
		for from := range to {
			t.byDescent[from*s.machines+to] = [2][]descendingJob{
				t.sortByDescent(from, to, 0), t.sortByDescent(from, to, 1),
			}
		}
	}
	return t
}

func (t *pathTable) descent(job int32, from, to, late int) float64 {
	return t.before[job][to+late] - t.before[job][from+late]
}

func (t *pathTable) sortByDescent(from, to, late int) []descendingJob {
	jobs := make([]descendingJob, len(t.times))
	for job, times := range t.times {
		lesser, long := min(times[from], times[to]), times[to-late*(to-from)]
		jobs[job] = descendingJob{job, t.descent(int32(job), from, to, late), lesser, long - lesser}
	}
	slices.SortStableFunc(jobs, func(a, b descendingJob) int { return cmp.Compare(b.descent, a.descent) })
	return jobs
}

// A pathBounder computes the path bound, on one thread. It is the oracle of its own solver.
type pathBounder struct {
	*pathTable
	solver minimax.Solver
	node   *subsequence

	margins   [2][]float64 // by end and machine, as in [shop.margins]
	fractions []float64    // by job, in one gap
	// By gap and machine: the time of the jobs in the gap, the longest paths to either side of it, and how
	// the latter crosses it.
	loads, entries, exits [][]float64
	crossings             [][]crossing
	lastMachine           int // of the longest path
}

func newPathBounder(t *pathTable) *pathBounder {
	gaps := len(t.times) + 1
	return &pathBounder{
		pathTable: t, margins: [2][]float64(newRows[float64](2, t.machines)), fractions: make([]float64, len(t.times)),
		loads: newRows[float64](gaps, t.machines), entries: newRows[float64](gaps, t.machines),
		exits: newRows[float64](gaps, t.machines), crossings: newRows[crossing](gaps, t.machines),
	}
}

// bound returns the path bound of a node that has an inserted job, and a gap for each free job.
func (b *pathBounder) bound(node *subsequence, cutoff int64, keepGoing func() bool) int64 {
	b.node = node
	heads, tails, last := b.margins[front], b.margins[back], len(node.inserted)
	for k := range heads {
		heads[k] = b.before[node.inserted[0]][k]
		tails[k] = b.descent(node.inserted[last-1], k, b.machines-1, 1)
	}
	for i, job := range node.free {
		for k := 0; k < b.machines && node.allows(i, 0); k++ {
			heads[k] = min(heads[k], b.before[job][k])
		}
		for k := 0; k < b.machines && node.allows(i, last); k++ {
			tails[k] = min(tails[k], b.descent(job, k, b.machines-1, 1))
		}
	}
	problem := minimax.Problem{Items: len(node.free), Bins: last + 1, Allowed: node.allowed, Ceiling: b.ceiling}
	return b.solver.Bound(problem, b, cutoff, keepGoing)
}

// Largest implements [minimax.Oracle]. Changes of machine within gaps are expensive to find, so they
// are the last resort.
func (b *pathBounder) Largest(assignment []minimax.Share, enough float64) float64 {
	for _, loads := range b.loads[:len(b.node.inserted)+1] {
		clear(loads)
	}
	for _, share := range assignment {
		loads := b.loads[share.Bin]
		for k, time := range b.times[b.node.free[share.Item]] {
			loads[k] += float64(share.Fraction * time) // the conversion prevents a fused multiply-add
		}
	}
	if length := b.longestPath(nil); length > enough || b.byDescent == nil {
		return length
	}
	return b.longestPath(assignment)
}

// longestPath changes machines within gaps only if it is given the assignment.
func (b *pathBounder) longestPath(assignment []minimax.Share) (length float64) {
	inserted := b.node.inserted
	b.solver.Work += int64(4 * len(b.times) * b.machines)
	copy(b.entries[0], b.margins[front])
	for gap := range len(inserted) + 1 {
		if gap > 0 {
			placeFractional(b.entries[gap], b.exits[gap-1], b.times[inserted[gap-1]])
		}
		for k, entry := range b.entries[gap] {
			b.exits[gap][k], b.crossings[gap][k].from = entry+b.loads[gap][k], k
		}
		if b.selectGap(assignment, gap) {
			b.changeMachines(gap)
		}
	}
	length = math.Inf(-1)
	for k, exit := range b.exits[len(inserted)] {
		if total := exit + b.margins[back][k]; total > length {
			length, b.lastMachine = total, k
		}
	}
	return length
}

// placeFractional is [place] at the front.
func placeFractional(next, before, times []float64) {
	var leaves float64
	for k, time := range times {
		if before[k] > leaves {
			leaves = before[k]
		}
		leaves += time
		next[k] = leaves
	}
}

// selectGap fills in the fractions, and reports whether the gap has any job.
func (b *pathBounder) selectGap(assignment []minimax.Share, gap int) (used bool) {
	for _, share := range assignment {
		if share.Bin == gap && share.Fraction > 0 {
			if !used {
				clear(b.fractions)
			}
			b.fractions[b.node.free[share.Item]], used = share.Fraction, true
		}
	}
	return used
}

// changeMachines lengthens the paths out of a gap by the best crossing between each pair of machines.
func (b *pathBounder) changeMachines(gap int) {
	entries, exits := b.entries[gap], b.exits[gap]
	for late := range 2 {
		if gap-late < 0 || gap-late == len(b.node.inserted) {
			continue
		}
		neighbour := b.node.inserted[gap-late]
		for to := range exits {
			for from, entry := range entries[:to] {
				highest := b.descent(neighbour, from, to, late)
				if entry+highest+b.loads[gap][to-late*(to-from)] <= exits[to] {
					continue
				}
				length, threshold := b.bestThreshold(b.byDescent[from*b.machines+to][late], highest)
				if entry+length > exits[to] {
					exits[to], b.crossings[gap][to] = entry+length, crossing{from, late, threshold}
				}
			}
		}
	}
}

// bestThreshold returns the longest crossing whose threshold is at most highest.
func (b *pathBounder) bestThreshold(jobs []descendingJob, highest float64) (length, threshold float64) {
	b.solver.Work += int64(3 * len(jobs))
	var lesser, long float64
	for _, job := range jobs {
		if fraction := b.fractions[job.index]; fraction > 0 {
			lesser, long = lesser+float64(fraction*job.lesser), long+float64(fraction*job.ifLong)
			if job.descent > highest {
				job.descent = highest
			}
			if job.descent+long > length {
				length, threshold = job.descent+long, job.descent
			}
		}
	}
	return length + lesser, threshold
}

// WriteRow implements [minimax.Oracle]. It follows the longest path backwards.
func (b *pathBounder) WriteRow(costs []float64) (constant float64) {
	k, free := b.lastMachine, b.node.free
	constant = b.margins[back][k]
	for gap := len(b.node.inserted); ; gap-- {
		c, row := b.crossings[gap][k], costs[gap*len(free):]
		for i, job := range free {
			times := b.times[job]
			row[i] = times[k-c.late*(k-c.from)]
			if c.from < k && b.descent(job, c.from, k, c.late) < c.threshold {
				row[i] = min(times[c.from], times[k])
			}
		}
		if c.from < k {
			constant, k = constant+c.threshold, c.from
		}
		if gap == 0 {
			return constant + b.margins[front][k]
		}
		times := b.times[b.node.inserted[gap-1]]
		for constant += times[k]; k > 0 && b.entries[gap][k-1] > b.exits[gap-1][k]; constant += times[k] {
			k--
		}
	}
}

package tardiness

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/assignment"
)

// A bounder has the paper's bounds on the jobs that remain at a node. None of them
// may be released before the first machine is free.
type bounder struct {
	uses    [paperBounds]bool
	standIn bool
	free    []int64 // in order
	jobs    []Job
	goOn    func() bool
	charge  func(engine.RuleID)

	ends    []int64 // no schedule ends its k-th job before ends[k]
	weights []float64
	matrix  []float64
	matcher assignment.Solver
	pricing
}

// mostMatched keeps an assignment's matrix, and its cubic time, within reason.
const mostMatched = 600

func (b *bounder) inUse() bool { return b.standIn || slices.Contains(b.uses[:], true) }

// load takes the jobs that are not placed.
func (b *bounder) load(s *shop, placed bitset.Set, free []int64) {
	b.free, b.jobs = free, b.jobs[:0]
	for j, job := range s.jobs {
		if job.Release = max(job.Release, free[0]); !placed.Has(int32(j)) {
			b.jobs = append(b.jobs, job)
		}
	}
}

// bound returns the highest of the bounds in use, or the first to reach the goal.
func (b *bounder) best(goal int64) (highest int64, by engine.RuleID) {
	uses := b.uses
	if b.standIn {
		uses[ruleLB1], uses[ruleLB4] = true, true
		defer func() { by = ruleTimeIndexed }()
	}
	by = engine.NoRule
	if len(b.jobs) == 0 {
		return 0, by
	}
	b.findEnds()
	b.weights = b.weights[:0]
	for _, job := range b.jobs {
		b.weights = append(b.weights, float64(job.Weight))
	}
	for rule := range ruleSplitting + 1 {
		if !uses[rule] || highest >= goal {
			continue
		}
		b.charge(rule)
		var bound float64
		switch rule {
		case ruleLB1:
			bound = slices.Min(b.weights) * float64(b.lb1())
		case ruleLB2:
			bound = b.lb2(b.weights)
		case ruleLB3:
			bound = b.lb4(slices.Repeat([]float64{slices.Min(b.weights)}, len(b.jobs)))
		case ruleLB4:
			bound = b.lb4(b.weights)
		case ruleLB5:
			bound = b.lb5()
		case ruleSplitting:
			bound = b.splitting()
		}
		if whole := int64(math.Ceil(bound)); whole > highest {
			highest, by = whole, rule
		}
	}
	return highest, by
}

// safely lowers a value by far more than rounding can have raised it, given the
// size of the numbers that went into it.
func safely(value, size float64) float64 { return max(0, value-1e-9*size) }

// capacityBy is the work that the machines can do up to a time.
func (b *bounder) capacityBy(time int64) (work int64) {
	for _, free := range b.free {
		work += max(0, time-free)
	}
	return work
}

// timeFor is the first time by which the machines can do that much work.
func (b *bounder) timeFor(work int64) int64 {
	time := int64(math.MaxInt64)
	for k, free := range b.free {
		work += free
		time = min(time, max(free, (work+int64(k))/int64(k+1)))
	}
	return time
}

// findEnds is the rule ASRPT (Nessah and Chu): all machines together work on the
// released job with the least left to do. It counts time in capacity, where that is
// one machine. Nor can the k-th job end before k jobs have had their own time.
func (b *bounder) findEnds() {
	slices.SortFunc(b.jobs, func(x, y Job) int { return cmp.Compare(x.Release, y.Release) })
	b.ends = b.ends[:0]
	var left []int64 // most first
	var now int64
	for next := 0; next <= len(b.jobs); next++ {
		until := int64(math.MaxInt64)
		if next < len(b.jobs) {
			until = b.capacityBy(b.jobs[next].Release)
		}
		for ; len(left) > 0 && left[len(left)-1] <= until-now; left = left[:len(left)-1] {
			now += left[len(left)-1]
			b.ends = append(b.ends, b.timeFor(now))
		}
		if len(left) > 0 {
			left[len(left)-1] -= until - now
		}
		if now = until; next < len(b.jobs) {
			at, _ := slices.BinarySearchFunc(left, b.jobs[next].Processing, func(x, y int64) int { return cmp.Compare(y, x) })
			left = slices.Insert(left, at, b.jobs[next].Processing)
		}
	}
	for _, job := range b.jobs {
		left = append(left, job.Release+job.Processing)
	}
	slices.Sort(left)
	for k, own := range left {
		b.ends[k] = max(b.ends[k], own)
	}
}

// lb1 = Σ max(0, k-th end − k-th due date), for unit weights.
func (b *bounder) lb1() (sum int64) {
	dues := make([]int64, len(b.jobs))
	for j, job := range b.jobs {
		dues[j] = job.Due
	}
	slices.Sort(dues)
	for k, due := range dues {
		sum += max(0, b.ends[k]-due)
	}
	return sum
}

// lb2 matches the jobs to the ends exactly. Of too many jobs it takes the first
// released: the k-th of those ends no sooner than the k-th of all.
func (b *bounder) lb2(weights []float64) float64 {
	return b.match(min(len(b.jobs), mostMatched), func(j, k int) float64 {
		job := &b.jobs[j]
		return weights[j] * float64(max(0, max(b.ends[k], job.Release+job.Processing)-job.Due))
	})
}

func (b *bounder) match(size int, cost func(row, column int) float64) float64 {
	var largest float64
	b.matrix = b.matrix[:0]
	for row := range size {
		for column := range size {
			b.matrix = append(b.matrix, cost(row, column))
			largest = max(largest, b.matrix[len(b.matrix)-1])
		}
	}
	b.matcher.Reset(size)
	if total, solved := b.matcher.Solve(b.matrix, b.goOn); solved {
		return safely(total, largest)
	}
	return 0
}

// lb5 = B(λ) + B(weight − λ), where λ is lb4's and B is the better of lb2 and lb4.
func (b *bounder) lb5() float64 {
	first := b.lb4(b.weights)
	part := slices.Clone(b.kept)
	first = max(first, b.lb2(part))
	for j, weight := range b.weights {
		part[j] = weight - part[j]
	}
	return first + max(b.lb2(part), b.lb4(part))
}

// splitting cuts a job into unit pieces of weight/processing, released and due one
// after another, and matches them to unit slots. Pieces never gain by leaving a
// slot empty, so the slots are known. A job that would make too many pieces counts
// as if it ran on its release.
func (b *bounder) splitting() (bound float64) {
	type piece struct {
		release, due int64
		weight       float64
	}
	var pieces []piece
	var weight float64
	for _, job := range b.jobs {
		if job.Processing == 0 || job.Processing > int64(mostMatched-len(pieces)) {
			bound += float64(job.costFrom(0))
			continue
		}
		for k := range job.Processing {
			pieces = append(pieces, piece{job.Release + k, job.Due - job.Processing + k + 1, float64(job.Weight) / float64(job.Processing)})
		}
		weight += float64(job.Weight)
	}
	slices.SortFunc(pieces, func(x, y piece) int { return cmp.Compare(x.release, y.release) })
	slots, used, earliest := make([]int64, len(pieces)), int64(0), int64(0)
	for k, p := range pieces {
		used = max(used, b.capacityBy(p.release)) + 1
		slots[k], earliest = b.timeFor(used), min(earliest, p.due)
	}
	return bound + b.match(len(pieces), func(i, k int) float64 {
		if p := pieces[i]; slots[k] > p.release {
			return p.weight * float64(max(0, slots[k]-p.due))
		}
		return weight*float64(slots[len(slots)-1]-earliest) + 1
	})
}

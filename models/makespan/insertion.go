package makespan

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/internal/cpu/simd"
)

// An inserter is a sequence that inserts jobs at their best places, in O(jobs × machines) for all
// places together (Taillard 1990). It recomputes the heads and tails only from where the sequence
// changed.
type inserter[T simd.Int] struct {
	*shop[T]
	order sequence
	spans [2][][]T // by end, then by a number of the jobs there
	valid [2]int   // the spans are valid up to this many jobs
}

func newInserter[T simd.Int](s *shop[T]) *inserter[T] {
	return &inserter[T]{shop: s, spans: [2][][]T{newRows[T](s.jobs+1, s.machines), newRows[T](s.jobs+1, s.machines)}}
}

func (in *inserter[T]) set(order sequence) {
	in.order, in.valid = append(in.order[:0], order...), [2]int{}
}

func (in *inserter[T]) changedAt(position, after int) {
	in.valid = [2]int{min(in.valid[front], position), min(in.valid[back], after)}
}

func (in *inserter[T]) remove(position int) int32 {
	job := in.order[position]
	in.order = slices.Delete(in.order, position, position+1)
	in.changedAt(position, len(in.order)-position)
	return job
}

// insert puts a job at the position that minimises the makespan, and returns that makespan. Of tied
// positions it takes the first at or after from, so that a search can drift across a plateau.
func (in *inserter[T]) insert(job int32, from int) (least T) {
	count, heads, tails, times := len(in.order), in.spans[front], in.spans[back], in.times[job]
	for i := in.valid[front]; i < count; i++ {
		place(front, heads[i+1], heads[i], in.times[in.order[i]])
	}
	for i := in.valid[back]; i < count; i++ {
		place(back, tails[i+1], tails[i], in.times[in.order[count-1-i]])
	}
	in.valid, least = [2]int{count, count}, simd.Largest[T]()
	best := 0
	for i := range count + 1 {
		position := from + i
		if position > count {
			position -= count + 1
		}
		var leaves, makespan T
		head, tail := heads[position][:len(times)], tails[count-position][:len(times)]
		for k := 0; k < len(times) && makespan < least; k++ {
			leaves = max(leaves, head[k]) + times[k]
			makespan = max(makespan, leaves+tail[k])
		}
		if makespan < least {
			best, least = position, makespan
		}
	}
	in.order = slices.Insert(in.order, best, job)
	in.changedAt(best, count-best)
	return least
}

// neh builds a sequence as Nawaz, Enscore and Ham (1983) do. If the search stops, the remaining jobs
// are appended.
func neh[T simd.Int](s *shop[T], keepGoing func() bool) sequence {
	in, jobs := newInserter(s), s.longestFirst()
	for i, job := range jobs {
		if !keepGoing() {
			return append(in.order, jobs[i:]...)
		}
		in.insert(job, 0)
	}
	return in.order
}

// These are the values of Ruiz and Stützle (2007).
const (
	removedJobs = 4
	temperature = 0.04 // of the mean time of an operation
)

// An iteratedGreedy is one run of the heuristic of Ruiz and Stützle (2007), which continues from
// round to round.
type iteratedGreedy[T simd.Int] struct {
	*inserter[T]
	random  *rand.Rand
	current sequence
	value   T // of current
	best    T // the best makespan that it has seen
}

// adopt continues from a sequence, if that is better than any of its own.
func (g *iteratedGreedy[T]) adopt(order sequence) {
	if value := g.makespan(order); g.current == nil || value < g.best {
		g.current, g.value, g.best = slices.Clone(order), value, value
	}
}

// restart continues from a subsequence, into which it inserts the other jobs in turn.
func (g *iteratedGreedy[T]) restart(inserted, others sequence) {
	g.set(inserted)
	for _, job := range others {
		g.value = g.insert(job, g.random.IntN(len(g.order)+1))
	}
	g.current = append(g.current[:0], g.order...)
}

// run makes about the given number of insertions, and offers each sequence that is its best so far.
func (g *iteratedGreedy[T]) run(insertions int64, keepGoing func() bool, offer func(sequence)) {
	var total float64
	for _, work := range g.work {
		total += float64(work)
	}
	heat := temperature * total / float64(g.jobs*g.machines)
	insert := func(job int32) T {
		insertions--
		return g.insert(job, g.random.IntN(len(g.order)+1))
	}
	for insertions > 0 && keepGoing() {
		g.set(g.current)
		var removed [removedJobs]int32
		for i := range min(removedJobs, g.jobs) {
			removed[i] = g.remove(g.random.IntN(len(g.order)))
		}
		var value T
		for _, job := range removed[:min(removedJobs, g.jobs)] {
			value = insert(job)
		}
		// Each job in turn moves to its best place, until a whole round of them saves nothing.
		position := g.random.IntN(g.jobs)
		for fruitless := 0; fruitless < g.jobs && insertions > 0 && keepGoing(); fruitless++ {
			position = (position + 1) % g.jobs
			if moved := insert(g.remove(position)); moved < value {
				value, fruitless = moved, 0
			}
		}
		if value <= g.value || g.random.Float64() < math.Exp(float64(g.value-value)/heat) {
			g.current, g.value = append(g.current[:0], g.order...), value
		}
		if value < g.best {
			g.best = value
			offer(slices.Clone(g.order))
		}
	}
}

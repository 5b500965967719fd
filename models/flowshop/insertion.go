package flowshop

import (
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/annealing"
)

// An inserter is a sequence with the front and flow after each prefix, so that
// a change is evaluated only from where it begins.
type inserter[T simd.Int] struct {
	*shop[T]
	order  sequence
	fronts [][]T
	flows  []T
	trial  []T
}

func newInserter[T simd.Int](s *shop[T], order sequence) *inserter[T] {
	in := &inserter[T]{
		shop: s, order: slices.Clone(order),
		fronts: newRows[T](s.jobs+1, s.machines), flows: make([]T, s.jobs+1), trial: make([]T, s.machines),
	}
	in.refresh(0)
	return in
}

// refresh recomputes the fronts and flows from position from onwards.
func (in *inserter[T]) refresh(from int) {
	for i := from; i < len(in.order); i++ {
		in.flows[i+1] = in.flows[i] + place(in.fronts[i+1], in.fronts[i], in.times[in.order[i]])
	}
}

// A change moves the job at position from to position to. If it is a swap, the job there takes its place.
type change struct {
	from, to int
	swap     bool
}

// gain returns the flow time that a change saves. Once it cannot save more than enough, gain returns
// early with a value of at most enough.
func (in *inserter[T]) gain(c change, enough T) T {
	from, to := c.from, c.to
	first, last := min(from, to), max(from, to)
	copy(in.trial, in.fronts[first])
	flow := in.flows[first]
	for i := first; i < len(in.order); i++ {
		source := i // the current position of the job that the move puts at i
		switch {
		case i == to:
			source = from
		case c.swap:
			if i == from {
				source = to
			}
		case i <= last && from < to:
			source = i + 1
		case i <= last:
			source = i - 1
		}
		flow += place(in.trial, in.trial, in.times[in.order[source]])
		if i < last {
			continue
		}
		// No later job can end earlier by more than the front is ahead.
		var ahead, behind T
		for k, free := range in.fronts[i+1] {
			ahead, behind = max(ahead, free-in.trial[k]), max(behind, in.trial[k]-free)
		}
		if ahead == 0 && behind == 0 {
			return in.flows[i+1] - flow
		}
		if in.flows[i+1]-flow+T(len(in.order)-i-1)*ahead <= enough {
			return enough
		}
	}
	return in.flows[len(in.order)] - flow
}

// reinsert moves the job at from to the best place within reach, and reports whether it moved.
func (in *inserter[T]) reinsert(host *engine.Host, from, reach int) bool {
	best, bestGain := from, T(0)
	for to := max(0, from-reach); to <= min(len(in.order)-1, from+reach) && host.Continue(); to++ {
		if to == from {
			continue
		}
		if gain := in.gain(change{from: from, to: to}, bestGain); gain > bestGain {
			best, bestGain = to, gain
		}
	}
	if best != from {
		in.apply(change{from: from, to: best})
	}
	return best != from
}

func (in *inserter[T]) apply(c change) {
	if job := in.order[c.from]; c.swap {
		in.order[c.from], in.order[c.to] = in.order[c.to], job
	} else {
		in.order = slices.Insert(slices.Delete(in.order, c.from, c.from+1), c.to, job)
	}
	in.refresh(min(c.from, c.to))
}

// neh builds a sequence as Nawaz, Enscore and Ham (1983) do, but taking the shortest jobs first, as
// suits flow time. If the search stops, the remaining jobs are appended.
func neh[T simd.Int](s *shop[T], host *engine.Host) sequence {
	in, order := newInserter(s, nil), s.shortestFirst()
	for i, job := range order {
		if !host.Continue() {
			return append(in.order, order[i:]...)
		}
		in.order = append(in.order, job)
		in.refresh(i)
		in.reinsert(host, i, i)
	}
	return in.order
}

// localReach is how far the local search moves a job. Longer moves rarely improve a good sequence,
// and would make a pass cubic in the jobs.
const localReach = 20

// localSearch moves single jobs until no move saves anything.
func localSearch[T simd.Int](s *shop[T], host *engine.Host, order sequence) sequence {
	in := newInserter(s, order)
	for i, unmoved := 0, 0; unmoved < len(order) && host.Continue(); i = (i + 1) % len(order) {
		unmoved++
		if in.reinsert(host, i, localReach) {
			unmoved = 0
		}
	}
	return in.order
}

// anneal is simulated annealing from a good sequence, for the given number of trials. It returns the best
// sequence that it meets. A delay costs as much as there are jobs behind it, and so the temperature is in
// proportion to those. It falls from heat × the mean processing time to a tenth of that.
func anneal[T simd.Int](
	s *shop[T], host *engine.Host, random *rand.Rand, order sequence, trials int, heat float64,
) sequence {
	const cooling, batch = 0.1, 16
	in, best := newInserter(s, order), slices.Clone(order)
	least, scale := in.flows[s.jobs], heat*s.meanTime()
	for _, temperature := range annealing.Batches(trials, batch, scale, cooling*scale, host.Continue) {
		for range batch {
			c := randomChange(random, s.jobs)
			if slices.Equal(s.times[in.order[c.from]], s.times[in.order[c.to]]) {
				continue
			}
			tolerated := temperature * float64(s.jobs-min(c.from, c.to)) * random.ExpFloat64()
			if enough := -1 - T(min(tolerated, float64(least))); in.gain(c, enough) > enough {
				in.apply(c)
			}
			if in.flows[s.jobs] < least {
				least = in.flows[s.jobs]
				copy(best, in.order)
			}
		}
	}
	return best
}

// randomChange prefers short distances.
func randomChange(random *rand.Rand, jobs int) change {
	distance := 1 + random.IntN(1+random.IntN(min(jobs-1, 2*localReach)))
	c := change{from: random.IntN(jobs - distance), swap: random.IntN(2) == 0}
	if c.to = c.from + distance; random.IntN(2) == 0 {
		c.from, c.to = c.to, c.from
	}
	return c
}

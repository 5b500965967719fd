package makespan

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/beam"
)

// A beamSearch goes down the tree from both ends, and keeps the best width nodes of each depth. After
// Libralesso et al. (2022), a node's score is its bound, plus a penalty for the fraction of the time
// that the machines stand idle at either end. The penalty matters most at first, when the bound is
// weakest.
type beamSearch[T simd.Int] struct {
	*shop[T]
	width      int
	idleWeight float32
	noTimes    []T // zeros, by machine

	current, next beamLevel[T]
	origins       [][]uint32 // by depth, then node; see [beamSearch.split]
	workers       []*beamWorker[T]
	taken         atomic.Int64 // the first node of the level that no worker has taken
}

// A beamLevel holds the nodes of one depth.
type beamLevel[T simd.Int] struct {
	placed    [][2]int
	vectors   []T // beamVectors for each node
	remaining []uint64
}

// A beamNode is a view of one node of a level.
type beamNode[T simd.Int] struct {
	partial[T]
	loads [2][]T // by end, then machine: the time of the jobs placed there
}

// A beamWorker is one thread's scratch memory for scoring children.
type beamWorker[T simd.Int] struct {
	*brancher[T]
	found []beam.Candidate
	child []T // its heads or tails
}

const (
	beamVectors = 5  // heads, tails, work and the two loads
	beamChunk   = 32 // nodes that a worker takes at a time
	// A thread is worth waking for this many of a level's nodes × jobs × machines.
	workPerThread = 1 << 16
)

// beamBytes estimates the memory that a beam needs for each unit of width.
func (s *shop[T]) beamBytes(threads int) int64 {
	return int64(4*s.jobs + 2*(16+8*beamVectors*s.machines+8*bitset.Words(s.jobs)) + 32*threads)
}

func newBeamSearch[T simd.Int](s *shop[T], width int, idleWeight float32) *beamSearch[T] {
	b := &beamSearch[T]{shop: s, width: width, idleWeight: idleWeight, noTimes: make([]T, s.machines)}
	for _, level := range []*beamLevel[T]{&b.current, &b.next} {
		*level = beamLevel[T]{
			make([][2]int, 1, width), make([]T, width*beamVectors*s.machines),
			make([]uint64, width*bitset.Words(s.jobs)),
		}
	}
	root := b.node(&b.current, 0)
	copy(root.work, s.work)
	for job := range int32(s.jobs) {
		root.remaining.Add(job)
	}
	return b
}

func (b *beamSearch[T]) node(level *beamLevel[T], i int) beamNode[T] {
	m, words := b.machines, bitset.Words(b.jobs)
	v := level.vectors[i*beamVectors*m:]
	return beamNode[T]{
		partial[T]{level.placed[i], [2][]T{v[:m], v[m : 2*m]}, v[2*m : 3*m], level.remaining[i*words:][:words]},
		[2][]T{v[3*m : 4*m], v[4*m : 5*m]},
	}
}

// split decodes the origin that explore packs into a candidate.
func (b *beamSearch[T]) split(origin uint32) (parent int, job int32, at end) {
	return int(origin / 2 / uint32(b.jobs)), int32(origin / 2 % uint32(b.jobs)), end(origin % 2)
}

// run returns the best sequence that it finds below the incumbent, or nil.
func (b *beamSearch[T]) run(host *engine.Host) sequence {
	var chosen []beam.Candidate
	for range b.jobs {
		chosen = b.bestChildren(host, chosen[:0])
		if len(chosen) == 0 || !host.Continue() {
			return nil
		}
		b.advance(host, chosen)
	}
	path := make([]engine.Move, b.jobs)
	best := slices.Index(chosen, slices.Min(chosen)) // at the last depth, a score is a makespan
	for depth, origins := range slices.Backward(b.origins) {
		parent, job, at := b.split(origins[best])
		best, path[depth] = parent, encode(job, at)
	}
	return sequenceOf(path)
}

func (b *beamSearch[T]) threadsFor(host *engine.Host, work int) int {
	return min(host.Threads(), 1+work/workPerThread)
}

func (b *beamSearch[T]) bestChildren(host *engine.Host, list []beam.Candidate) []beam.Candidate {
	count := b.threadsFor(host, len(b.current.placed)*b.jobs*b.machines)
	for len(b.workers) < count {
		b.workers = append(b.workers, &beamWorker[T]{brancher: newBrancher(b.shop, true),
			child: padded.Make[T](b.machines)})
	}
	b.taken.Store(0)
	if !host.Parallel(count, func(host *engine.Host, i int) { b.explore(host, b.workers[i]) }) {
		return nil
	}
	for _, w := range b.workers[:count] {
		list = append(list, w.found...)
	}
	return beam.KeepBest(list, b.width)
}

// explore scores the children of as many nodes as it can claim, and leaves the best in found. Once it
// has enough, the worst score kept is a threshold that the rest must beat.
func (b *beamSearch[T]) explore(host *engine.Host, w *beamWorker[T]) {
	found, limit, nodes := w.found[:0], float32(math.Inf(1)), len(b.current.placed)
	done := float32(len(b.origins)+1) / float32(b.jobs)
	perIdle := b.idleWeight * (1 - done) / (done + 0.5) * float32(slices.Max(b.work)) / float32(b.machines)
	for host.Continue() {
		first := int(b.taken.Add(beamChunk)) - beamChunk
		if first >= nodes {
			break
		}
		for i := first; i < min(first+beamChunk, nodes); i++ {
			node := b.node(&b.current, i)
			at, count := w.branch(&node.partial, host.Cutoff())
			if count == 0 {
				continue
			}
			otherIdle := idleShare(node.spans[at.other()], node.loads[at.other()], b.noTimes)
			for job := range w.survivors[at].Members {
				if b.remainingEqual(job, node.remaining) >= 0 {
					continue
				}
				place(at, w.child, node.spans[at], b.times[job])
				idle := otherIdle + idleShare(w.child, node.loads[at], b.times[job])
				if score := float32(w.bounds[at][job]) + float32(perIdle*idle); score < limit {
					found = append(found, beam.New(score, uint32(i*b.jobs+int(job))*2+uint32(at)))
				}
			}
			if len(found) > 2*b.width {
				found = beam.KeepBest(found, b.width)
				limit = found[len(found)-1].Score()
			}
		}
	}
	w.found = beam.KeepBest(found, b.width)
}

// idleShare adds up, over the machines, the fraction of a head or tail that is neither load nor the
// new job's time. An end with no job counts as wholly idle, or the beam would never begin on it.
func idleShare[T simd.Int](spans, loads, times []T) (sum float32) {
	loads, times = loads[:len(spans)], times[:len(spans)]
	for k, span := range spans {
		sum += float32(span+1-loads[k]-times[k]) / float32(span+1)
	}
	return sum
}

// advance makes the chosen children the current level.
func (b *beamSearch[T]) advance(host *engine.Host, chosen []beam.Candidate) {
	origins, size := make([]uint32, len(chosen)), beamVectors*b.machines
	b.next.placed = b.next.placed[:len(chosen)]
	parts := b.threadsFor(host, len(chosen)*size)
	host.Parallel(parts, func(_ *engine.Host, part int) {
		for i := len(chosen) * part / parts; i < len(chosen)*(part+1)/parts; i++ {
			origins[i] = chosen[i].Origin()
			parent, job, at := b.split(origins[i])
			copy(b.next.vectors[i*size:][:size], b.current.vectors[parent*size:])
			b.next.placed[i] = b.current.placed[parent]
			b.next.placed[i][at]++
			child := b.node(&b.next, i)
			copy(child.remaining, b.current.remaining[parent*len(child.remaining):])
			child.remaining.Remove(job)
			place(at, child.spans[at], child.spans[at], b.times[job])
			for k, time := range b.times[job] {
				child.work[k] -= time
				child.loads[at][k] += time
			}
		}
	})
	b.origins = append(b.origins, origins)
	b.current, b.next = b.next, b.current
}

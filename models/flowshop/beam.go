package flowshop

import (
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/opt/beam"
	"github.com/fathom/fathom/internal/opt/classes"
)

// A beamSearch builds sequences one job at a time, and keeps the best width sequences of each length.
type beamSearch struct {
	*evaluation
	width, words  int
	inOrder       *classes.Partition // the jobs of a class are placed only in its order; it may be nil
	current, next layer
	// origins[length-1][i] is parent×jobs + job, for the i-th sequence of that length.
	origins [][]uint32
	workers []*beamWorker
	taken   atomic.Int64 // the first node of the layer that no worker has taken
	merged  []beam.Candidate
	slots   []hashSlot
}

// A layer holds the sequences of one length.
type layer struct {
	nodes  []beamNode
	fronts []float32
	placed []uint64 // and the jobs that wait for an earlier one of their class
}

type beamNode struct {
	flow float64
	sum  jobTerms // of the placed jobs
	hash uint64   // of the set of placed jobs
}

// A beamWorker is one thread's scratch memory for scoring children.
type beamWorker struct {
	found  []beam.Candidate
	scores []float32
	passed bitset.Set
}

// A hashSlot holds one of the sequences with the same jobs and the same last job.
type hashSlot struct {
	key   uint64
	index int32 // in the list of kept candidates, plus one
}

const (
	beamChunk      = 64 // nodes that a worker takes at a time
	maxBeamWorkers = 8  // with more workers, merging their lists takes most of the time
	// A layer with less work than this, in operations, is not worth waking threads for.
	parallelLayerWork = 1 << 21
)

// beamBytes estimates the memory that a beam needs for each unit of width.
func beamBytes(jobs, machines int) int64 {
	const candidateBytes, slotBytes = 32 + 16, 8 * 16
	originBytes, layerBytes := 4*jobs, 40+4*machines+jobs/8+8
	return int64(originBytes + 2*layerBytes + maxBeamWorkers*candidateBytes + slotBytes)
}

func newBeamSearch(e *evaluation, width int, inOrder *classes.Partition) *beamSearch {
	b := &beamSearch{evaluation: e, width: width, words: bitset.Words(e.jobs), inOrder: inOrder}
	for _, l := range []*layer{&b.current, &b.next} {
		*l = layer{make([]beamNode, 1, width), make([]float32, width*e.machines), make([]uint64, width*b.words)}
	}
	for job := range int32(e.jobs) {
		if inOrder != nil && inOrder.Previous[job] >= 0 {
			bitset.Set(b.current.placed).Add(job)
		}
	}
	b.slots = make([]hashSlot, 2<<bits.Len(uint(b.candidateCount())))
	return b
}

// candidateCount returns how many candidates to gather so that width remain after removing duplicates.
func (b *beamSearch) candidateCount() int { return b.width + (b.width+1)/2 }

// run returns the best sequence, or nil if the search stopped first.
func (b *beamSearch) run(host *engine.Host) sequence {
	for length := 1; length <= b.jobs; length++ {
		b.setLength(length)
		if !b.expandLayer(host) {
			return nil
		}
		distinct := b.withoutDuplicates(beam.KeepBest(b.merged, b.candidateCount()))
		if !b.advance(host, beam.KeepBest(distinct, b.width)) {
			return nil
		}
	}
	best := 0
	for i, node := range b.current.nodes {
		if node.flow < b.current.nodes[best].flow {
			best = i
		}
	}
	order := make(sequence, b.jobs)
	for i, origins := range slices.Backward(b.origins) {
		best, order[i] = b.split(origins[best])
	}
	return order
}

func (b *beamSearch) split(origin uint32) (parent int, job int32) {
	return int(origin / uint32(b.jobs)), int32(origin % uint32(b.jobs))
}

func (b *beamSearch) threadsFor(host *engine.Host) int {
	if len(b.current.nodes)*b.jobs*b.machines < parallelLayerWork {
		return 1
	}
	return min(host.Threads(), maxBeamWorkers)
}

// expandLayer gathers the best children of the current layer in merged.
func (b *beamSearch) expandLayer(host *engine.Host) bool {
	count := b.threadsFor(host)
	for len(b.workers) < count {
		b.workers = append(b.workers, &beamWorker{
			found:  make([]beam.Candidate, 0, 2*b.candidateCount()+b.jobs),
			scores: padded.Make[float32](b.stride),
			passed: padded.Make[uint64](bitset.Words(b.stride)),
		})
	}
	b.taken.Store(0)
	finished := host.Parallel(count, func(host *engine.Host, i int) { b.explore(host, b.workers[i]) })
	b.merged = b.merged[:0]
	for _, s := range b.workers[:count] {
		b.merged = append(b.merged, s.found...)
	}
	return finished
}

// explore scores the children of as many nodes as it can claim, and leaves the best in found. Once it
// has enough, the worst score kept is a threshold that the rest must beat.
func (b *beamSearch) explore(host *engine.Host, s *beamWorker) {
	nodes, found, limit := b.current.nodes, s.found[:0], float32(math.Inf(1))
	// Scores are relative to one node's score, to make the most of float32's precision.
	origin := nodes[0].flow + b.fixedScore(nodes[0].sum)
	for host.Continue() {
		first := int(b.taken.Add(beamChunk)) - beamChunk
		if first >= len(nodes) {
			break
		}
		for i := first; i < min(first+beamChunk, len(nodes)); i++ {
			base := float32(nodes[i].flow + b.fixedScore(nodes[i].sum) - origin)
			b.scoreChildren(s.scores, s.passed, b.current.fronts[i*b.machines:][:b.machines], limit-base)
			for word, placed := range b.current.placed[i*b.words:][:b.words] {
				for set := s.passed[word] &^ placed; set != 0; set &= set - 1 {
					if job := word*64 + bits.TrailingZeros64(set); job < b.jobs {
						found = append(found, beam.New(base+s.scores[job], uint32(i*b.jobs+job)))
					}
				}
			}
			if len(found) > 2*b.candidateCount() {
				found = beam.KeepBest(found, b.candidateCount())
				limit = found[len(found)-1].Score()
			}
		}
	}
	s.found = beam.KeepBest(found, b.candidateCount())
}

// withoutDuplicates keeps one of the sequences that differ only in the order of their earlier jobs,
// as they would destroy the beam's diversity.
func (b *beamSearch) withoutDuplicates(list []beam.Candidate) []beam.Candidate {
	slots := b.slots[:2<<bits.Len(uint(len(list)))]
	clear(slots)
	kept, mask := list[:0], uint64(len(slots)-1)
	for _, c := range list {
		parent, job := b.split(c.Origin())
		key := b.current.nodes[parent].hash + 3*jobHash(job) // the factor distinguishes the last job from the others
		at := key & mask
		for slots[at].index != 0 && slots[at].key != key {
			at = (at + 1) & mask
		}
		if index := slots[at].index; index != 0 {
			kept[index-1] = min(kept[index-1], c)
		} else {
			kept = append(kept, c)
			slots[at] = hashSlot{key, int32(len(kept))}
		}
	}
	return kept
}

// jobHash mixes as SplitMix64 does. A set's hash is the sum of its jobs'.
func jobHash(job int32) uint64 {
	hash := uint64(job+1) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>31) * 0xbf58476d1ce4e5b9
	return hash ^ hash>>29
}

// advance makes the chosen children the current layer, unless the search stops.
func (b *beamSearch) advance(host *engine.Host, chosen []beam.Candidate) bool {
	origins, parts := make([]uint32, len(chosen)), b.threadsFor(host)
	b.next.nodes = b.next.nodes[:len(chosen)]
	finished := host.Parallel(parts, func(_ *engine.Host, part int) {
		for i := len(chosen) * part / parts; i < len(chosen)*(part+1)/parts; i++ {
			origins[i] = chosen[i].Origin()
			b.makeChild(i, origins[i])
		}
	})
	b.origins = append(b.origins, origins)
	b.current, b.next = b.next, b.current
	return finished
}

// makeChild writes a node of the next layer.
func (b *beamSearch) makeChild(i int, origin uint32) {
	from, to := &b.current, &b.next
	parent, job := b.split(origin)
	node, sum, t := from.nodes[parent], from.nodes[parent].sum, b.terms[job]
	node.flow += float64(place(to.fronts[i*b.machines:], from.fronts[parent*b.machines:], b.times[job]))
	node.sum = jobTerms{sum.load + t.load, sum.size + t.size, sum.delay + t.delay, sum.price + t.price}
	node.hash += jobHash(job)
	placed := bitset.Set(to.placed[i*b.words:][:b.words])
	copy(placed, from.placed[parent*b.words:])
	placed.Flip(job)
	if b.inOrder != nil && b.inOrder.Next[job] >= 0 {
		placed.Flip(b.inOrder.Next[job])
	}
	to.nodes[i] = node
}

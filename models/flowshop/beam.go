package flowshop

import (
	"math"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/opt/shortlist"
)

// A beam builds sequences a job at a time, and keeps the width best of each length.
type beam struct {
	*guide
	width, words  int
	current, next layer
	// origins[length-1][i] is parent×jobs + job, for the i-th sequence of that length.
	origins [][]uint32
	scouts  []*scout
	cursor  atomic.Int64 // the first node of the layer that no scout has taken
	merged  []shortlist.Candidate
	twins   []twin
}

// A layer holds the sequences of one length.
type layer struct {
	nodes  []beamNode
	fronts []float32
	placed []uint64
}

type beamNode struct {
	flow float64
	sum  traits // of the placed jobs
	hash uint64 // of the set of placed jobs
}

// A scout is one thread's scratch memory for scoring children.
type scout struct {
	found  []shortlist.Candidate
	scores []float32
	passed bitset.Set
}

// A twin is a slot for the sequences with the same jobs and the same last job.
type twin struct {
	key   uint64
	index int32 // in the list of kept candidates, plus one
}

const (
	scoutChunk = 64 // nodes that a scout takes at once
	maxScouts  = 8  // beyond this the merging of their lists takes most of the time
	// A layer with less work than this, in operations, is not worth waking threads for.
	parallelLayerWork = 1 << 21
)

// beamBytes is about the memory that a beam needs for each unit of width.
func beamBytes(jobs, machines int) int64 {
	return int64(4*jobs + 2*(40+4*machines+jobs/8+8) + maxScouts*(32+16) + 8*16)
}

func newBeam(g *guide, width int) *beam {
	b := &beam{guide: g, width: width, words: bitset.Words(g.jobs)}
	for _, l := range []*layer{&b.current, &b.next} {
		*l = layer{make([]beamNode, 1, width), make([]float32, width*g.machines), make([]uint64, width*b.words)}
	}
	b.twins = make([]twin, 2<<bits.Len(uint(b.gathered())))
	return b
}

// gathered is how many candidates are gathered, to leave width after the twins go.
func (b *beam) gathered() int { return b.width + (b.width+1)/2 }

// run returns the best sequence, or nil if the search stopped first.
func (b *beam) run(host *engine.Host) sequence {
	for length := 1; length <= b.jobs; length++ {
		b.aim(length)
		if !b.scoutLayer(host) {
			return nil
		}
		b.advance(shortlist.KeepBest(b.withoutTwins(shortlist.KeepBest(b.merged, b.gathered())), b.width))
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

func (b *beam) split(origin uint32) (parent int, job int32) {
	return int(origin / uint32(b.jobs)), int32(origin % uint32(b.jobs))
}

// scoutLayer gathers the best children of the current layer in merged.
func (b *beam) scoutLayer(host *engine.Host) bool {
	count := 1
	if len(b.current.nodes)*b.jobs*b.machines >= parallelLayerWork {
		count = min(host.Threads(), maxScouts)
	}
	for len(b.scouts) < count {
		b.scouts = append(b.scouts, &scout{
			found:  make([]shortlist.Candidate, 0, 2*b.gathered()+b.jobs),
			scores: padded.Make[float32](b.stride),
			passed: padded.Make[uint64](bitset.Words(b.stride)),
		})
	}
	b.cursor.Store(0)
	finished := host.Parallel(count, func(host *engine.Host, i int) { b.explore(host, b.scouts[i]) })
	b.merged = b.merged[:0]
	for _, s := range b.scouts[:count] {
		b.merged = append(b.merged, s.found...)
	}
	return finished
}

func (b *beam) explore(host *engine.Host, s *scout) {
	nodes, found, limit := b.current.nodes, s.found[:0], float32(math.Inf(1))
	// Scores are taken relative to one node's, to spend float32's digits well.
	origin := nodes[0].flow + b.worth(nodes[0].sum)
	for host.Continue() {
		first := int(b.cursor.Add(scoutChunk)) - scoutChunk
		if first >= len(nodes) {
			break
		}
		for i := first; i < min(first+scoutChunk, len(nodes)); i++ {
			base := float32(nodes[i].flow + b.worth(nodes[i].sum) - origin)
			b.scoreChildren(s.scores, s.passed, b.current.fronts[i*b.machines:][:b.machines], limit-base)
			for word, placed := range b.current.placed[i*b.words:][:b.words] {
				for set := s.passed[word] &^ placed; set != 0; set &= set - 1 {
					if job := word*64 + bits.TrailingZeros64(set); job < b.jobs {
						found = append(found, shortlist.New(base+s.scores[job], uint32(i*b.jobs+job)))
					}
				}
			}
			if len(found) > 2*b.gathered() {
				found = shortlist.KeepBest(found, b.gathered())
				limit = found[len(found)-1].Score()
			}
		}
	}
	s.found = shortlist.KeepBest(found, b.gathered())
}

// withoutTwins keeps one of the sequences that differ only in the order of their
// earlier jobs, as they would crowd out all variety.
func (b *beam) withoutTwins(list []shortlist.Candidate) []shortlist.Candidate {
	twins := b.twins[:2<<bits.Len(uint(len(list)))]
	clear(twins)
	kept, mask := list[:0], uint64(len(twins)-1)
	for _, c := range list {
		parent, job := b.split(c.Origin())
		key := b.current.nodes[parent].hash + 3*jobHash(job)
		at := key & mask
		for twins[at].index != 0 && twins[at].key != key {
			at = (at + 1) & mask
		}
		if index := twins[at].index; index != 0 {
			kept[index-1] = min(kept[index-1], c)
		} else {
			kept = append(kept, c)
			twins[at] = twin{key, int32(len(kept))}
		}
	}
	return kept
}

func jobHash(job int32) uint64 {
	hash := uint64(job+1) * 0x9e3779b97f4a7c15
	hash = (hash ^ hash>>31) * 0xbf58476d1ce4e5b9
	return hash ^ hash>>29
}

// advance makes the chosen children the current layer.
func (b *beam) advance(chosen []shortlist.Candidate) {
	from, to, origins := &b.current, &b.next, make([]uint32, len(chosen))
	to.nodes = to.nodes[:len(chosen)]
	for i, c := range chosen {
		parent, job := b.split(c.Origin())
		node, t := from.nodes[parent], b.traits[job]
		node.flow += float64(place(to.fronts[i*b.machines:], from.fronts[parent*b.machines:], b.times[job]))
		node.sum = traits{node.sum.load + t.load, node.sum.size + t.size, node.sum.delay + t.delay}
		node.hash += jobHash(job)
		placed := bitset.Set(to.placed[i*b.words:][:b.words])
		copy(placed, from.placed[parent*b.words:])
		placed.Flip(job)
		to.nodes[i], origins[i] = node, c.Origin()
	}
	b.origins = append(b.origins, origins)
	b.current, b.next = b.next, b.current
}

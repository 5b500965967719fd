package setups

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/beam"
	"github.com/fathom/fathom/internal/opt/timeindexed/dense"
)

// A beamSearch goes forwards through a costToGo, and keeps the prefixes of each length with the
// lowest bound plus look-ahead. It implements [beam.Levels].
type beamSearch struct {
	*machine
	*beam.Search
	toGo      *costToGo
	ahead     *lookAhead // may be nil
	width     int
	words     int // of a set of jobs
	dominance bool
	truncated bool
	bytes     int64 // reserved

	now, next []beamNode
	sets      [2][]uint64 // the jobs placed in now and in next
	found     []beam.Candidate
	index     []int32 // open-addressed by set and last job: an index into next, plus one
}

type beamNode struct {
	prefix
	hash   uint64  // of its set
	excess float32 // the total of its look-ahead
}

// newBeamSearch returns nil if the rule is off, or there is no memory. Otherwise the caller must release
// its bytes. The beam offers each sequence that it completes.
func newBeamSearch(
	host *engine.Host, m *machine, toGo *costToGo, width int, goal beam.Goal, dominance bool,
) *beamSearch {
	n := len(m.jobs)
	free, _ := host.Memory()
	tables, perSlot := lookAheadBytes(n)
	looksAhead := goal == beam.ToImprove && n <= maxLookAheadJobs && tables < free/4
	if !looksAhead {
		tables, perSlot = 0, 0
	}
	perSlot += int64(8*n + 16*bitset.Words(n) + 200) // its history, sets, nodes and candidates
	width = int(min(int64(width), free/2/perSlot, math.MaxUint32/int64(n+1)))
	bytes := tables + int64(width)*perSlot
	if !host.Enabled(ruleBeam) || width < 1 || !host.Reserve(bytes) {
		return nil
	}
	defer host.CountTimeAs(host.CountTimeAs(engine.Heuristics))
	if m.surrogate == nil || m.surrogate.finder == ruleBeam {
		host.Charge(ruleBeam)
	}
	host.SetPhase(fmt.Sprintf("beam of width %d", width))
	b := &beamSearch{machine: m, toGo: toGo, width: width, words: bitset.Words(n), dominance: dominance, bytes: bytes}
	b.Search, b.index = beam.NewSearch(b, ruleBeam, n), make([]int32, 2<<bits.Len(uint(width)))
	if looksAhead {
		b.ahead = newLookAhead(host, m, toGo)
	}
	return b
}

// Start implements [beam.Levels].
func (b *beamSearch) Start(*engine.Host) bool {
	b.now, b.sets[0] = []beamNode{{prefix: b.emptyPrefix()}}, make([]uint64, b.words)
	b.found = b.found[:0]
	if b.ahead != nil {
		b.now[0].excess = b.ahead.start()
	}
	return b.now[0].excess < infinite
}

// Advance implements [beam.Levels].
func (b *beamSearch) Advance(host *engine.Host) bool { return b.gather(host) && b.keepBest(host) }

// Truncated implements [beam.Levels].
func (b *beamSearch) Truncated() bool { return b.truncated }

// Children implements [beam.Levels].
func (b *beamSearch) Children() int { return len(b.found) }

// Bound implements [beam.Levels].
func (b *beamSearch) Bound(state int) int64 { return b.toGo.bound(&b.now[state].prefix) }

// gather lists the best children in order: twice as many as are wanted, as some will prove
// dominated. Whether a child can beat the incumbent is tested in integers; its score only
// ranks it. It reports false if it is interrupted.
func (b *beamSearch) gather(host *engine.Host) bool {
	toGo, counter, depth := b.toGo, host.Counter(), b.Depth()
	limit := toGo.Limit(b.cutoff(host))
	least, worst := toGo.atStart(), float32(math.Inf(1))
	b.found = b.found[:0]
	for i := range b.now {
		parent, placed := &b.now[i], bitset.Set(b.sets[0][i*b.words:])
		if !b.Expand(counter, i) {
			return false
		}
		if parent.waiting == 0 {
			if parent.cost < b.cutoff(host) {
				b.offer(host, b.completed(b.Sequence(i)), ruleBeam)
			}
			continue
		}
		base, pruned := toGo.base(&parent.prefix), len(b.jobs)-depth
		arcs, lane := toGo.Arcs(parent.cell)
		for k, arc := range arcs {
			value := toGo.Values[arc+lane]
			bound := base + int64(value)
			if bound >= limit || value == dense.Dead {
				continue
			}
			job := int32(toGo.Job(dense.Cell(arc + lane)))
			if job == b.start || placed.Has(job) {
				continue
			}
			pruned--
			score := float32(bound - least)
			if b.ahead != nil {
				score += lookAheadWeight * (parent.excess - b.ahead.saving(i, parent.job, job))
			}
			if score <= worst {
				b.found = append(b.found, beam.New(score, uint32(i*(len(b.jobs)+1)+k)))
			}
		}
		counter.PruneByBound(depth+1, rulePathBound, pruned)
		if len(b.found) > 4*b.width {
			b.found = beam.KeepBest(b.found, 2*b.width)
			worst = b.found[len(b.found)-1].Score()
		}
	}
	b.truncated = b.truncated || len(b.found) >= 2*b.width
	b.found = beam.KeepBest(b.found, 2*b.width)
	slices.Sort(b.found)
	return true
}

// keepBest builds the next beam from the best children that are neither dominated nor at a dead end,
// unless there are none or the search stops.
func (b *beamSearch) keepBest(host *engine.Host) bool {
	clear(b.index)
	places := min(b.width, len(b.found))
	b.next = beam.Grow(b.next[:0], places, b.width)
	b.sets[1] = beam.Grow(b.sets[1][:0], places*b.words, b.width*b.words)
	if ahead := b.ahead; ahead != nil {
		ahead.next = beam.Grow(ahead.next[:0], places*ahead.size, b.width*ahead.size)
	}
	origins, counter := make([]uint32, 0, places), host.Counter()
	for i, candidate := range b.found {
		if len(b.next) == b.width {
			b.truncated = true
			break
		}
		if i%256 == 0 && !host.Continue() {
			return false
		}
		parent, k := int(candidate.Origin())/(len(b.jobs)+1), int(candidate.Origin())%(len(b.jobs)+1)
		if kept := b.addChild(counter, parent, k); kept {
			origins = append(origins, b.Origin(parent, b.next[len(b.next)-1].job))
		}
	}
	if len(b.next) == 0 {
		return false
	}
	b.now, b.next = b.next, b.now
	b.sets[0], b.sets[1] = b.sets[1], b.sets[0]
	b.Push(origins)
	if b.ahead != nil {
		b.ahead.advance()
	}
	return true
}

// addChild follows the k-th arc of a parent.
func (b *beamSearch) addChild(counter *engine.SubsearchCounter, parent, k int) (kept bool) {
	from, place := &b.now[parent], len(b.next)
	arcs, lane := b.toGo.Arcs(from.cell)
	cell := dense.Cell(arcs[k] + lane)
	job := int32(b.toGo.Job(cell))
	child := beamNode{b.extend(&from.prefix, job), from.hash ^ beam.Scramble(uint64(job)+1), from.excess}
	b.toGo.enter(&child.prefix, &from.prefix, cell)
	b.sets[1] = append(b.sets[1][:place*b.words], b.sets[0][parent*b.words:][:b.words]...)
	b.setOf(place).Flip(job)
	entry, dominated := b.lookUp(&child)
	if dominated {
		counter.PruneDominated(b.Depth()+1, ruleRemembered, 1)
		return false
	}
	if b.ahead != nil {
		child.excess += b.ahead.extend(parent, place, b.toGo.Visit(from.cell), b.toGo.Visit(cell))
	}
	if child.excess == infinite {
		counter.PruneByBound(b.Depth()+1, ruleBeam, 1)
		return false
	}
	b.next, *entry = append(b.next, child), int32(place+1)
	return true
}

func (b *beamSearch) setOf(place int) bitset.Set { return b.sets[1][place*b.words:][:b.words] }

// lookUp applies the rule of [dominanceTable.dominated] to the prefix that is about to be added,
// against those before it, and returns its entry in the index. Under windows, the better prefix's
// completion may belong to another node. That is safe if it is strictly better, as some optimal
// sequence then has no prefix that is beaten; a tie counts only within one cell.
func (b *beamSearch) lookUp(node *beamNode) (entry *int32, dominated bool) {
	for at := beam.Scramble(node.hash + uint64(node.job)); ; at++ {
		place := &b.index[at&uint64(len(b.index)-1)]
		if *place == 0 {
			return place, false
		}
		other := &b.next[*place-1]
		if b.dominance && other.hash == node.hash && other.job == node.job &&
			other.time <= node.time && other.cost <= node.cost &&
			(other.time < node.time || other.cost < node.cost || other.cell == node.cell) &&
			slices.Equal(b.setOf(int(*place-1)), b.setOf(len(b.next))) {
			return nil, true
		}
	}
}

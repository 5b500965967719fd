package setups

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/lattice"
	"github.com/fathom/fathom/internal/opt/shortlist"
)

// A beam goes forwards through a guide, and keeps of the sequences of each length
// those with the least bound. If it never has to leave one out, it is a whole search.
type beam struct {
	*model
	guide     *guide
	width     int
	words     int
	truncated bool

	now, next []ray
	sets      [2][]uint64 // the jobs placed in now and in next
	history   [][]link    // by length
	found     []shortlist.Candidate
	index     []int32 // open-addressed by set and last job: a place in next, plus one
}

// A ray is one sequence in the beam.
type ray struct {
	stop
	hash uint64 // of its set
}

type link struct{ parent, job int32 }

// beam offers each sequence that it completes. It reports whether it has seen all
// that could beat the best.
func (m *model) beam(host *engine.Host, g *guide, width int) (whole bool) {
	n := len(m.jobs)
	free, _ := host.Memory()
	bytes := int64(8*n + 16*bitset.Words(n) + 200)
	width = int(min(int64(width), free/2/bytes, math.MaxUint32/int64(n+1)))
	if !host.Enabled(ruleBeam) || width < 1 || !host.Reserve(int64(width)*bytes) {
		return false
	}
	defer host.Release(int64(width) * bytes)
	host.Charge(ruleBeam)
	host.SetPhase(fmt.Sprintf("beam of width %d", width))
	b := &beam{model: m, guide: g, width: width, words: bitset.Words(n), index: make([]int32, 2<<bits.Len(uint(width)))}
	b.now, b.sets[0] = []ray{{stop: m.firstStop(g)}}, make([]uint64, b.words)
	for len(b.now) > 0 && b.gather(host) {
		b.advance()
	}
	return len(b.now) == 0 && !b.truncated
}

// gather lists the best children, twice as many as are wanted, in order.
func (b *beam) gather(host *engine.Host) bool {
	g := b.guide
	limit := g.Limit(min(b.cutoff(host), b.ceiling))
	least, worst := g.value(), float32(math.Inf(1))
	b.found = b.found[:0]
	for i := range b.now {
		r, placed := &b.now[i], bitset.Set(b.sets[0][i*b.words:])
		if i%256 == 0 && !host.Continue() {
			return false
		}
		if r.waiting == 0 {
			if r.cost < b.cutoff(host) {
				b.offer(host, b.completed(b.trace(int32(i))), ruleBeam)
			}
			continue
		}
		base := g.Scaled(r.cost) + r.prices
		arcs, lane := g.Arcs(r.cell)
		for k, arc := range arcs {
			bound := base + int64(g.Values[arc+lane])
			if score := float32(bound - least); bound < limit && score <= worst && g.Values[arc+lane] != lattice.Dead {
				if job := int32(g.Job(lattice.Cell(arc + lane))); job != b.start && !placed.Has(job) {
					b.found = append(b.found, shortlist.New(score, uint32(i*(len(b.jobs)+1)+k)))
				}
			}
		}
		if len(b.found) > 4*b.width {
			b.found = shortlist.KeepBest(b.found, 2*b.width)
			worst = b.found[len(b.found)-1].Score()
		}
	}
	b.truncated = b.truncated || len(b.found) >= 2*b.width
	b.found = shortlist.KeepBest(b.found, 2*b.width)
	slices.Sort(b.found)
	return true
}

func (b *beam) advance() {
	g := b.guide
	clear(b.index)
	b.next, b.sets[1] = b.next[:0], b.sets[1][:0]
	links := make([]link, 0, min(b.width, len(b.found)))
	for _, candidate := range b.found {
		if len(b.next) == b.width {
			b.truncated = true
			break
		}
		parent, k := int(candidate.Origin())/(len(b.jobs)+1), int(candidate.Origin())%(len(b.jobs)+1)
		from := &b.now[parent]
		arcs, lane := g.Arcs(from.cell)
		cell := lattice.Cell(arcs[k] + lane)
		job := int32(g.Job(cell))
		r := ray{b.stopAfter(&from.stop, job), from.hash ^ scramble(uint64(job)+1)}
		r.cell, r.prices = cell, from.prices-int64(g.Prices[job])
		b.sets[1] = append(b.sets[1][:len(b.next)*b.words], b.sets[0][parent*b.words:][:b.words]...)
		if b.setOf(len(b.next)).Flip(job); !b.uses[ruleRemembered] || !b.dominatedHere(&r) {
			b.next, links = append(b.next, r), append(links, link{int32(parent), job})
		}
	}
	b.now, b.next, b.sets[0], b.sets[1], b.history = b.next, b.now, b.sets[1], b.sets[0], append(b.history, links)
}

func (b *beam) setOf(place int) bitset.Set { return b.sets[1][place*b.words:][:b.words] }

// dominatedHere tests the ray that is to be the next against those before it, and
// indexes it if it stays. The better ray's completion may belong to another node.
// That is safe if it is strictly better, as some sequence is then beaten nowhere.
func (b *beam) dominatedHere(r *ray) bool {
	for at := scramble(r.hash + uint64(r.job)); ; at++ {
		place := &b.index[at&uint64(len(b.index)-1)]
		if *place == 0 {
			*place = int32(len(b.next) + 1)
			return false
		}
		other := &b.next[*place-1]
		if other.hash == r.hash && other.job == r.job && other.time <= r.time && other.cost <= r.cost &&
			(other.time < r.time || other.cost < r.cost || other.cell == r.cell) &&
			slices.Equal(b.setOf(int(*place-1)), b.setOf(len(b.next))) {
			return true
		}
	}
}

func scramble(x uint64) uint64 {
	high, low := bits.Mul64(x^0x2545f4914f6cdd1d, 0x9e3779b97f4a7c15)
	high, low = bits.Mul64(high^low, 0xd6e8feb86659fd93)
	return high ^ low
}

func (b *beam) trace(index int32) []int32 {
	order := make([]int32, len(b.history))
	for at := len(order) - 1; at >= 0; at-- {
		order[at], index = b.history[at][index].job, b.history[at][index].parent
	}
	return order
}

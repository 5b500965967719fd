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

// A beamSearch goes forwards through a costToGo, and keeps of the prefixes of each length
// those with the least bound. If it never has to leave one out, it is exhaustive.
type beamSearch struct {
	*machine
	toGo      *costToGo
	width     int
	words     int // of a set of jobs
	dominance bool
	truncated bool

	now, next []beamNode
	sets      [2][]uint64 // the jobs placed in now and in next
	history   [][]link    // by length
	found     []beam.Candidate
	index     []int32 // open-addressed by set and last job: a place in next, plus one
}

type beamNode struct {
	prefix
	hash uint64 // of its set
}

type link struct{ parent, job int32 }

// searchBeam offers each sequence that it completes. It reports whether it has seen all
// that could beat the incumbent. It does nothing while its rule is off.
func searchBeam(host *engine.Host, m *machine, toGo *costToGo, width int, dominance bool) (exhaustive bool) {
	n := len(m.jobs)
	free, _ := host.Memory()
	bytes := int64(8*n + 16*bitset.Words(n) + 200) // for each place: its history, sets, nodes and candidates
	width = int(min(int64(width), free/2/bytes, math.MaxUint32/int64(n+1)))
	if !host.Enabled(ruleBeam) || width < 1 {
		return false
	}
	if !host.Reserve(int64(width) * bytes) {
		return false
	}
	defer host.Release(int64(width) * bytes)
	defer host.CountTimeAs(host.CountTimeAs(engine.Heuristics))
	host.Charge(ruleBeam)
	host.SetPhase(fmt.Sprintf("beam of width %d", width))
	b := &beamSearch{machine: m, toGo: toGo, width: width, words: bitset.Words(n), dominance: dominance}
	b.index = make([]int32, 2<<bits.Len(uint(width)))
	b.now, b.sets[0] = []beamNode{{prefix: m.emptyPrefix()}}, make([]uint64, b.words)
	for len(b.now) > 0 {
		if !b.gather(host) {
			return false
		}
		b.advance()
	}
	return !b.truncated
}

// gather lists the best children in order: twice as many as are wanted, as some will prove
// dominated. Whether a child can beat the incumbent is tested in integers; its score only
// ranks it. It reports false if the search stops.
func (b *beamSearch) gather(host *engine.Host) bool {
	toGo := b.toGo
	limit := toGo.Limit(b.cutoff(host))
	least, worst := toGo.atStart(), float32(math.Inf(1))
	b.found = b.found[:0]
	for i := range b.now {
		parent, placed := &b.now[i], bitset.Set(b.sets[0][i*b.words:])
		if i%256 == 0 && !host.Continue() {
			return false
		}
		if parent.waiting == 0 {
			if parent.cost < b.cutoff(host) {
				b.offer(host, b.completed(b.trace(int32(i))), ruleBeam)
			}
			continue
		}
		base := toGo.base(&parent.prefix)
		arcs, lane := toGo.Arcs(parent.cell)
		for k, arc := range arcs {
			value := toGo.Values[arc+lane]
			bound := base + int64(value)
			if score := float32(bound - least); bound < limit && score <= worst && value != dense.Dead {
				if job := int32(toGo.Job(dense.Cell(arc + lane))); job != b.start && !placed.Has(job) {
					b.found = append(b.found, beam.New(score, uint32(i*(len(b.jobs)+1)+k)))
				}
			}
		}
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

// advance makes the best children that are not dominated the beam.
func (b *beamSearch) advance() {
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
		arcs, lane := b.toGo.Arcs(from.cell)
		cell := dense.Cell(arcs[k] + lane)
		job := int32(b.toGo.Job(cell))
		child := beamNode{b.extend(&from.prefix, job), from.hash ^ beam.Scramble(uint64(job)+1)}
		b.toGo.enter(&child.prefix, &from.prefix, cell)
		b.sets[1] = append(b.sets[1][:len(b.next)*b.words], b.sets[0][parent*b.words:][:b.words]...)
		b.setOf(len(b.next)).Flip(job)
		dominated := false
		if b.dominance {
			dominated = b.dominatedHere(&child)
		}
		if !dominated {
			b.next, links = append(b.next, child), append(links, link{int32(parent), job})
		}
	}
	b.now, b.next = b.next, b.now
	b.sets[0], b.sets[1] = b.sets[1], b.sets[0]
	b.history = append(b.history, links)
}

func (b *beamSearch) setOf(place int) bitset.Set { return b.sets[1][place*b.words:][:b.words] }

// dominatedHere applies the rule of [memory.dominated] to the prefix that is to be the next,
// against those before it, and indexes it if it stays. Under windows, the better prefix's
// completion may belong to another node. That is safe if it is strictly better, as some
// best sequence is then beaten nowhere; a tie counts only within one cell.
func (b *beamSearch) dominatedHere(node *beamNode) bool {
	for at := beam.Scramble(node.hash + uint64(node.job)); ; at++ {
		place := &b.index[at&uint64(len(b.index)-1)]
		if *place == 0 {
			*place = int32(len(b.next) + 1)
			return false
		}
		other := &b.next[*place-1]
		if other.hash == node.hash && other.job == node.job && other.time <= node.time && other.cost <= node.cost &&
			(other.time < node.time || other.cost < node.cost || other.cell == node.cell) &&
			slices.Equal(b.setOf(int(*place-1)), b.setOf(len(b.next))) {
			return true
		}
	}
}

func (b *beamSearch) trace(index int32) []int32 {
	order := make([]int32, len(b.history))
	for at := len(order) - 1; at >= 0; at-- {
		order[at], index = b.history[at][index].job, b.history[at][index].parent
	}
	return order
}

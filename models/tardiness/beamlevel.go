package tardiness

import (
	"math"
	"math/bits"
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/beam"
)

// A beamState is an order of some of the jobs.
type beamState struct {
	cost int64
	// tieBreak is Σ rank × processing × end, which a canonical schedule minimises among equal costs.
	tieBreak uint128
	excess   int64  // of its bound over the node's, scaled
	setHash  uint64 // of its jobs
	hash     uint64 // of those and its machines' free times
	score    float32
	origin   uint32 // see [beam.Search.Origin]
}

type uint128 struct{ high, low uint64 }

func (x uint128) plusProduct(a, b int64) uint128 {
	high, low := bits.Mul64(uint64(a), uint64(b))
	low, carry := bits.Add64(x.low, low, 0)
	return uint128{x.high + high + carry, low}
}

func (x uint128) less(y uint128) bool { return x.high < y.high || x.high == y.high && x.low < y.low }

type beamMachine struct {
	free int64 // a true time, whatever the grid
	rest int64 // the value of its cheapest onward path
	last int32 // its last job, noJob or waited
}

const (
	noJob  = -1
	waited = -2 // it was free before a job started elsewhere, so its next job can start only on its release
)

// A beamLevel collects the states of one length, and keeps the best of those that no other dominates.
type beamLevel struct {
	width, machines, words int

	states    []beamState
	onMachine []beamMachine // of each state in turn, soonest free first
	sets      []uint64      // likewise

	index     []int32 // open-addressed by hash: a state's number, plus one
	worst     float32 // no state with a score as high as this is wanted
	truncated bool
	ranking   []beam.Candidate
}

func newBeamLevel(s *shop, width int) *beamLevel {
	return &beamLevel{width: width, machines: s.machines, words: bitset.Words(len(s.jobs))}
}

// bytesPerState returns the maximum memory per slot of the beam. Lists may grow to twice the width.
func (l *beamLevel) bytesPerState() int64 { return int64(2 * (88 + 24*l.machines + 8*l.words)) }

func (l *beamLevel) machinesOf(state int) []beamMachine {
	return l.onMachine[state*l.machines:][:l.machines]
}

func (l *beamLevel) setOf(state int) bitset.Set { return l.sets[state*l.words:][:l.words] }

func (l *beamLevel) reset() {
	l.keepFirst(0)
	l.worst = math.MaxFloat32
	clear(l.index)
}

func (l *beamLevel) keepFirst(count int) {
	l.states, l.onMachine, l.sets = l.states[:count], l.onMachine[:count*l.machines], l.sets[:count*l.words]
}

// add copies a state in, unless another of the same jobs and free times is no worse in cost and then
// in its tie-break. The same jobs can follow either at the same times. So if a canonical schedule
// begins with the discarded state, another begins with the kept one. It reports whether the two states
// have merged.
func (l *beamLevel) add(state *beamState, machines []beamMachine, set bitset.Set) (merged bool) {
	if 2*len(l.states) >= len(l.index) {
		l.index = make([]int32, 4<<bits.Len(uint(len(l.states))))
		l.reindex()
	}
	sameTime := func(a, b beamMachine) bool { return a.free == b.free }
	for at := state.hash; ; at++ {
		entry := &l.index[at&uint64(len(l.index)-1)]
		if *entry == 0 {
			*entry = int32(len(l.states) + 1)
			break
		}
		i := int(*entry - 1)
		other := &l.states[i]
		if other.hash != state.hash || !slices.Equal(l.setOf(i), set) ||
			!slices.EqualFunc(l.machinesOf(i), machines, sameTime) {
			continue
		}
		if state.cost < other.cost || state.cost == other.cost && state.tieBreak.less(other.tieBreak) {
			*other = *state
			copy(l.machinesOf(i), machines)
		}
		return true
	}
	l.append(state, machines, set)
	if len(l.states) == 2*l.width {
		l.truncate()
		l.reindex()
	}
	return false
}

// append and appendAll leave the index out of date.
func (l *beamLevel) append(state *beamState, machines []beamMachine, set bitset.Set) {
	l.makeRoom(1)
	l.states, l.onMachine, l.sets = append(l.states, *state), append(l.onMachine, machines...), append(l.sets, set...)
}

func (l *beamLevel) appendAll(other *beamLevel) {
	l.makeRoom(len(other.states))
	l.states, l.sets = append(l.states, other.states...), append(l.sets, other.sets...)
	l.onMachine = append(l.onMachine, other.onMachine...)
}

func (l *beamLevel) makeRoom(more int) {
	if wanted := len(l.states) + more; wanted > cap(l.states) {
		l.states = beam.Grow(l.states, wanted, 2*l.width)
		l.onMachine = beam.Grow(l.onMachine, cap(l.states)*l.machines, 0)
		l.sets = beam.Grow(l.sets, cap(l.states)*l.words, 0)
	}
}

func (l *beamLevel) reindex() {
	clear(l.index)
	for i := range l.states {
		at := l.states[i].hash
		for l.index[at&uint64(len(l.index)-1)] != 0 {
			at++
		}
		l.index[at&uint64(len(l.index)-1)] = int32(i + 1)
	}
}

// truncate keeps as many states as the width, by their scores. It leaves the index out of date.
func (l *beamLevel) truncate() {
	if len(l.states) <= l.width {
		return
	}
	l.ranking = l.ranking[:0]
	for i := range l.states {
		l.ranking = append(l.ranking, beam.New(l.states[i].score, uint32(i)))
	}
	last, kept := beam.KeepBest(l.ranking, l.width)[l.width-1], 0
	for i := range l.states {
		if beam.New(l.states[i].score, uint32(i)) <= last {
			l.states[kept] = l.states[i]
			copy(l.machinesOf(kept), l.machinesOf(i))
			copy(l.setOf(kept), l.setOf(i))
			kept++
		}
	}
	l.keepFirst(kept)
	l.worst, l.truncated = last.Score(), true
}

package multiproc

import (
	"math/bits"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/fathom/fathom/internal/opt/beam"
)

// A fitTable stores, for each set of tasks, skylines from which the set fits before the deadline and
// skylines from which it does not. Times count from the deadline, so they are never positive and every
// record holds for any makespan.
//
// All threads share it, and read it without a lock: a record never changes once it is stored.
type fitTable struct {
	buckets []atomic.Pointer[setRecords] // a power of two of them
	sets    atomic.Int64
}

// setRecords is what is known of one set of tasks.
type setRecords struct {
	tasks                taskSet
	next                 *setRecords // in its bucket
	feasible, infeasible recordList
}

// A record is one skyline. If it is feasible, it is the latest from which a known schedule fits, and
// the chain of records is that schedule.
type record struct {
	skyline []segment
	task    int
	start   int64
	rest    *record // the schedule of the set without task
}

// newRecord copies a skyline. A short one lies next to its record, which
// saves a cache miss.
func newRecord(skyline []segment) *record {
	both := new(struct {
		record
		segments [usualSegments]segment
	})
	both.skyline = append(both.segments[:0], skyline...)
	return &both.record
}

// A recordList holds up to maxRecords records, and then replaces the oldest.
type recordList struct {
	// The slots are held without a slice header, which would cost every look-up a cache miss. Their number
	// is stored after the pointer and loaded before it, so it is never too large.
	first  atomic.Pointer[slot]
	length atomic.Int32
	count  int32 // how many records have taken a new or the oldest slot
	mu     sync.Mutex
}

type slot struct {
	signature atomic.Uint64
	record    atomic.Pointer[record]
}

const (
	// maxRecords was tuned empirically.
	firstRecords, maxRecords = 2, 256
	// These are the sizes in memory, with the allocator's rounding and room for a list to grow.
	setBytes, recordBytes, segmentBytes = 96, 176, 32
	usualSegments                       = 6
)

// A signature has eight machines' free times, each rounded to seven bits, so that one subtraction shows
// that most records cannot match.
const signatureLanes, signatureBits, signatureGuards = 8, 7, 0x8080808080808080

// signature samples a skyline whose times are above -2^(shift+signatureBits). A later skyline has no
// greater value in any lane.
func signature(skyline []segment, machines int, shift uint) (packed uint64) {
	lane, upTo := 0, 0
	for _, s := range skyline {
		upTo += s.count
		for ; (2*lane+1)*machines < 2*signatureLanes*upTo; lane++ {
			packed = packed<<8 | uint64(-s.from>>shift)
		}
	}
	return packed
}

// mayBeNoLater is false only if the skyline of the first signature is later than the second's somewhere.
func mayBeNoLater(a, b uint64) bool {
	return ((a|signatureGuards)-b)&signatureGuards == signatureGuards
}

// noLater reports whether each machine of a is free no later than the one of the same rank in b.
func noLater(a, b []segment) bool {
	at, upTo, before := 0, b[0].count, 0
	for _, s := range a {
		for ; upTo <= before; upTo += b[at].count {
			at++
		}
		if s.from > b[at].from {
			return false
		}
		before += s.count
	}
	return true
}

// A query is a skyline with its signature, for the feasible or for the infeasible records.
type query struct {
	skyline   []segment
	signature uint64
	feasible  bool
}

// find returns a record that is no earlier than the query, if that asks for feasible ones, and
// otherwise one that is no later. It returns nil if there is none.
func (l *recordList) find(q query) *record {
	_, found := scan(l.slots(), q)
	return found
}

func (l *recordList) slots() []slot {
	length := l.length.Load()
	return unsafe.Slice(l.first.Load(), length)
}

// scan starts from the end, where the newest records are until the list is full.
func scan(slots []slot, q query) (index int, found *record) {
	for i := len(slots) - 1; i >= 0; i-- {
		a, b := slots[i].signature.Load(), q.signature
		if q.feasible {
			a, b = b, a
		}
		if !mayBeNoLater(a, b) {
			continue
		}
		r := slots[i].record.Load()
		if r != nil && (q.feasible && noLater(q.skyline, r.skyline) || !q.feasible && noLater(r.skyline, q.skyline)) {
			return i, r
		}
	}
	return 0, nil
}

// add stores the record that q describes, if possible in place of one that it makes useless. It returns
// the bytes that it has added.
func (l *recordList) add(r *record, q query) (bytes int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	slots := l.slots()
	q.feasible = !q.feasible
	at, useless := scan(slots, q)
	if useless == nil {
		at = int(l.count % maxRecords)
		if l.count++; l.count == 2*maxRecords {
			l.count = maxRecords
		}
	}
	if at == len(slots) {
		grown := make([]slot, max(firstRecords, 2*at))
		for i := range slots {
			grown[i].signature.Store(slots[i].signature.Load())
			grown[i].record.Store(slots[i].record.Load())
		}
		slots = grown
		l.first.Store(&grown[0])
		l.length.Store(int32(len(grown)))
	}
	slots[at].signature.Store(q.signature)
	// A feasible record lives on in the schedules of larger sets.
	if slots[at].record.Swap(r) == nil || !q.feasible {
		bytes = recordBytes
		if len(r.skyline) > usualSegments {
			bytes += segmentBytes * int64(len(r.skyline))
		}
	}
	return bytes
}

func (t *fitTable) bucket(tasks taskSet) *atomic.Pointer[setRecords] {
	return &t.buckets[beam.Scramble(uint64(tasks))&uint64(len(t.buckets)-1)]
}

// lookUp returns the records of a set, or nil if it has none.
func (t *fitTable) lookUp(tasks taskSet) *setRecords {
	set := t.bucket(tasks).Load()
	for set != nil && set.tasks != tasks {
		set = set.next
	}
	return set
}

// warm reads the records of a set without each of some tasks. Those cache misses overlap here, whereas
// one look-up after another would wait for each.
func (t *fitTable) warm(tasks, eachOf taskSet) {
	var buffer [maxSearchable]*setRecords
	sets := buffer[:0]
	for ; eachOf != 0; eachOf &= eachOf - 1 {
		sets = append(sets, t.bucket(tasks.without(eachOf.largest())).Load())
	}
	for _, set := range sets {
		if set != nil {
			if slots := set.infeasible.slots(); len(slots) > 0 {
				slots[len(slots)-1].signature.Load()
			}
		}
	}
}

// add stores a record, and returns the bytes that it has added.
func (t *fitTable) add(tasks taskSet, r *record, q query) (bytes int64) {
	var set *setRecords
	for bucket := t.bucket(tasks); set == nil; {
		first := bucket.Load()
		if set = t.lookUp(tasks); set == nil {
			if added := (&setRecords{tasks: tasks, next: first}); bucket.CompareAndSwap(first, added) {
				set, bytes = added, setBytes
				t.sets.Add(1)
			}
		}
	}
	if q.feasible {
		return bytes + set.feasible.add(r, q)
	}
	return bytes + set.infeasible.add(r, q)
}

// makeRoom gives the table a bucket for each of the given number of sets. No search may be running.
func (t *fitTable) makeRoom(sets int64) {
	if int64(len(t.buckets)) >= sets {
		return
	}
	old := t.buckets
	t.buckets = make([]atomic.Pointer[setRecords], 1<<bits.Len64(uint64(sets)))
	for i := range old {
		for set := old[i].Load(); set != nil; {
			next := set.next
			set.next = t.bucket(set.tasks).Swap(set)
			set = next
		}
	}
}

package setups

import (
	"slices"
	"unsafe"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed"
	"github.com/fathom/fathom/internal/opt/timeindexed/dense"
)

// A lookAhead tells a beam what the path bound cannot: that the remaining jobs must follow each other,
// each once, in the time that is left. It assigns each a successor, at the least total excess. The
// excess of an arc is the value of the cheapest path that uses it, less that of the cheapest of all.
//
// The total only ranks the prefixes. But any sequence gives an assignment, in which a job that
// it leaves out follows itself. So a prefix that has none cannot beat the incumbent.
type lookAhead struct {
	augmenter
	size     int         // the jobs, and one more: the start as a row, and the end as a column
	period   int32       // of time
	excesses [][]float32 // by period, row and column; infinite for an arc that is on no path under the cutoff

	now, next []successor // of each state of the beam in turn
}

// These are fitted values.
const (
	// With more jobs, the assignments take longer than a wider beam would.
	mostLookAhead = 300
	// An arc's excess is known for so many periods, if their tables have no more entries than this.
	mostPeriods, mostExcesses = 32, 1 << 20
	// The total counts for this much in a prefix's score, as the true cost of going on is higher still.
	lookAheadWeight = 1.5
)

// newLookAhead returns nil if the search stops.
func newLookAhead(host *engine.Host, m *machine, toGo *costToGo) *lookAhead {
	size := len(m.jobs) + 1
	limit := toGo.Limit(m.cutoff(host)) - toGo.allPrices
	arcs, finished := toGo.ArcValues(host, limit, int(periods(size)))
	if !finished {
		return nil
	}
	l := &lookAhead{size: size, period: arcs.Period, augmenter: newAugmenter(size)}
	for _, values := range arcs.ByPeriod {
		excesses := slices.Repeat([]float32{infinite}, size*l.stride)
		for pair, value := range values {
			if value < dense.Dead {
				excesses[pair/size*l.stride+pair%size] = float32(value - toGo.Values[dense.Start])
			}
		}
		for j, job := range m.jobs {
			if job.Weight == 0 {
				excesses[j*l.stride+j] = 0
			}
		}
		l.excesses = append(l.excesses, excesses)
	}
	return l
}

// lookAheadBytes is what a look-ahead takes, and what it adds to each place in the beam. A graph's
// working memory covers the rest.
func lookAheadBytes(jobs int) (tables, perPlace int64) {
	size := int64(jobs + 1)
	return 8 * periods(jobs+1) * size * size, 2 * size * int64(unsafe.Sizeof(successor{}))
}

func periods(size int) int64 { return int64(min(max(mostExcesses/size/size, 1), mostPeriods)) }

// start assigns the jobs after the empty prefix, which is the beam's first state, and returns the total.
func (l *lookAhead) start() float32 {
	l.now = slices.Repeat([]successor{{column: unmatched, row: unmatched}}, l.size)
	return l.complete(l.now, l.excesses[0])
}

// saving is at least as much as the total of a state falls, with an arc from its last job to the next.
func (l *lookAhead) saving(state int, last, next int32) float32 {
	return l.now[state*l.size+int(last)].rowDual + l.now[state*l.size+int(next)].columnDual
}

// extend makes the assignment of a place in the next level, from that of its parent. The place's job is
// visited after the parent's. It returns how much the total changes.
func (l *lookAhead) extend(parent, place int, last, next timeindexed.Visit) float32 {
	l.next = append(l.next[:place*l.size], l.now[parent*l.size:][:l.size]...)
	a := l.next[place*l.size:]
	a[a[last.Job].column].row, a[a[next.Job].row].column = unmatched, unmatched
	a[last.Job].column, a[next.Job].row = settled, settled
	a[next.Job].columnDual = -infinite
	earlier, excesses := l.excesses[last.Time/l.period], l.excesses[next.Time/l.period]
	if last.Time/l.period != next.Time/l.period {
		// Excesses only rise with time, so the duals stay feasible.
		for row := range a {
			column := int(a[row].column)
			if column >= 0 && excesses[row*l.stride+column] != earlier[row*l.stride+column] {
				a[row].column, a[column].row = unmatched, unmatched
			}
		}
	}
	return l.complete(a, excesses) - l.saving(parent, last.Job, next.Job)
}

// advance makes the next level the present one.
func (l *lookAhead) advance() { l.now, l.next = l.next, l.now }

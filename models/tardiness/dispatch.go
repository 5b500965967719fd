package tardiness

import (
	"cmp"
	"container/heap"

	"github.com/fathom/fathom/internal/opt/fixedpoint"
)

// dispatchByWMDD gives the first free machine the released job with the least weighted modified due date,
//
//	max(processing, due − now) / weight
//
// (Kanet and Li 2004). Of the jobs that can still be early it considers only the one with the least slack, so
// that it takes O(n log n) time.
func dispatchByWMDD(s *shop) order {
	slack := func(job int32) int64 { return s.jobs[job].Due - s.jobs[job].Processing }
	var now int64
	compare := func(a, b int32) int {
		x, y := &s.jobs[a], &s.jobs[b]
		return fixedpoint.CompareRatios(max(x.Processing, x.Due-now), x.Weight, max(y.Processing, y.Due-now), y.Weight)
	}
	early := &jobQueue{compare: func(a, b int32) int { return cmp.Compare(slack(a), slack(b)) }}
	late := &jobQueue{compare: compare} // their keys no longer change
	jobs, unreleased, free := make(order, 0, len(s.jobs)), s.byRelease, make([]int64, s.machines)
	for len(jobs) < len(s.jobs) {
		if now = max(now, free[0]); early.Len()+late.Len() == 0 {
			now = max(now, s.jobs[unreleased[0]].Release)
		}
		for ; len(unreleased) > 0 && s.jobs[unreleased[0]].Release <= now; unreleased = unreleased[1:] {
			heap.Push(early, unreleased[0])
		}
		for early.Len() > 0 && slack(early.jobs[0]) <= now {
			heap.Push(late, heap.Pop(early))
		}
		from := late
		if late.Len() == 0 || early.Len() > 0 && compare(early.jobs[0], late.jobs[0]) < 0 {
			from = early
		}
		job := heap.Pop(from).(int32)
		place(free, &s.jobs[job])
		jobs = append(jobs, job)
	}
	return jobs
}

// A jobQueue is a [heap.Interface] whose first job is the least by compare.
type jobQueue struct {
	jobs    []int32
	compare func(a, b int32) int
}

func (q *jobQueue) Len() int           { return len(q.jobs) }
func (q *jobQueue) Less(i, j int) bool { return q.compare(q.jobs[i], q.jobs[j]) < 0 }
func (q *jobQueue) Swap(i, j int)      { q.jobs[i], q.jobs[j] = q.jobs[j], q.jobs[i] }
func (q *jobQueue) Push(job any)       { q.jobs = append(q.jobs, job.(int32)) }

func (q *jobQueue) Pop() any {
	last := q.jobs[len(q.jobs)-1]
	q.jobs = q.jobs[:len(q.jobs)-1]
	return last
}

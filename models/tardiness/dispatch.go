package tardiness

import (
	"cmp"
	"container/heap"

	"github.com/fathom/fathom/internal/opt/fixedpoint"
)

// dispatch builds an order in which no machine waits while a job could start. It calls release for each job as
// its time comes, and choose for the next of those to run.
func dispatch(s *shop, release func(job int32), choose func(now int64) int32) order {
	jobs, free := make(order, 0, len(s.jobs)), make([]int64, s.machines)
	for now, released := int64(0), 0; len(jobs) < len(s.jobs); {
		if now = max(now, free[0]); released == len(jobs) {
			now = max(now, s.jobs[s.byRelease[released]].Release)
		}
		for ; released < len(s.jobs) && s.jobs[s.byRelease[released]].Release <= now; released++ {
			release(s.byRelease[released])
		}
		job := choose(now)
		place(free, &s.jobs[job])
		jobs = append(jobs, job)
	}
	return jobs
}

// dispatchByKey chooses the released job with the least key.
func dispatchByKey(s *shop, keys []float64) order {
	queue := &jobQueue{compare: func(a, b int32) int { return cmp.Compare(keys[a], keys[b]) }}
	return dispatch(s, func(job int32) { heap.Push(queue, job) }, func(int64) int32 { return heap.Pop(queue).(int32) })
}

// dispatchByWMDD chooses the released job with the least weighted modified due date,
//
//	max(processing, due − now) / weight
//
// (Kanet and Li 2004). Of the jobs that can still be early it considers only the one with the least slack, so
// that it takes O(n log n) time.
func dispatchByWMDD(s *shop) order {
	compareAt := func(now int64, a, b int32) int {
		x, y := &s.jobs[a], &s.jobs[b]
		return fixedpoint.CompareRatios(max(x.Processing, x.Due-now), x.Weight, max(y.Processing, y.Due-now), y.Weight)
	}
	slack := func(job int32) int64 { return s.jobs[job].Due - s.jobs[job].Processing }
	early := &jobQueue{compare: func(a, b int32) int { return cmp.Compare(slack(a), slack(b)) }}
	late := &jobQueue{compare: func(a, b int32) int { return compareAt(s.lastRelease+s.work, a, b) }}
	return dispatch(s, func(job int32) { heap.Push(early, job) }, func(now int64) int32 {
		for early.Len() > 0 && slack(early.jobs[0]) <= now {
			heap.Push(late, heap.Pop(early))
		}
		if late.Len() == 0 || early.Len() > 0 && compareAt(now, early.jobs[0], late.jobs[0]) < 0 {
			return heap.Pop(early).(int32)
		}
		return heap.Pop(late).(int32)
	})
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

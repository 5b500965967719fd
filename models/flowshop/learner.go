package flowshop

import (
	"math"

	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
)

const (
	// With fewer jobs remaining, searching is cheaper than a tariff. With more, one
	// costs more than the search will ever spend at that depth.
	fewestPositions, mostPositions = 5, 100
	lessonSteps                    = 50
	// Lessons grow rarer by this power of their number, as each adds less.
	lessonDecay = 0.7
)

// A learner now and then finds a tariff at the node that its thread is on. So
// each depth's sheet fits the nodes that survive there, and the depths with the
// most nodes get the most care.
type learner[T simd.Int] struct {
	book       *tariffBook[T]
	relaxation *relaxation[T]
	proceed    func() bool
	// By the number of remaining jobs: nodes since the last lesson, and until the next.
	seen, due []int64
}

func newLearner[T simd.Int](book *tariffBook[T], proceed func() bool) learner[T] {
	size := len(book.shelves)
	return learner[T]{book, newRelaxation(book.shop, size), proceed, padded.Make[int64](size), padded.Make[int64](size)}
}

// visit counts a node. If a lesson is due it returns a bound on what the
// remaining jobs cost, and otherwise 0. The zero learner never learns.
func (l *learner[T]) visit(front []T, remaining []int32) int64 {
	size := len(remaining)
	if size < fewestPositions || size >= len(l.seen) {
		return 0
	}
	if l.seen[size]++; l.seen[size] < l.due[size] {
		return 0
	}
	// Other threads' lessons may have put this one off.
	lessons := &l.book.shelves[size].lessons
	nodesPerLesson := lessonSteps * l.book.stepWork(size) / float64(len(l.book.grid)+200)
	l.due[size] = int64(nodesPerLesson * math.Pow(float64(lessons.Load()), lessonDecay))
	if l.seen[size] < l.due[size] {
		return 0
	}
	l.seen[size] = 0
	lessons.Add(1)
	t := l.relaxation.solve(front, remaining, lessonSteps, l.proceed)
	if t == nil {
		return 0
	}
	l.book.add(t, size)
	return positionBound(t, front, remaining)
}

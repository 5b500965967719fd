package flowshop

import (
	"unsafe"

	"github.com/fathom/fathom/internal/cpu/simd"
)

// A family is a node, with room for the machine bounds of all its children.
type family[T simd.Int] struct {
	front     []T
	flow      T
	last      int32   // the job that the node appended, or noJob
	remaining []int32 // one child each
	parent    []T     // the rests before last was placed
	rests     []T     // written; may be parent only when last is noJob
	ends      []T     // written: a grid of the children's fronts
	bounds    []T     // written, a lane for each job
}

// boundChildren is the search's inner loop.
func (s *shop[T]) boundChildren(f *family[T]) {
	if simd.Vectorised[T]() {
		s.boundChildrenVector(f)
	} else {
		s.boundChildrenPlain(f)
	}
}

func (s *shop[T]) boundChildrenPlain(f *family[T]) {
	s.updateRests(f.rests, f.parent, f.last, f.remaining)
	for _, job := range f.remaining {
		f.bounds[job] = s.machineBound(f, job)
	}
}

// boundChildrenVector does both steps in one pass, with a job in each lane. The
// lanes of placed jobs are computed too, and mean nothing.
func (s *shop[T]) boundChildrenVector(f *family[T]) {
	boundChildrenAVX2(simd.First32(f.bounds), simd.First32(f.ends), simd.First32(f.rests), simd.First32(f.parent),
		simd.First32(s.grid), simd.First32(f.front), s.machines, s.stride, int(f.last), s.jobs, int32(len(f.remaining)-1), int32(f.flow))
}

const (
	// The rests of this many bytes' worth of ancestors are kept.
	restCacheBytes = 1 << 20
	// Updating the rests through more levels than this costs more than counting them.
	longestUpdate = 16
)

// A restCache keeps the rests of a walker's nearest ancestors, in a ring.
type restCache[T simd.Int] struct {
	grids  [][]T
	depths []int // the depth whose rests each grid holds, or -1
}

func newRestCache[T simd.Int](s *shop[T]) restCache[T] {
	size, gridBytes := 2, len(s.grid)*int(unsafe.Sizeof(T(0)))
	for size <= s.jobs && 2*size*gridBytes <= restCacheBytes {
		size *= 2
	}
	c := restCache[T]{grids: newRows[T](size, len(s.grid)), depths: make([]int, size, size+16)}
	for i := range c.depths {
		c.depths[i] = -1
	}
	return c
}

func (c *restCache[T]) slot(depth int) int { return depth & (len(c.depths) - 1) }

func (c *restCache[T]) holds(depth int) bool { return c.depths[c.slot(depth)] == depth }

func (c *restCache[T]) forget(depth int) { c.depths[c.slot(depth)] = -1 }

func (c *restCache[T]) at(depth int) []T { return c.grids[c.slot(depth)] }

func (c *restCache[T]) claim(depth int) []T {
	c.depths[c.slot(depth)] = depth
	return c.at(depth)
}

// meetFamily fills in the family of the walker's node.
func (w *walker[T]) meetFamily() {
	f, known := &w.family, max(w.depth-1, 0)
	for known > 0 && w.depth-known < longestUpdate && !w.rests.holds(known) {
		known--
	}
	if !w.rests.holds(known) {
		w.countRests(w.rests.claim(known), func(job int32) bool { return int(w.position[job]) < known }, w.jobs-known)
	}
	f.front, f.flow = w.fronts[w.depth], w.flows[w.depth]
	if w.depth == 0 {
		f.parent, f.rests, f.last, f.remaining = w.rests.at(0), w.rests.at(0), w.noJob(), w.order
		w.boundChildren(f)
	}
	// Only the last pass's bounds are wanted; those before it bring the rests down.
	for depth := known + 1; depth <= w.depth; depth++ {
		f.parent, f.rests = w.rests.at(depth-1), w.rests.claim(depth)
		f.last, f.remaining = w.order[depth-1], w.order[depth:]
		w.boundChildren(f)
	}
}

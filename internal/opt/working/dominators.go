package working

import (
	"fmt"
	"slices"
	"sync"

	"github.com/fathom/fathom/engine"
)

// Dominators keeps the paths of states that went into a dominance table, which itself
// keeps only numbers. A model records only the nodes whose workings are wanted, so a
// dominator may be unknown. The zero value is empty, and safe for concurrent use.
type Dominators struct {
	mu     sync.Mutex
	byKey  map[string][]state
	values int
}

type state struct {
	point []int64
	path  []engine.Move
}

// maxValues keeps the record to some tens of MB. Beyond it, the record starts over.
const maxValues = 1 << 20

// Record keeps a state's path. Keys and points are as in [engine.States].
func (d *Dominators) Record(key []uint64, point []int64, path []engine.Move) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.byKey == nil || d.values > maxValues {
		d.byKey, d.values = map[string][]state{}, 0
	}
	name := fmt.Sprint(key)
	d.byKey[name] = append(d.byKey[name], state{slices.Clone(point), slices.Clone(path)})
	d.values += len(key) + len(point) + len(path)
}

// Find returns the path of the latest state with this key whose point dominates the given one, or
// nil. The caller must not change it.
func (d *Dominators) Find(key []uint64, point []int64) []engine.Move {
	d.mu.Lock()
	defer d.mu.Unlock()
	for _, s := range slices.Backward(d.byKey[fmt.Sprint(key)]) {
		if slices.EqualFunc(s.point, point, func(a, b int64) bool { return a <= b }) {
			return s.path
		}
	}
	return nil
}

// Moves converts a job order to a path, for a tree in which a move is the index of the next job.
func Moves(order []int32) []engine.Move {
	path := make([]engine.Move, len(order))
	for i, job := range order {
		path[i] = engine.Move(job)
	}
	return path
}

// EqualJobs is the working of a child that is pruned because an equal job remains. dominator is the path
// to the child that places that job.
func EqualJobs(job, equal string, dominator []engine.Move) *engine.Working {
	b := Builder{}
	b.Dominator = dominator
	b.Remark("The times of %s are those of %s, which also remains.", job, equal)
	b.Remark("So only one of them need be tried here.")
	return b.Done()
}

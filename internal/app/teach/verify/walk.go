package verify

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/fathom/fathom/internal/opt/unpruned"
)

// maxDepth stops a tree with no end before it overflows the stack.
const maxDepth = 100_000

var errLimit = errors.New("the walk has reached its limit")

// A walk visits nodes depth-first, and adds what it finds to a report.
type walk struct {
	*Report
	maxNodes int64
	deadline time.Time
	random   *rand.Rand // if set, the walk follows only one child of each node
	path     []string
	err      error // why it has stopped
}

// visit returns the best solution that it sees at or below a node, or nil.
func (w *walk) visit(node unpruned.Node) (best *Solution) {
	if w.err = w.limit(); w.err != nil {
		return nil
	}
	w.Nodes++
	expansion, err := node.Expand()
	if w.err = err; expansion.Value != nil {
		best = &Solution{expansion.Value, slices.Clone(w.path)}
		if w.Solutions++; w.beats(best, w.Best) {
			w.Best = best
		}
	}
	for _, child := range w.choose(expansion.Children) {
		if w.err != nil {
			break
		}
		w.path = append(w.path, child.Label)
		if below := w.visit(child); w.beats(below, best) {
			best = below
		}
		w.path = w.path[:len(w.path)-1]
	}
	for _, bound := range append(node.Bounds, expansion.Bounds...) {
		w.hold(bound, best, len(expansion.Children) > 0)
	}
	return best
}

func (w *walk) limit() error {
	switch {
	case len(w.path) > maxDepth:
		return fmt.Errorf("the tree seems to have no end: it is more than %d deep", maxDepth)
	case w.Nodes >= w.maxNodes || time.Now().After(w.deadline):
		return errLimit
	}
	return nil
}

// choose returns the children to visit. A dive prefers the best bound, since it takes a good solution to
// expose a wrong bound.
func (w *walk) choose(children []unpruned.Node) []unpruned.Node {
	if w.random == nil || len(children) < 2 {
		return children
	}
	chosen := w.random.IntN(len(children))
	if w.random.IntN(3) > 0 {
		for i, child := range children {
			if w.better(lastBound(child), lastBound(children[chosen])) {
				chosen = i
			}
		}
	}
	return children[chosen : chosen+1]
}

func lastBound(node unpruned.Node) *big.Rat {
	if len(node.Bounds) == 0 {
		return nil
	}
	return node.Bounds[len(node.Bounds)-1].Value
}

// hold compares a bound of the current node with the best solution below it.
func (w *walk) hold(bound unpruned.Bound, best *Solution, branches bool) {
	at := slices.IndexFunc(w.Bounds, func(t *Tightness) bool { return t.Rule == bound.Rule })
	if at < 0 {
		at, w.Bounds = len(w.Bounds), append(w.Bounds, &Tightness{Rule: bound.Rule})
	}
	tightness := w.Bounds[at]
	if len(w.path) == 0 {
		tightness.Root = bound.Value
	}
	switch {
	case best == nil:
	case w.better(best.Value, bound.Value):
		if w.Violations++; w.Violation == nil || len(w.path) < len(w.Violation.Path) {
			w.Violation = &Violation{Bound: bound, Path: slices.Clone(w.path), Solution: *best}
		}
	case branches:
		if tightness.Nodes++; bound.Value.Cmp(best.Value) == 0 {
			tightness.Exact++
			return
		}
		gap, _ := new(big.Rat).Sub(bound.Value, best.Value).Float64()
		tightness.totalGap += math.Abs(gap)
	}
}

// better reports whether the value a is strictly better than b. nil is the worst value.
func (w *walk) better(a, b *big.Rat) bool {
	switch {
	case a == nil || b == nil:
		return a != nil
	case w.Maximise:
		return a.Cmp(b) > 0
	}
	return a.Cmp(b) < 0
}

func (w *walk) beats(a, b *Solution) bool {
	return a != nil && (b == nil || w.better(a.Value, b.Value))
}

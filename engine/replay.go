package engine

import (
	"cmp"
	"fmt"
	"slices"
)

// replayFrontier walks every path of the frontier to resume from, before any thread or view sees one. A
// walker does not check its moves, so its panic is the only sign that one is out of range.
func (h *Host) replayFrontier() (err error) {
	s, local := h.thread.search, &h.thread.local
	f := s.config.Resume
	if f == nil || len(f.Steps) == 0 || !h.Continue() {
		return nil
	}
	if model, ok := s.model.(Dialected); ok && model.Dialect() != f.Dialect {
		return nil // its nodes will be dropped
	}
	local.walker = s.model.NewWalker(h)
	defer func() {
		if recover() != nil {
			const message = "%s: the checkpoint is corrupt: it has a move that this instance does not have"
			err = fmt.Errorf(message, cmp.Or(f.Source, "cannot resume"))
		}
	}()
	// A path's children are a linked list, which 0 ends since the root is nobody's child.
	firstChild, sibling := make([]uint32, len(f.Steps)+1), make([]uint32, len(f.Steps)+1)
	for i, step := range slices.Backward(f.Steps) {
		firstChild[step.Parent], sibling[i+1] = uint32(i+1), firstChild[step.Parent]
	}
	const pollEvery = 1 << 10
	walked, keepGoing := 0, true
	var walk func(path uint32)
	walk = func(path uint32) {
		for child := firstChild[path]; child != 0 && keepGoing; child = sibling[child] {
			local.walker.Down(f.Steps[child-1].Move)
			if walked++; walked%pollEvery == 0 {
				keepGoing = h.Continue()
			}
			walk(child)
			local.walker.Up()
		}
	}
	walk(0)
	return nil
}

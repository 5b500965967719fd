package engine

// Each open node carries an estimate of its share of the whole tree. The root's
// is 1, a node divides its own among its children, and what is no longer open
// is done. That gives a measure of progress which only ever rises.

// negligibleShare is where the dividing stops, which spares most nodes its cost.
const negligibleShare = 1e-7

// progress is the share of the tree that is done. The caller holds s.mu.
func (s *Search) progress() float64 {
	switch {
	case s.stopped == Finished:
		return 1
	case !s.prepared:
		return 0
	}
	open := s.pool.share + s.looseShare
	for _, w := range s.workers {
		open += w.shown.share
	}
	// A thread's share is stale for a moment after it has filled the pool.
	s.progressed = min(max(s.progressed, 1-open), 1)
	return s.progressed
}

// divideShare favours the children that lie furthest below the cutoff: subtrees
// grow much faster than that distance does.
func divideShare(n *Node) {
	var total float64
	for _, b := range n.children {
		total += subtreeWeight(n.cutoff - b.bound)
	}
	for i := range n.children {
		b := &n.children[i]
		b.share = n.share * float32(subtreeWeight(n.cutoff-b.bound)/total)
	}
}

func subtreeWeight(slack int64) float64 {
	square := float64(slack) * float64(slack)
	return square * square
}

package engine

import (
	"math/bits"
	"slices"
	"sync"
)

// The size of the tree is estimated from a sample of expansions. Nodes are
// classed by depth and by slack, which is how far the bound lies below the
// cutoff. The sample says how many children of each class a node of each class
// has, and that gives the expected size of any open node's subtree.

const (
	slackClasses = 32
	borrowed     = 0.25 // of the next class's sample
	// A thread samples all of its first expansions at a depth, and then ever fewer.
	denseSamples, sparsestSample = 512, 256
)

// A slackScale maps bounds to classes. The zero scale puts all in one.
type slackScale struct {
	cutoff   int64
	perClass float64
}

func (s slackScale) class(bound int64) int {
	if s.perClass == 0 || bound >= s.cutoff {
		return 0
	}
	return int(min(float64(s.cutoff-bound)/s.perClass, slackClasses-1))
}

// A censusLevel tallies the sampled nodes of one depth, by class.
type censusLevel struct {
	visited, expanded [slackClasses]float32
	children          [slackClasses][slackClasses]float32
}

// A census is the sample. The search never waits for it, or acts on it.
type census struct {
	mu     sync.Mutex
	scale  slackScale
	levels []censusLevel
}

// sampleNode follows every visit to a node.
func (w *worker) sampleNode() {
	depth := len(w.moves)
	for depth >= len(w.visits) {
		w.visits = append(w.visits, 0)
	}
	w.visits[depth]++
	visits := w.visits[depth]
	if every := int64(1) << bits.Len64(uint64(min(visits/denseSamples, sparsestSample-1))); visits&(every-1) == 0 {
		w.search.census.add(&w.node, depth, float32(visits))
	}
}

// add takes a node's visit number for its weight. That makes up for the thinning
// of the sample, and lets the first nodes, whose bounds were weak, fade.
func (c *census) add(n *Node, depth int, weight float32) {
	if !c.mu.TryLock() {
		return
	}
	defer c.mu.Unlock()
	// Start afresh when a better solution or a looser node has outdated the scale.
	slack := float64(max(1, n.cutoff-n.bound)) // a node may have been beaten since it was taken
	if n.cutoff != Infinity && (slack > 2*slackClasses*c.scale.perClass ||
		float64(c.scale.cutoff-n.cutoff) > c.scale.perClass*slackClasses/2) {
		c.scale, c.levels = slackScale{n.cutoff, slack / slackClasses}, c.levels[:0]
	}
	for depth >= len(c.levels) {
		c.levels = append(c.levels, censusLevel{})
	}
	scale := slackScale{n.cutoff, c.scale.perClass}
	level, class := &c.levels[depth], scale.class(n.bound)
	level.visited[class] += weight
	if !n.dropped {
		level.expanded[class] += weight
		for _, child := range n.children {
			level.children[class][scale.class(max(child.bound, n.bound))] += weight
		}
	}
}

// A forecast holds the expected number of expansions below a node, by depth and class.
type forecast struct {
	scale slackScale
	sizes [][slackClasses]float64 // empty while the sample has not reached the leaves
}

func (f *forecast) size(depth int32, bound int64) float64 {
	switch {
	case bound >= f.scale.cutoff:
		return 0
	case int(depth) >= len(f.sizes):
		return 1
	}
	return f.sizes[depth][f.scale.class(bound)]
}

// update works upwards from the deepest level.
func (f *forecast) update(c *census, cutoff int64) {
	c.mu.Lock()
	defer c.mu.Unlock()
	f.scale, f.sizes = slackScale{cutoff, c.scale.perClass}, f.sizes[:0]
	if len(c.levels) == 0 || c.levels[len(c.levels)-1].stillBranches() {
		return
	}
	f.sizes = append(f.sizes, make([][slackClasses]float64, len(c.levels))...)
	var below [slackClasses]float64
	for class := range below {
		below[class] = 1
	}
	for depth := len(c.levels) - 1; depth >= 0; depth-- {
		below = c.levels[depth].sizes(&below)
		f.sizes[depth] = below
	}
}

func (l *censusLevel) stillBranches() bool {
	var surplus float32
	for class := range l.children {
		surplus -= 2 * l.visited[class]
		for _, count := range l.children[class] {
			surplus += count
		}
	}
	return surplus > 0
}

func (l *censusLevel) sizes(below *[slackClasses]float64) (sizes [slackClasses]float64) {
	// A class that has hardly been seen borrows the children of the classes above
	// it, less the difference in slack. Best-first order leaves small slacks for last.
	var visited, expanded float64
	var children [slackClasses]float64
	for class := slackClasses - 1; class >= 0; class-- {
		copy(children[:], children[1:])
		visited, expanded = visited*borrowed+float64(l.visited[class]), expanded*borrowed+float64(l.expanded[class])
		total := expanded
		for child := range class + 1 {
			children[child] = children[child]*borrowed + float64(l.children[class][child])
			total += children[child] * below[child]
		}
		if sizes[class] = below[class]; visited > 0 {
			sizes[class] = min(total/visited, 1e30)
		}
	}
	// A class above all that have been seen is at least as large as those.
	for class := slackClasses - 1; class > 0 && l.visited[class] == 0; class-- {
		sizes[class] = slices.Max(sizes[:class+1])
	}
	return sizes
}

// estimateProgress returns the share of the tree that is done, or 0 if there is
// no telling yet. The caller holds s.mu.
func (s *Search) estimateProgress() float64 {
	if s.stopped == Finished {
		return 1
	}
	var done, left float64
	for _, w := range s.workers {
		done, left = done+float64(w.shown.expanded), left+w.shown.work
	}
	known := len(s.forecast.sizes) > 0 // when the threads made their estimates
	for _, e := range s.loose {
		left += s.forecast.size(e.depth, e.bound)
	}
	s.pool.sample(func(depth int, bound int64, weight float64) { left += weight * s.forecast.size(int32(depth), bound) })
	s.forecast.update(&s.census, s.cutoff.Load())
	if !known || done == 0 {
		return 0
	}
	return min(done/(done+left), 0.99)
}

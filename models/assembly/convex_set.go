package assembly

import (
	"math"
	"slices"
)

// A convexSets finds a convex set of tasks of maximum weight. A set is convex if it has every task that lies
// between two of its own in the precedence graph, as each worker's load does.
//
// A convex set is the difference of two nested sets that are closed under successors, so this is a maximum
// closure problem, which a minimum cut solves (Picard 1976). The network has two copies of the precedence
// graph, with unlimited arcs. A task of positive weight supplies that much in the first copy, and demands as
// much in the second. A task of negative weight lets that much cross from the first copy to the second. So flow
// runs from a good task through a bad one to another good one, and the maximum flow is what convexity costs.
type convexSets struct {
	*line
	first     []int32 // by node: where its arcs begin. A task's nodes are task and tasks + task.
	arcs      []flowArc
	empty     []flowArc // the arcs with no flow, and no crossing
	crossings []int32   // by task: its arc from the first copy to the second

	demand  []int64 // by node: what is left
	visited []int32 // by node: the last search that reached it, or cutOff
	via     []int32 // by node: the arc by which it was reached
	queue   []int32
	search  int32
}

type flowArc struct {
	to, reverse int32
	residual    int64
}

const (
	// cutOff marks a node that can reach no demand. Those nodes are the source's side of the minimum cut.
	cutOff = math.MaxInt32
	// unlimited exceeds the sum of any positive weights.
	unlimited = math.MaxInt64 / 2
)

func newConvexSets(l *line) *convexSets {
	n := l.tasks
	c := &convexSets{
		line: l, first: make([]int32, 2*n+1), crossings: make([]int32, n),
		demand: make([]int64, 2*n), visited: make([]int32, 2*n), via: make([]int32, 2*n),
	}
	for node := range 2 * n {
		c.first[node+1] = c.first[node] + int32(1+len(l.predecessors[node%n])+len(l.successors[node%n]))
	}
	c.empty = make([]flowArc, c.first[2*n])
	next := slices.Clone(c.first)
	add := func(from, to int32, capacity int64) {
		c.empty[next[from]], c.empty[next[to]] = flowArc{to, next[to], capacity}, flowArc{from, next[from], 0}
		next[from]++
		next[to]++
	}
	for task := range n {
		c.crossings[task] = next[task]
		add(task, n+task, 0)
	}
	for task, successors := range l.successors {
		for _, other := range successors {
			add(int32(task), other, unlimited)
			add(n+int32(task), n+other, unlimited)
		}
	}
	c.arcs = slices.Clone(c.empty)
	return c
}

// heaviest appends a convex set of maximum weight to tasks. It reports false if keepGoing stopped it.
func (c *convexSets) heaviest(tasks []int32, weights []int64, keepGoing func() bool) ([]int32, bool) {
	copy(c.arcs, c.empty)
	clear(c.visited)
	c.search = 0
	for task, weight := range weights {
		c.arcs[c.crossings[task]].residual, c.demand[int(c.tasks)+task] = max(0, -weight), max(0, weight)
	}
	// Late tasks have the fewest choices, and when they go first, most searches end nearby.
	for _, task := range slices.Backward(c.sorted) {
		for supply := weights[task]; supply > 0 && c.visited[task] != cutOff; {
			if !keepGoing() {
				return tasks, false
			}
			supply = c.send(task, supply)
		}
	}
	for task := range c.tasks {
		if c.visited[task] == cutOff && c.visited[c.tasks+task] != cutOff {
			tasks = append(tasks, task)
		}
	}
	return tasks, true
}

// send searches breadth-first from the source, serves each demand that it meets, and returns the supply
// that is left. If they run out, it marks all that it reached as cut off.
func (c *convexSets) send(source int32, supply int64) (left int64) {
	c.search++
	arcs, visited, search, queue := c.arcs, c.visited, c.search, append(c.queue[:0], source)
	visited[source], left = search, supply
	for head := 0; head < len(queue); head++ {
		node := queue[head]
		if c.demand[node] > 0 {
			left -= c.augment(source, node, left)
			if left == 0 || c.demand[node] > 0 { // in the second case an arc of the search tree is full
				c.queue = queue
				return left
			}
		}
		for i := c.first[node]; i < c.first[node+1]; i++ {
			if arc := &arcs[i]; arc.residual > 0 && visited[arc.to] < search {
				visited[arc.to], c.via[arc.to], queue = search, i, append(queue, arc.to)
			}
		}
	}
	// An augmentation only opens arcs between nodes that were reached, so none of them can reach a demand now.
	for _, node := range queue {
		visited[node] = cutOff
	}
	c.queue = queue
	return left
}

// augment sends up to limit along the search tree's path from source to sink, and returns the amount.
func (c *convexSets) augment(source, sink int32, limit int64) int64 {
	amount := min(limit, c.demand[sink])
	for node := sink; node != source; {
		arc := &c.arcs[c.via[node]]
		amount, node = min(amount, arc.residual), c.arcs[arc.reverse].to
	}
	for node := sink; node != source; {
		arc := &c.arcs[c.via[node]]
		arc.residual -= amount
		c.arcs[arc.reverse].residual += amount
		node = c.arcs[arc.reverse].to
	}
	c.demand[sink] -= amount
	return amount
}

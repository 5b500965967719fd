package setups

import (
	"cmp"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
)

// An arcWalker is the branch-and-price of Speckenmeyer et al. A move requires or
// forbids an arc: that one job comes straight after another.
type arcWalker struct {
	*model
	path
	host   *engine.Host
	pricer *pricer

	// By the job before, or the start, and then by the job.
	allowed  [][]bool
	flow     [][]float64 // how much of the arc the master's solution uses
	position [][]float64 // likewise, weighted by its first place in each column
	next     []int32     // the job that must follow, or -1
}

// A legacy is what a node leaves to its children.
type legacy struct {
	columns []column
	horizon int
}

func square[T any](jobs int) [][]T {
	return slices.Collect(slices.Chunk(make([]T, (jobs+1)*jobs), jobs))
}

func (m *model) newArcWalker(host *engine.Host) *arcWalker {
	n := len(m.jobs)
	return &arcWalker{
		model: m, host: host,
		allowed: square[bool](n), flow: square[float64](n), position: square[float64](n), next: make([]int32, n+1),
	}
}

// Expand implements [engine.Walker].
func (w *arcWalker) Expand(node *engine.Node) {
	w.applyPath()
	opening := w.chainFrom(w.start)
	if len(opening) == len(w.jobs) {
		w.host.Offer(opening, engine.NoRule)
		return
	}
	giveBack := w.borrowPricer()
	if giveBack == nil {
		return
	}
	defer giveBack()
	m := w.inherit(node.Warm())
	if !m.generate(node, w.ceiling) {
		node.Drop(ruleColumns)
		return
	}
	w.measureFlows(m)
	w.followArcs()
	if node.Bound() >= w.host.Cutoff() {
		node.Drop(ruleColumns)
		return
	}
	if before, job, found := w.chooseArc(opening); found {
		node.Add(decision{requireArc, job, before}.move(), node.Bound(), ruleColumns)
		node.Add(decision{forbidArc, job, before}.move(), node.Bound(), ruleColumns)
		w.bequeath(node, m)
	}
}

// borrowPricer returns nil if the search stops first.
func (w *arcWalker) borrowPricer() (giveBack func()) {
	leave := w.room.enter(w.host, pricerBytes(len(w.jobs), int64(w.columnGrid.stride)))
	if leave == nil {
		return nil
	}
	select {
	case w.pricer = <-w.pricers:
	default:
		w.pricer = newPricer(w.columnGrid)
	}
	return func() {
		select {
		case w.pricers <- w.pricer:
		default:
		}
		w.pricer = nil
		leave()
	}
}

// solveRoot does the root's work where there is to be no tree.
func (w *arcWalker) solveRoot() {
	w.applyPath()
	w.pricer = newPricer(w.columnGrid)
	if m := w.inherit(nil); m.generate(&wholeProblem{host: w.host}, w.ceiling) {
		w.measureFlows(m)
		w.followArcs()
	}
}

func (w *arcWalker) applyPath() {
	for before, row := range w.allowed {
		w.next[before] = -1
		for job := range row {
			row[job] = job != before
		}
	}
	for _, d := range w.path {
		if d.kind == requireArc {
			clear(w.allowed[d.other])
			for _, row := range w.allowed {
				row[d.job] = false
			}
			w.next[d.other] = d.job
		}
		w.allowed[d.other][d.job] = d.kind == requireArc
	}
	// No arc may close a chain of required ones into a cycle.
	for head := range w.start {
		if chain := w.chainFrom(head); len(chain) > 0 {
			w.allowed[chain[len(chain)-1]][head] = false
		}
	}
}

// chainFrom returns the jobs that must follow one, or the start, in order.
func (w *arcWalker) chainFrom(head int32) (chain sequence) {
	for job := w.next[head]; job >= 0; job = w.next[job] {
		chain = append(chain, job)
	}
	return chain
}

// inherit starts a master from the parent's columns, or else from the best
// sequence, as far as they obey the node.
func (w *arcWalker) inherit(warmStart any) *master {
	w.pricer.allow(func(before, job int32) bool { return w.allowed[before][job] })
	parent, warm := warmStart.(*legacy)
	if !warm {
		parent = new(legacy)
		for _, shortest := range w.pricer.shortest {
			parent.horizon += shortest
		}
		if best, ok := w.host.Best().(sequence); ok {
			parent.columns = []column{w.pricer.newColumn(best)}
		}
	}
	obeying := slices.DeleteFunc(slices.Clone(parent.columns), func(c column) bool {
		last := w.start
		return slices.ContainsFunc(c.Tag, func(job int32) bool {
			before := last
			last = job
			return !w.allowed[before][job]
		})
	})
	return newMaster(w.host, w.pricer, obeying, parent.horizon, w.options.Pricing)
}

func (w *arcWalker) bequeath(node *engine.Node, m *master) {
	m.Trim(8*len(w.jobs), isPenalty)
	left, bytes := &legacy{horizon: m.horizon}, int64(0)
	for c := range m.Columns {
		if !isPenalty(c) {
			left.columns, bytes = append(left.columns, *c), bytes+int64(64+16*len(c.Tag))
		}
	}
	node.Attach(left, bytes)
}

func (w *arcWalker) measureFlows(m *master) {
	for before := range w.flow {
		clear(w.flow[before])
		clear(w.position[before])
	}
	for c, value := range m.Columns {
		seen, before := map[[2]int32]bool{}, w.start
		for place := 0; place < len(c.Tag) && value > 0; place++ {
			job := c.Tag[place]
			if w.flow[before][job] += value; !seen[[2]int32{before, job}] {
				w.position[before][job] += value * float64(place+1)
			}
			seen[[2]int32{before, job}], before = true, job
		}
	}
}

// wholeWithin is how near to 0 or 1 a flow must be to count as whole.
const wholeWithin = 1e-4

// chooseArc takes, of the n(n+1)/100 most fractional arcs, the one that comes
// earliest. If none is fractional, only rounding or a penalty keeps the node open,
// and it takes the best arc on from the opening. It finds none at a dead end.
func (w *arcWalker) chooseArc(opening sequence) (before, job int32, found bool) {
	var arcs [][2]int32
	for before, flows := range w.flow {
		for job, flow := range flows {
			if flow > wholeWithin && flow < 1-wholeWithin && w.next[before] < 0 {
				arcs = append(arcs, [2]int32{int32(before), int32(job)})
			}
		}
	}
	if len(arcs) == 0 {
		if before = w.start; len(opening) > 0 {
			before = opening[len(opening)-1]
		}
		job = w.busiestArc(before, func(job int32) bool { return w.allowed[before][job] })
		return before, job, job >= 0
	}
	slices.SortStableFunc(arcs, func(a, b [2]int32) int {
		return cmp.Compare(math.Abs(w.flow[a[0]][a[1]]-0.5), math.Abs(w.flow[b[0]][b[1]]-0.5))
	})
	chosen := arcs[0]
	if n := len(w.jobs); w.host.Enabled(ruleEarliestArc) {
		chosen = slices.MinFunc(arcs[:min(len(arcs), max(1, n*(n+1)/100))], func(a, b [2]int32) int {
			return cmp.Compare(w.position[a[0]][a[1]], w.position[b[0]][b[1]])
		})
	}
	return chosen[0], chosen[1], true
}

// busiestArc returns the eligible job with the most flow from another, or -1.
func (w *arcWalker) busiestArc(before int32, eligible func(job int32) bool) int32 {
	busiest := int32(-1)
	for job, flow := range w.flow[before] {
		if eligible(int32(job)) && (busiest < 0 || flow > w.flow[before][busiest]) {
			busiest = int32(job)
		}
	}
	return busiest
}

// followArcs is the primal heuristic. If the master's solution is one whole
// sequence it finds that, which is offered even with the heuristic switched off.
func (w *arcWalker) followArcs() {
	w.host.Charge(ruleFollowArcs)
	var order []int32
	placed, whole := make([]bool, len(w.jobs)), true
	for last := w.start; len(order) < len(w.jobs); {
		job := w.busiestArc(last, func(job int32) bool { return !placed[job] })
		if whole = whole && w.flow[last][job] > 1-wholeWithin; w.flow[last][job] < wholeWithin {
			break
		}
		order, placed[job], last = append(order, job), true, job
	}
	found, rule := w.completed(order), ruleFollowArcs
	slices.SortStableFunc(found[len(order):], func(a, b int32) int { return cmp.Compare(w.weightedDue(a), w.weightedDue(b)) })
	if whole {
		rule = ruleColumns
	} else if !w.host.Enabled(ruleFollowArcs) {
		return
	}
	promising := float64(w.cost(found)) <= 1.1*float64(w.host.Cutoff())
	if w.host.Offer(found, rule); promising {
		w.polish(w.host, found)
	}
}

func (m *machine) weightedDue(job int32) float64 {
	if m.jobs[job].Weight == 0 {
		return math.Inf(1)
	}
	return float64(m.jobs[job].Due) / float64(m.jobs[job].Weight)
}

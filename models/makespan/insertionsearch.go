package makespan

import (
	"cmp"
	"math"
	"slices"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/dfs"
)

// An insertionSearch is the rule insertion-search: a depth-first search whose move inserts a job
// anywhere among those inserted before.
//
// Where some jobs are much longer than others, the makespan depends on the order of a few long jobs in
// the middle of the sequence. The tree reaches those last, once for every order of the short jobs
// around them. This search decides them first, and leaves the short jobs to the path bound.
type insertionSearch struct {
	*prober
	proof *dfs.Proof
	stack *dfs.Search
	host  *engine.Host // of the current run; nil while a position is restored

	nodes    []subsequence // by depth
	depth    int
	visit    visit
	deadline int64 // the count of work at which the run ends
}

// A visit is the probing of one node. On a large shop that can outlast a run.
type visit struct {
	bound     int64
	waiting   []int // the indices of the free jobs that are still to be probed; nil between nodes
	fruitless int
	narrowed  bool
	children  []dfs.Child // by the best job so far
	smallest  float64     // the estimated size of their subtrees
}

// A prober is what the insertion searches of one solve share. To probe a free job is to bound the node
// with that job inserted into each of its gaps in turn. A gap whose bound reaches the cutoff is forbidden
// to the job in the whole subtree, which tightens the other jobs' bounds too.
type prober struct {
	longestFirst sequence
	// class is by job, and the same for jobs that the rule equal-jobs treats as one.
	class []int32
	// complete is called at each expanded node, for a heuristic to finish the sequence. It may be nil.
	complete func(host *engine.Host, node *subsequence)

	// conflicts counts, by job, the nodes at which it had no gap left, the recent ones more heavily
	// (Boussemart et al. 2004). Such jobs are probed first, and are preferred for branching.
	conflicts []float64
	workers   []*probeWorker
	gaps      []int
	bounds    []int64 // for each of gaps
}

type probeWorker struct {
	*pathBounder
	child subsequence
}

// These values were tuned empirically.
const (
	// Probing ends after this many jobs in a row that lose no gap.
	maxFruitlessProbes = 3
	// Each conflict reduces the earlier ones by conflictDecay. A job with none counts as minConflicts.
	conflictDecay, minConflicts = 0.98, 0.01
)

func newInsertionSearch(p *prober, cutoff int64) *insertionSearch {
	s := &insertionSearch{prober: p, nodes: make([]subsequence, len(p.longestFirst)+1)}
	s.nodes[0] = subsequence{free: p.longestFirst, allowed: slices.Repeat([]bool{true}, len(p.longestFirst))}
	s.stack = dfs.New(s)
	s.proof = dfs.NewProof(s.stack, cutoff, engine.SubsearchInfo{
		Rule: ruleInsertionSearch, Reason: "the order of a few long jobs may decide the makespan",
	})
	return s
}

// run searches until it has done about that much work, and returns how much it did. If it exhausts
// the search, it raises the lower bound to the cutoff.
func (s *insertionSearch) run(host *engine.Host, budget int64) (outcome dfs.Outcome, spent int64) {
	before := s.work()
	s.host, s.deadline = host, before+budget
	if outcome, _ = s.proof.Run(host, math.MaxInt64); outcome == dfs.OutOfBudget && s.work() < s.deadline {
		outcome = dfs.Interrupted // within a node
	}
	if outcome == dfs.Exhausted {
		host.RaiseBound(s.proof.Cutoff, ruleInsertionSearch)
	}
	return outcome, s.work() - before
}

func (p *prober) work() (total int64) {
	for _, w := range p.workers {
		total += w.solver.Work
	}
	return total
}

// Down implements [dfs.Walker]. Equal free jobs can change places, so the one that is inserted may as
// well be the first of them.
func (s *insertionSearch) Down(move engine.Move) {
	job, gap := decodeInsertion(move)
	parent, child := &s.nodes[s.depth], &s.nodes[s.depth+1]
	child.setToChild(parent, slices.Index(parent.free, job), gap)
	for i, other := range child.free {
		for earlier := 0; earlier <= gap && s.class[other] == s.class[job]; earlier++ {
			child.forbid(i, earlier)
		}
	}
	s.depth++
}

// Up implements [dfs.Walker].
func (s *insertionSearch) Up() { s.depth-- }

// Allows implements [dfs.Walker].
func (s *insertionSearch) Allows(move engine.Move) bool {
	job, gap := decodeInsertion(move)
	return gap >= 0 && gap <= s.depth && slices.Contains(s.nodes[s.depth].free, job)
}

// Visit implements [dfs.Walker]. It probes free jobs, and lists the children of the one whose subtrees
// look smallest. A whole sequence is offered, and the search continues under it.
func (s *insertionSearch) Visit() (dfs.Verdict, engine.RuleID) {
	if s.host == nil {
		return dfs.Survives, engine.NoRule
	}
	node, v := &s.nodes[s.depth], &s.visit
	if len(node.free) == 0 {
		s.host.Offer(slices.Clone(node.inserted), ruleInsertionSearch)
	}
	s.proof.Cutoff = min(s.proof.Cutoff, s.host.Cutoff())
	if v.waiting == nil {
		s.workers[0].solver.Work += int64(len(node.allowed) + 1)
		if len(node.free) == 0 || !node.feasible() || !s.boundNode(node) {
			return dfs.PrunedByBound, ruleInsertionSearch
		}
		*v = visit{bound: v.bound, waiting: s.probingOrder(node), smallest: math.Inf(1), children: v.children}
	}
	survives := v.bound < s.proof.Cutoff
	for survives && len(v.waiting) > 0 && v.fruitless < maxFruitlessProbes {
		if s.work() >= s.deadline || !s.host.Counter().Continue() {
			return dfs.Unfinished, engine.NoRule
		}
		survives = s.probeNext(node)
	}
	if v.waiting = nil; !survives || v.narrowed && !s.boundNode(node) {
		return dfs.PrunedByBound, ruleInsertionSearch
	}
	return dfs.Survives, engine.NoRule
}

// boundNode computes the visited node's own bound, and reports whether that is under the cutoff.
func (s *insertionSearch) boundNode(node *subsequence) bool {
	if s.visit.bound = 0; s.depth > 0 {
		s.visit.bound = s.workers[0].bound(node, s.proof.Cutoff, s.host.Continue)
	}
	return s.visit.bound < s.proof.Cutoff
}

// probeNext probes the next waiting job, and reports whether it has a gap left.
func (s *insertionSearch) probeNext(node *subsequence) bool {
	v, cutoff := &s.visit, s.proof.Cutoff
	job := node.free[v.waiting[0]]
	if v.fruitless++; s.probe(s.host, node, v.waiting[0], cutoff) {
		v.fruitless, v.narrowed = 0, true
	}
	if v.waiting = v.waiting[1:]; len(s.gaps) == 0 {
		s.countConflict(job)
		return false
	}
	if size := s.subtreeSizes(v.bound, cutoff) / (s.conflicts[job] + minConflicts); size < v.smallest {
		v.smallest, v.children = size, v.children[:0]
		for c, gap := range s.gaps {
			child := dfs.Child{Move: encodeInsertion(job, gap), Bound: max(v.bound, s.bounds[c])}
			v.children = append(v.children, child)
		}
	}
	return true
}

// Branch implements [dfs.Walker].
func (s *insertionSearch) Branch(open []dfs.Child, counter *engine.SubsearchCounter) []dfs.Child {
	counter.PruneByBound(s.depth+1, ruleInsertionSearch, s.depth+1-len(s.visit.children))
	if s.complete != nil {
		s.complete(s.host, &s.nodes[s.depth])
	}
	slices.SortStableFunc(s.visit.children, func(a, b dfs.Child) int { return cmp.Compare(b.Bound, a.Bound) })
	return append(open, s.visit.children...)
}

// probingOrder returns the index of the first free job of each class.
func (p *prober) probingOrder(node *subsequence) (order []int) {
	for i, job := range node.free {
		if !slices.ContainsFunc(node.free[:i], func(other int32) bool { return p.class[other] == p.class[job] }) {
			order = append(order, i)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Compare(p.conflicts[node.free[b]], p.conflicts[node.free[a]])
	})
	return order
}

// probe leaves the gaps that remain to free[i] in gaps and bounds, and reports whether it forbade any.
func (p *prober) probe(host *engine.Host, node *subsequence, i int, cutoff int64) (narrowed bool) {
	p.gaps = node.allowedGaps(p.gaps[:0], i)
	p.bounds = append(p.bounds[:0], make([]int64, len(p.gaps))...) // 0 is valid, should the solve stop
	var taken atomic.Int64
	host.Parallel(min(len(p.gaps), len(p.workers), host.Threads()), func(host *engine.Host, index int) {
		w := p.workers[index]
		for c := int(taken.Add(1)) - 1; c < len(p.gaps); c = int(taken.Add(1)) - 1 {
			w.child.setToChild(node, i, p.gaps[c])
			p.bounds[c] = w.bound(&w.child, cutoff, host.Continue)
		}
	})
	kept := 0
	for c, gap := range p.gaps {
		if p.bounds[c] < cutoff {
			p.gaps[kept], p.bounds[kept] = gap, p.bounds[c]
			kept++
			continue
		}
		for other, job := range node.free {
			if p.class[job] == p.class[node.free[i]] {
				node.forbid(other, gap)
			}
		}
	}
	narrowed = kept < len(p.gaps)
	p.gaps, p.bounds = p.gaps[:kept], p.bounds[:kept]
	return narrowed
}

// subtreeSizes estimates the last probe's subtrees, relative to that of a node with the given bound.
func (p *prober) subtreeSizes(own, cutoff int64) (total float64) {
	for _, bound := range p.bounds {
		slack := float64(cutoff-max(own, bound)) / float64(cutoff-own)
		total += float64(slack * slack)
	}
	return total
}

func (p *prober) countConflict(job int32) {
	for other := range p.conflicts {
		p.conflicts[other] *= conflictDecay
	}
	p.conflicts[job]++
}

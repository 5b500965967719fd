package multiproc

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
)

// A subproblem is the instance without the tasks below some size. Omitting tasks cannot increase the
// makespan, so this is a relaxation and its optimum is a lower bound.
//
// Its widest tasks then have nothing to run beside, and go first, so it shrinks from both ends. Where
// the gap comes from how a few tasks of middle size pair up, a subproblem has the same gap and a far
// smaller tree.
type subproblem struct {
	*shop
	reached int64         // the lowest makespan found for it, above which it can give no bound
	search  *nestedSearch // the unfinished search that the next round continues, or nil
	duals   *weighting    // nil until they are needed
}

// maxSearchable was tuned empirically: a search of more tasks than this hardly ever ends.
const maxSearchable = 48

// newSubproblems lists them from the smallest, which has only the tasks that can pair up at all.
func newSubproblems(in *Instance) (list []*subproblem) {
	var sizes []int
	for _, task := range in.tasks {
		if 2*task.Size <= in.machines && task.Processing > 0 {
			sizes = append(sizes, task.Size)
		}
	}
	slices.Sort(sizes)
	for _, size := range slices.Backward(slices.Compact(sizes)) {
		s := newShop(in, size, true)
		if len(s.ranked) > maxSearchable {
			break
		}
		list = append(list, &subproblem{shop: s, reached: s.makespan(s.firstSkyline(), s.ranked)})
	}
	return list
}

// isWhole reports whether no task is left out.
func (s *subproblem) isWhole() bool { return s.taskCount() == len(s.tasks) }

func (s *subproblem) taskCount() int { return len(s.first) + len(s.ranked) }

func (s *subproblem) rootWeighting(host *engine.Host) *weighting {
	if s.duals == nil {
		s.duals = rootWeightings(s.shop, host.Continue)[0]
	}
	return s.duals
}

// beginSearch creates the search, for targets from lowest to highest.
func (s *subproblem) beginSearch(host *engine.Host, lowest, highest int64, treeRules *ruleSet) {
	s.search = newNestedSearch(s.shop, s.rootWeighting(host), lowest, highest, treeRules)
	s.search.info = engine.SubsearchInfo{
		Rule: ruleSubproblems, Order: engine.DepthFirst,
		Reason: "most nodes fail even without their smallest tasks, which takes far fewer nodes to show",
	}
	if !s.isWhole() {
		s.search.info.Scope = fmt.Sprintf("the %d widest tasks", s.taskCount())
		s.search.info.Reason = "they have a far smaller tree, and the other tasks can only add to their makespan"
	}
}

// endSearch frees the search, if there is one.
func (s *subproblem) endSearch(host *engine.Host) {
	if s.search != nil {
		host.Release(s.search.reserved.Load())
		s.search = nil
	}
}

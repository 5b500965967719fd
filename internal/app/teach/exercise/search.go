package exercise

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// maxTreeNodes is the most nodes that a key will show.
const maxTreeNodes = 250

var errTooLarge = unsuitable(fmt.Sprintf(
	"with a bound that can be done by hand, its tree has over %d nodes; try a smaller instance", maxTreeNodes))

// A search is one that has finished.
type search struct {
	model models.Model
	tree  *treelog.Tree
	last  *engine.Snapshot
}

// options switch off every rule but the recipe's.
func (e *Exercise) options() models.Options {
	options := models.Options{Enable: e.recipe.Rules}
	for _, rule := range e.Instance.Problem().Rules {
		if !slices.Contains(e.recipe.Rules, rule.Name) {
			options.Disable = append(options.Disable, rule.Name)
		}
	}
	return options
}

// searchFreely leaves the choice among equal nodes to the engine, and has few workings.
func searchFreely(e *Exercise) (*search, error) {
	config := engine.Config{
		Settings: engine.Settings{Threads: 1, Strategy: engine.Steal}, Limits: engine.Limits{Nodes: maxTreeNodes},
		Workings: e.recipe.Infeasible != "",
	}
	if e.order == BestFirst {
		config.Settings.Strategy = engine.Best
	}
	return e.run(config, func(*engine.Search, *treelog.Log) error { return nil })
}

// searchBySheet picks each node itself, so that the order is the sheet's whatever the model.
func searchBySheet(e *Exercise) (*search, error) {
	config := engine.Config{Settings: engine.Settings{Threads: 1, Strategy: engine.Steal, Paused: true}, Workings: true}
	return e.run(config, func(s *engine.Search, log *treelog.Log) error {
		for s.Settle() {
			tree := log.Tree()
			if len(tree.Nodes) > maxTreeNodes || !tree.Whole {
				return errTooLarge
			}
			next, found := e.order.next(tree, s.Snapshot().Objective, e.rank)
			if !found {
				config.Settings.Paused = false
				return s.Set(config.Settings)
			}
			if err := s.StepAt(tree.Path(next)); err != nil {
				return err
			}
		}
		return nil
	})
}

func (e *Exercise) run(config engine.Config, steer func(*engine.Search, *treelog.Log) error) (*search, error) {
	solve, err := models.NewSearch(e.Instance, models.Config{Options: e.options()})
	if err != nil {
		return nil, err
	}
	log := treelog.New(false)
	config.Observe = log.Observe
	solve.Config = config
	running, err := solve.Start()
	if err != nil {
		return nil, err
	}
	steering := steer(running, log)
	if steering != nil {
		running.Stop()
	}
	_, err = solve.Wait() // it checks the schedule
	s := &search{model: solve.Model, tree: log.Tree(), last: running.Snapshot()}
	if err := cmp.Or(err, steering, s.check(e.Instance)); err != nil {
		return nil, err
	}
	s.markInfeasible()
	return s, nil
}

// check rejects a search that a student could not repeat.
func (s *search) check(instance models.Instance) error {
	switch {
	case s.last.StoppedBy != engine.Finished || len(s.tree.Nodes) > maxTreeNodes || !s.tree.Whole:
		return errTooLarge
	case s.last.Best == nil:
		return unsuitable("it has no solution")
	case !schedules(instance):
		return s.checkLeaves()
	}
	jobs := instance.(models.Tabulated).Table().Rows
	for id, n := range s.tree.Nodes {
		if n.State == treelog.Expanded && n.FirstChild == 0 && len(s.tree.Path(treelog.ID(id))) != jobs {
			return unsuitable("the search skips a job that can cost nothing, which a student would not")
		}
	}
	return nil
}

// checkLeaves makes sure that a node that is taken is either branched on, or a solution as good as its bound.
func (s *search) checkLeaves() error {
	for _, n := range s.tree.Nodes {
		isLeaf := n.FirstChild == 0
		if n.State == treelog.Expanded && (isLeaf && n.Found != n.Bound || !isLeaf && n.Found != engine.Infinity) {
			return unsuitable("its tree has a dead end, or a solution that does not meet its bound")
		}
	}
	return nil
}

// rank is a move's place among its siblings: a job's row in the sheet's table, or a tree's own order.
func (e *Exercise) rank(move engine.Move) engine.Move {
	if tree, ok := e.Instance.(interface{ MoveRank(engine.Move) engine.Move }); ok {
		return tree.MoveRank(move)
	}
	return move
}

// markInfeasible marks the children that a model prunes with no arithmetic. The model gives them the
// incumbent for a bound, which is true, but is not what a student would write.
func (s *search) markInfeasible() {
	for id := range s.tree.Nodes {
		if n := &s.tree.Nodes[id]; n.State == treelog.Pruned && n.Working != nil && !treelog.Sums(n.Working) {
			n.Bound, n.Own = engine.Infinity, engine.Infinity
		}
	}
}

// next picks among the nodes that are still open.
func (o Order) next(
	tree *treelog.Tree, incumbent int64, rank func(engine.Move) engine.Move,
) (next treelog.ID, found bool) {
	var open []treelog.ID
	for id, n := range tree.Nodes {
		if n.State == treelog.Open && n.Bound < incumbent {
			open = append(open, treelog.ID(id))
		}
	}
	if len(open) == 0 {
		return 0, false
	}
	return slices.MinFunc(open, func(a, b treelog.ID) int {
		pathA, pathB := tree.Path(a), tree.Path(b)
		deeper, lower := cmp.Compare(len(pathB), len(pathA)), cmp.Compare(tree.Nodes[a].Bound, tree.Nodes[b].Bound)
		earlier := slices.CompareFunc(pathA, pathB, func(a, b engine.Move) int { return cmp.Compare(rank(a), rank(b)) })
		if o == BestFirst {
			return cmp.Or(lower, deeper, earlier)
		}
		return cmp.Or(deeper, lower, earlier)
	}), true
}

// statement describes the rule of next, for the sheet.
func (o Order) statement(objective format.Objective) string {
	best := objective.Either("smallest", "largest")
	if o == BestFirst {
		return "Take the open node with the " + best + " bound. Of several, take the deepest."
	}
	return "Take the deepest open node. Of several, take the one with the " + best + " bound."
}

package lesson

import (
	"fmt"
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// All lists the lessons in the order in which to take them.
var All = []Lesson{boundAndPrune, firstSchedule, depthOrBest, starving, dominance, columns, parallelMachines, wideTasks}

func alone(instance string, strategy engine.Strategy, rules ...string) *Setup {
	return &Setup{Instance: instance, Method: models.Paper, Only: rules, Settings: engine.Settings{Threads: 1, Strategy: strategy}}
}

func anyNode(engine.Expansion) bool         { return true }
func findsSchedule(e engine.Expansion) bool { return e.Found != engine.Infinity }
func dropped(e engine.Expansion) bool       { return e.Dropped }
func cutsChild(e engine.Expansion) bool {
	return slices.ContainsFunc(e.Children, func(c engine.Child) bool { return c.Cut })
}

func after(elapsed time.Duration) func(*engine.Snapshot) bool {
	return func(s *engine.Snapshot) bool { return s.Elapsed >= elapsed }
}

// say is Sprintf with objectives and counts written as on the rest of the screen.
func say(text string, values ...any) string {
	for i, value := range values {
		switch number := value.(type) {
		case int64:
			values[i] = format.Places(0).Show(number) // no built-in instance has decimals
		case int:
			values[i] = format.Int(number)
		}
	}
	return fmt.Sprintf(text, values...)
}

func (o Outcome) prunedBy(name string) int64 {
	return o.Rules[slices.IndexFunc(o.Rules, func(r engine.RuleCount) bool { return r.Name == name })].Pruned
}

var boundAndPrune = Lesson{"bound", "Bound and prune", []Stop{
	{Setup: alone("bakery", engine.Donate, "machine-bound"), View: "Tree", Node: anyNode, Caption: func(f Facts) string {
		return say("A bakery seeks the order of its jobs with the least sum of finishing times. We branch on which comes first: %v ways. "+
			"Each has a bound, a cost that no way of going on can beat. The least is %v.", f.Open, f.Bound)
	}},
	{View: "Tree", Speed: 2, Node: findsSchedule, Caption: func(f Facts) string {
		return say("Always taking the child with the least bound, we reach a whole schedule after %v nodes. It costs %v. "+
			"Is it the best? %v nodes still wait, with bounds from %v.", f.Nodes, f.Objective, f.Open, f.Bound)
	}},
	{View: "Tree", Speed: 2, Node: cutsChild, ShowCut: true, Caption: func(f Facts) string {
		return f.Sentence + " That is pruning: every schedule below this node is ruled out, and none of them is ever built."
	}},
	{View: "Tree", Speed: 5, Caption: func(f Facts) string {
		return say("No node is left, so %v is proved optimal. We expanded %v nodes and pruned %v. "+
			"Move about with the arrows: each node says why it was expanded or cut.", f.Objective, f.Nodes, f.Made-f.Nodes)
	}},
}}

var firstSchedule = Lesson{"first-schedule", "Why a good first schedule matters", []Stop{
	{Setup: alone("wu-wang", engine.Breadth, "lb1", "lb2", "idle-fits", "wide-first"), View: "Search", Speed: 1000, State: func(s *engine.Snapshot) bool { return s.Nodes >= 1000 }, Caption: func(f Facts) string {
		return say("A bound prunes only against a schedule in hand. This search goes level by level, with no heuristic. "+
			"After %v nodes it has no schedule, so its bounds have pruned %v, and %v nodes wait.", f.Nodes, f.prunedBy("lb1")+f.prunedBy("lb2"), f.Open)
	}},
	{View: "Search", Caption: func(f Facts) string {
		return say("It proves %v in the end, but only after %v nodes.", f.Objective, f.Nodes)
	}},
	{Setup: alone("wu-wang", engine.Breadth, "lb1", "lb2", "idle-fits", "wide-first", "tabu"), View: "Search", Node: anyNode, Caption: func(f Facts) string {
		return say("Now the same search, but a heuristic runs first. At the root we already hold %v, against a bound of %v.", f.Objective, f.Bound)
	}},
	{View: "Search", Speed: 1000, Caption: func(f Facts) string {
		return say("The same optimum, in %v nodes where it took %v. The heuristic proved nothing itself; it let the bounds prune from the start.", f.Nodes, f.Earlier[0].Nodes)
	}},
}}

var depthOrBest = Lesson{"strategies", "Depth-first against best-first", []Stop{
	{Setup: alone("paintshop", engine.Donate, "linear-bound"), View: "Tree", Speed: 2, Node: findsSchedule, Caption: func(f Facts) string {
		return say("Depth-first goes straight down, and has a schedule of %v at node %v. But the overall bound is only %v: "+
			"the weakest nodes wait near the root.", f.Objective, f.Tree.FirstFound, f.Bound)
	}},
	{View: "Tree", Speed: 10, Caption: func(f Facts) string {
		return say("It is done in %v nodes, and never had more than %v open at once.", f.Nodes, f.Tree.MostOpen)
	}},
	{Setup: alone("paintshop", engine.Best, "linear-bound"), View: "Tree", Speed: 10, Node: findsSchedule, Caption: func(f Facts) string {
		return say("Best-first always takes the least bound, wherever it is. Its first schedule comes only at node %v, but costs %v, "+
			"and the bound has risen to %v.", f.Tree.FirstFound, f.Objective, f.Bound)
	}},
	{View: "Tree", Speed: 5, Caption: func(f Facts) string {
		return say("Best-first took %v nodes against %v, and held %v open against %v. It expands no node whose bound is above the optimum, "+
			"and pays in memory and in having no schedule to show.", f.Nodes, f.Earlier[0].Nodes, f.Tree.MostOpen, f.Earlier[0].Tree.MostOpen)
	}},
}}

func crowd(depth, pool int) *Setup {
	return &Setup{Instance: "ta021", Method: models.Paper, Settings: engine.Settings{Threads: 4, Strategy: engine.Pool, Depth: depth, Pool: pool}}
}

var starving = Lesson{"threads", "Depth, pool and starving threads", []Stop{
	{Setup: crowd(16, 4), View: "Search", State: after(2 * time.Second), Caption: func(f Facts) string {
		return say("One master walks down to depth %v and puts the nodes there into a pool for the others. So deep, they are few and quickly done. "+
			"The %v threads have been idle %v of the time: see the dots.", f.Settings.Depth, f.Settings.Threads, format.Percent(f.Idle()))
	}},
	{Setup: crowd(4, 8192), View: "Search", State: after(2 * time.Second), Caption: func(f Facts) string {
		return say("At depth %v each node is a large subtree, and %v wait in the pool. The threads are idle %v of the time, where they were %v.",
			f.Settings.Depth, f.Pool.Size, format.Percent(f.Idle()), format.Percent(f.Earlier[0].Idle()))
	}},
	{Setup: crowd(1, 8192), View: "Pool", State: after(time.Second), Caption: func(f Facts) string {
		return say("Too shallow is no better. At depth %v only %v subtrees wait, of very unequal size: when they run out, one thread is left with "+
			"the last and the rest starve. The Tune view finds the balance.", f.Settings.Depth, f.Pool.Size)
	}},
}}

var dominance = Lesson{"dominance", "Dominance", []Stop{
	{Setup: alone("kacem", engine.Donate, "edd"), View: "Tree", Speed: 100, Caption: func(f Facts) string {
		return say("With no bound but the cost so far, proving %v takes %v nodes. Many of them are the same jobs in another order, "+
			"which leave the machines in much the same state.", f.Objective, f.Nodes)
	}},
	{Setup: alone("kacem", engine.Donate, "edd", "remembered"), View: "Tree", Speed: 10, Node: dropped, Caption: func(f Facts) string {
		return f.Sentence + " It placed the same jobs, at no more cost and with no machine free later. This needs no bound."
	}},
	{View: "Rules", Speed: 50, Caption: func(f Facts) string {
		return say("Remembering states cut %v nodes, and with them all below: %v nodes where it took %v. A bound compares a node "+
			"with the best schedule; dominance compares it with another node.", f.prunedBy("remembered"), f.Nodes, f.Earlier[0].Nodes)
	}},
}}

func pricing(f Facts) string {
	for _, thread := range f.Threads {
		if thread.Phase != "" {
			return thread.Phase
		}
	}
	return "between nodes"
}

var columns = Lesson{"columns", "Column generation", []Stop{
	{Setup: &Setup{Instance: "printworks", Method: models.Paper, Settings: engine.Settings{Threads: 2}}, View: "Search",
		State: func(s *engine.Snapshot) bool {
			return s.Threads[0].Activity == engine.Exploring || s.Threads[1].Activity == engine.Exploring
		},
		Caption: func(f Facts) string {
			return say("We hold a schedule of %v. For a bound, a linear program mixes sequences so that each job runs once on average. "+
				"There are far too many to list, so it starts with almost none, and the bound is %v.", f.Objective, f.Bound)
		}},
	{View: "Search", State: func(s *engine.Snapshot) bool { return s.Bound > 0 }, Caption: func(f Facts) string {
		return say("Each round, the program's duals put a price on each job, and the threads find the sequences that gain most at those prices. "+
			"Any prices give a bound: now %v (%v).", f.Bound, pricing(f))
	}},
	{View: "Search", State: func(s *engine.Snapshot) bool { return s.Bound > s.Objective/10*7 || s.Nodes > 0 }, Caption: func(f Facts) string {
		return say("As the prices settle the bound has climbed to %v, with %v nodes expanded. When no sequence gains, the program is solved "+
			"without ever seeing the rest, and the search branches. Space goes on.", f.Bound, f.Nodes)
	}},
}}

var parallelMachines = Lesson{"tardiness", "The example of Kacem, Souayah and Haouari", []Stop{
	{Setup: alone("kacem", engine.Donate, "lb1", "edd", "ect", "least-slack"), View: "Tree", Node: anyNode, Caption: func(f Facts) string {
		return say("If a job could be spread over both machines, the jobs would still be %v late in all: that is lb1. "+
			"The other bounds stand beside it. The best of the simple orders is %v late.", f.Node.Bound, f.Objective)
	}},
	{View: "Schedule", Speed: 5, Caption: func(f Facts) string {
		return say("After %v nodes, %v is proved optimal. Each job's row shows its release, its due date, and the part of it that is late.", f.Nodes, f.Objective)
	}},
}}

var wideTasks = Lesson{"multiproc", "The example of Wu and Wang", []Stop{
	{Setup: alone("wu-wang", engine.Alternate, "lb1", "lb2", "lb3", "lb4", "lb5", "wide-first", "idle-fits", "longer-fits", "remembered", "largest-area"),
		View: "Tree", Node: anyNode, Caption: func(f Facts) string {
			return say("A task that needs every machine goes first, as nothing can run beside it. Taking the others by area gives %v. "+
				"The best of the paper's bounds says %v.", f.Objective, f.Node.Bound)
		}},
	{View: "Rules", Speed: 200, Caption: func(f Facts) string {
		return say("The optimum is %v, proved in %v nodes. The dominance properties cut %v, %v and %v.",
			f.Objective, f.Nodes, f.prunedBy("idle-fits"), f.prunedBy("longer-fits"), f.prunedBy("remembered"))
	}},
	{View: "Schedule", Caption: func(f Facts) string {
		return say("This is the schedule of %v. A task holds its machines together, but they need not be neighbours.", f.Objective)
	}},
}}

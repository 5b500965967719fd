package multiproc

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

const (
	ruleLB1 engine.RuleID = iota
	ruleLB2
	ruleLB3
	ruleLB4
	ruleLB5
	rulePreemptive
	rulePartialMakespan
	ruleWideFirst
	ruleIdleFits
	ruleLongerFits
	ruleRemembered
	ruleSuperseded
	ruleSymmetry
	ruleRootBounds
	ruleParity
	ruleSubproblems
	ruleLargestArea
	ruleWidestFirst
	ruleTabu
	ruleAnneal
	ruleBeam
	ruleCount
)

// methodBLK is the branch-and-bound of Błądek et al. (2015), with which Wu and Wang compare theirs, as
// far as they describe it: it enumerates the orders of the tasks, and its one bound is the makespan
// of the partial schedule.
const methodBLK models.Method = "blk"

// chooseRules extends [models.Problem.ChooseRules]. The paper's tabu search is a separate method and
// not a part of its tree search, so it is on only when there is no tree.
func chooseRules(options models.Options) ([]engine.Rule, error) {
	rules, err := Problem.ChooseRules(options)
	if err == nil && options.Method == models.Paper && options.HeuristicOnly {
		rules[ruleTabu].Enabled = !slices.Contains(options.Disable, rules[ruleTabu].Name)
	}
	return rules, err
}

// A ruleSet says of each rule whether it is in use.
type ruleSet [ruleCount]bool

// hasRounds reports whether any rule works alongside the tree search.
func (s *ruleSet) hasRounds() bool { return s[ruleAnneal] || s[ruleBeam] || s[ruleSubproblems] }

// Problem describes tasks on several machines at once, and their rules.
var Problem = &models.Problem{
	Name:  "multiproc",
	Title: "multiprocessor tasks, makespan",
	Paper: "Wu and Wang (2018)",
	Statement: "Each task needs a given number of the identical machines, all at once and without a break. " +
		"A machine works on one task at a time. " +
		"Choose when each task starts, so that the last one ends as early as possible.",
	Limits: models.Limits{Jobs: 20_000, Machines: 100_000, Cells: 20_000_000},
	Rules: []models.Rule{
		ruleLB1: {Name: "lb1", Live: true, Kind: engine.Bound, Methods: []models.Method{models.Paper, models.Textbook},
			Summary: "The remaining work is spread evenly over the machines."},
		ruleLB2: {Name: "lb2", Live: true, Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "At most machines / size tasks of one size fit side by side, and only one wider than " +
				"half the machines."},
		ruleLB3: {Name: "lb3", Live: true, Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "When the longest tasks have filled the machines, some other task must follow one of them."},
		ruleLB4: {Name: "lb4", Live: true, Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "The wide tasks run one after another, and then whatever did not fit beside them."},
		ruleLB5: {Name: "lb5", Live: true, Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "Cut into pieces for one machine and placed longest first, the tasks end within a " +
				"known ratio of the best."},
		rulePreemptive: {Name: "preemptive", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "A linear program lets tasks be interrupted. Its duals weigh the tasks so that no " +
				"more than a known weight runs at once."},
		rulePartialMakespan: {Name: "partial-makespan", Kind: engine.Bound, Methods: []models.Method{methodBLK},
			Summary: "The schedule ends no sooner than the tasks placed so far do."},
		ruleWideFirst: {Name: "wide-first", Kind: engine.Dominance, Methods: models.BothMethods,
			Summary: "A task too wide for any other to run beside it goes first."},
		ruleIdleFits: {Name: "idle-fits", Kind: engine.Dominance, Methods: models.BothMethods,
			Summary: "A remaining task fits wholly into the idle time that this one leaves before it (property 5.1)."},
		ruleLongerFits: {Name: "longer-fits", Kind: engine.Dominance, Methods: models.PaperOnly,
			Summary: "A later, longer task of the same size fits in a task's place and the idle time after " +
				"it (property 5.2)."},
		ruleRemembered: {Name: "remembered", Kind: engine.Dominance, Methods: models.BothMethods,
			Summary: "An earlier order has the same tasks, and frees no machine later (property 5.3)."},
		ruleSuperseded: {Name: "superseded", Kind: engine.Dominance, Methods: models.PaperOnly,
			Summary: "A better order of the same tasks, or of the first of them, was found later (property 5.3)."},
		ruleSymmetry: {Name: "symmetry", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "Equal tasks, and tasks that start together, come in one order only. " +
				"It is disabled when longer-fits or superseded is on."},
		ruleRootBounds: {Name: "root-bounds", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "The root also gets the bound that the paper's rules give it."},
		ruleParity: {Name: "parity", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "Tasks of odd size leave a machine idle unless they run in pairs, and their times may not " +
				"split evenly. It bounds the root and the nodes of subproblems."},
		ruleSubproblems: {Name: "subproblems", Aliases: []string{"cores"}, Kind: engine.ExactSearch,
			Methods: models.TunedOnly,
			Summary: "Alongside the tree, an exact search that first solves each node without its narrowest or " +
				"smallest tasks: if those relaxations fail, so does the node."},
		ruleLargestArea: {Name: "largest-area", Kind: engine.Heuristic, Methods: models.BothMethods,
			Summary: "Take the tasks by size times processing, largest first."},
		ruleWidestFirst: {Name: "widest-first", Kind: engine.Heuristic, Methods: models.BothMethods,
			Summary: "Take the tasks by size, widest first, each into the earliest gap that holds it."},
		ruleTabu: {Name: "tabu", Kind: engine.Heuristic,
			Summary: "Tabu search: swap two tasks on the critical path, without undoing recent swaps. " +
				"The paper method runs it under --heuristic-only."},
		ruleAnneal: {Name: "anneal", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Reorder the tasks at random, each going into the earliest gap, and accept ever fewer " +
				"worsening moves."},
		ruleBeam: {Name: "beam", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Aim at one makespan, and keep only the most promising partial orders that leave " +
				"little enough time idle to meet it."},
	},
}

package assembly

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

const (
	ruleLC1 engine.RuleID = iota
	ruleLC2
	ruleLC3
	ruleLagrangian
	ruleKnapsacks
	ruleLastWorker
	ruleContinuity
	ruleDistance
	ruleWorkerOrder
	ruleFailFirst
	ruleStrongBranching
	ruleDestructiveBound
	ruleProbabilisticBeam
	ruleBeam
	ruleNeighbourhood
	ruleRootBounds
	ruleEqualWorkers
	ruleChildBounds
	ruleParallelBounds
	ruleInOrder
	ruleStationSearch
	ruleMeanBeam
	ruleConvexLoads
	ruleUrgencyBeam
	ruleAnnealing
	rulePricedStations
	ruleCount
)

// paperBounds counts the paper's four bounds, which come first and can be switched live.
const paperBounds = ruleLagrangian + 1

// A ruleSet says of each rule whether it is in use.
type ruleSet [ruleCount]bool

// paperRules are those of the paper method.
func paperRules() *ruleSet {
	uses := new(ruleSet)
	for id, rule := range Problem.Rules {
		uses[id] = slices.Contains(rule.Methods, models.Paper)
	}
	return uses
}

// Problem describes the assembly line with heterogeneous workers, and its rules.
var Problem = &models.Problem{
	Name:  "assembly",
	Title: "assembly line, cycle time",
	Statement: "Each worker stands at one station of a line, and does some of the tasks at their own speed. " +
		"No task may be done further up the line than one that it depends on. " +
		"Make the cycle time, which is the busiest worker's load, as short as possible.",
	Paper:  "Borba and Ritt",
	Limits: models.Limits{Jobs: 10_000, Machines: 1000, Cells: 1_000_000},
	Rules: []models.Rule{
		ruleLC1: {
			Name: "lc1", Live: true, Kind: engine.Bound, Methods: []models.Method{models.Paper, models.Textbook},
			Summary: "Each task takes its minimum time, and the workers share the sum evenly.",
		},
		ruleLC2: {
			Name: "lc2", Live: true, Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "Of the longest tasks, more than there are workers, some worker must take several.",
		},
		ruleLC3: {
			Name: "lc3", Live: true, Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "A task's predecessors and successors fill so many stations that none is left for it.",
		},
		ruleLagrangian: {
			Name: "lagrangian", Live: true, Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "With a multiplier on each worker's time, the cycle time is at least the weighted mean load " +
				"when every task goes where it is cheapest.",
		},
		ruleKnapsacks: {
			Name: "knapsacks", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "With a price on each task, the workers' best loads together are worth less than all the tasks.",
		},
		ruleLastWorker: {
			Name: "last-worker", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "A task goes to the only worker who is left for it.",
		},
		ruleContinuity: {
			Name: "continuity", Kind: engine.Bound, Methods: models.BothMethods,
			Summary: "The tasks between two of a worker's are that worker's, and none beyond another worker's can be.",
		},
		ruleDistance: {
			Name: "distance", Kind: engine.Bound, Methods: models.BothMethods,
			Summary: "A task is excluded for a worker who has no time for it and for the tasks on the way to it.",
		},
		ruleWorkerOrder: {
			Name: "worker-order", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "Of two workers in a known order, the first takes nothing that follows the second's tasks, " +
				"nor the second anything that precedes the first's.",
		},
		ruleFailFirst: {
			Name: "fail-first", Aliases: []string{"failure-first"}, Kind: engine.Branching, Methods: models.TunedOnly,
			Summary: "Branch on a task that has few workers and whose children were often pruned; " +
				"without it, on the one with the fewest workers.",
		},
		ruleStrongBranching: {
			Name: "strong-branching", Aliases: []string{"look-ahead"},
			Kind: engine.Branching, Methods: models.TunedOnly,
			Summary: "Near the top of the tree, bound the children of several tasks by knapsacks, " +
				"and branch on the task with the smallest surviving subtrees.",
		},
		ruleDestructiveBound: {
			Name: "destructive-bound", Aliases: []string{"refute"},
			Kind: engine.ExactSearch, Methods: models.TunedOnly,
			Summary: "Alongside the tree, exact searches rule out one cycle time after another from below.",
		},
		ruleProbabilisticBeam: {
			Name: "probabilistic-beam", Aliases: []string{"random-beam"},
			Kind: engine.Heuristic, Methods: models.PaperOnly,
			Summary: "Fill station after station with tasks drawn at random, keeping the lines that leave least work.",
		},
		ruleBeam: {
			Name: "beam", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Fill station after station with the tasks that suit its worker best, " +
				"from either end, in ever wider rounds.",
		},
		ruleNeighbourhood: {
			Name: "large-neighbourhood", Aliases: []string{"rebalance"},
			Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Free the tasks of a few workers, and assign them again by a short exact search.",
		},
		ruleRootBounds: {
			Name: "root-bounds", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "The root also gets the bound that the paper's rules give it, " +
				"also from more closely fitted multipliers.",
		},
		ruleEqualWorkers: {
			Name: "equal-workers", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "Of the workers who have the same times and no task yet, only the first is tried.",
		},
		ruleChildBounds: {
			Name: "child-bounds", Kind: engine.Option, Methods: []models.Method{models.Paper, models.Textbook},
			Summary: "Each child is reduced and bounded before it is kept; without it, only when it is visited.",
		},
		ruleParallelBounds: {
			Name: "parallel-bounds", Kind: engine.Option,
			Summary: "One thread walks the tree, and all of them share the bounding of each node's children.",
		},
		ruleInOrder: {
			Name: "in-order", Kind: engine.Branching, Methods: []models.Method{models.Textbook},
			Summary: "Branch on the first task that has no worker, as one would by hand. " +
				"Only strong-branching overrules it.",
		},
		ruleStationSearch: {
			Name: "station-search", Kind: engine.ExactSearch, Methods: models.TunedOnly,
			Summary: "Where the workers differ little except in speed, a separate exact search fills station " +
				"after station, and remembers its dead ends.",
		},
		ruleMeanBeam: {
			Name: "mean-beam", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "A quicker beam for many workers, which values each task at its mean time " +
				"and each worker by their speed.",
		},
		ruleConvexLoads: {
			Name: "convex-loads", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "With a price on each task, each worker takes the most profitable load that has every task " +
				"between two of its own. What is left of the prices bounds the cycle time.",
		},
		ruleUrgencyBeam: {
			Name: "urgency-beam", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "A beam for long lines of unlike workers, which values a task less " +
				"the longer it can wait for somebody who is quick at it.",
		},
		ruleAnnealing: {
			Name: "annealing", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "On a long line, moves tasks between the stations at random, " +
				"with a growing penalty on each station that is too full.",
		},
		rulePricedStations: {
			Name: "priced-stations", Kind: engine.ExactSearch, Methods: models.TunedOnly,
			Summary: "Where the workers are unlike, a separate exact search fills station after station. It stops " +
				"where the best loads of the other workers are worth less than the prices of the other tasks.",
		},
	},
}

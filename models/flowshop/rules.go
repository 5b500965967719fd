package flowshop

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

const (
	ruleMachineBound engine.RuleID = iota
	rulePositionBound
	ruleChungBound
	ruleAdjacentSwap
	ruleRemembered
	ruleShortestFirst
	ruleNEH
	ruleBeam
	ruleLocalSearch
	ruleRootBounds
	ruleLevelSearch
	ruleEqualJobs
	ruleAnnealing
	ruleCount
)

// Problem describes the flow shop and its rules.
var Problem = &models.Problem{
	Name:      "flowshop",
	Objective: "flowtime",
	Title:     "flow shop, total flow time",
	Paper:     "Chung, Flynn and Sang (2012)",
	Statement: "Every job visits the machines in the same order, and a machine does one job at a time. " +
		"Choose one order of the jobs, which all machines follow. " +
		"Make the sum of the jobs' completion times as small as possible.",
	Limits: models.Limits{Jobs: 20_000, Machines: 2000, Cells: 4_000_000},
	Rules: []models.Rule{
		ruleMachineBound: {Name: "machine-bound", Kind: engine.Bound,
			Methods: []models.Method{models.Tuned, models.Textbook},
			Summary: "One machine takes the remaining jobs shortest first, and no job waits after it."},
		rulePositionBound: {Name: "position-bound", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "Each position takes the job that is cheapest after the one before, at prices from a " +
				"Lagrangian relaxation."},
		ruleChungBound: {Name: "chung-bound", Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "As machine-bound, but each position also waits for its job to clear the earlier machines."},
		ruleAdjacentSwap: {Name: "adjacent-swap", Live: true, Kind: engine.Dominance, Methods: models.PaperOnly,
			Summary: "Swapping the last two jobs saves more than it can delay the remaining ones."},
		ruleRemembered: {Name: "remembered", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "An earlier order has the same jobs and costs no more, even allowing for any later end."},
		ruleShortestFirst: {Name: "shortest-first", Kind: engine.Heuristic, Methods: models.BothMethods,
			Summary: "Run the jobs in order of their total time."},
		ruleNEH: {Name: "neh", Kind: engine.Heuristic, Methods: models.PaperOnly,
			Summary: "Insert the jobs one by one, shortest first, each where it costs least."},
		ruleBeam: {Name: "beam", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Keep only the most promising sequences of each length, in ever wider rounds."},
		ruleLocalSearch: {Name: "local-search", Live: true, Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Move one job at a time to a better place, until no move improves the sequence."},
		ruleRootBounds: {Name: "root-bounds", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "The root also gets the bound that the paper's rules give it."},
		ruleLevelSearch: {Name: "level-search", Kind: engine.ExactSearch, Methods: models.TunedOnly,
			Summary: "If the tree is slow to end, search level by level, and keep only the nodes that " +
				"position-bound does not prune and no other node dominates."},
		ruleEqualJobs: {Name: "equal-jobs", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "Of the remaining jobs that have the same times, only the first is tried."},
		ruleAnnealing: {Name: "annealing", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Move or swap jobs of the best sequence at random, and accept a worse one ever more rarely."},
	},
}

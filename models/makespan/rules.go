package makespan

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/flowshop"
)

const (
	ruleMachineBound engine.RuleID = iota
	ruleTwoMachineBound
	ruleEqualJobs
	ruleBothEnds
	ruleJohnson
	ruleNEH
	ruleBeam
	ruleIteratedGreedy
	ruleInsertionSearch
	ruleLevelSearch
	ruleSubsetBound
	ruleCount
)

// A ruleSet says of each rule whether it is in use.
type ruleSet [ruleCount]bool

// Problem describes the flow shop with this objective, and its rules.
var Problem = &models.Problem{
	Name:      flowshop.Problem.Name,
	Objective: "makespan",
	Title:     "flow shop, makespan",
	Paper:     "Ignall and Schrage (1965)",
	Statement: "Every job visits the machines in the same order, and a machine does one job at a time. " +
		"Choose one order of the jobs, which all machines follow. " +
		"Make the last job end as early as possible.",
	Limits: flowshop.Problem.Limits,
	Rules: []models.Rule{
		ruleMachineBound: {Name: "machine-bound", Kind: engine.Bound, Methods: models.AllMethods,
			Summary: "At best, a machine does its remaining work without a break. " +
				"Its last job must then still pass the later machines."},
		ruleTwoMachineBound: {Name: "two-machine-bound", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "Suppose that jobs wait for only two of the machines, for which Johnson's rule gives " +
				"the best order. It is tried at the depths where it is worth its cost."},
		ruleEqualJobs: {Name: "equal-jobs", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "Of the remaining jobs that have the same times, only the first is tried."},
		ruleBothEnds: {Name: "both-ends", Kind: engine.Branching, Methods: models.TunedOnly,
			Summary: "Place the next job at the front or at the back, whichever leaves fewer children unpruned."},
		ruleJohnson: {Name: "johnson", Kind: engine.Heuristic, Methods: models.BothMethods,
			Summary: "Jobs that are quick on the first machines go early, and those quick on the last go late."},
		ruleNEH: {Name: "neh", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Insert the jobs one by one, longest first, each where it costs least."},
		ruleBeam: {Name: "beam", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Keep only the nodes of each depth with low bounds and little idle time, in ever wider rounds."},
		ruleIteratedGreedy: {Name: "iterated-greedy", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Take a few jobs out at random, insert each where it costs least, and repeat."},
		ruleInsertionSearch: {Name: "insertion-search", Kind: engine.ExactSearch, Methods: models.TunedOnly,
			Summary: "Insert the jobs that matter most into a growing sequence, and bound the others by the " +
				"least that they can add to its longest paths."},
		ruleLevelSearch: {Name: "level-search", Kind: engine.ExactSearch, Methods: models.TunedOnly,
			Summary: "On a small shop, search level by level, and keep only the prefixes that no other order of " +
				"the same jobs dominates."},
		ruleSubsetBound: {Name: "subset-bound", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "Look up the least time that the remaining jobs need from one machine to a later one. " +
				"The table has every set of jobs, so it is filled only once a small shop proves to be hard."},
	},
}

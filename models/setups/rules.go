package setups

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

const (
	ruleColumns engine.RuleID = iota
	rulePathBound
	ruleLinearBound
	ruleRemembered
	ruleWindows
	ruleRefine
	ruleEarliestArc
	ruleATCS
	ruleFollowArcs
	ruleTwoThreeOpt
	ruleAnneal
	ruleBeam
	ruleSurrogate
	ruleGrowingHorizon
	ruleNoTwoCycles
	ruleDecreasingCosts
	ruleFourColumns
	ruleEarlyBounds
	ruleBidirectional
	ruleParallelNodes
	ruleEarliestEnd
	ruleFamilyBound
	ruleTwinFirst
	ruleLevelSearch
	ruleCrossover
	ruleNeighbourBound
	ruleCount
)

// Problem describes sequence-dependent setups and their rules.
var Problem = &models.Problem{
	Name:   "setups",
	Title:  "setups, weighted tardiness",
	Paper:  "Speckenmeyer et al.",
	Limits: models.Limits{Jobs: 3000, Machines: 1, Cells: 3000},
	Statement: "One machine does the jobs one at a time, and the setup before a job depends on the job before it. " +
		"A job that ends after its due date costs its weight for each unit of time. " +
		"Find the order of least total cost.",
	Rules: []models.Rule{
		ruleColumns: {Name: "column-generation", Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "A linear program mixes sequences so that each job runs once on average. " +
				"With it, the tree branches on arcs."},
		rulePathBound: {Name: "path-bound", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "The cheapest path through a table of jobs and times, " +
				"where jobs may repeat but each has a price."},
		ruleLinearBound: {Name: "linear-bound", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "With shortest setups, and part of each weight charged on lateness, the best order is known. " +
				"It is the fallback when path-bound has no table."},
		ruleRemembered: {Name: "remembered", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "An earlier order has the same jobs and the same last job, ends no later and costs no more. " +
				"It is not used when branching on arcs."},
		ruleWindows: {Name: "windows", Kind: engine.Branching, Methods: models.TunedOnly,
			Summary: "Branch on whether a job ends by some time, and reprice each side; " +
				"without it, on which job runs next."},
		ruleRefine: {Name: "refine", Live: true, Kind: engine.Option, Methods: models.TunedOnly,
			Summary: "Under windows, make a few jobs run exactly once on every path of the table."},
		ruleEarliestArc: {Name: "earliest-arc", Live: true, Kind: engine.Branching, Methods: models.PaperOnly,
			Summary: "Branch on the earliest of the most fractional arcs; without it, on the most fractional."},
		ruleATCS: {Name: "atcs", Kind: engine.Heuristic, Methods: models.BothMethods,
			Summary: "Run next the job that is heavy for its length, nearly due, and quick to set up."},
		ruleFollowArcs: {Name: "follow-arcs", Live: true, Kind: engine.Heuristic, Methods: models.PaperOnly,
			Summary: "Follow the arcs that the linear program uses most, then add the other jobs by due date."},
		ruleTwoThreeOpt: {Name: "two-three-opt", Live: true, Kind: engine.Heuristic, Methods: models.PaperOnly,
			Summary: "Swap two jobs, and then three, for as long as that helps."},
		ruleAnneal: {Name: "anneal", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Swap blocks of jobs at random, accepting fewer and fewer worsening moves."},
		ruleBeam: {Name: "beam", Live: true, Kind: engine.ExactSearch, Methods: models.TunedOnly,
			Summary: "Keep only the sequences of each length with the lowest path-bound, " +
				"whose remaining jobs can best follow each other. A beam that discards none solves its node."},
		ruleSurrogate: {Name: "earlier-due-dates", Live: true, Kind: engine.Heuristic, Methods: models.TunedOnly,
			Aliases: []string{"rehearse"},
			Summary: "Where path-bound is near zero, run the beam on a copy of the problem with earlier due dates."},
		ruleGrowingHorizon: {Name: "growing-horizon", Kind: engine.Option, Methods: models.PaperOnly,
			Summary: "Look for columns among short sequences first, and among longer ones as those run out."},
		ruleNoTwoCycles: {Name: "no-two-cycles", Kind: engine.Option, Methods: models.PaperOnly,
			Summary: "No column runs a job again after just one other, which makes column-generation stronger."},
		ruleDecreasingCosts: {Name: "decreasing-costs", Kind: engine.Option, Methods: models.PaperOnly,
			Summary: "Look first for columns in which every job costs less than its price."},
		ruleFourColumns: {Name: "four-columns", Kind: engine.Option, Methods: models.PaperOnly,
			Summary: "Add up to four columns from each round of pricing; without it, only the best."},
		ruleEarlyBounds: {Name: "early-bounds", Kind: engine.Option,
			Summary: "Price exactly in every eighth round, so that the bound of column-generation rises as it goes, " +
				"and stop once more columns cannot raise it."},
		ruleBidirectional: {Name: "bidirectional", Kind: engine.Option,
			Summary: "Two threads price columns from both ends of the horizon, and share almost no memory."},
		ruleParallelNodes: {Name: "parallel-nodes", Kind: engine.Option,
			Summary: "In the tree of arcs, each thread takes a node of its own; " +
				"without it, all share the pricing of one."},
		ruleEarliestEnd: {Name: "earliest-end", Kind: engine.Bound, Methods: []models.Method{models.Textbook},
			Summary: "Each remaining job costs at least what it would if it ran next, after its shortest setup. " +
				"It applies when there is no table, and can be computed by hand."},
		ruleFamilyBound: {Name: "family-bound", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "The cheapest path through a table of jobs and times, with the jobs grouped in families by " +
				"their setups. A job has a price, and can repeat only after a changeover."},
		ruleTwinFirst: {Name: "twin-first", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "Of two jobs with the same setups, one that is no longer, no lighter and due no later " +
				"goes first. It is used when branching on the next job."},
		ruleLevelSearch: {Name: "level-search", Live: true, Kind: engine.ExactSearch, Methods: models.TunedOnly,
			Summary: "Generate all sequences of one length before any longer one, with a bound from a table. " +
				"Of those with the same jobs, keep the ones that no other dominates."},
		ruleCrossover: {Name: "crossover", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Repair the paths of family-bound or neighbour-bound, splice parts of the best, " +
				"and anneal each result briefly."},
		ruleNeighbourBound: {Name: "neighbour-bound", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "The cheapest path through a table of jobs and times, where each job has a price. " +
				"A path remembers the jobs that it has run nearby, and cannot repeat those."},
	},
}

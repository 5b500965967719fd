package tardiness

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

const (
	ruleLB1 engine.RuleID = iota
	ruleLB2
	ruleLB3
	ruleLB4
	ruleLB5
	ruleSplitting
	ruleTimeIndexed
	ruleAdjacentSwap
	ruleRemembered
	ruleWindows
	ruleEDD
	ruleECT
	ruleLeastSlack
	ruleGenetic
	ruleAnneal
	ruleBeam
	ruleCapacity
	ruleRootBounds
	ruleIdleFits
	ruleEqualLength
	ruleWMDD
	ruleCount
)

// paperBounds is the number of the paper's bounds, which are the first rules.
const paperBounds = ruleSplitting + 1

// Problem describes parallel machines with release dates, and their rules.
var Problem = &models.Problem{
	Name:   "tardiness",
	Title:  "parallel machines, tardiness",
	Paper:  "Kacem, Souayah and Haouari (2012)",
	Limits: models.Limits{Jobs: 50_000, Machines: 50_000, Cells: 100_000_000},
	Statement: "Each job runs once, on any of several equal machines, and not before its release date. " +
		"A job that ends after its due date costs its weight for each unit of time. " +
		"Find the schedule of least total cost.",
	Rules: []models.Rule{
		ruleLB1: {Name: "lb1", Live: true, Kind: engine.Bound, Methods: []models.Method{models.Textbook},
			Summary: "If jobs could be spread over all machines, the k-th would end by a known time; " +
				"match those times to the due dates in order, at the minimum weight."},
		ruleLB2: {Name: "lb2", Live: true, Kind: engine.Bound,
			Summary: "Match the same times to the jobs at the minimum weighted cost."},
		ruleLB3: {Name: "lb3", Live: true, Kind: engine.Bound,
			Summary: "As lb4, with every job at the minimum weight."},
		ruleLB4: {Name: "lb4", Live: true, Kind: engine.Bound,
			Summary: "With multipliers on lateness and on release dates, " +
				"what remains is weighted completion time, which has a known bound."},
		ruleLB5: {Name: "lb5", Live: true, Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "Split each weight in two by multiplier adjustment, and bound each part " +
				"by the better of a relaxation and an assignment. The paper's choice for unequal weights."},
		ruleSplitting: {Name: "splitting", Live: true, Kind: engine.Bound, Methods: models.PaperOnly,
			Summary: "Split the jobs into pieces of one unit, and match the pieces to the machines' time. " +
				"The paper's choice for unit weights."},
		ruleTimeIndexed: {Name: "time-indexed", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "Each machine takes its cheapest path through a table of jobs and times, " +
				"where jobs may repeat but each has a price."},
		ruleAdjacentSwap: {Name: "adjacent-swap", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "Two neighbours on a machine would cost less the other way round."},
		ruleRemembered: {Name: "remembered", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "An earlier order has the same jobs, frees no machine later and costs no more. " +
				"It is not used with windows."},
		ruleWindows: {Name: "windows", Kind: engine.Branching, Methods: models.TunedOnly,
			Summary: "Branch on whether a job starts by some time, with column generation on each side; " +
				"without it, on which job comes next."},
		ruleEDD: {Name: "edd", Kind: engine.Heuristic, Methods: models.BothMethods,
			Summary: "Take the jobs by due date."},
		ruleECT: {Name: "ect", Kind: engine.Heuristic, Methods: models.BothMethods,
			Summary: "Take the jobs by the earliest time that they could end."},
		ruleLeastSlack: {Name: "least-slack", Kind: engine.Heuristic, Methods: models.BothMethods,
			Summary: "Take the jobs by the last time that they could start without being late."},
		ruleGenetic: {Name: "genetic", Kind: engine.Heuristic, Methods: models.PaperOnly,
			Summary: "A genetic algorithm on job orders, with crossover and mutation."},
		ruleAnneal: {Name: "anneal", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Move and swap jobs within and between machines, accepting fewer worsening moves over time."},
		ruleBeam: {Name: "beam", Kind: engine.ExactSearch, Methods: models.TunedOnly,
			Summary: "Keep only the orders of each length with the lowest time-indexed bound. " +
				"A beam that discards none solves its node."},
		ruleCapacity: {Name: "capacity", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "Put a price on the machines' time, and let each job choose its cheapest start " +
				"as if it were alone."},
		ruleRootBounds: {Name: "root-bounds", Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "The root also gets lb1, lb4 and lb5."},
		ruleIdleFits: {Name: "idle-fits", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "A machine would wait for this job's release, although another job fits into the wait."},
		ruleEqualLength: {Name: "equal-length", Kind: engine.Dominance, Methods: models.TunedOnly,
			Summary: "Another job of the same length remains, which is released no later, " +
				"is due no later and weighs no less."},
		ruleWMDD: {Name: "wmdd", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Give each free machine the released job with the least weighted modified due date."},
	},
}

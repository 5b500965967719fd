package stations

import (
	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// The bin-packing bounds come first, so that a rule's number is also its index in [weights].
const (
	ruleLB1 engine.RuleID = iota
	ruleLB2
	ruleLB3
	ruleBinPacking
	ruleTails
	ruleLoadOrder
	ruleJackson
	ruleRemembered
	ruleDirection
	ruleHoffmann
	ruleBeam
	ruleCount
)

// A ruleSet says of each rule whether it is in use.
type ruleSet [ruleCount]bool

// Problem describes the assembly line with equal workers and a given cycle time, and its rules.
var Problem = &models.Problem{
	Name:      "assembly",
	Objective: "stations",
	Title:     "assembly line, number of stations",
	Statement: "Equal workers stand at the stations of a line, and none may have more work than the cycle time. " +
		"No task may be done further up the line than one that it depends on. " +
		"Use as few stations as possible.",
	Paper:  "Sewell and Jacobson",
	Limits: models.Limits{Jobs: 5000, Machines: 5000, Cells: 5000},
	Rules: []models.Rule{
		ruleLB1: {
			Name: "lb1", Live: true, Kind: engine.Bound, Methods: models.AllMethods,
			Summary: "The remaining work, divided by the cycle time, is how many more stations it needs.",
		},
		ruleLB2: {
			Name: "lb2", Live: true, Kind: engine.Bound, Methods: models.BothMethods,
			Summary: "No two tasks that are longer than half the cycle time share a station.",
		},
		ruleLB3: {
			Name: "lb3", Live: true, Kind: engine.Bound, Methods: models.BothMethods,
			Summary: "A task longer than a third of the cycle time counts as half a station, " +
				"and one longer than two thirds as a whole.",
		},
		ruleBinPacking: {
			Name: "bin-packing", Live: true, Kind: engine.Bound, Methods: models.BothMethods,
			Summary: "With a price on each task from the linear program of bin packing, " +
				"no station's load is worth more than a known maximum.",
		},
		ruleTails: {
			Name: "tails", Live: true, Kind: engine.Bound, Methods: models.TunedOnly,
			Summary: "A task that must wait for the next station needs enough stations for itself and its successors.",
		},
		ruleLoadOrder: {
			Name: "load-order", Kind: engine.Dominance, Methods: models.BothMethods,
			Summary: "A station's tasks are tried in one order only: by decreasing positional weight.",
		},
		ruleJackson: {
			Name: "jackson", Live: true, Kind: engine.Dominance, Methods: models.BothMethods,
			Summary: "A station could swap a task for a ready one that is no shorter and has all of its successors.",
		},
		ruleRemembered: {
			Name: "remembered", Live: true, Kind: engine.Dominance, Methods: models.BothMethods,
			Summary: "Another node has done the same tasks in no more stations.",
		},
		ruleDirection: {
			Name: "direction", Kind: engine.Branching, Methods: models.BothMethods,
			Summary: "Fill the line from its end, if fewer tasks can go to the last stations than to the first.",
		},
		ruleHoffmann: {
			Name: "hoffmann", Kind: engine.Heuristic, Methods: models.BothMethods,
			Summary: "Give station after station the load that leaves least idle time, from either end.",
		},
		ruleBeam: {
			Name: "beam", Kind: engine.Heuristic, Methods: models.TunedOnly,
			Summary: "Fill station after station, keeping the lines that leave least work and fewest long tasks, " +
				"from either end, in ever wider rounds.",
		},
	},
}

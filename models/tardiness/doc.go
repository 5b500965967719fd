// Package tardiness is identical parallel machines with release dates and total weighted tardiness:
// each job runs once, on any machine and not before its release, and costs its weight for each unit
// of time that it ends after its due date.
//
// A solution is an order of the jobs, in which each goes to the machine that is free first. The tree
// of Kacem, Souayah and Haouari (2012) appends one job to such an order, and is the one to read
// first, with lb1. The tuned tree narrows the window in which a job starts.
//
// The problem:
//
//	instance.go, start.go           the data, and schedules from outside the search
//	shop.go                         the data as the search reads it
//	rules.go, model.go, prepare.go  the rules, and what runs before the tree
//	moves.go, explain.go            moves, and nodes in words
//	working.go, paperworking.go     bounds and dominance as a teacher would write them
//	warnings.go                     where a rule that is on cannot run
//
// The paper's bounds:
//
//	bounds.go                       which are tried
//	remainder.go                    the jobs that remain at a node, and how soon k can end
//	positions.go                    lb1 and lb2
//	multipliers.go                  the Lagrangian relaxation
//	lagrangian.go                   lb3 and lb4: its multipliers by subgradient steps
//	adjustment.go                   lb5: its multipliers by adjustment
//	splitting.go                    splitting
//	matching.go                     the assignment problem, with a proof in integers
//
// The tuned bounds, and dominance:
//
//	capacity.go, capacityprices.go  capacity, in true times; the search for its prices
//	timeindexed.go, rounded.go      time-indexed, on rounded times and costs
//	roottables.go                   the root's tables, from coarse to fine
//	columns.go                      its prices at other nodes, by column generation
//	dominance.go                    adjacent-swap, idle-fits, equal-length and remembered
//
// Trees:
//
//	orderwalker.go                  which job comes next
//	windowwalker.go                 whether a job starts by some time
//
// Heuristics, and the beam:
//
//	dispatch.go, genetic.go         dispatching by a priority, and wmdd; the genetic algorithm
//	anneal.go, timedsequence.go     annealing, and how it evaluates a move
//	beam.go, beamlevel.go           beam search, an exact subsearch until it discards an order
//	beamtable.go, beams.go          the bound that guides it, and its widths
//	beamshards.go, beamprogress.go  the beam that closes the root: on several threads, and in checkpoints
//	improver.go                     the dispatching rules, and when each heuristic runs
package tardiness

// Package assembly balances an assembly line with heterogeneous workers (ALWABP-2): each worker gets
// a station and some tasks, no task comes at an earlier station than one that it depends on, and the
// cycle time, which is the largest load of any worker, is minimised.
//
// The search is task-oriented (Borba and Ritt 2014). A node assigns tasks to workers and leaves the
// stations open: any order of the workers will do that follows the arcs between their tasks. Only
// lines that beat the incumbent matter, so every rule asks whether the node can still meet the trial
// cycle time, which is one unit below it. A "line" is also a solution: an assignment of all tasks.
//
// The problem:
//
//	instance.go, check.go   the data, and the check of a schedule
//	start.go                a user's own plan, as a first incumbent
//	line.go                 the data in the form that the search reads
//	rules.go, model.go      the named rules, and what the engine calls
//
// One node:
//
//	state.go                what is known at a node
//	reductions.go           what follows from it: tasks assigned, and tasks excluded
//	bounds.go               LC1, LC2 and LC3
//	lagrangian.go           the bound with a multiplier for each worker
//	knapsacks.go, kernels*  the bound with a price for each task, and its tables
//	symmetry.go             the dominance rule for equal workers
//	solver.go               applies all of those to a node
//	branching.go            which task comes next, and its workers in which order
//	strong_branching.go     the same, by trying several tasks
//	walker.go               the tree as the engine walks it
//	children.go             bounds all of a node's children at once, on one thread or several
//	explain.go, working*    a node in words, and the arithmetic of its bound or its failure
//
// Before and alongside the tree search:
//
//	improver.go, round.go   the rounds in which the following run side by side
//	beam.go, station.go     beam search, and its two ways to fill a station
//	mean_prices.go          a third, for many workers
//	urgency.go              a fourth, for long lines of unlike workers
//	annealing.go            moves tasks between the stations of such a line
//	long_line.go            how those two work together
//	convex_bound.go         the bound for such a line, with a price for each task and precedences in each load
//	convex_set.go           its subproblem, a minimum cut
//	station_search.go       an exact search station by station, for workers who differ mostly by speed
//	station_bounds.go       its bounds, and its dominance between tasks
//	weights.go              the workers' multipliers for those, and for the root
//	station_report.go       how that search is shown
//	priced_stations.go      another, for unlike workers: which cycle time it tries, and from which end
//	priced_search.go        its search at one cycle time
//	priced_bound.go         its bound, with a price for each task
//	best_load.go            the subproblem of that, a knapsack with precedences
//	next_loads.go           the children of one of its nodes
//	short_line.go           the data in the form that it reads, with task_set.go
//	priced_report.go        how it is shown
//	priced_saved.go         what checkpoints hold of it
//	depth_first.go          the tree as package dfs walks it, for the next two and for fail-first
//	destructive.go          rules out one cycle time after another
//	neighbourhood.go        large neighbourhood search
//	progress.go             what checkpoints hold of the others
package assembly

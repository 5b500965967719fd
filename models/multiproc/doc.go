// Package multiproc schedules tasks that need several identical machines at once, any of them, to
// minimise the makespan (P|size|Cmax).
//
// A solution is an order of the tasks, in which each takes the machines that are free first. That is
// list scheduling, and some order gives an optimal schedule (Wu and Wang 2018, theorem 3.1). A node
// is an order of some of the tasks, and a move appends one. Its skyline is the machines' free times,
// in increasing order. A task's size is how many machines it holds, and it is wide or narrow by that.
//
// # Where to start
//
// These files are a whole branch-and-bound, in the order in which to read them:
//
//	instance.go     the data
//	shop.go         the same, ranked for the search; place appends a task to a skyline
//	prefix.go       a node
//	bounds.go       the paper's bounds lb1 to lb3; lb4.go and lb5.go have the others
//	dominance.go    when a node is no better than another; nodetable.go has the paper's table
//	brancher.go     how a node is expanded; walker.go hands that to the engine
//	model.go        what the engine calls; rules.go names what can be switched
//
// The rest makes it stronger or faster:
//
//	weighting.go    the preemptive bound, and why it is valid
//	preemptive.go   finding its weights, by column generation
//	parity.go       the idle time that tasks of odd size leave
//	subproblem.go   the problem without its narrow tasks, which gives a bound
//	nested.go       the exact search of those and of the whole; fitter.go is one thread of it
//	fit_table.go    what that search has decided; deadline.go has its operations on skylines
//	similar.go      its relaxation for tasks that are nearly equal
//	tabu.go         the paper's heuristic
//	anneal.go       simulated annealing: anneal_orders.go moves stretches of a schedule, and
//	                anneal_gaps.go, for many tasks, fits them into gaps by profile.go
//	beam.go         beam search for a given makespan, which judges idle time by waste.go
//	beam_runs.go    the beams' targets, widths and values
//	improver.go     when subproblems and heuristics run
//	progress.go     what checkpoints hold of those; statelog.go saves the dominance tables
//	machines.go     list scheduling that knows which machine is which
//
// For people, explain.go and working*.go describe a node and its bound, and check.go verifies a
// schedule with none of the search's code.
package multiproc

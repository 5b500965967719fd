// Package flowshop is the permutation flow shop with total flow time: every job visits the machines
// in the same order, every machine sees the jobs in the same order, and the sum of the jobs'
// completion times is minimised.
//
// A node of the tree is a prefix: the jobs placed so far, in order. A move appends one of the
// remaining jobs. The prefix's front says when each machine is next free, and its flow is the sum of
// the placed jobs' completion times.
//
// # Where to start
//
// These files are a whole branch-and-bound, in the order in which to read them:
//
//	instance.go     the data
//	shop.go         the same, laid out for the search; place appends a job to a front
//	prefix.go       a node
//	bound.go        the machine bound, which can be done by hand
//	dominance.go    when one order of the same jobs is as good as another
//	walker.go       how a node is expanded
//	model.go        what the engine calls; rules.go names what can be switched
//
// The rest makes it stronger or faster:
//
//	chung.go        the bound of Chung, Flynn and Sang (2012)
//	incremental.go  the machine bound for all of a node's children at once
//	lagrangian.go   the position bound, and why it is valid
//	network.go      its steps through the grid of operations
//	subgradient.go  finding its multipliers
//	duals.go        sharing them between nodes and threads
//	position.go     one thread's use of them
//	level*.go       the level-by-level search of internal/opt/levels, with that bound
//	insertion.go    heuristics: NEH, local search and annealing
//	beam.go         a beam search, which ranks prefixes by evaluation.go
//	heuristics.go   how those are steered
//	improver.go     when they run
//	kernels_*       vector twins of the inner loops
//
// For people, explain.go and working.go put a node and its bound into words, and check.go verifies a
// schedule with none of the search's code.
package flowshop

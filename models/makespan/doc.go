// Package makespan is the permutation flow shop that minimises the makespan: every job visits the
// machines in the same order, every machine sees the jobs in the same order, and the last job is to
// end as early as it can.
//
// The problem is symmetric in time, so a sequence can grow from both of its ends (Potts 1980). A node
// has a prefix and a suffix, and a move puts a remaining job after the one or before the other. Its
// heads say when each machine is free after the prefix, and its tails how long the suffix needs from
// when each machine starts on it.
//
// # Where to start
//
// These files are a whole branch-and-bound, in the order in which to read them:
//
//	instance.go         the data
//	shop.go             the same, laid out for the search; place adds a job at one end
//	partial.go          a node, and its machine bound, which can be done by hand
//	children.go         that bound for all children at once, and the choice of an end
//	walker.go           how a node is expanded
//	model.go            what the engine calls; rules.go names what can be switched
//
// The rest makes it stronger or faster:
//
//	johnson.go          Johnson's rule, as a heuristic and as the two-machine bound
//	payoff.go           the depths at which that bound is worth its cost
//	subsettable.go      a table of bounds for every set of remaining jobs, for small shops
//	subsetfill.go       its dynamic program
//	subsetbound.go      a node's bound from that table
//	subsetplan.go       when the table is filled
//	insertionsearch.go  a second exact search, for shops in which some jobs are much longer than others
//	subsequence.go      its nodes
//	paths.go            its bound
//	insertionturns.go   when it runs
//	levels.go           a third, level by level, for small shops
//	insertion.go        NEH and iterated greedy
//	beam.go             a beam search from both ends
//	improver.go         when the heuristics run
//	kernels_*           vector twins of the inner loops
//
// For people, explain.go and working.go describe a node and its bound.
package makespan

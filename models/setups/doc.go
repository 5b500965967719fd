// Package setups is one machine with sequence-dependent setups and total weighted tardiness: the time
// to prepare for a job depends on the job before it, and a job that ends after its due date costs its
// weight for each unit of time.
//
// There are three trees. That of Speckenmeyer et al. requires or forbids arcs, which are pairs of
// successive jobs. The tuned one narrows the window in which a job ends. Without either, a node is a
// sequence of jobs placed so far, and a move appends one. That is the one to read first, with the
// linear bound. Where the setups form families or are distances, that tree runs with family-bound or
// neighbour-bound, and a level search alongside it usually makes the proof.
//
// The problem:
//
//	instance.go, check.go, start.go  the data, and schedules from outside the search
//	machine.go                       the data as the search reads it
//	rules.go, model.go, prepare.go   the rules, and what runs before the tree
//	moves.go, explain.go             moves, and nodes in words
//	working.go                       bounds and dominance as a teacher would write them
//	warnings.go                      where a rule that is on cannot run
//
// Bounds and dominance:
//
//	linearbound.go                   linear-bound
//	earliestend.go                   earliest-end, with its working
//	pathbound.go, rounded.go         path-bound and refine, on rounded times and costs
//	coarseroot.go                    its first prices, where its grid is large
//	families.go                      the families that a matrix of setups shows
//	familygraph.go, familytable.go   family-bound: its relaxed instance, and its dynamic program
//	familybound.go, timeprices.go    the search for its prices, and a first estimate of them
//	familytogo.go                    its bound on a prefix
//	neighbourhoods.go                neighbour-bound: what its paths remember
//	neighbourgraph.go                its grid, states and arcs
//	neighbourtable.go                its dynamic program, and its bound on a prefix
//	neighbourbound.go                the rounds that strengthen it
//	dominance.go                     remembered
//	twins.go                         twin-first
//	columns.go                       column-generation
//	pricing.go, labels.go            its dynamic program, on one thread or many
//	pricers.go                       the memory for that
//	bidirectional.go                 the same from both ends of the horizon
//
// Trees:
//
//	sequencewalker.go                which job runs next
//	windowwalker.go, candidates.go   whether a job ends by some time
//	enumerate.go                     the search of a node that has no window left to split
//	arcwalker.go, arcs.go, flows.go  whether one job follows another
//	levelsearch.go, levelbounds.go   all sequences of one length at a time
//	levelturns.go                    which bound that has, and when it runs
//	gate.go                          how many threads hold a node's tables at once
//
// Heuristics, and the beam:
//
//	atcs.go, localsearch.go, anneal.go, surrogate.go
//	annealfamilies.go                annealing's moves of batches
//	population.go                    crossover
//	beam.go                          beam search, an exact subsearch until it discards a sequence
//	lookahead.go, successors.go      the assignment problem that guides it
//	timed.go                         the cost of a move, without making it
//	improver.go                      when each runs
package setups

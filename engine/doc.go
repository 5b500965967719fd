// Package engine is a parallel branch-and-bound that can be watched and
// retuned while it runs. It minimises a non-negative integer objective, and
// knows no particular problem and no terminal.
//
// A problem implements [Model], and gives each thread a [Walker] that moves
// through its tree. [Start] returns a running [Search]; a front end pulls a
// [Snapshot] from it and changes its [Settings] at any time.
//
// # Where open work lives
//
// An open node is a bound and a path of moves from the root. It is in the
// shared pool, on a thread's depth-first stack, or in a thread's hand, which
// holds the nodes that are neither: a batch from the pool, or a stack set
// aside. A [Strategy] only decides which nodes move between those places, so
// every setting can change mid-solve with nothing restarted and nothing lost.
//
// # Invariants
//
//   - The global bound is the least bound of all open work. It never falls and
//     never passes the optimum.
//   - Every node made is open, expanded, or pruned by one named rule, in every
//     snapshot.
//   - No solution becomes the best without passing [Model.Evaluate].
//   - A panic in a thread ends the search with an error and the best solution.
//   - With one thread, no time limit and unchanged settings, a search is
//     reproducible: none of its decisions reads the clock.
package engine

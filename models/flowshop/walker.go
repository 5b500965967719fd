package flowshop

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/cpu/padded"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// A walker stands at the node order[:depth]. A move is the index of a job.
type walker[T simd.Int] struct {
	*shop[T]
	model *model[T]
	host  *engine.Host

	depth    int
	order    []int32 // the placed jobs, then the remaining ones in any order
	position []int32 // of each job in order
	placed   bitset.Set
	fronts   [][]T // by depth
	flows    []T   // by depth

	rests     restCache[T]
	family    family[T]
	chung     *chungBounder[T]
	meter     tariffMeter[T]
	learner   learner[T]
	survivors []int32
	swapped   []T
	point     []T
}

// NewWalker implements [engine.Model].
func (m *model[T]) NewWalker(host *engine.Host) engine.Walker {
	w := &walker[T]{
		shop:     m.shop,
		model:    m,
		host:     host,
		order:    padded.Make[int32](m.jobs),
		position: padded.Make[int32](m.jobs),
		placed:   padded.Make[uint64](bitset.Words(m.jobs)),
		fronts:   newRows[T](m.jobs+1, m.machines),
		flows:    padded.Make[T](m.jobs + 1),
		swapped:  padded.Make[T](m.machines),
		point:    padded.Make[T](m.machines + 1),
	}
	for job := range int32(m.jobs) {
		w.order[job], w.position[job] = job, job
	}
	if m.uses[ruleMachineBound] || m.tariffs != nil {
		w.rests, w.survivors = newRestCache(m.shop), padded.Make[int32](m.jobs)
		w.family.bounds, w.family.ends = padded.Make[T](m.stride), m.newGrid()
	}
	if m.tariffs != nil {
		w.meter, w.learner = newTariffMeter(m.tariffs), newLearner(m.tariffs, host.Continue)
	}
	if m.uses[ruleChungBound] {
		w.chung = newChungBounder(m.shop)
	}
	return w
}

// Down implements [engine.Walker].
func (w *walker[T]) Down(move engine.Move) {
	job, depth := int32(move), w.depth
	other, from := w.order[depth], w.position[job]
	w.order[from], w.position[other] = other, from
	w.order[depth], w.position[job] = job, int32(depth)
	w.placed.Flip(job)
	w.flows[depth+1] = w.flows[depth] + place(w.fronts[depth+1], w.fronts[depth], w.times[job])
	w.depth++
	if w.rests.grids != nil {
		w.rests.forget(w.depth)
	}
}

// Up implements [engine.Walker].
func (w *walker[T]) Up() {
	w.depth--
	w.placed.Flip(w.order[w.depth])
}

// Expand implements [engine.Walker].
func (w *walker[T]) Expand(node *engine.Node) {
	switch {
	case w.depth == w.jobs:
		w.host.Offer(sequence(slices.Clone(w.order)), engine.NoRule)
	case w.seenBetter(node.Cutoff() - node.Bound()):
		node.Drop(ruleRemembered)
	case w.cutByLesson(node.Cutoff()):
		node.Drop(rulePositionBound)
	default:
		w.listChildren(node)
	}
}

// cutByLesson reports whether a lesson at this node has bounded it out.
func (w *walker[T]) cutByLesson(cutoff int64) bool {
	if w.model.tariffs != nil {
		w.host.Charge(rulePositionBound)
	}
	toCome := w.learner.visit(w.fronts[w.depth], w.order[w.depth:])
	return toCome > 0 && int64(w.flows[w.depth])+toCome >= cutoff
}

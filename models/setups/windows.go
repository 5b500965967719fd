package setups

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/opt/lattice"
)

// A windowWalker branches on whether a job ends by a time or after it. Most of the
// path bound's gap comes from mixing paths that disagree on just that, and each side
// then gets prices and a thinned lattice of its own.
type windowWalker struct {
	*model
	path
	host *engine.Host
}

// A fork is a way to branch, with what is known of each side.
type fork struct {
	job, time int32
	score     float64
	sides     [2]basis // that of endBy, and that of endAfter
}

// The effort that a node gets. Within a factor of two, none of these matters much.
const (
	stepsPerRound = 45
	mostRounds    = 4
	probeSteps    = 40
	nodeBeam      = 500
)

func confine(l *lattice.Lattice, d decision) *lattice.Lattice {
	if d.kind == endBy {
		return l.Confine(int(d.job), 0, int(d.other))
	}
	return l.Confine(int(d.job), int(d.other)+1, math.MaxInt32-1)
}

// Expand implements [engine.Walker].
func (w *windowWalker) Expand(node *engine.Node) {
	r := w.inherit(node)
	leave := w.room.enter(w.host, 3*r.lattice.Bytes())
	if leave == nil {
		return
	}
	defer leave()
	if !w.tighten(node, r) {
		node.Drop(rulePathBound)
		return
	}
	w.mend(r)
	g := r.guide()
	if g == nil || w.beam(w.host, g, nodeBeam) {
		node.Drop(rulePathBound)
		return
	}
	forks := r.forks()
	if len(forks) == 0 {
		w.host.SetPhase("trying every path")
		w.exhaust(w.host, g)
		node.Drop(rulePathBound)
		return
	}
	w.treeWork.Add(int64(r.passes+2*len(forks)*probeSteps) * r.lattice.Work())
	w.host.Charge(ruleWindows)
	w.host.SetPhase(fmt.Sprintf("probing %d branchings", len(forks)))
	if !w.host.Parallel(len(forks), func(host *engine.Host, i int) { r.probe(host, forks[i]) }) {
		return
	}
	best := slices.MaxFunc(forks, func(a, b *fork) int { return cmp.Compare(a.score, b.score) })
	for side := range best.sides {
		move := best.decision(side).move()
		if b := &best.sides[side]; b.value >= b.Limit(r.goal()) {
			node.Cut(move, r.goal(), rulePathBound)
		} else {
			node.Add(move, b.bound(), rulePathBound)
		}
	}
	node.Attach(best, r.lattice.Bytes()/2+int64(8*len(w.jobs)*len(w.jobs)))
}

func (f *fork) decision(side int) decision {
	return decision{endBy + decisionKind(side), f.job, f.time}
}

// inherit goes on from the parent's probe of this side, or else from the root.
func (w *windowWalker) inherit(node *engine.Node) *relaxation {
	from, decisions := w.root, w.path
	if parent, warm := node.Warm().(*fork); warm {
		decisions = w.path[len(w.path)-1:]
		from = &parent.sides[decisions[0].kind-endBy]
	}
	l := from.lattice
	for _, d := range decisions {
		l = confine(l, d)
	}
	return from.resume(w.host, w.machine, l)
}

// tighten raises the bound for as long as each round closes a tenth of the gap.
func (w *windowWalker) tighten(node *engine.Node, r *relaxation) (open bool) {
	for round := range mostRounds {
		r.announce()
		before := r.value
		if !r.ascend(stepsPerRound) || !r.thin() || round == 0 && w.host.Enabled(ruleRefine) && !r.refine() {
			return false
		}
		if node.Raise(r.bound(), rulePathBound); round > 0 && r.value-before < r.gap()/10 {
			break
		}
	}
	return true
}

// mend makes a sequence of the latest path, and anneals it mildly. Such a start has
// the node's choice of late jobs, which annealing is slow to change by itself.
func (w *windowWalker) mend(r *relaxation) {
	if w.annealer == nil {
		return
	}
	w.host.Charge(ruleAnneal)
	w.host.SetPhase("annealing a path")
	moves := int(int64(r.passes) * r.lattice.Work() / moveWork / 4)
	start := w.repaired(r.recent[len(r.recent)-1])
	found := w.annealer.run(start, moves, 0.3, uint64(r.value), w.host.Continue)
	w.host.Offer(found, ruleAnneal)
}

func (r *relaxation) announce() {
	r.host.Charge(rulePathBound)
	r.host.SetPhase(fmt.Sprintf("pricing jobs, pass %d, %s cells", r.passes+1, format.Short(r.lattice.Cells())))
}

// forks lists the job on whose cost the recent paths disagree most, and the one on
// whose time they do, each with the time that parts the paths best. It lists none
// only if every weighted job has a single time.
func (r *relaxation) forks() (forks []*fork) {
	ends := make([][]int32, len(r.jobs))
	for _, path := range r.recent {
		time, last := 0, r.start
		for _, job := range path {
			time, last = time+r.grid.steps[last][job], job
			ends[job] = append(ends[job], int32(time))
		}
	}
	windows := r.lattice.Windows()
	for job, window := range windows {
		// A fork must take some of the lattice from each side, or the tree has no end.
		ends[job] = slices.DeleteFunc(ends[job], func(time int32) bool { return int(time) < window.First || int(time) > window.Last })
		slices.Sort(ends[job])
	}
	for _, measure := range []func(job int, time int32) float64{
		func(job int, time int32) float64 { return float64(r.costs[job*r.stride+int(time)]) },
		func(_ int, time int32) float64 { return float64(time) },
	} {
		best := new(fork)
		for job, times := range ends {
			if f := part(times, func(time int32) float64 { return measure(job, time) }); f.score > best.score && r.jobs[job].Weight > 0 {
				best, f.job = f, int32(job)
			}
		}
		if best.score > 0 && (len(forks) == 0 || forks[0].decision(0) != best.decision(0)) {
			forks = append(forks, best)
		}
	}
	for job, window := range windows {
		if len(forks) == 0 && window.First < window.Last && r.jobs[job].Weight > 0 {
			forks = append(forks, &fork{job: int32(job), time: int32((window.First + window.Last) / 2)})
		}
	}
	return forks
}

// part cuts sorted times in two, where the halves are large and differ most in
// their mean measure.
func part(times []int32, measure func(time int32) float64) *fork {
	var all, early float64
	for _, time := range times {
		all += measure(time)
	}
	best, count := new(fork), float64(len(times))
	for k := 1; k < len(times); k++ {
		early += measure(times[k-1])
		if score := (all*float64(k)/count - early) / count; times[k-1] < times[k] && score > best.score {
			best.time, best.score = (times[k-1]+times[k])/2, score
		}
	}
	return best
}

// probe takes a few steps on each side of a fork, and scores it by the product of
// the shares of the gap that they close.
func (r *relaxation) probe(host *engine.Host, f *fork) {
	const least = 0.002
	f.score = 1
	for side := range f.sides {
		trial := r.resume(host, r.machine, confine(r.lattice, f.decision(side)))
		gap := max(1, trial.gap())
		trial.ascend(probeSteps)
		f.score *= least + float64(trial.value-r.value)/float64(gap)
		f.sides[side] = trial.basis
		f.sides[side].lattice = r.lattice // shared, while the children wait
	}
}

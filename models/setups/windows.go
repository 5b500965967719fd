package setups

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/lattice"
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

var (
	stepsPerRound = envInt("K", 50)
	mostRounds    = envInt("ROUNDS", 4)
	probeSteps    = envInt("SBK", 30)
	forksPerKind  = envInt("SB", 2)
	nodeBeam      = envInt("NB", 300)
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
	if bytes := 3 * r.lattice.Bytes(); w.host.Reserve(bytes) {
		defer w.host.Release(bytes)
	}
	if !w.tighten(node, r) {
		node.Drop(rulePathBound)
		return
	}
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
	w.host.SetPhase(fmt.Sprintf("probing %d branchings", len(forks)))
	if !w.host.Parallel(len(forks), func(host *engine.Host, i int) { r.probe(host, forks[i]) }) {
		return
	}
	best := slices.MaxFunc(forks, func(a, b *fork) int { return cmp.Compare(a.score, b.score) })
	trace("%*s bound %d goal %d work %d job %d at %d score %.4f", len(w.path), "", r.bound(), r.goal(), r.lattice.Work(), best.job, best.time, best.score)
	for side := range best.sides {
		move := best.decision(side).move()
		if b := &best.sides[side]; b.value >= b.limit(r.goal()) {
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
		if !r.ascend(stepsPerRound) || !r.thin() || round == 0 && w.uses[ruleRefine] && !r.refine() {
			return false
		}
		if node.Raise(r.bound(), rulePathBound); round > 0 && r.value-before < r.gap()/10 {
			break
		}
	}
	return true
}

func (r *relaxation) announce() {
	r.host.SetPhase(fmt.Sprintf("pricing jobs, pass %d, %s cells", r.passes+1, format.Short(r.lattice.Cells())))
}

// forks lists the jobs on whose cost the recent paths disagree most, and those on
// whose time they do, each with the time that parts the paths best.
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
		var found []*fork
		for job, times := range ends {
			if f := part(times, func(time int32) float64 { return measure(job, time) }); f.score > 0 && r.jobs[job].Weight > 0 {
				f.job, found = int32(job), append(found, f)
			}
		}
		slices.SortStableFunc(found, func(a, b *fork) int { return cmp.Compare(b.score, a.score) })
		for _, f := range found[:min(len(found), forksPerKind)] {
			if !slices.ContainsFunc(forks, func(other *fork) bool { return other.job == f.job && other.time == f.time }) {
				forks = append(forks, f)
			}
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

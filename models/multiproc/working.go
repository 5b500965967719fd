package multiproc

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// An explainer writes the workings of the node where a brancher is, and of its children. It only
// reads the brancher, and recomputes each rule on a node of its own.
type explainer struct {
	at         *brancher
	labels     *models.Labels
	dominators *working.Dominators
}

// node returns a copy of the brancher's node, with any further tasks placed.
func (x explainer) node(further ...int32) *prefix {
	return replay(x.at.shop, slices.Concat(x.at.path, further))
}

func replay(s *shop, tasks order) *prefix {
	p := newPrefix(s)
	for _, task := range tasks {
		p.push(task)
	}
	return &p
}

// words is a working in progress, which knows the user's names and units.
type words struct {
	working.Builder
	labels *models.Labels
}

func (w *words) time(value int64) string   { return w.labels.Time.Plain(value) }
func (w *words) moment(value int64) string { return w.labels.When(value) }

func (w *words) moments(skyline []int64) string { return working.Join(skyline, ", ", w.moment) }

func (w *words) task(task int32) string {
	if name := w.labels.Job(int(task)); name != strconv.Itoa(int(task)+1) {
		return name
	}
	return fmt.Sprintf("task %d", task+1)
}

func machines(count int) string { return models.Count(count, "machine") }

// child is the working of the rule that bounded or pruned a child.
func (x explainer) child(c child) *engine.Working {
	switch c.rule {
	case ruleIdleFits:
		return x.idleFits(c.task)
	case ruleSymmetry:
		return x.symmetry(c.task)
	case ruleLongerFits:
		return x.longerFits(x.node(c.task))
	case ruleRemembered:
		p := x.node(c.task)
		return x.sameTasks(p, stateOf(p), "The same tasks were placed before, in another order:")
	}
	if p := x.node(c.task); x.at.table != nil && !p.complete() {
		x.dominators.Record(p.placed, stateOf(p), working.Moves(p.path)) // the table has stored it
	}
	return x.bound(x.node(c.task), c.rule, c.bound)
}

// stateOf is a node's state in a nodeTable.
func stateOf(p *prefix) []int64 { return appendState(nil, p, len(p.path), p.placed, true) }

// root is the working that gives the root's bound, or nil if that came from elsewhere, such as a
// subproblem or a checkpoint.
func (x explainer) root(bound int64) *engine.Working {
	for rule := range rulePreemptive + 1 {
		if !x.at.uses[rule] && (rule == rulePreemptive || !x.at.uses[ruleRootBounds]) {
			continue
		}
		if w := x.bound(x.node(), rule, bound); w.Total() == bound {
			return w
		}
	}
	if b := boundByParity(x.at.shop); x.at.uses[ruleParity] && b.makespan == bound && bound > 0 {
		w := newBoundWords(x.node(), x.labels)
		w.parity(b)
		return w.Done()
	}
	return nil
}

// rejection is the working of the rule that pruned the node when it was visited.
func (x explainer) rejection(rule engine.RuleID) *engine.Working {
	switch rule {
	case ruleSuperseded:
		return x.superseded()
	case ruleRemembered:
		return x.sameTasks(x.node(), x.at.point, "The same tasks were placed before, in another order:")
	}
	return x.bound(x.node(), rule, engine.Infinity)
}

// recordVisit keeps the path of a node that the dominance table has stored, as it may dominate another.
func (x explainer) recordVisit() {
	if x.at.storesState() {
		x.dominators.Record(x.at.placed, x.at.point, working.Moves(x.at.path))
	}
}

// bound is the working of a bound at a node. Of several weightings it takes one that gives the
// value, or else the best.
func (x explainer) bound(p *prefix, rule engine.RuleID, value int64) *engine.Working {
	w := newBoundWords(p, x.labels)
	switch rule {
	case ruleLB1:
		w.lb1()
	case ruleLB2:
		w.lb2()
	case ruleLB3:
		w.lb3()
	case ruleLB4:
		w.lb4()
	case ruleLB5:
		w.lb5()
	case rulePreemptive:
		chosen, highest := weightingBySize(p.shop), int64(-1)
		for _, candidate := range x.at.preemptive.weightings {
			if bound := candidate.bound(p.shop, p.skyline(), p.remaining()); bound > highest && bound <= value {
				chosen, highest = candidate, bound
			}
		}
		w.preemptive(chosen)
	default:
		w.makespanSoFar()
	}
	return w.Done()
}

func (x explainer) wideFirst(task int32) *engine.Working {
	w, size := words{labels: x.labels}, x.at.tasks[task].Size
	w.Remark("%s holds %s, and leaves too few for any other task.", w.task(task), machines(size))
	w.Remark("It runs alone wherever it goes, so it may as well go first.")
	w.Remark("Such tasks are placed already, and end at %s.", w.moment(x.at.offset))
	return w.Done()
}

func (x explainer) idleFits(task int32) *engine.Working {
	w, p := words{labels: x.labels}, &x.at.prefix
	start := func(task int32) int64 { return p.skyline()[p.tasks[task].Size-1] }
	end := func(task int32) int64 { return start(task) + p.tasks[task].Processing }
	remaining := p.remaining()
	other := remaining[slices.IndexFunc(remaining, func(other int32) bool { return idleFits(start(task), end(other)) })]
	w.Dominator = working.Moves(append(slices.Clone(p.path), other))
	w.Remark("The machines are free at %s.", w.moments(p.skyline()))
	w.Remark("%s needs %s, so it waits until %s.", w.task(task), machines(p.tasks[task].Size), w.moment(start(task)))
	w.Remark("%s needs %s, and could run from %s to %s.",
		w.task(other), machines(p.tasks[other].Size), w.moment(start(other)), w.moment(end(other)))
	w.Remark("So %s can go first, and delay nothing.", w.task(other))
	return w.Done()
}

func (x explainer) symmetry(task int32) *engine.Working {
	w, p := words{labels: x.labels}, &x.at.prefix
	rank, depth, start := slices.Index(p.ranked, task), len(p.path), p.skyline()[p.tasks[task].Size-1]
	other := symmetricTo(p, rank, start, depth > 0 && slices.Index(p.ranked, p.path[depth-1]) > rank)
	if p.placed.Has(other) {
		w.Dominator = working.Moves(append(slices.Clone(p.path[:depth-1]), task, other))
		w.Remark("%s and %s would both start at %s.", w.task(other), w.task(task), w.moment(start))
		w.Remark("The other order is no worse, so only that one is tried.")
	} else {
		w.Dominator = working.Moves(append(slices.Clone(p.path), other))
		w.Remark("%s and %s are alike: %s for %s.",
			w.task(task), w.task(other), machines(p.tasks[task].Size), w.time(p.tasks[task].Processing))
		w.Remark("Either gives the same schedules, so only %s is tried.", w.task(other))
	}
	return w.Done()
}

func (x explainer) longerFits(p *prefix) *engine.Working {
	w := words{labels: x.labels}
	var times idleTimes
	short, long, _ := times.longerFits(p)
	better := slices.Clone(p.path)
	if at := slices.Index(p.path, long); at >= 0 {
		better[at] = short
	}
	better[slices.Index(p.path, short)] = long
	w.Dominator = working.Moves(better)
	idle, task := times.after[short], p.tasks[short]
	w.Remark("%s holds %s from %s to %s.",
		w.task(short), machines(task.Size), w.moment(idle.start), w.moment(idle.start+task.Processing))
	w.Remark("They then stand idle for at least %s.", w.time(idle.minWait))
	w.Remark("%s needs as many, and its %s fits into %s + %s.",
		w.task(long), w.time(p.tasks[long].Processing), w.time(task.Processing), w.time(idle.minWait))
	w.Remark("Swapping the two delays nothing, and leaves less to do later.")
	return w.Done()
}

// superseded is the working of the node, or of the ancestor, that the table has just found to be dominated.
func (x explainer) superseded() *engine.Working {
	depth := x.at.table.placed.Count()
	heading := "A better order of the same tasks has been found:"
	if depth < len(x.at.path) {
		heading = fmt.Sprintf("A better order of the first %d tasks has been found:", depth)
	}
	return x.sameTasks(replay(x.at.shop, x.at.path[:depth]), x.at.table.point, heading)
}

// sameTasks is the working of a node, with the given state, that property 5.3 prunes.
func (x explainer) sameTasks(p *prefix, point []int64, heading string) *engine.Working {
	w := words{labels: x.labels}
	describe := func(which string, p *prefix) {
		w.Remark("%s order: %s", which, working.Join(p.path, ", ", w.task))
		w.Remark("  the machines are free at %s", w.moments(p.skyline()))
	}
	w.Remark("%s", heading)
	describe("this", p)
	w.Dominator = x.dominators.Find(p.placed, point)
	if w.Dominator != nil {
		describe("that", replay(p.shop, models.Order(w.Dominator)))
	}
	if point[0] > p.skyline()[0] {
		w.Remark("No remaining task is narrow enough to start before %s here.", w.moment(point[0]))
	}
	w.Remark("After that order no task has to wait longer, so it is no worse.")
	return w.Done()
}

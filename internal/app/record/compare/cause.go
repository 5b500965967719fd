package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
)

// An effort is what a run's threads had done by one moment.
type effort struct {
	engine.Sample
	uses        engine.TimeByUse // over all threads
	total, busy time.Duration
}

func effortAt(s engine.Sample) effort {
	e := effort{Sample: s}
	for _, thread := range s.Uses {
		for use, spent := range thread {
			e.uses[use] += spent
			e.total += spent
		}
	}
	e.busy = e.total - e.uses[engine.WaitingForWork] - e.uses[engine.WaitingForLock]
	return e
}

// threads is their mean number, since it may have changed.
func (e effort) threads() float64 { return ratio(e.total, e.At) }

func (e effort) nodeTime() float64 { return ratio(int64(e.uses[engine.Searching]), e.Nodes) }

// A cause is one factor of a lead, and how to say it of the slower run.
type cause struct {
	factor float64
	words  string
}

func largest(causes ...cause) cause {
	return slices.MaxFunc(causes, func(a, b cause) int { return cmp.Compare(a.factor, b.factor) })
}

// lessPower returns the larger of the two reasons for which slow had less working time in each second.
func lessPower(fast, slow effort) cause {
	threads := func(e effort) string { return strconv.FormatFloat(e.threads(), 'g', 2+int(e.threads()/100), 64) }
	idle := func(e effort) string { return format.Percent(1 - ratio(e.busy, e.total)) }
	waiting := "left its threads idle"
	if slow.uses[engine.WaitingForLock] > slow.uses[engine.WaitingForWork] {
		waiting = "left its threads waiting for the pool's lock"
	}
	return largest(
		cause{fast.threads() / slow.threads(), "had fewer threads (" + against(threads(slow), threads(fast)) + ")"},
		cause{
			ratio(fast.busy, fast.total) / ratio(slow.busy, slow.total),
			fmt.Sprintf("%s (%s)", waiting, against(idle(slow)+" of their time", idle(fast))),
		})
}

func slowerNodes(fast, slow effort) cause {
	each := against(format.Nanoseconds(slow.nodeTime())+" of search each", format.Nanoseconds(fast.nodeTime()))
	return cause{slow.nodeTime() / fast.nodeTime(), "had slower nodes (" + each + ")"}
}

func longerOn(use engine.TimeUse, fast, slow effort) string {
	name := use.String()
	if use == engine.Heuristics {
		name = "heuristics and preparation"
	}
	return fmt.Sprintf("spent more thread time on %s (%s)",
		name, against(duration(slow.uses[use]), duration(fast.uses[use])))
}

// otherWork is the loss to the work that expands no node, for two efforts of about the same time.
func otherWork(fast, slow effort) cause {
	searching := func(e effort) float64 { return ratio(e.uses[engine.Searching], e.busy) }
	use := engine.Heuristics
	if slow.uses[engine.Pricing]-fast.uses[engine.Pricing] > slow.uses[use]-fast.uses[use] {
		use = engine.Pricing
	}
	if slow.uses[use] <= fast.uses[use] {
		return cause{}
	}
	return cause{searching(fast) / searching(slow), longerOn(use, fast, slow)}
}

// whySlower explains the time of the slower of two finished runs. A run's time is
//
//	working time ÷ (threads × fraction of their time not idle)
//
// so the ratio of two times is the product of three ratios, and the largest is the reason. More working
// time is put down to the use that grew most, and searching to more nodes or to slower ones.
func whySlower(fastRun, slowRun Run) string {
	fast, slow := effortAt(fastRun.now()), effortAt(slowRun.now())
	if power := lessPower(fast, slow); power.factor > ratio(slow.busy, fast.busy) {
		return power.words
	}
	uses := []engine.TimeUse{engine.Searching, engine.Heuristics, engine.Pricing}
	use := slices.MaxFunc(uses, func(a, b engine.TimeUse) int {
		return cmp.Compare(slow.uses[a]-fast.uses[a], slow.uses[b]-fast.uses[b])
	})
	more := ratio(slow.Nodes, fast.Nodes)
	switch {
	case use != engine.Searching && more >= ratio(slow.busy, fast.busy) && fast.Nodes > 0 &&
		slow.uses[engine.Searching] > slow.busy/10: // the other work grew with the tree
	case use != engine.Searching || slow.Nodes == 0:
		return longerOn(use, fast, slow)
	case fast.Nodes > 0 && slowerNodes(fast, slow).factor > more:
		return slowerNodes(fast, slow).words
	}
	return moreNodes(fastRun, slowRun)
}

// moreNodes says that slow expanded more nodes than fast, and what accounts for that.
func moreNodes(fast, slow Run) string {
	text := "expanded more nodes (" + against(format.Short(slow.Nodes), format.Short(fast.Nodes)) + ")"
	if otherSearches(fast, slow) != "" { // their rules' counts are of different kinds of node
		return text
	}
	_, fastBefore := fast.nodesBeforeBest()
	slowBefore, _ := slow.nodesBeforeBest()
	late := 2*(slowBefore-fastBefore) >= slow.Nodes-fast.Nodes
	when := against("after "+duration(slow.FoundAt), duration(fast.FoundAt))
	if slow.FoundAt-fast.FoundAt < noiseTime {
		when = against("after "+nodes(slowBefore), format.Short(fastBefore))
	}
	lateWords := "found its best solution later (" + when + ")"
	rule, lacking := weakerRule(fast, slow)
	switch {
	// A weaker rule enlarges the whole tree, the part before the best solution too.
	case lacking && late && ratio(slowBefore, slow.Nodes) > 2*ratio(fastBefore, fast.Nodes):
		return fmt.Sprintf("%s: it %s, and %s", text, lateWords, rule)
	case late && !lacking:
		return text + ": it " + lateWords
	case rule != "":
		return text + ": it " + rule
	}
	return text
}

// otherSearches has a sentence if the runs expanded most of their nodes in different searches, such as the
// main tree and a level search.
func otherSearches(a, b Run) string {
	ours, ourFraction := a.mainSearch()
	theirs, theirFraction := b.mainSearch()
	if ours == theirs || min(a.Nodes, b.Nodes) == 0 {
		return ""
	}
	return fmt.Sprintf("They searched differently: %s expanded %s of its nodes in %s, while %s expanded %s in %s.",
		a.Name, format.Percent(ourFraction), ours, b.Name, format.Percent(theirFraction), theirs)
}

// mainSearch names the search that has the most of a run's nodes, and returns its fraction of them.
func (r Run) mainSearch() (name string, fraction float64) {
	name, count := "the main tree", r.TreeNodes
	if others := r.Nodes - r.TreeNodes; others > count {
		name, count = "subsearches", others
		for _, s := range r.Subsearches { // only each rule's last is listed, so they need not add up
			if !s.InNode && s.Nodes > others/2 && s.Rule >= 0 && int(s.Rule) < len(r.Rules) {
				name, count = format.Text(r.Rules[s.Rule].Name), min(s.Nodes, others)
			}
		}
	}
	return name, ratio(count, r.Nodes)
}

// nodesBeforeBest brackets the nodes that a run had expanded when it found its best solution.
func (r Run) nodesBeforeBest() (low, high int64) {
	if r.Objective == engine.Infinity {
		return 0, 0
	}
	if r.Tree != nil && r.Tree.Whole && r.Nodes == r.TreeNodes {
		order := expansionOrder(r.Tree)
		at := slices.IndexFunc(order, func(id treelog.ID) bool { return r.Tree.Nodes[id].Found == r.Objective })
		if at >= 0 {
			return int64(at + 1), int64(at + 1)
		}
		if len(order) > 0 && r.Tree.Nodes[0].Incumbent == r.Objective {
			return 0, 0
		}
	}
	before, after := timeseries.HistoryOf(r.Snapshot).Span(r.FoundAt, r.FoundAt)
	return before.Nodes, after.Nodes
}

// weakerRule describes the rule that pruned most in fast among those that slow lacked, or else the one
// whose fraction of the generated nodes fell most. It returns "" if no rule accounts for much.
func weakerRule(fast, slow Run) (words string, lacking bool) {
	const minFraction = 0.05
	missing, weaker := cause{factor: minFraction}, cause{factor: minFraction}
	for _, rule := range fast.Rules[:max(0, len(fast.Rules)-1)] { // the last is the engine's own
		var theirs engine.RuleCount
		if i := slices.IndexFunc(slow.Rules, func(r engine.RuleCount) bool { return r.Name == rule.Name }); i >= 0 {
			theirs = slow.Rules[i]
		}
		name := format.Text(rule.Name)
		ours := float64(rule.Pruned) / float64(max(fast.Made, 1))
		others := float64(theirs.Pruned) / float64(max(slow.Made, 1))
		if !theirs.Enabled && theirs.Pruned == 0 {
			const text = "lacked the rule %s, which pruned %s of the other's generated nodes"
			missing = largest(missing, cause{ours, fmt.Sprintf(text, name, format.Percent(ours))})
		} else {
			const text = "pruned less by the rule %s (%s of its generated nodes against %s)"
			words := fmt.Sprintf(text, name, format.Percent(others), format.Percent(ours))
			weaker = largest(weaker, cause{ours - others, words})
		}
	}
	return cmp.Or(missing.words, weaker.words), missing.words != ""
}

// whyBehind explains the larger gap of the run behind, as a clause to append. It splits the difference
// between the incumbents and the bounds.
func whyBehind(behind Run, ours, theirs engine.Sample) string {
	if theirs.Objective == engine.Infinity || ours.Objective == engine.Infinity {
		return ""
	}
	if lacksIncumbent(ours, theirs) {
		values := against(behind.show(theirs.Objective), behind.show(ours.Objective))
		return ", mainly from a worse incumbent (" + values + ")"
	}
	return ", mainly from a weaker bound (" + against(behind.show(theirs.Bound), behind.show(ours.Bound)) + ")"
}

// lacksIncumbent reports whether theirs is behind more by its incumbent than by its bound.
func lacksIncumbent(ours, theirs engine.Sample) bool {
	return theirs.Objective-ours.Objective > ours.Bound-theirs.Bound
}

// whyFewerNodes follows [whyBehind], if the weaker bound came with fewer nodes.
func whyFewerNodes(ours, theirs engine.Sample) string {
	fast, slow := effortAt(ours), effortAt(theirs)
	if lacksIncumbent(ours, theirs) || ratio(fast.Nodes, slow.Nodes) < noiseRatio || slow.Nodes == 0 {
		return ""
	}
	text := "; it had expanded " + against(nodes(slow.Nodes), format.Short(fast.Nodes))
	reason := largest(lessPower(fast, slow), slowerNodes(fast, slow), otherWork(fast, slow))
	if reason.factor >= noiseRatio {
		text += ", and " + reason.words
	}
	return text
}

package treelog

import (
	"cmp"
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

// Stale reports whether a node is still listed as open, but will never be expanded.
func (n *Node) Stale(now *engine.Snapshot) bool {
	return n.State == Open && (n.Bound >= now.Objective || now.StoppedBy == engine.Finished)
}

// RuleName names the rule that cut the node, or gave its bound.
func (n *Node) RuleName(now *engine.Snapshot) string { return ruleOf(n.Rule, now).Name }

func ruleOf(id engine.RuleID, now *engine.Snapshot) engine.Rule {
	if id == engine.NoRule {
		return now.Rules[len(now.Rules)-1].Rule
	}
	return now.Rules[id].Rule
}

// Sentence says why a node of a whole tree was expanded or cut. step is its last
// move in words, which must be safe to show.
func (t *Tree) Sentence(id ID, step string, places format.Places, now *engine.Snapshot) string {
	return cmp.Or(step, "The start") + ": " + t.reason(id, places, now)
}

func (t *Tree) reason(id ID, places format.Places, now *engine.Snapshot) string {
	n := &t.Nodes[id]
	rule, bound := ruleOf(n.Rule, now), places.Show(n.Bound)
	holding := func(objective int64) string {
		if objective == engine.Infinity {
			return "no schedule yet"
		}
		return places.Show(objective)
	}
	switch {
	case n.Found != engine.Infinity && n.FirstChild == 0:
		return fmt.Sprintf("this gives a schedule of %s, and we held %s. New best.", places.Show(n.Found), holding(n.Held))
	case n.State == Cut && rule.Kind == engine.Dominance:
		return fmt.Sprintf("by the rule %s, another node does at least as well. Cut.", rule.Name)
	case n.State == Cut && n.Held == engine.Infinity:
		return "this cannot be completed at all. Cut."
	case n.State == Cut && n.Bound < n.Held:
		return fmt.Sprintf("a closer look (%s) shows that no completion beats the %s that we hold. Cut.", rule.Name, holding(n.Held))
	case n.State == Cut:
		return fmt.Sprintf("any completion costs at least %s, and we hold %s. Cut.", bound, holding(n.Held))
	case n.Stale(now):
		return fmt.Sprintf("any completion costs at least %s, and by its turn we held %s. Cut.", places.Show(max(n.Bound, now.Bound)), holding(now.Objective))
	case n.State == Open:
		return fmt.Sprintf("a completion might cost as little as %s, and we hold %s. It waits.", bound, holding(now.Objective))
	case n.FirstChild == 0:
		return fmt.Sprintf("this is the end of the branch, and it does not beat %s.", places.Show(n.Held))
	}
	return fmt.Sprintf("a completion might cost as little as %s, and we held %s. Expanded.", bound, holding(n.Held))
}

package modeltest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// maxWorkedNodes is low because workings are slow to compute.
const maxWorkedNodes = 40

// workings checks the workings of the method's own rules, of one rule alone, and of rules at random.
// The rule alone is a different one for each case.
func (c *checker) workings() error {
	trials := []trial{
		c.trialOfTree(),
		c.trialWith(func(rule models.Rule) bool { return !outsideTree(rule) && c.coin() }),
	}
	pruning := slices.DeleteFunc(slices.Clone(c.rules()), func(rule models.Rule) bool {
		return rule.Kind != engine.Bound && rule.Kind != engine.Dominance
	})
	if len(pruning) > 0 {
		alone := pruning[c.number%len(pruning)].Name
		trials = append(trials, c.trialWith(func(rule models.Rule) bool { return rule.Name == alone }))
	}
	for _, tr := range trials {
		tr.config.Settings.Threads, tr.config.Limits.Nodes = 1, maxWorkedNodes
		if err := c.compareWorked(tr); err != nil {
			return err
		}
	}
	return nil
}

// compareWorked searches with workings and without, which must make no difference.
func (c *checker) compareWorked(tr trial) error {
	plain, err := c.newTree(tr)
	if err != nil {
		return err
	}
	if c.coin() {
		plain.ceiling = 0 // the search as a user would see it
	}
	without, err := tr.search(plain)
	if err != nil {
		return err
	}
	worked, err := c.newTree(tr)
	if err != nil {
		return err
	}
	worked.ceiling, tr.config.Workings = plain.ceiling, true
	with, err := worked.walk(tr, worked.checkWorkings)
	if err != nil {
		return err
	}
	if with.Nodes != without.Nodes || with.Objective != without.Objective {
		return tr.failf("the search takes %d nodes with workings, and %d without", with.Nodes, without.Nodes)
	}
	return nil
}

func (t *tree) checkWorkings(e engine.Expansion) error {
	if e.Dropped || e.Working != nil {
		own := engine.Child{Bound: e.Bound, Rule: e.Rule, Working: e.Working}
		if err := t.checkWorking(e, e.Path, own, e.Dropped); err != nil {
			return err
		}
	}
	for _, child := range e.Children {
		if err := t.checkWorking(e, pathTo(e, child), child, false); err != nil {
			return err
		}
	}
	return nil
}

// checkWorking checks the working of one node, which is the expanded one or a child of it.
func (t *tree) checkWorking(e engine.Expansion, path []engine.Move, node engine.Child, dropped bool) error {
	rule, working := t.rule(node.Rule), node.Working
	if working == nil || len(working.Lines) == 0 {
		if t.checker.RequireWorkings {
			return fmt.Errorf("%s has no working (rule %s)", t.name(path), rule.Name)
		}
		return nil
	}
	faultf := func(claim string, args ...any) error {
		return fmt.Errorf("the working of %s (rule %s) %s:%s",
			t.name(path), rule.Name, fmt.Sprintf(claim, args...), writeOut(working))
	}
	show, total := t.checker.show, t.checker.scale.Objective(working.Total())
	cutoff := min(e.Cutoff, e.Found)
	// Words alone can say why nothing under a node is worth having.
	inWords := !slices.ContainsFunc(working.Lines, isArithmetic)
	switch {
	case working.Dominator != nil:
		if min(t.best(working.Dominator), cutoff) > t.best(path) {
			return faultf("names %s, which does not dominate it", t.name(working.Dominator))
		}
	case rule.Kind == engine.Dominance:
	case inWords && (dropped || node.Cut && node.Bound >= cutoff):
	case dropped:
		if total < cutoff {
			return faultf("comes to %s, which does not reach the incumbent %s", show(total), show(cutoff))
		}
	case total != node.Bound:
		return faultf("comes to %s, but the search used %s", show(total), show(node.Bound))
	}
	return nil
}

func isArithmetic(line engine.WorkingLine) bool { return line.Operation != engine.Remark }

// writeOut gives each line with the total after it.
func writeOut(working *engine.Working) string {
	var out strings.Builder
	for i, line := range working.Lines {
		fmt.Fprintf(&out, "\n%12d  %s", working.Subtotal(i+1), line.Text)
	}
	return out.String()
}

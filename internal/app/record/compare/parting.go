package compare

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
)

// Parting says at which node two searches first expand different nodes, and what became of that node in
// the other tree. It returns "" unless both are of one instance and have their whole trees.
//
// Nodes are matched by the names of their moves, since two methods may encode a move differently.
func Parting(a, b Run) string {
	if a.Identity != b.Identity || a.Tree == nil || b.Tree == nil || !a.Tree.Whole || !b.Tree.Whole {
		return ""
	}
	ours, theirs := expansionOrder(a.Tree), expansionOrder(b.Tree)
	if len(ours) == 0 || len(theirs) == 0 {
		return ""
	}
	shared, twins := 0, map[treelog.ID]treelog.ID{} // from a's nodes to b's
	for ; shared < min(len(ours), len(theirs)); shared++ {
		x, y := ours[shared], theirs[shared]
		if shared > 0 && (twins[a.Tree.Nodes[x].Parent] != b.Tree.Nodes[y].Parent || a.move(x) != b.move(y)) {
			break
		}
		twins[x] = y
	}
	ours, theirs = ours[shared:], theirs[shared:]
	opening := fmt.Sprintf("The trees part after %s: ", nodes(int64(shared)))
	switch {
	case len(ours) == 0 && len(theirs) == 0 && a.finished() && b.finished():
		return fmt.Sprintf("Both trees have the same %s expanded, in the same order.", nodes(int64(shared)))
	case len(ours) == 0 && !a.finished() || len(theirs) == 0 && !b.finished():
		return fmt.Sprintf("The trees agree as far as both go, which is %s.", nodes(int64(shared)))
	}
	if len(theirs) > 0 {
		if fate := a.fateOfTwin(b, theirs[0]); fate != "" {
			return opening + fmt.Sprintf("%s expands %s, which %s %s.", b.Name, b.pathName(theirs[0]), a.Name, fate)
		}
	}
	if len(ours) > 0 {
		if fate := b.fateOfTwin(a, ours[0]); fate != "" {
			return opening + fmt.Sprintf("%s expands %s, which %s %s.", a.Name, a.pathName(ours[0]), b.Name, fate)
		}
	}
	next := func(r Run, rest []treelog.ID) string {
		if len(rest) == 0 {
			return r.Name + " ends"
		}
		return r.Name + " expands " + r.pathName(rest[0])
	}
	return opening + next(a, ours) + ", and " + next(b, theirs) + "."
}

// expansionOrder lists the expanded nodes of a whole tree, the root first.
func expansionOrder(tree *treelog.Tree) (order []treelog.ID) {
	for id, node := range tree.Nodes[:tree.Recorded] {
		if node.State == treelog.Expanded {
			order = append(order, treelog.ID(id))
		}
	}
	slices.SortStableFunc(order, func(a, b treelog.ID) int { return tree.Nodes[a].Turn - tree.Nodes[b].Turn })
	return order
}

func (r Run) move(id treelog.ID) string { return r.Describe(r.Tree.Nodes[id].Move) }

func (r Run) pathName(id treelog.ID) string {
	return format.Text(treelog.PathName(r.Tree.Path(id), r.Describe))
}

// fateOfTwin says why r never expands the node that is id in the other run. It returns "" if r does, or may yet.
func (r Run) fateOfTwin(other Run, id treelog.ID) string {
	var twin treelog.ID
	for _, move := range other.Tree.Path(id) {
		children, name := r.Tree.Children(twin), other.Describe(move)
		at := slices.IndexFunc(children, func(child treelog.ID) bool { return r.move(child) == name })
		if at < 0 {
			return "never generates"
		}
		twin = children[at]
	}
	node := &r.Tree.Nodes[twin]
	switch fate, rule := node.Fate(r.Snapshot), format.Text(node.RuleName(r.Snapshot)); {
	case fate == treelog.Bounded:
		return fmt.Sprintf("prunes by the rule %s (bound %s, incumbent %s)",
			rule, r.show(node.Proved(r.Snapshot)), r.show(node.Incumbent))
	case fate == treelog.PrunedLater && node.Bound >= r.Objective:
		return fmt.Sprintf("leaves open and later prunes (bound %s)", r.show(node.Bound))
	case fate == treelog.PrunedLater:
		return "leaves open, as its proof ends without it"
	case fate.Pruned():
		return "prunes by the rule " + rule
	}
	return ""
}

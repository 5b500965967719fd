package recording

import (
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelog"
)

// maxTreeNodes is well above what a [treelog.Log] keeps.
const maxTreeNodes = 100_000

// A treeRecord is the nodes that were generated while the tree was whole, with an entry in each list for
// each. A node comes after its parent, and siblings are in order.
type treeRecord struct {
	visitsRecord
	Whole      bool `json:"whole"`
	Latest     int  `json:"latest"`
	MaxOpen    int  `json:"max_open"`
	FirstFound int  `json:"first_found"`

	States     string  `json:"states"` // a letter each
	Bounds     []int64 `json:"bounds"`
	Rules      []int   `json:"rules"`
	OwnBounds  []int64 `json:"own_bounds"`
	OwnRules   []int   `json:"own_rules"`
	Workings   []int   `json:"workings"`   // from 1, through all of the run's; 0 for none
	Incumbents []int64 `json:"incumbents"` // -1 for none
	Found      []int64 `json:"found"`      // likewise
	Threads    []int   `json:"threads"`
	Turns      []int   `json:"turns"`
}

// A visitsRecord adds nodes to a tree, and says how often all of its nodes were visited. On its own it
// extends a tree that is no longer whole.
type visitsRecord struct {
	Parents  []int        `json:"parents"` // of the added nodes
	Steps    []int        `json:"steps"`   // the move to each of them
	Visits   []int64      `json:"visits"`
	Visitors []int        `json:"visitors"`
	Pruned   []int64      `json:"pruned_by_depth"`
	Moves    []moveRecord `json:"moves"`
}

var nodeStates = enum[treelog.State]{treelog.Open: "o", treelog.Expanded: "e", treelog.Pruned: "p"}

// encodeVisits describes the nodes before end, of which those from first on are added.
func encodeVisits(tree *treelog.Tree, first, end int, moves *moveTable) visitsRecord {
	r := visitsRecord{Pruned: each(tree.Pruned, func(count float64) int64 { return int64(count) })}
	for id := range tree.Nodes[:end] {
		n := &tree.Nodes[id]
		r.Visits, r.Visitors = append(r.Visits, int64(n.Visits)), append(r.Visitors, n.Visitor)
		if id >= first {
			r.Parents, r.Steps = append(r.Parents, int(n.Parent)), append(r.Steps, moves.index(n.Move))
		}
	}
	r.Moves = moves.moves
	return r
}

func encodeTree(tree *treelog.Tree, moves *moveTable, workings map[*engine.Working]int) *treeRecord {
	r := &treeRecord{
		visitsRecord: encodeVisits(tree, 1, tree.Recorded, moves),
		Whole:        tree.Whole, Latest: int(tree.Latest), MaxOpen: tree.MaxOpen, FirstFound: tree.FirstFound,
	}
	var states []byte
	for id := range tree.Nodes[:tree.Recorded] {
		n := &tree.Nodes[id]
		states, r.Workings = append(states, nodeStates[n.State]...), append(r.Workings, workings[n.Working])
		r.Bounds, r.Rules = append(r.Bounds, n.Bound), append(r.Rules, int(n.Rule))
		r.OwnBounds, r.OwnRules = append(r.OwnBounds, n.Own), append(r.OwnRules, int(n.OwnRule))
		r.Incumbents = append(r.Incumbents, encodeOptional(n.Incumbent))
		r.Found = append(r.Found, encodeOptional(n.Found))
		r.Threads, r.Turns = append(r.Threads, n.Thread), append(r.Turns, n.Turn)
	}
	r.States = string(states)
	return r
}

func encodeOptional(objective int64) int64 {
	if objective == engine.Infinity {
		return -1
	}
	return objective
}

func (d *decoder) optional(objective int64) int64 {
	if objective == -1 {
		return engine.Infinity
	}
	return d.objective(objective)
}

func (d *decoder) threadIndex(index int) int {
	return within(d, "a thread", index, 0, engine.MaxThreads-1)
}

func (d *decoder) tree(r *treeRecord, workings []*engine.Working) *treelog.Tree {
	tree := d.extend(treelog.New(false).Tree(), &r.visitsRecord)
	count := len(tree.Nodes)
	if !d.lengths("nodes", count, len(r.States), len(r.Bounds), len(r.Rules), len(r.OwnBounds), len(r.OwnRules),
		len(r.Workings), len(r.Incumbents), len(r.Found), len(r.Threads), len(r.Turns)) {
		return tree
	}
	tree.Whole, tree.Recorded = r.Whole, count
	tree.Latest = treelog.ID(within(d, "the latest node", r.Latest, 0, count-1))
	tree.MaxOpen, tree.FirstFound = d.size(r.MaxOpen), d.size(r.FirstFound)
	for id := range tree.Nodes {
		n := &tree.Nodes[id]
		n.State, n.Bound, n.Rule = nodeStates.decode(d, r.States[id:id+1]), r.Bounds[id], d.rule(r.Rules[id])
		n.Own, n.OwnRule = r.OwnBounds[id], d.rule(r.OwnRules[id])
		n.Incumbent, n.Found = d.optional(r.Incumbents[id]), d.optional(r.Found[id])
		n.Thread, n.Turn = d.threadIndex(r.Threads[id]), within(d, "a turn", r.Turns[id], 0, maxTreeNodes)
		if number := within(d, "a working's number", r.Workings[id], 0, len(workings)); number > 0 {
			n.Working = workings[number-1]
		}
	}
	return tree
}

// extend returns a copy of a tree with more nodes, and with new counts of visits.
func (d *decoder) extend(base *treelog.Tree, r *visitsRecord) *treelog.Tree {
	tree := *base
	count := within(d, "the number of nodes", len(base.Nodes)+len(r.Parents), 1, maxTreeNodes)
	if !d.lengths("nodes", count, len(base.Nodes)+len(r.Steps), len(r.Visits), len(r.Visitors)) {
		return &tree
	}
	tree.Nodes = append(make([]treelog.Node, 0, count), base.Nodes...)
	type link struct {
		parent treelog.ID
		move   engine.Move
	}
	lastChild, linked := make([]treelog.ID, count), make(map[link]bool, count)
	for id := 1; id < count; id++ {
		if added := id - len(base.Nodes); added >= 0 {
			n := treelog.Unseen(d.move(r.Steps[added]))
			n.Parent = treelog.ID(within(d, "a node's parent", r.Parents[added], 0, id-1))
			tree.Nodes = append(tree.Nodes, n)
		}
		n := &tree.Nodes[id]
		d.require(!linked[link{n.Parent, n.Move}], "two children of a node have the same move")
		if elder := lastChild[n.Parent]; elder != 0 {
			tree.Nodes[elder].NextSibling = treelog.ID(id)
		} else {
			tree.Nodes[n.Parent].FirstChild = treelog.ID(id)
		}
		lastChild[n.Parent], linked[link{n.Parent, n.Move}] = treelog.ID(id), true
	}
	for id := range tree.Nodes {
		tree.Nodes[id].Visits, tree.Nodes[id].Visitor = float64(d.count(r.Visits[id])), d.threadIndex(r.Visitors[id])
	}
	tree.Pruned = each(r.Pruned, func(count int64) float64 { return float64(d.count(count)) })
	return &tree
}

// A workingsRecord has the workings that a tree uses for the first time.
type workingsRecord struct {
	Workings []workingRecord `json:"workings"`
	Moves    []moveRecord    `json:"moves,omitempty"`
}

type workingRecord struct {
	Lines     []lineRecord `json:"lines"`
	Dominator []int        `json:"dominator,omitzero"` // empty for the root
}

type lineRecord struct {
	Text      string `json:"text"`
	Operation string `json:"op"`
	Value     int64  `json:"value,omitempty"`
	Exact     string `json:"exact,omitempty"`
}

var operations = enum[engine.Operation]{
	engine.Remark: "remark", engine.Plus: "plus", engine.AtLeast: "at-least", engine.DivideBy: "divide-by",
}

func encodeWorking(w *engine.Working, moves *moveTable) workingRecord {
	record := workingRecord{Lines: each(w.Lines, func(l engine.WorkingLine) lineRecord {
		return lineRecord{l.Text, operations[l.Operation], l.Value, encodeExact(l.Exact)}
	})}
	if w.Dominator != nil {
		record.Dominator = append([]int{}, moves.path(w.Dominator)...)
	}
	return record
}

func (d *decoder) working(r workingRecord) *engine.Working {
	w := &engine.Working{Lines: each(r.Lines, func(l lineRecord) engine.WorkingLine {
		return engine.WorkingLine{
			Text: l.Text, Operation: operations.decode(d, l.Operation), Value: l.Value, Exact: d.exact(l.Exact),
		}
	})}
	invalid := func(l engine.WorkingLine) bool { return l.Operation == engine.DivideBy && l.Value <= 0 }
	d.require(!slices.ContainsFunc(w.Lines, invalid), "a working divides by a number that is not positive")
	if r.Dominator != nil {
		w.Dominator = append([]engine.Move{}, d.path(r.Dominator)...)
	}
	return w
}

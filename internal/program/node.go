package program

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/opt/remote"
)

const (
	maxDepth    = 5000
	maxChildren = 100_000
	maxValue    = 1e18
	maxLabel    = 200 // bytes; the rest is cut
)

// A node is what the program has said of one state. Only its brancher may use children, failure and
// worked; the other fields never change.
type node struct {
	parent       *node
	label        string
	bound, value number
	index, depth int32
	extra        *extra // nil in a look-ahead

	children []*node // nil unless they are cached
	failure  error   // what a look-ahead met when it expanded the node
	worked   bool    // the children were asked for with their workings
}

type extra struct {
	state   json.RawMessage // nil if the state is the node's path
	working []term
}

// path returns the nodes from the root to n.
func (n *node) path() []*node {
	path := make([]*node, n.depth+1)
	for ; n != nil; n = n.parent {
		path[n.depth] = n
	}
	return path
}

// String names the node by its path, without the middle of a long one.
func (n *node) String() string {
	const shown = 10 // at each end
	if n.parent == nil {
		return "the root"
	}
	var labels []string
	for _, step := range n.path()[1:] {
		labels = append(labels, step.label)
	}
	if hidden := len(labels) - 2*shown; hidden > shown {
		labels = append(append(labels[:shown], fmt.Sprintf("… %d more …", hidden)), labels[shown+hidden:]...)
	}
	return "[" + strings.Join(labels, ", ") + "]"
}

// fault is the error for a request about the node that went wrong.
func (n *node) fault(cause error) error {
	if errors.Is(cause, remote.ErrStopped) {
		return cause
	}
	text := "the program failed when asked for the children of " + n.String()
	if n.extra != nil && n.extra.state != nil {
		text += ", whose state is " + shorten(string(n.extra.state), 200)
	}
	return fmt.Errorf("%s:\n%w", text, cause)
}

// settle checks a new node's numbers, and fills in what the program left out. weakest is the infinite
// bound that says nothing.
func (n *node) settle(weakest float64) error {
	switch {
	case n.label == "":
		n.label = "choice " + strconv.Itoa(int(n.index)+1)
	case len(n.label) > maxLabel:
		n.label = shorten(n.label, maxLabel)
	}
	switch {
	case math.IsNaN(n.bound.float):
		return fmt.Errorf("the bound of %v is NaN, which is not a number", n)
	case math.IsNaN(n.value.float):
		return fmt.Errorf("the value of %v is NaN, which is not a number", n)
	case math.Abs(n.value.float) > maxValue:
		return fmt.Errorf("the value of %v is %g, which is not within ±10^18; a state that is no solution has "+
			"no value", n, n.value.float)
	case n.bound.given && n.bound.float != weakest:
	case n.parent != nil:
		n.bound = n.parent.bound
	default:
		n.bound = number{given: true, float: math.Copysign(maxValue, weakest)}
	}
	return nil
}

// sameAs reports whether two replies agree about a node.
func (n *node) sameAs(other *node) bool {
	return n.label == other.label && n.bound.equal(other.bound) && n.value.equal(other.value) &&
		(n.extra == nil || other.extra == nil || bytes.Equal(n.extra.state, other.extra.state))
}

// describe says what sameAs compares.
func (n *node) describe() string {
	text := fmt.Sprintf("%q with bound %v and value %v", n.label, n.bound, n.value)
	if n.extra != nil && n.extra.state != nil {
		text += ", in the state " + shorten(string(n.extra.state), 200)
	}
	return text
}

// newNode converts one node of a plain reply. parent is nil for the root.
func (t *tree) newNode(parent *node, index int, w wireNode) (*node, error) {
	n := &node{parent: parent, label: w.Label, bound: w.Bound, value: w.Value, index: int32(index)}
	if n.extra = (&extra{working: w.Working}); parent != nil {
		n.depth = parent.depth + 1
	}
	if err := n.settle(t.weakest); err != nil || t.about.LookAhead {
		return n, err
	}
	if n.extra.state = w.State; w.State == nil {
		return nil, fmt.Errorf(`its reply has no "state" for %v`, n)
	}
	return n, nil
}

// childrenIn returns the children of parent from a plain reply.
func (t *tree) childrenIn(answer *reply, parent *node) (children []*node, err error) {
	switch {
	case answer.Error != nil:
		return nil, programError(*answer.Error)
	case answer.Children == nil:
		return nil, errors.New(`its reply has no "children"; a leaf has "children":[]`)
	case len(*answer.Children) > maxChildren:
		return nil, errTooManyChildren
	}
	children = make([]*node, len(*answer.Children))
	for i, child := range *answer.Children {
		if children[i], err = t.newNode(parent, i, child); err != nil {
			return nil, err
		}
	}
	return children, nil
}

func programError(message string) error {
	return errors.New(shorten(strings.TrimRight(message, "\n"), 16<<10))
}

var (
	errTooManyChildren = fmt.Errorf("a state has more than %d children, which is the limit", maxChildren)
	errBadBatch        = errors.New("the columns of its look-ahead do not agree")
)

// graft caches a look-ahead below top. A fault stays with its node, and counts only if the search gets
// there. It returns the node at which the program itself failed, or nil.
func (t *tree) graft(b *batch, top *node) (failed *node, err error) {
	count := b.Bounds.len()
	if len(b.Ends) != len(b.Expanded) || len(b.Solutions) != 4*b.Values.len() {
		return nil, errBadBatch
	}
	nodes, numbered := make([]node, count), make([]*node, count+1)
	numbered[0] = top
	for i := range b.Values.len() {
		solution := integerAt(b.Solutions, i)
		if solution < 1 || solution > count {
			return nil, errBadBatch
		}
		nodes[solution-1].value = b.Values.at(i)
	}
	next, labels := 1, string(b.Labels)
	for i := range len(b.Expanded) / 4 {
		number, size := integerAt(b.Expanded, i), integerAt(b.Ends, i)+1-next
		if number < 0 || number >= next || size < 0 || size > min(count+1-next, maxChildren) {
			return nil, errBadBatch
		}
		parent := numbered[number]
		parent.children = numbered[next : next+size]
		for index := range size {
			child := &nodes[next-1]
			child.parent, child.index, child.depth = parent, int32(index), parent.depth+1
			child.label, labels, _ = strings.Cut(labels, "\n")
			child.bound, numbered[next] = b.Bounds.at(next-1), child
			if err := child.settle(t.weakest); err != nil && parent.failure == nil {
				parent.failure = err
			}
			next++
		}
	}
	if b.Error != nil && b.Failed >= 0 && b.Failed < next {
		failed = numbered[b.Failed]
		failed.failure = programError(*b.Error)
	}
	if top.children == nil && top.failure == nil {
		return nil, errBadBatch
	}
	return failed, nil
}

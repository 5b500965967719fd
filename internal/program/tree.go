package program

import (
	"cmp"
	"math"
	"math/big"
	"sync"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/remote"
	"github.com/fathom/fathom/models"
)

// A tree is one version of the program, as a [models.Tree] and a [remote.Tree].
type tree struct {
	program  *Program
	about    *reply // to the request for the root
	root     *node  // never branched on; each brancher has a copy
	weakest  float64
	identity string
	greeting []string // what the program printed as it started

	threads [engine.MaxThreads]slot
	spare   *slot // for audits, and for questions from outside the search

	mu      sync.Mutex
	outside *brancher
}

var _ remote.Tree[*node] = (*tree)(nil)

func (t *tree) Root() *node               { return t.outside.root }
func (*tree) Label(n *node) string        { return n.label }
func (*tree) Value(n *node) (int64, bool) { return 0, n.value.given }
func (*tree) ExactValue(n *node) *big.Rat { return n.value.rat() }
func (t *tree) Identity() string          { return t.identity }
func (t *tree) Statement() string         { return t.about.Statement }
func (t *tree) Size() string              { return cmp.Or(t.about.Size, shorten(t.program.summary(), 60)) }

// Bound says "unknown", since the tree has a named bound. A root with no solution needs a finite one.
func (t *tree) Bound(*node) int64 {
	if t.root.bound.float == -t.weakest {
		return 0
	}
	return math.MaxInt64
}

// Children is for callers that can do without them if the program fails.
func (t *tree) Children(n *node) []*node {
	children, _ := t.Branch(n)
	return children
}

func (t *tree) Branch(n *node) ([]*node, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.outside.Children(n, remote.Request{Replay: true})
}

func (t *tree) NewBrancher(host *engine.Host) remote.Brancher[*node] {
	if host == nil {
		return t.newBrancher(&t.threads[0], call{print: t.program.echo})
	}
	if host.Thread() == 0 {
		for _, line := range t.greeting {
			host.Print(line)
		}
	}
	return t.newBrancher(&t.threads[host.Thread()], call{stop: host.Stopping(), print: func(line string) {
		host.Print(line)
		t.program.echo(line)
	}})
}

func (*tree) Floats(n *node) (bound, value float64) {
	bound, value = n.bound.float, n.value.float
	if n.bound.exact != nil {
		bound = math.NaN()
	}
	if n.value.exact != nil {
		value = math.NaN()
	}
	return bound, value
}

func (*tree) Rules() []models.TreeRule[*node] {
	return []models.TreeRule[*node]{{
		Name: "bound", Summary: "The program's bound: no solution under a node beats it.",
		Methods: models.AllMethods, Bound: exactBound,
	}}
}

func exactBound(n *node, w *models.Working) *big.Rat {
	if math.IsInf(n.bound.float, 0) {
		w.Note("The bound is infinite: no solution lies under this node.")
		return nil
	}
	bound := n.bound.rat()
	if w != nil && n.extra != nil {
		showWorking(w, n.extra.working, bound)
	}
	return bound
}

// showWorking writes the terms as a sum if they add up to the bound, allowing for floating-point error,
// and otherwise as remarks.
func showWorking(w *models.Working, terms []term, bound *big.Rat) {
	isNumber := func(t term) bool { return t.Value.given && math.Abs(t.Value.float) <= maxValue }
	rest, last, magnitude := new(big.Rat).Set(bound), -1, 0.0
	for i, t := range terms {
		if isNumber(t) {
			rest.Sub(rest, t.Value.rat())
			last, magnitude = i, magnitude+math.Abs(t.Value.float)
		}
	}
	missing, _ := rest.Float64()
	for i, t := range terms {
		switch text := shorten(t.Text, maxLabel); {
		case !isNumber(t):
			w.Note("%s", text)
		case math.Abs(missing) > 1e-12*magnitude:
			w.Note("%s: %v", text, t.Value.rat())
		case i == last:
			w.Add(rest.Add(rest, t.Value.rat()), "%s", text)
		default:
			w.Add(t.Value.rat(), "%s", text)
		}
	}
}

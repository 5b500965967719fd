package models

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/picture"
)

// A TreeRule is a named bound, branching or heuristic of a [Tree]. It has exactly one of Bound, Children
// and Solution.
type TreeRule[S any] struct {
	Name    string   // for --rules, --enable and the Rules view
	Summary string   // what it says, in a sentence
	Methods []Method // those that switch it on

	// Bound returns a value that no solution beats, among the state and all its descendants, or nil if
	// there is no such solution. It need not round. Bounds that are on are computed in order until one
	// prunes, so list the cheap ones first; otherwise the strongest counts.
	Bound func(state S, working *Working) *big.Rat
	// Children takes the place of the tree's own. A search uses one branching: the one that the user
	// names, or else the method's, or else the first.
	Children func(state S) []S
	// Solution returns a first solution, or false if it finds none. It must give the same each time.
	Solution func() (S, bool)

	// Picture may go with Children. It takes the place of the tree's own, and so can show how this
	// branching splits the node.
	Picture func(state S, bound string) *picture.Picture
}

func (r TreeRule[S]) rule() Rule {
	rule := Rule{Name: r.Name, Summary: r.Summary, Methods: r.Methods}
	switch {
	case r.Children != nil:
		rule.Kind = engine.Branching
	case r.Solution != nil:
		rule.Kind = engine.Heuristic
	default:
		rule.Kind, rule.Live = engine.Bound, true
	}
	return rule
}

// A Working collects the step-by-step calculation of a bound, whose total must be the bound. It is nil
// unless someone will read it, and its methods then do nothing.
//
// Text is formatted by [fmt.Sprintf], with each *big.Rat written by [Fraction].
type Working struct{ lines []engine.WorkingLine }

// Note adds a remark.
func (w *Working) Note(text string, args ...any) { w.line(engine.Remark, nil, text, args) }

// Add adds a term to the total.
func (w *Working) Add(term *big.Rat, text string, args ...any) { w.line(engine.Plus, term, text, args) }

// AtLeast raises the total to value, if it is lower or there is none yet.
func (w *Working) AtLeast(value *big.Rat, text string, args ...any) {
	w.line(engine.AtLeast, value, text, args)
}

func (w *Working) line(operation engine.Operation, value *big.Rat, text string, args []any) {
	if w == nil {
		return
	}
	args = slices.Clone(args)
	for i, arg := range args {
		if x, ok := arg.(*big.Rat); ok && x != nil {
			args[i] = Fraction(x)
		}
	}
	line := engine.WorkingLine{Text: fmt.Sprintf(text, args...), Operation: operation}
	if value != nil {
		line.Exact = new(big.Rat).Set(value)
	}
	w.lines = append(w.lines, line)
}

// Fraction writes a number as the dashboard does: 41, 41¼, 12.3 or 5 2/7.
func Fraction(x *big.Rat) string { return format.Fraction(x) }

// working converts the lines behind a bound, which the search uses as objective. Each line's Value is
// the change in the rounded total, so that rounding errors do not add up.
func (s *valueScale) working(w *Working, bound *big.Rat, objective int64) *engine.Working {
	if len(w.lines) == 0 && (bound == nil || s.tighten(bound).Cmp(bound) == 0) {
		return nil
	}
	isTerm := func(line engine.WorkingLine) bool { return line.Exact != nil }
	if bound == nil {
		return &engine.Working{Lines: slices.DeleteFunc(w.lines, isTerm)}
	}
	if !slices.ContainsFunc(w.lines, isTerm) {
		w.Add(bound, "the relaxation's value")
	}
	var total *big.Rat
	var steps int64
	for i := range w.lines {
		line := &w.lines[i]
		switch {
		case !isTerm(*line):
			continue
		case total == nil:
			total, line.Operation = line.Exact, engine.Plus
		case line.Operation == engine.Plus:
			total = new(big.Rat).Add(total, line.Exact)
		case line.Exact.Cmp(total) > 0:
			total = line.Exact
		}
		rounded := func(x *big.Rat) int64 {
			if x.Cmp(bound) == 0 {
				return s.Value(objective)
			}
			return s.Value(s.ofBound(x).low)
		}
		if line.Value = rounded(total) - steps; line.Operation == engine.AtLeast {
			line.Value = rounded(line.Exact)
		}
		steps = line.Apply(steps)
	}
	if tight := s.tighten(total); tight.Cmp(total) != 0 {
		w.Note("That is %v. Every solution's value is %s, so round %s to %v.",
			total, s.granularity(), format.Objective{Scale: s.Scale}.Either("up", "down"), tight)
	}
	return &engine.Working{Lines: w.lines}
}

// chooseBranching leaves exactly one branching on, if there is any, and returns its number among them.
func chooseBranching(rules []engine.Rule, options Options) (chosen int) {
	var branchings []*engine.Rule
	for i := range rules {
		if rules[i].Kind == engine.Branching {
			branchings = append(branchings, &rules[i])
		}
	}
	for _, preferred := range []func(*engine.Rule) bool{
		func(r *engine.Rule) bool { return slices.Contains(options.Enable, r.Name) },
		func(r *engine.Rule) bool { return r.Enabled },
		func(r *engine.Rule) bool { return !slices.Contains(options.Disable, r.Name) },
	} {
		if at := slices.IndexFunc(branchings, preferred); at >= 0 {
			chosen = at
			break
		}
	}
	for i, rule := range branchings {
		rule.Enabled = i == chosen
	}
	return chosen
}

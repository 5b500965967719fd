package lesson

import (
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/teach/rewind"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A figure is what stands for {name} in a text.
type figure func(*Facts) (string, error)

var (
	errNoSchedule = errors.New("the search has no schedule yet")
	errSampled    = errors.New("the tree has outgrown its record")
)

func always(value func(*Facts) string) figure {
	return func(f *Facts) (string, error) { return value(f), nil }
}

func count[T int | int64](value func(*Facts) T) figure {
	return always(func(f *Facts) string { return format.Int(value(f)) })
}

func provided(holds func(*Facts) bool, otherwise error, value figure) figure {
	return func(f *Facts) (string, error) {
		if !holds(f) {
			return "", otherwise
		}
		return value(f)
	}
}

func ofTree(value figure) figure {
	return provided(func(f *Facts) bool { return f.Tree.Whole }, errSampled, value)
}

func ofSchedule(value func(*Facts) string) figure {
	return provided(func(f *Facts) bool { return f.Now.Best != nil }, errNoSchedule, always(value))
}

func nodesUnder(strategy engine.Strategy) figure {
	return func(f *Facts) (string, error) {
		nodes, err := rewind.CountNodes(f.Run.Plan, strategy)
		return nodes.String(), err
	}
}

var figures = map[string]figure{
	"nodes":       count(func(f *Facts) int64 { return f.Now.TreeNodes }),
	"made":        count(func(f *Facts) int64 { return f.Now.TreeMade }),
	"open":        count((*Facts).open),
	"pruned":      count(func(f *Facts) int64 { return f.Now.TreeMade - f.Now.TreeNodes - f.open() }),
	"most-open":   ofTree(count(func(f *Facts) int { return f.Tree.MaxOpen })),
	"first-found": ofTree(count(func(f *Facts) int { return f.Tree.FirstFound })),
	"best-first":  nodesUnder(engine.Best),
	"depth-first": nodesUnder(engine.Donate),

	"bound":     always(func(f *Facts) string { return f.Show(f.Now.Bound) }),
	"incumbent": ofSchedule(func(f *Facts) string { return f.Show(f.Now.Objective) }),
	"gap":       ofSchedule(func(f *Facts) string { return f.Objective().Amount(f.Now.Objective - f.Now.Bound) }),
	"order":     ofSchedule(func(f *Facts) string { return f.order(f.schedule()) }),
	"ends":      ofSchedule((*Facts).ends),

	"jobs":     count(func(f *Facts) int { return jobCount(f.Run.Instance) }),
	"machines": count(func(f *Facts) int { return f.Run.Instance.Machines() }),
	"orders": always(func(f *Facts) string {
		orders := new(big.Int).MulRange(1, int64(jobCount(f.Run.Instance)))
		if orders.IsInt64() {
			return format.Int(orders.Int64())
		}
		return fmt.Sprintf("more than 10^%d", len(orders.String())-1)
	}),

	"node":       always(func(f *Facts) string { return f.Name(f.node) }),
	"node-bound": always(func(f *Facts) string { return f.Show(f.Tree.Nodes[f.node].Proved(f.Now)) }),
	"verdict":    ofTree(always(func(f *Facts) string { return f.Verdict(f.node) })),
	"fate":       ofTree(always(func(f *Facts) string { return fateName(f.Tree.Nodes[f.node].Fate(f.Now)) })),
	"dominator": func(f *Facts) (string, error) {
		if working := f.Tree.Nodes[f.node].Working; working != nil && working.Dominator != nil {
			return f.PathName(working.Dominator), nil
		}
		return "", fmt.Errorf("no node is known to dominate %s", f.Name(f.node))
	},

	"threads": count(func(f *Facts) int { return f.Now.Settings.Threads }),
	"pool":    count(func(f *Facts) int { return f.Now.Pool.Size }),
	"idle":    always(func(f *Facts) string { return format.Percent(f.Now.Idle()) }),
	"rounds":  ofTree(count((*Facts).rounds)),
	"depth":   always(func(f *Facts) string { return searchtext.Size(f.Now.Settings.Depth) }),
	"finder": ofTree(func(f *Facts) (string, error) {
		id, err := f.find("best")
		return format.Int(f.Tree.Nodes[id].Thread + 1), err
	}),

	"guess": provided(func(f *Facts) bool { return f.Guess != nil }, errors.New("no order was given"),
		always(func(f *Facts) string { return f.Guess.Instance.Labels().Objective().Show(f.Guess.Objective) })),
	"score": always(func(f *Facts) string { return f.Score.String() }),
}

func fateName(fate treelog.Fate) string {
	switch {
	case fate == treelog.Waiting:
		return "open"
	case fate == treelog.Dominated:
		return "dominated"
	case fate == treelog.Infeasible:
		return "infeasible"
	case fate.Pruned():
		return "pruned"
	}
	return "expanded"
}

// figuresOf are those that take a word, such as {pruned lb1}.
var figuresOf = map[string]func(r *reader, instance models.Instance, word string) (figure, error){
	"pruned": prunedBy, "term": termOfWorking, "end": endOfJob, "speed-up": speedUp,
}

// findFigure looks up "name", "name word" or either after "search.".
func (r *reader) findFigure(text string) (figure, error) {
	name, word, hasWord := strings.Cut(text, " ")
	search, earlier := r.search, ""
	if before, after, found := strings.Cut(name, "."); found {
		if search, earlier, name = r.named[before], before, after; search == nil {
			return nil, fmt.Errorf("no search so far is called %q", before)
		}
	}
	name = strings.ToLower(name)
	found := figures[name]
	switch takesWord := figuresOf[name]; {
	case hasWord && takesWord != nil:
		var err error
		if found, err = takesWord(r, search.plan.Instance, word); err != nil {
			return nil, err
		}
	case found == nil && takesWord != nil:
		return nil, errors.New("a word must follow the figure's name")
	case found == nil:
		names := slices.Sorted(slices.Values(slices.Concat(
			slices.Collect(maps.Keys(figures)), slices.Collect(maps.Keys(figuresOf)))))
		return nil, fmt.Errorf("there is no such figure; there are %s", strings.Join(slices.Compact(names), ", "))
	case hasWord:
		return nil, errors.New("no word may follow the figure's name")
	case name == "guess" && r.guessed == nil:
		return nil, errors.New(`no page before has "ask: order"`)
	}
	if search == r.search {
		return found, nil
	}
	return func(f *Facts) (string, error) { return found(f.earlier[earlier]) }, nil
}

func prunedBy(_ *reader, instance models.Instance, name string) (figure, error) {
	rule := slices.IndexFunc(instance.Problem().Rules, func(r models.Rule) bool { return r.Name == name })
	if rule < 0 {
		return nil, fmt.Errorf("%s has no rule called %q", instance.Problem().Name, name)
	}
	return count(func(f *Facts) int64 { return f.Now.Rules[rule].Pruned }), nil
}

func termOfWorking(_ *reader, _ models.Instance, word string) (figure, error) {
	number, err := strconv.Atoi(word)
	if err != nil || number < 1 {
		return nil, errors.New("terms count from 1")
	}
	return func(f *Facts) (string, error) {
		if terms := treelog.Terms(f.Tree.Nodes[f.node].Working); number <= len(terms) {
			magnitude, negative := f.Objective().Term(terms[number-1])
			if negative {
				return "-" + magnitude, nil
			}
			return magnitude, nil
		}
		return "", fmt.Errorf("the working of %s has no term %d", f.Name(f.node), number)
	}, nil
}

func jobCount(instance models.Instance) int {
	if starter, ok := instance.(models.Starter); ok {
		return starter.JobCount()
	}
	return 0
}

func endOfJob(_ *reader, instance models.Instance, name string) (figure, error) {
	labels := instance.Labels()
	for job := range jobCount(instance) {
		if labels.Job(job) == name {
			return ofSchedule(func(f *Facts) string { return labels.When(f.schedule().endOf(job)) }), nil
		}
	}
	return nil, fmt.Errorf("no job is called %q", name)
}

// speedUp is how many times fewer rounds a search took than an earlier one.
func speedUp(r *reader, _ models.Instance, name string) (figure, error) {
	if r.named[name] == nil || r.named[name] == r.search {
		return nil, fmt.Errorf("no earlier search is called %q", name)
	}
	return ofTree(func(f *Facts) (string, error) {
		slower := f.earlier[name]
		switch {
		case slower == nil:
			return "", fmt.Errorf("the search %q came later", name)
		case !slower.Tree.Whole:
			return "", errSampled
		}
		return fmt.Sprintf("%.1f", float64(slower.rounds())/float64(max(1, f.rounds()))), nil
	}), nil
}

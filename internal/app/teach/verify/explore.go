package verify

import (
	"cmp"
	"errors"
	"math/big"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/unpruned"
	"github.com/fathom/fathom/models"
)

// withoutShortcuts switches off the rules that find or prove anything outside the tree.
func withoutShortcuts(problem *models.Problem, options models.Options) models.Options {
	options.Disable = slices.Clone(options.Disable)
	for _, rule := range problem.Rules {
		outside := rule.Kind == engine.Heuristic || rule.Kind == engine.ExactSearch
		if outside && !slices.Contains(options.Enable, rule.Name) {
			options.Disable = append(options.Disable, rule.Name)
		}
	}
	return options
}

// An explored tree is that of a model with a walker of its own. A node has only the bound that the
// search would use, and dominance rules that are on still remove nodes.
type explored struct {
	*engine.Explorer
	model  engine.Model
	rules  []engine.Rule
	labels models.Labels
}

// explore calls check with the root of such a model.
func explore(model engine.Model, labels models.Labels, check func(root unpruned.Node)) error {
	var refusal error
	err := engine.Explore(model, func(explorer *engine.Explorer, bound int64, rule engine.RuleID) {
		if loose, ok := model.(interface{ OffersOutsideNodes() bool }); ok && loose.OffersOutsideNodes() {
			refusal = errors.New("this method finds solutions at a node that do not lie under it, so its bounds " +
				"cannot be held to them; verify --method textbook")
			return
		}
		check((&explored{explorer, model, model.Rules(), labels}).node(nil, bound, rule))
	})
	return cmp.Or(refusal, err)
}

func (t *explored) node(path []engine.Move, bound int64, rule engine.RuleID) unpruned.Node {
	expand := func() (e unpruned.Expansion, err error) {
		expansion, ok := t.Expand(path, bound)
		if !ok {
			return e, errors.New("the model has stopped")
		}
		if e.Value = t.value(expansion.Found); expansion.Bound > bound {
			e.Bounds = t.bounds(expansion.Bound, expansion.Rule)
		}
		for _, listed := range expansion.Children {
			child := t.node(append(slices.Clip(path), listed.Move), listed.Bound, listed.Rule)
			child.Label = t.model.Describe(listed.Move)
			e.Children = append(e.Children, child)
		}
		return e, nil
	}
	return unpruned.Node{Bounds: t.bounds(bound, rule), Expand: expand}
}

func (t *explored) bounds(objective int64, rule engine.RuleID) []unpruned.Bound {
	name := "cost so far"
	if rule != engine.NoRule {
		name = t.rules[rule].Name
	}
	return []unpruned.Bound{{Rule: name, Value: t.value(objective)}}
}

func (t *explored) value(objective int64) *big.Rat {
	if objective == engine.Infinity {
		return nil
	}
	return big.NewRat(t.labels.Scale.Value(objective), t.labels.Objective().Scale())
}

// Package verify checks a model's bounds against its whole tree, which it walks without pruning.
package verify

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"runtime/debug"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/opt/unpruned"
	"github.com/fathom/fathom/models"
)

// A Config limits the walk. A tree that exceeds a limit is sampled, for a quarter of that limit more.
type Config struct {
	Options models.Options
	Nodes   int64
	Time    time.Duration
}

// A Verdict is the outcome of a check.
type Verdict string

// The verdicts.
const (
	Valid    Verdict = "valid"    // every bound holds, in the whole tree
	Violated Verdict = "violated" // a solution beats a bound above it
	Sampled  Verdict = "sampled"  // the tree was too large, and no violation was seen in a part of it
	Failed   Verdict = "failed"   // the model could not be walked
)

// A Report is what a check found.
type Report struct {
	Name     string
	Maximise bool
	Verdict  Verdict
	Complete bool // the whole tree was walked
	Failure  error

	Nodes, Solutions, Violations int64
	Best                         *Solution  // or nil
	Violation                    *Violation // the shallowest, or nil
	Bounds                       []*Tightness
	// DepthFirst and BestFirst are the nodes that one thread expands, if the verdict is Valid.
	DepthFirst, BestFirst int64
}

// A Solution is a value, and the labels that lead to it from the root.
type Solution struct {
	Value *big.Rat
	Path  []string
}

// A Violation is a bound that a solution at or below its node beats.
type Violation struct {
	unpruned.Bound
	Path     []string
	Solution Solution
}

// Tightness says how near one rule's bounds are to the best solutions below their nodes.
type Tightness struct {
	Rule string
	Root *big.Rat // or nil
	// Nodes counts those with children and a solution below, and Exact those whose bound is its value.
	Nodes, Exact int64
	totalGap     float64
}

// MeanGap is the mean distance from a bound to the best solution below, in the user's unit.
func (t *Tightness) MeanGap() float64 { return t.totalGap / float64(max(1, t.Nodes)) }

// Run checks an instance. It fails only on invalid options.
func Run(instance models.Instance, config Config) (*Report, error) {
	model, err := instance.NewModel(withoutShortcuts(instance.Problem(), config.Options))
	if err != nil {
		return nil, err
	}
	labels := instance.Labels()
	r := &Report{Name: labels.Name, Maximise: labels.Scale.Maximise}
	check := func(root unpruned.Node) { r.Failure = r.check(root, config) }
	if tree, ok := model.(unpruned.Tree); ok {
		check(tree.Unpruned())
	} else if err := explore(model, labels, check); err != nil {
		r.Failure = err
	}
	if r.Failure == nil && r.Complete && r.Violation == nil {
		r.Failure = r.solve(instance, config.Options)
	}
	switch {
	case r.Violation != nil:
		r.Verdict = Violated
	case r.Failure != nil:
		r.Verdict = Failed
	case r.Complete:
		r.Verdict = Valid
	default:
		r.Verdict = Sampled
	}
	return r, nil
}

// check walks the whole tree if the limits allow. Otherwise it adds random dives, since a depth-first walk
// that is cut short has seen only one corner.
func (r *Report) check(root unpruned.Node, config Config) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("the model panicked: %v\n%s", cause, debug.Stack())
		}
	}()
	w := &walk{Report: r, maxNodes: config.Nodes, deadline: time.Now().Add(config.Time)}
	w.visit(root)
	if r.Complete = w.err == nil; !errors.Is(w.err, errLimit) {
		return w.err
	}
	w = &walk{
		Report: r, maxNodes: r.Nodes + config.Nodes/4, deadline: time.Now().Add(config.Time / 4),
		random: rand.New(rand.NewPCG(config.Options.Seed, 0)),
	}
	for w.err == nil {
		w.visit(root)
	}
	if errors.Is(w.err, errLimit) {
		return nil
	}
	return w.err
}

// solve counts the nodes of two real searches, which must find the walk's optimum.
func (r *Report) solve(instance models.Instance, options models.Options) error {
	for _, search := range []struct {
		strategy engine.Strategy
		nodes    *int64
	}{{engine.Donate, &r.DepthFirst}, {engine.Best, &r.BestFirst}} {
		config := models.Config{Options: options, Threads: 1, Strategy: search.strategy}
		result, err := models.Solve(context.Background(), instance, config)
		if err != nil {
			return err
		}
		found, walked := "none", "none"
		if result.Exact != nil {
			found = format.Exact(result.Exact)
		} else if result.Value != engine.Infinity {
			found = format.Exact(big.NewRat(result.Value, instance.Labels().Objective().Scale()))
		}
		if r.Best != nil {
			walked = format.Exact(r.Best.Value)
		}
		if *search.nodes = result.Nodes; found != walked {
			return fmt.Errorf("the best solution in the whole tree is %s, but the search finds %s", walked, found)
		}
	}
	return nil
}

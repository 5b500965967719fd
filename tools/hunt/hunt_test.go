//go:build linux || darwin

package main

import (
	"context"
	"flag"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/shaped"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

var rounds = flag.Int("rounds", 80, "the number of instances of each model on which rules are mixed")

// With the heuristics off, a rule that prunes the optimum cannot hide behind an early incumbent.
func TestAnyMixOfRulesFindsTheOptimumOfShapedData(t *testing.T) {
	for name, generate := range generators {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for round := range modeltest.Cases(*rounds) {
				random := rand.New(rand.NewPCG(1, uint64(round)))
				shape, jobs := shaped.Random(random), 3+random.IntN(5)
				shape.Machines = min(shape.Machines, 4)
				if round%8 != 0 { // large times make large tables
					shape.Unit = min(shape.Unit, 50)
				}
				instance, err := generate(shape, jobs)
				if err == nil {
					err = checkMixes(t.Context(), instance, random)
				}
				if err != nil {
					t.Fatalf("round %d, %d jobs of %+v\n%v", round, jobs, shape, err)
				}
			}
		})
	}
}

func checkMixes(ctx context.Context, instance models.Instance, random *rand.Rand) error {
	optimum := bruteForce(instance)
	for _, fraction := range []float64{0, 0.15, 0.5} {
		config := models.Config{Options: mixRules(random, instance.Problem(), fraction), Threads: 1 + random.IntN(2)}
		if fraction > 0 { // some of the papers' rules do work for each unit of time, and so may not finish
			config.Limits.Time = 200 * time.Millisecond
		}
		result, err := models.Solve(ctx, instance, config)
		if err != nil {
			return fmt.Errorf("%w\n%+v", err, config)
		}
		unproved := result.StoppedBy == engine.Finished && result.Bound != result.Value
		if unproved || result.Bound > optimum || result.Value < optimum {
			return fmt.Errorf("the result is %v, but the optimum is %d\n%+v", result, optimum, config)
		}
	}
	return nil
}

// mixRules returns the tuned method without its heuristics, and with a fraction of its other rules
// switched the other way.
func mixRules(random *rand.Rand, problem *models.Problem, fraction float64) models.Options {
	options := models.Options{Seed: random.Uint64()}
	defaults, _ := problem.ChooseRules(options)
	for _, rule := range defaults {
		if switched := random.Float64() < fraction; rule.Kind != engine.Heuristic && rule.Enabled != switched {
			options.Enable = append(options.Enable, rule.Name)
		} else {
			options.Disable = append(options.Disable, rule.Name)
		}
	}
	return options
}

func BenchmarkFinds(b *testing.B) {
	paths, _ := filepath.Glob("finds/*.json")
	for _, path := range paths {
		b.Run(filepath.Base(path), func(b *testing.B) {
			instance, err := instances.Load(path, nil, instances.Options{})
			if err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				if _, err := models.Solve(b.Context(), instance, models.Config{Threads: 1}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

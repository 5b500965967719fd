package models_test

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

type object = map[string]any

// ofKinds lists jobs of which only the given number differ.
func ofKinds[T any](jobs, kinds int, draw func() T) []T {
	list := make([]T, jobs)
	for job := range list {
		if job < kinds {
			list[job] = draw()
		} else {
			list[job] = list[job%kinds]
		}
	}
	return list
}

// drawAlike gives each problem's native JSON, often with equal jobs or workers, with one due date
// for all, and with setups by family. A relaxation tends to be at its weakest on those.
func drawAlike(random *rand.Rand, problem string) object {
	jobs, machines := 3+random.IntN(8), 2+random.IntN(3)
	kinds := []int{1, 2, jobs}[random.IntN(3)]
	upTo := func(maxTicks int) int { return 1 + random.IntN(maxTicks) }
	time := func() int { return upTo(20) }
	due := func() int { return upTo(8 * jobs / machines) }
	if common := due(); random.IntN(2) == 0 {
		due = func() int { return common }
	}
	data := object{"problem": problem}
	switch problem {
	case "flowshop", "assembly":
		distinct := upTo(machines)
		data["times"] = ofKinds(jobs, kinds, func() []int { return ofKinds(machines, distinct, time) })
	case "multiproc":
		data["machines"] = machines
		data["jobs"] = ofKinds(jobs, kinds, func() object {
			return object{"processing": time(), "size": upTo(machines)}
		})
	case "tardiness":
		heaviest := []int{1, 5}[random.IntN(2)]
		data["machines"] = machines
		data["jobs"] = ofKinds(jobs, kinds, func() object {
			return object{"processing": time(), "release": time() - 1, "due": due(), "weight": upTo(heaviest)}
		})
	case "setups":
		families := upTo(jobs)
		data["jobs"] = ofKinds(jobs, kinds, func() object {
			return object{"processing": time(), "due": due(), "weight": upTo(5)}
		})
		data["initial_setups"] = ofKinds(jobs, families, time)
		setups := ofKinds(jobs, families, func() []int { return ofKinds(jobs, families, time) })
		for from, row := range setups {
			for to := from % families; to < jobs; to += families {
				row[to] = 0
			}
		}
		data["setups"] = setups
	}
	return data
}

// solveRoot returns the root's bound once it is expanded, or the optimum if that is proved sooner.
func solveRoot(
	t *testing.T, instance models.Instance, method models.Method, start engine.Solution,
) (bound int64, best engine.Solution) {
	bound = engine.Infinity
	config := engine.Config{Start: start, Limits: engine.Limits{Nodes: 1}, Observe: func(e engine.Expansion) int {
		if len(e.Path) == 0 && !e.Dropped {
			bound = e.Bound
		}
		return 0
	}}
	options := models.Options{Method: method}
	if instance.Problem().Name == "setups" {
		// On a few jobs in clear families, that weaker bound replaces path-bound, as the level search ends at once.
		options.Disable = []string{"family-bound"}
	}
	last := modeltest.Solve(t, instance, options, config)
	return min(bound, last.Objective), last.Best
}

// A bound may draw on the incumbent, so the tuned method starts from the paper's.
func wantTunedNotBelowPaper(t *testing.T, instance models.Instance, about any) {
	t.Helper()
	paper, best := solveRoot(t, instance, models.Paper, nil)
	if tuned, _ := solveRoot(t, instance, models.Tuned, best); tuned < paper {
		t.Errorf("the tuned root has %d, and the paper's %d: %s", tuned, paper, about)
	}
}

func TestTheTunedRootBoundIsNeverBelowThePapers(t *testing.T) {
	for _, problem := range instances.Problems() {
		t.Run(problem.Name, func(t *testing.T) {
			for seed := range uint64(modeltest.Cases(60)) {
				text, _ := json.Marshal(drawAlike(rand.New(rand.NewPCG(seed, 0)), problem.Name))
				instance, err := instances.Load("-", bytes.NewReader(text), instances.Options{})
				if err != nil {
					t.Fatal(err)
				}
				wantTunedNotBelowPaper(t, instance, text)
			}
		})
	}
}

// Here the position bound gets only a few steps before the tree.
func TestALargeFlowShopsTunedRootBoundIsNotBelowThePapers(t *testing.T) {
	instance, _ := instances.Generate("flowshop", instances.Scheme{Jobs: 120, Machines: 10, Seed: 1})
	wantTunedNotBelowPaper(t, instance, "120 × 10")
}

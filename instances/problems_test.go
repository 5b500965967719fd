package instances

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/models"
)

func TestEveryProblemHasWhatTheCommandsNeed(t *testing.T) {
	for _, k := range kinds {
		if k.readJSON == nil || k.readTable == nil || k.generate == nil || len(k.builtins) == 0 {
			t.Fatalf("%s lacks a reader, a generator or a built-in instance", k.problem().Name)
		}
		if (k.convert != nil) != (len(k.objectives) > 1) {
			t.Fatalf("%s needs convert exactly if it has several objectives", k.problem().Name)
		}
	}
	for _, entry := range Registry() {
		t.Run(entry.Problem.Title, func(t *testing.T) {
			instance := generateAndReadBack(t, entry.Problem)
			if checkExercise(t, entry); models.DataOf(instance) != nil {
				return // a textbook problem has no schedules to start from, and no export
			}
			if _, ok := instance.(models.Starter); !ok {
				t.Error("--start needs a models.Starter")
			}
			if len(entry.Formulations) == 0 {
				t.Error("export needs a formulation")
			}
			for _, f := range entry.Formulations {
				if f.Name == "" || f.Source == "" || f.Legend == nil || f.Prepare(instance).Size().Variables == 0 {
					t.Errorf("the formulation %q is incomplete", f.Name)
				}
			}
		})
	}
}

func generateAndReadBack(t *testing.T, problem *models.Problem) models.Instance {
	var scheme Scheme
	if len(Objectives(problem)) > 1 {
		scheme.Objective = problem.Objective
	}
	drawn, err := Generate(problem.Name, scheme)
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if err := WriteJSON(&file, drawn); err != nil {
		t.Fatal(err)
	}
	read, err := Load("-", &file, Options{})
	if err != nil || read.Problem().Title != problem.Title || Fingerprint(read) != Fingerprint(drawn) {
		t.Fatalf("a generated instance reads back as another: %v", err)
	}
	if !fingerprint.IsBuiltin(read) && models.DataOf(read) == nil {
		t.Error("a worker without the instance could not join its search")
	}
	return read
}

func checkExercise(t *testing.T, entry registry.Entry) {
	e := entry.Exercise
	if e == nil || e.Draw == nil || len(e.Rules) == 0 ||
		slices.Contains([]string{e.Objective, e.Ties, string(e.Statement), string(e.Branching), string(e.Bound)}, "") {
		t.Fatal("the exercise is missing or incomplete")
	}
	instance, err := e.Draw(registry.Dice{Source: rand.NewPCG(1, 2)}, 15)
	if _, ok := instance.(models.Tabulated); err != nil || !ok || instance.Problem().Title != entry.Problem.Title {
		t.Fatalf("the exercise must draw a models.Tabulated of its own problem: %v", err)
	}
	if _, err := instance.NewModel(models.Options{Enable: e.Rules}); err != nil {
		t.Error(err)
	}
}

package predict_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/predict"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/models"
)

// paused is the paper's search of the bakery, with no first schedule.
func paused(t *testing.T, strategy engine.Strategy) *session.Run {
	t.Helper()
	instance, err := instances.LoadBuiltin("bakery")
	if err != nil {
		t.Fatal(err)
	}
	plan := session.Plan{Instance: instance, Options: models.Options{Method: models.Paper, Disable: []string{"neh"}}}
	plan.Config = engine.Config{Workings: true, Settings: engine.Settings{Threads: 1, Strategy: strategy, Paused: true}}
	run, err := plan.Watch()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		run.Search.Stop()
		<-run.Search.Done()
	})
	return run
}

func TestTheTextbooksNextNodeIsAlwaysRight(t *testing.T) {
	for strategy, reason := range map[engine.Strategy]string{
		engine.Best: "smallest bound of all open nodes", engine.Donate: "the deepest open nodes",
	} {
		run, asked := paused(t, strategy), 0
		for ; run.Search.Settle(); asked++ {
			now := predict.Capture(run)
			question, err := now.WhichNext()
			if err != nil {
				break
			}
			next := slices.MinFunc(now.Open(), func(a, b treelog.ID) int {
				if deeper := len(now.Tree.Path(b)) - len(now.Tree.Path(a)); strategy == engine.Donate && deeper != 0 {
					return deeper
				}
				return int(now.Tree.Nodes[a].Bound - now.Tree.Nodes[b].Bound)
			})
			if mark := question.MarkNode(now.Tree.Path(next)); !mark.Right || !strings.Contains(mark.Reason, reason) {
				t.Errorf("%s, %s: %+v", strategy, now.Name(next), mark)
			}
		}
		if asked < 7 {
			t.Errorf("%s: only %d questions", strategy, asked)
		}
	}
}

func TestAWrongNodeIsToldWhy(t *testing.T) {
	run := paused(t, engine.Best)
	run.Search.Step()
	run.Search.Settle()
	now := predict.Capture(run)
	question, err := now.WhichNext()
	if err != nil {
		t.Fatal(err)
	}
	worst := slices.MaxFunc(now.Open(), func(a, b treelog.ID) int {
		return int(now.Tree.Nodes[a].Bound - now.Tree.Nodes[b].Bound)
	})
	if mark := question.MarkNode(now.Tree.Path(worst)); mark.Right || !strings.Contains(mark.Reason, now.Name(worst)) {
		t.Errorf("%+v", mark)
	}
}

func TestAnswersAboutANodeFollowFromItsBound(t *testing.T) {
	run := paused(t, engine.Donate)
	for predict.Capture(run).Now.Objective == engine.Infinity {
		run.Search.Step()
		run.Search.Settle()
	}
	now, answers := predict.Capture(run), map[string]int{}
	for _, id := range now.Tree.Children(0)[1:] {
		bound := now.Tree.Nodes[id].Bound
		fate := now.PruneOrKeep(id).MarkChoice(0)
		if answers[fate.Answer]++; fate.Right != (bound >= now.Now.Objective) {
			t.Errorf("%s of %d against %d: %+v", now.Name(id), bound, now.Now.Objective, fate)
		}
		question, err := now.WhatBound(id)
		if err != nil {
			t.Fatal(err)
		}
		for _, given := range []int64{bound - 1, bound} {
			if mark, err := question.MarkNumber(now.Show(given)); err != nil || mark.Right != (given == bound) {
				t.Errorf("%d for %d: %+v, %v", given, bound, mark, err)
			}
		}
	}
	if answers["prune"] == 0 || answers["keep"] == 0 {
		t.Errorf("the answers were %v", answers)
	}
}

func TestNumbersAreReadAsTheScreenShowsThem(t *testing.T) {
	for text, want := range map[string]string{"1 234.5": "2469/2", "12 %": "12", "-3": "-3", "1e9": "", "1/0": "",
		"41¼": "165/4", "-41 1/4": "-165/4", "165/4": "165/4", "010/8": "5/4",
		"": ""} {
		number, ok := predict.ParseNumber(text)
		if ok != (want != "") || ok && number.RatString() != want {
			t.Errorf("%q is %v, want %q", text, number, want)
		}
	}
}

package makespan_test

import (
	"testing"

	"github.com/fathom/fathom/models/internal/interrupttest"
)

// The sample was stopped in a level search, after a turn of the insertion search. It must never be regenerated.
func TestStoredSearchesContinue(t *testing.T) {
	const path = "testdata/searches-format-3.checkpoint"
	c := interrupttest.Case{Instance: load(t, "testdata/searches.json"), Threads: 1, Optimum: 273948}
	last, resumed := c.ResumesSample(t, path, 2), false
	for _, search := range last.Subsearches {
		if last.Rules[search.Rule].Name == "level-search" {
			resumed = search.Nodes > 0 && search.Levels[1].Expanded == 0
		}
	}
	if !resumed {
		t.Errorf("the level search did not continue from its level: %+v", last.Subsearches)
	}
	c.ReplacesPiece(t, path, "makespan/insertion-search/1", 1, `{"conflicts":[0]}`,
		`{"conflicts":[0,0,0,0,0,0,0,0,0,0,0,0,0,0,0],"position":{"path":[{"move":3,"tried":1}]}}`)
}

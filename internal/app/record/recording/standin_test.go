package recording

import (
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// An unprepared model lacks the table that gives its moves their times.
type unprepared struct{ models.Model }

func (unprepared) Describe(engine.Move) string { return "job 4 starts by a set time" }

func (unprepared) Explain([]engine.Move) models.Explanation {
	return models.Explanation{Step: "Job 4 starts by a set time"}
}

func TestAMoveThatOnlyAPreparedModelCanNameKeepsItsLabel(t *testing.T) {
	m := &model{
		instance: new(instance), labels: map[engine.Move]string{7: "job 4 starts by 569"},
		native:   func() models.Model { return unprepared{} },
		recorded: func([]engine.Move) (models.Explanation, bool) { return models.Explanation{}, false },
	}
	for move, want := range map[engine.Move]string{7: "job 4 starts by 569", 8: "Job 4 starts by a set time"} {
		if got := m.Explain([]engine.Move{move}).Step; got != want {
			t.Errorf("move %d is %q, want %q", move, got, want)
		}
	}
}

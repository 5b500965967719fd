package shell_test

import (
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/shell"
	"github.com/fathom/fathom/tui/internal/tuitest"
)

// noted is an instance whose file gave rise to warnings.
type noted struct{ models.Instance }

func (n noted) Labels() models.Labels {
	labels := n.Instance.Labels()
	labels.Account = models.Account{
		Layout:  "a table",
		Columns: []models.ColumnUse{{Name: "Due", Role: "due"}},
		Notes:   []string{"the first column is unused", "the second is rounded", "the third is \x1b[2J", "the fourth"},
	}
	return labels
}

func TestTheHeaderGivesTheAccountAndItsWarnings(t *testing.T) {
	plan := tuitest.Plan(t, "bakery", models.Tuned, engine.Settings{Threads: 1}, 0)
	plan.Instance = noted{plan.Instance}
	r := tuitest.New(t, plan, shell.Options{})
	r.Want("", `read from a table; columns: "Due" = due`, "! 4 warnings", "the second is rounded", "7 shows all")
	for _, keys := range tour {
		r.Keys(keys)
		r.WantWhole("with warnings, after " + keys)
	}
	if text := r.Keys("esc 1"); !strings.Contains(text, "! 4 warnings") || strings.Contains(text, "the second") {
		t.Errorf("once read, they should take one row:\n%s", text)
	}
}

func TestTheHeaderSaysWhenTheRulesAreNotTheMethods(t *testing.T) {
	plan := tuitest.Plan(t, "bakery", models.Paper, engine.Settings{Threads: 1}, 0)
	plan.Options.Enable, plan.Options.Disable = []string{"machine-bound"}, []string{"chung-bound"}
	r := tuitest.New(t, plan, shell.Options{})
	if text := r.Keys(""); !strings.Contains(text, "own rules") || strings.Contains(text, "paper") {
		t.Error(text)
	}
	r.Resize(140, 36)
	r.Want("", "method paper +machine-bound -chung-bound")
}

func TestARuleThatTheMethodLeavesOutIsNoChange(t *testing.T) {
	r := tuitest.Open(t, "kacem", models.Paper, engine.Settings{Threads: 1}, 0) // unit weights, so no lb5
	r.Resize(140, 36)
	r.Want("", "method paper   kernel")
}

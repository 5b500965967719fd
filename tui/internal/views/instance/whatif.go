package instance

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// maxEditableCells is the size up to which an edited copy can be made between two key presses without
// a noticeable delay.
const maxEditableCells = 20_000

// A whatIf is the user's changes to an instance, and what they have led to. As a component that is
// never drawn, it has r solve the changed instance from any view.
type whatIf struct {
	state *view.State
	shell view.Shell

	original     models.Instance
	baseline     *report.Baseline // of the original, which a search of another instance drops
	table        *sheet           // of the original; made when it is first needed
	before       *engine.Snapshot // of the search of the original that proved the most
	beforeValues format.Objective // its scale, which may move with the data
	changes      map[cell]int64
	edited       models.Instance // with the changes; the original if there are none
	notified     bool            // the user has been told of this search's end
}

func (w *whatIf) begin(previous *view.Outcome) {
	if now := w.state.Run.Instance; now != w.original && now != w.edited && !w.state.SameInstance(previous) {
		*w = whatIf{state: w.state, shell: w.shell, original: now, edited: now, baseline: w.state.Baseline()}
	}
	w.notified = false
	if previous == nil || previous.Plan.Instance != w.original {
		return
	}
	if w.before == nil || !isProved(w.before) && previous.Objective <= w.before.Objective {
		w.before, w.beforeValues = previous.Snapshot, report.Objective(previous.Plan.Instance)
	}
}

func isProved(s *engine.Snapshot) bool {
	return s.Status() == engine.Optimal || s.Status() == engine.Infeasible
}

func (w *whatIf) sheet() *sheet {
	if w.table == nil {
		w.table = newSheet(w.original)
	}
	return w.table
}

func (w *whatIf) isChanged(at cell) bool {
	_, changed := w.changes[at]
	return changed
}

func (w *whatIf) value(at cell) int64 {
	if value, changed := w.changes[at]; changed {
		return value
	}
	return w.sheet().Cell(at.row, at.column)
}

// isPending reports whether the table differs from the instance that is being solved.
func (w *whatIf) isPending() bool { return w.edited != w.state.Run.Instance }

// whyReadOnly says why a cell cannot be edited, or is nil.
func (w *whatIf) whyReadOnly(at cell) error {
	switch s := w.sheet(); {
	case s.With == nil:
		return errors.New("this model's table cannot be edited")
	case s.Rows*len(s.Columns) > maxEditableCells:
		return fmt.Errorf("only a table of up to %d cells can be edited here; change the file", maxEditableCells)
	case w.value(at) == models.NoValue && s.Columns[at.column].Empty == "":
		return errors.New("that cell has no meaning")
	}
	return nil
}

// change leaves all as it was if there is no such instance.
func (w *whatIf) change(at cell, value int64) error {
	next := *w
	next.changes = map[cell]int64{}
	maps.Copy(next.changes, w.changes)
	next.changes[at] = value
	if w.sheet().Symmetric {
		next.changes[cell{at.column, at.row}] = value
	}
	maps.DeleteFunc(next.changes, func(at cell, value int64) bool { return value == w.sheet().Cell(at.row, at.column) })
	if len(next.changes) == 0 {
		w.undo()
		return nil
	}
	labels := next.labels()
	edited, err := w.sheet().With(func(row, column int) int64 { return next.value(cell{row, column}) }, labels)
	if err != nil {
		return err
	}
	if edited == nil || edited.Labels().Name != labels.Name {
		return errors.New("this model drops the edited instance's name, so it could be mistaken for the original")
	}
	w.changes, w.edited = next.changes, edited
	return nil
}

const changeNote = "edited on the dashboard: "

// labels keep a result of the edited instance from being mistaken for the file's. What they add comes
// first, where a narrow screen does not cut it off.
func (w *whatIf) labels() models.Labels {
	labels := w.original.Labels()
	labels.Name = "edited " + labels.Name
	note := changeNote + strings.Join(w.described(), "; ")
	labels.Account.Notes = append([]string{note}, labels.Account.Notes...)
	return labels
}

func (w *whatIf) undo() { w.changes, w.edited = nil, w.original }

// described has each change in words: "cake, baking from 30 to 20".
func (w *whatIf) described() (changes []string) {
	s := w.sheet()
	inOrder := func(a, b cell) int { return cmp.Or(a.row-b.row, a.column-b.column) }
	for _, at := range slices.SortedFunc(maps.Keys(w.changes), inOrder) {
		was, is := s.text(at.column, s.Cell(at.row, at.column)), s.text(at.column, w.changes[at])
		changes = append(changes, fmt.Sprintf("%s from %s to %s", s.title(at), was, is))
	}
	return changes
}

// verdict says how the optimum has moved, and claims no more than the two searches proved.
func (w *whatIf) verdict() (string, kit.Style) {
	now, before, objective := w.state.Now, w.before, w.state.Objective
	findings := w.finding(now, objective) + ". Before: " + w.finding(before, w.beforeValues) + "."
	switch {
	case w.isPending() && len(w.changes) == 0:
		return "Press r to solve it as it was.", kit.Setting
	case w.isPending():
		return "Press r to solve the edited instance.", kit.Setting
	case !w.state.Ended():
		return "So far: " + findings, kit.Plain
	case before == nil || now.Status() != engine.Optimal || before.Status() != engine.Optimal:
		return "Now: " + findings, kit.Strong
	}
	change := new(big.Rat).Sub(objective.Number(now.Objective), w.beforeValues.Number(before.Objective))
	if change.Sign() == 0 {
		return "The optimum stays at " + objective.Show(now.Objective) + ".", kit.Strong
	}
	word, style := "worse", kit.Pruned.Bolder()
	if (change.Sign() > 0) == now.Scale.Maximise {
		word, style = "better", kit.Incumbent.Bolder()
	}
	size, _ := objective.Term(engine.WorkingLine{Exact: change})
	return fmt.Sprintf("The optimum moves from %s to %s: %s %s.",
		w.beforeValues.Show(before.Objective), objective.Show(now.Objective), size, word), style
}

func (w *whatIf) finding(s *engine.Snapshot, values format.Objective) string {
	switch {
	case s != nil && s.Status() == engine.Infeasible:
		return "there is no " + w.state.Solution()
	case s == nil || s.Objective == engine.Infinity:
		return "none found"
	case s.Status() == engine.Optimal:
		return "the optimum is " + values.Show(s.Objective)
	}
	return values.Show(s.Objective) + ", not proved optimal"
}

// Observe implements [view.Observer].
func (w *whatIf) Observe() {
	if w.state.Ended() && !w.notified && len(w.changes) > 0 && !w.isPending() {
		w.notified = true
		text, style := w.verdict()
		w.shell.Notify(style.Text(text))
	}
}

// Press implements [view.Component].
func (w *whatIf) Press(key view.Key) bool {
	if !key.Is(view.Again) || !w.isPending() {
		return false
	}
	plan := w.state.Plan()
	plan.Instance, plan.Baseline = w.edited, w.baseline
	w.shell.Solve(plan)
	return true
}

// Draw implements [view.Component].
func (*whatIf) Draw(kit.Canvas) {}

// Keys implements [view.Component].
func (w *whatIf) Keys() []view.Binding {
	if !w.isPending() {
		return nil
	}
	return []view.Binding{view.Again.Meaning("solve it", "solve it as edited")}
}

// Terms implements [view.Component].
func (*whatIf) Terms() []view.Term { return nil }

package player

import (
	"strconv"
	"strings"

	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/predict"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

var (
	answerKey = view.Enter.Meaning("answer", "give the answer")
	skipKey   = view.Enter.Meaning("tell me", "show the answer")
	// movingKeys would move the search on while a question is open.
	movingKeys = view.Bind("", "", "", " ", "n", "e", "b", "B", "s", "+", "=")
)

// A questionBox is a question on the screen.
type questionBox struct {
	chooser
	question *predict.Question
	// marked runs on another goroutine, with the search paused, and what it returns on this one.
	marked func(run *session.Run, mark predict.Mark) (then func())

	prompt view.Prompt
	given  bool
}

// hide hides what the question asks for.
func hide(d *env, q *predict.Question) {
	switch q.Hidden {
	case predict.Fate:
		d.tree.HideFate(q.Path)
	case predict.BoundAndFate:
		d.tree.HideBound(q.Path, q.HiddenTerms...)
	case predict.Nothing:
	}
}

func (a *questionBox) press(key view.Key) bool {
	q := a.question
	digit, notDigit := strconv.Atoi(string(key))
	switch {
	case key == " " && a.prompt.Text != "" && !a.given: // as in 41 1/4
		return a.prompt.Press(key)
	case key.Is(movingKeys):
		a.warn("The search waits for your answer.")
	case a.given:
		return key.Is(answerKey)
	case key.Is(answerKey):
		a.answer()
	case q.Kind == predict.Choice && notDigit == nil && digit >= 1 && digit <= len(q.Choices):
		a.give(func() predict.Mark { return q.MarkChoice(digit - 1) })
	case q.Kind == predict.Node && key.Is(chooseKeys):
		a.move(view.LeftRight.Direction(key))
	case key.Is(view.LeftRight.Binding, view.Ends.Binding):
		return false // they move in the tree, so ctrl+b, ctrl+f, ctrl+a and ctrl+e move the cursor
	case q.Kind == predict.Number && (notDigit == nil || len(key) > 1 || strings.Contains("./-", string(key))):
		return a.prompt.Press(key)
	default:
		return false
	}
	return true
}

// paste does nothing unless a number is being asked for. The receiver may be nil.
func (a *questionBox) paste(text string) {
	if a != nil && !a.given && a.question.Kind == predict.Number {
		a.prompt.Paste(strings.TrimSpace(text))
	}
}

func (a *questionBox) answer() {
	q := a.question
	switch path, open := a.chosen(); {
	case q.Kind == predict.Node && open:
		a.give(func() predict.Mark { return q.MarkNode(path) })
	case a.prompt.Text == "":
		a.give(q.Skip)
	default:
		mark, err := q.MarkNumber(a.prompt.Text)
		if err != nil {
			a.prompt.Fault = err.Error()
			return
		}
		a.give(func() predict.Mark { return mark })
	}
}

func (a *questionBox) give(marking func() predict.Mark) {
	a.given = true
	a.work(func(run *session.Run) func() { return a.marked(run, marking()) })
}

// text is the question, where the search has worded it.
func (a *questionBox) text() kit.Line { return kit.Strong.Text(a.question.Text) }

func (a *questionBox) lines(width int) []kit.Line {
	switch q := a.question; q.Kind {
	case predict.Choice:
		var choices []kit.Line
		for i, choice := range q.Choices {
			key := kit.Setting.Bolder().Reversed().Textf(" %d ", i+1)
			choices = append(choices, kit.Concat(key, kit.Strong.Text(" "+choice)))
		}
		return kit.Flow(choices, width)
	case predict.Number:
		return []kit.Line{kit.Concat(kit.Setting.Text("Type a number: "), a.prompt.Line(width/2),
			kit.Space(2), kit.Pruned.Text(a.prompt.Fault))}
	default:
		return []kit.Line{a.line()}
	}
}

func (a *questionBox) keys() []view.Binding {
	q, enter := a.question, skipKey
	if _, open := a.chosen(); a.prompt.Text != "" || q.Kind == predict.Node && open {
		enter = answerKey
	}
	switch q.Kind {
	case predict.Choice:
		return []view.Binding{view.Bind("1-"+strconv.Itoa(len(q.Choices)), "answer", "give that answer"), enter}
	case predict.Number:
		return []view.Binding{view.Bind("0-9", "type", "type the answer"), enter}
	default:
		return []view.Binding{chooseKeys, enter}
	}
}

// verdict says what an answer earned, and why.
func verdict(mark predict.Mark) kit.Line {
	opening := kit.Pruned.Bolder().Textf("No. The answer is: %s.", mark.Answer)
	switch {
	case mark.Skipped:
		opening = kit.Strong.Textf("The answer is: %s.", mark.Answer)
	case mark.Right:
		opening = kit.Incumbent.Bolder().Textf("Right: %s.", mark.Answer)
	}
	return kit.Join(1, opening, kit.Plain.Text(mark.Reason))
}

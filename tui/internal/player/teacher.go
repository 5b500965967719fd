package player

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/internal/app/teach/predict"
	"github.com/fathom/fathom/internal/app/teach/rewind"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
	"github.com/fathom/fathom/tui/internal/views/tree"
)

var (
	continueKey     = view.Enter.Meaning("continue", "continue, or skip the wait")
	lastPageKey     = view.Bind("backspace", "back", "the page before", "backspace", "ctrl+h")
	returnToPageKey = lastPageKey.Meaning("to the lesson", "return to the lesson")
	leaveKey        = view.Escape.Meaning("", "leave the lesson")
)

// A phase is how far a page has come.
type phase int

const (
	starting   phase = iota // its search is on its way
	travelling              // to its stop
	ordering                // the student has yet to enter a guess
	picking
	questioning
	closing // the student has done what it asks
	finished
	detour // the student has started a search of their own, as after editing a cell
)

// A bookmark is what it takes to come to a page again.
type bookmark struct {
	search *lesson.Search
	memory lesson.Memory
	course *rewind.Course // as the page before left the search; nil if that cannot be repeated
}

// A teacher takes the student through a lesson.
type teacher struct {
	*env
	lesson    *lesson.Lesson
	bookmarks []bookmark // up to the current page
	memory    lesson.Memory
	marks     map[*lesson.Page]predict.Mark // of the first answers, which are those that count

	phase    phase
	onBegin  func()             // what to do with the search that is on its way
	ctx      context.Context    // ends with the page
	leave    context.CancelFunc // ends it
	journey  *lesson.Journey
	hurried  bool
	scene    *lesson.Scene
	course   *rewind.Course // up to the scene
	asking   *questionBox
	moment   *predict.Moment // the latest, while picking
	feedback kit.Line        // feedback on the answer

	firstLine, nextLine int // of a text that is too long to show at once
}

func newTeacher(d *env, taught *lesson.Lesson) *teacher {
	t := &teacher{env: d, lesson: taught, bookmarks: []bookmark{{search: taught.Pages[0].Search}}}
	t.ctx, t.leave = context.WithCancel(context.Background())
	t.onBegin, t.marks = t.travel, map[*lesson.Page]predict.Mark{}
	return t
}

func (t *teacher) index() int          { return len(t.bookmarks) - 1 }
func (t *teacher) page() *lesson.Page  { return t.lesson.Pages[t.index()] }
func (t *teacher) bookmark() *bookmark { return &t.bookmarks[t.index()] }

// Begin implements [view.Beginner]. A search that the teacher did not ask for is the student's step
// back, or else a detour.
func (t *teacher) Begin(previous *view.Outcome) {
	if begin := t.onBegin; begin != nil {
		t.onBegin = nil
		begin()
	} else if previous != nil && !previous.Replayed {
		t.leave()
		t.phase, t.asking = detour, nil
	}
}

// Close implements [view.Closer].
func (t *teacher) Close() {
	t.leave()
	t.teaching = false
	t.tree.Reveal()
	t.tree.ShowWorking(false)
	t.warn("You have left the lesson. The search is yours: ? lists the keys.")
}

// openPage goes to the last bookmark's page. Unless the search is already in place for it, another is
// started.
func (t *teacher) openPage(inPlace, hurried bool) {
	t.leave()
	t.ctx, t.leave = context.WithCancel(context.Background())
	mark := t.bookmark()
	t.phase, t.memory, t.hurried = starting, mark.memory, hurried
	t.scene, t.asking, t.feedback, t.firstLine = nil, nil, nil, 0
	switch course := mark.course; {
	case t.page().Search != nil:
		t.onBegin = t.travel
		t.shell.Solve(mark.search.Plan(t.memory.Guess))
	case inPlace || course == nil:
		t.travel()
	default:
		t.onBegin = t.travel
		t.live.Repeat(course.Plan(), func(run *session.Run) { course.Follow(run, course.Steps()) })
	}
}

func (t *teacher) nextPage() {
	if t.index() == len(t.lesson.Pages)-1 {
		score := t.memory.Score.Clause()
		if t.lesson.Finished != nil {
			t.lesson.Finished(t.memory.Score)
		}
		t.shell.EndLesson()
		t.shell.Notify(kit.Incumbent.Textf("That was the lesson%s. The search is yours: ? lists keys.", score))
		return
	}
	facts, next := t.scene.Facts, bookmark{t.bookmark().search, t.memory, t.course}
	if search := t.lesson.Pages[t.index()+1].Search; search != nil {
		next = bookmark{search: search, memory: t.memory.Leaving(next.search, facts)}
	}
	t.bookmarks = append(t.bookmarks, next)
	// The next page counts on the search being where this one left it, whatever the student has tried.
	t.openPage(facts.Run == t.live.Current() && facts.Run.Journal.Visits() == int(facts.Tree.Nodes[0].Visits), false)
}

func (t *teacher) goBack() {
	if t.index() > 0 {
		t.bookmarks = t.bookmarks[:t.index()]
		t.reopenPage()
	}
}

// reopenPage goes back as far as it must for a search that can be repeated.
func (t *teacher) reopenPage() {
	for t.page().Search == nil && t.bookmark().course == nil {
		t.bookmarks = t.bookmarks[:t.index()]
	}
	t.openPage(false, true)
}

func (t *teacher) travel() {
	page, memory, ctx := t.page(), t.memory, t.ctx
	journey := page.Journey(t.bookmark().search, t.live.Current())
	if t.phase, t.journey = travelling, journey; t.hurried {
		journey.Hurry()
	}
	t.tree.Reveal()
	t.tree.Follow()
	t.showView(false)
	settings := t.state.Run.Config.Settings
	settings.Paused, settings.Speed = !journey.Runs(), page.Speed
	t.shell.Set(settings)
	t.work(func(run *session.Run) func() {
		if journey.Wait(ctx); ctx.Err() != nil {
			return func() {}
		}
		scene, course := page.Open(run, memory), courseOf(run)
		return t.unlessLeft(ctx, func() { t.arrive(scene, course) })
	})
}

func (*teacher) unlessLeft(ctx context.Context, then func()) func() {
	return func() {
		if ctx.Err() == nil {
			then()
		}
	}
}

func courseOf(run *session.Run) *rewind.Course {
	if course, err := rewind.Of(run); err == nil && course.Whole() {
		return course
	}
	return nil
}

// showView hides a working until the search has come to its node.
func (t *teacher) showView(arrived bool) {
	switch shown := t.page().View; shown {
	case lesson.Tree, lesson.Working, lesson.Dots:
		t.shell.Show(t.tree.Name())
		t.tree.ShowWorking(shown == lesson.Working && arrived)
		if t.tree.ShowForm(tree.Labelled); shown == lesson.Dots {
			t.tree.ShowForm(tree.Dots)
		}
	default:
		name := strings.ToUpper(string(shown[:1])) + string(shown[1:])
		if name == "Schedule" && !t.state.Schedules() {
			name = "Solution"
		}
		t.shell.Show(name)
	}
}

func (t *teacher) show(scene *lesson.Scene, course *rewind.Course) {
	t.scene, t.course, t.phase, t.firstLine = scene, course, finished, 0
	if len(scene.Faults) > 0 {
		t.warn(scene.Faults[0].Error())
	}
}

func (t *teacher) arrive(scene *lesson.Scene, course *rewind.Course) {
	t.pause()
	t.show(scene, course)
	if scene.Points {
		t.tree.Choose(scene.Node)
	}
	t.showView(true)
	switch {
	case scene.Question != nil:
		t.phase = questioning
		t.asking = &questionBox{
			chooser: chooser{t.env, scene.Facts.Moment}, question: scene.Question, marked: t.closer(),
		}
		hide(t.env, scene.Question)
	case t.page().Ask == lesson.AskOrder:
		t.phase = ordering
		t.shell.Open(newGuess(t.env, t.startFrom))
	case t.page().Ask == lesson.AskPicks:
		t.phase, t.moment = picking, scene.Facts.Moment
	}
}

// closer returns what ends the page, on another goroutine. The zero mark is for a page with no question.
func (t *teacher) closer() func(*session.Run, predict.Mark) func() {
	page, memory, ctx := t.page(), t.memory, t.ctx
	first := t.marks[page]
	return func(run *session.Run, mark predict.Mark) func() {
		var told kit.Line
		if first = cmp.Or(first, mark); mark != (predict.Mark{}) {
			memory.Score, told = memory.Score.With(first), verdict(mark)
		}
		run.Search.Settle()
		scene, course := page.Close(run, memory), courseOf(run)
		return t.unlessLeft(ctx, func() {
			t.memory, t.feedback, t.asking, t.marks[page] = memory, told, nil, first
			t.show(scene, course)
			if t.tree.Reveal(); page.Ask == lesson.AskNext {
				t.tree.Follow()
			}
		})
	}
}

func (t *teacher) closePage() {
	t.phase = closing
	closer := t.closer()
	t.work(func(run *session.Run) func() { return closer(run, predict.Mark{}) })
}

func (t *teacher) startFrom(guess *report.Baseline) {
	plan := t.bookmark().search.Plan(nil)
	plan.Baseline, t.memory.Guess = guess, guess
	t.phase, t.onBegin = closing, t.closePage
	t.shell.Solve(plan)
}

// Fetch implements [view.Fetcher].
func (t *teacher) Fetch() view.Fetch {
	if t.phase != picking {
		return nil
	}
	run := t.live.Current()
	return func(source view.Source, now *engine.Snapshot) func() {
		moment := &predict.Moment{Run: run, Now: now, Tree: source.Tree()}
		return func() { t.moment = moment }
	}
}

// Observe implements [view.Observer].
func (t *teacher) Observe() {
	if t.phase == picking && t.state.Ended() && !t.state.Starting {
		t.closePage()
	}
}

// Paste implements [view.Paster].
func (t *teacher) Paste(text string) { t.asking.paste(text) }

// Press implements [view.Component]. The teacher sees each key before the shell and the view do.
func (t *teacher) Press(key view.Key) bool {
	typing := t.asking != nil && t.asking.prompt.Text != ""
	switch {
	case key.Is(leaveKey):
		t.shell.EndLesson()
	case t.phase == detour:
		if !key.Is(returnToPageKey) {
			return false
		}
		t.reopenPage()
	case key.Is(continueKey) && t.phase <= travelling:
		if t.hurried = true; t.phase == travelling {
			t.journey.Hurry()
		}
	case t.state.Starting || t.phase == closing:
		return key.Is(continueKey, lastPageKey) || t.phase != picking && key.Is(backKey)
	case key.Is(lastPageKey) && !typing:
		t.goBack()
	case key.Is(continueKey) && t.nextLine > 0 && !typing:
		t.firstLine = t.nextLine
	case t.phase == questioning:
		return t.asking.press(key)
	case t.phase == picking:
		return t.pick(key)
	case key.Is(continueKey) && t.phase == ordering:
		t.shell.Open(newGuess(t.env, t.startFrom))
	case key.Is(continueKey):
		t.nextPage()
	default:
		return t.phase == travelling && key.Is(backKey)
	}
	return true
}

func (t *teacher) pick(key view.Key) bool {
	choice := chooser{t.env, t.moment}
	switch path, open := choice.chosen(); {
	case key.Is(chooseKeys):
		choice.move(view.LeftRight.Direction(key))
	case key.Is(continueKey) && open:
		t.shell.Expand(path)
	case key.Is(continueKey):
		choice.move(1)
	default:
		return false
	}
	return true
}

// Title implements [view.Guide].
func (t *teacher) Title() string { return t.lesson.Title }

func (t *teacher) caption(width int) caption {
	heading := fmt.Sprintf("%d of %d  %s", t.index()+1, len(t.lesson.Pages), t.page().Heading)
	c, width := caption{heading: heading}, textWidth(width)
	if t.phase == detour {
		c.text = wrap(width, kit.Plain.Text("This search is your own, so the page's words no longer describe it. "+
			"Try what you like: the lesson waits, and backspace returns to it."))
		return c
	}
	if t.scene == nil {
		c.text = []kit.Line{kit.Muted.Text("Searching… Enter hurries.")}
		return c
	}
	paragraphs := styled(t.scene.Text)
	paragraphs[0] = kit.Join(1, t.feedback, paragraphs[0])
	switch last := &paragraphs[len(paragraphs)-1]; t.phase {
	case questioning:
		*last, c.answer = kit.Join(1, *last, t.asking.text()), t.asking.lines(width)
	case picking:
		c.answer = []kit.Line{chooser{t.env, t.moment}.line()}
	default:
	}
	c.text = wrap(width, paragraphs...)
	return c
}

// Height implements [view.Guide].
func (t *teacher) Height(room kit.Size) int { return t.caption(room.Width).height(room) }

// Draw implements [view.Component].
func (t *teacher) Draw(c kit.Canvas) { t.nextLine = t.caption(c.Width).draw(c, t.state, t.firstLine) }

// Keys implements [view.Component].
func (t *teacher) Keys() []view.Binding {
	keys := []view.Binding{continueKey}
	switch t.phase {
	case questioning:
		keys = t.asking.keys()
	case picking:
		return []view.Binding{
			chooseKeys, continueKey.Meaning("expand", "expand it"), backKey.Meaning("undo", backKey.Does),
			lastPageKey.Meaning("", lastPageKey.Does), leaveKey,
		}
	case detour:
		return []view.Binding{returnToPageKey, leaveKey}
	case ordering:
		keys = []view.Binding{continueKey.Meaning("guess", "type an order")}
	default:
	}
	if t.index() > 0 {
		keys = append(keys, lastPageKey)
	}
	return append(keys, leaveKey)
}

// Terms implements [view.Component].
func (*teacher) Terms() []view.Term { return nil }

package tui

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/lesson"
	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/internal/format"
)

// A course is the progress through a lesson.
type course struct {
	stop    int
	reached bool
	caption string // as it was when the search had come to rest
	earlier []lesson.Outcome
}

const captionRows = 3

func (d *dashboard) stop() lesson.Stop { return d.Lesson.Stops[d.course.stop] }

// headForStop sets the search running towards the present stop.
func (d *dashboard) headForStop() {
	stop := d.stop()
	d.course.reached, d.course.caption, d.tree = false, "", treeState{}
	d.show(slices.IndexFunc(views, func(v view) bool { return v.name == stop.View }))
	d.run.PauseAfter(stop.Node)
	settings := d.settings
	settings.Paused, settings.Speed = false, stop.Speed
	d.change(settings)
	d.feed.send(func() {}) // a search that has ended sends no frame unasked
}

// followLesson notes when the stop is reached, and writes its caption from the next
// frame, in which the threads have come to rest.
func (d *dashboard) followLesson() {
	if d.Lesson == nil || d.starting || d.course.caption != "" {
		return
	}
	stop, f, c := d.stop(), d.frame, &d.course
	if !c.reached {
		if c.reached = d.ended() || stop.Node != nil && !d.run.Breaking() || stop.State != nil && stop.State(f.Snapshot); c.reached {
			settings := d.settings
			settings.Paused = !d.ended()
			d.change(settings)
			d.feed.send(func() {})
		}
		return
	}
	if children := f.tree.Children(f.tree.Latest); stop.ShowCut && !d.tree.moved {
		if cut := slices.IndexFunc(children, func(id treelog.ID) bool { return f.tree.Nodes[id].State == treelog.Cut }); cut >= 0 {
			d.tree = treeState{moved: true, chosen: children[cut]}
		}
	}
	if stop.Node != nil && views[d.view].name == "Tree" && f.tree.Whole && d.sentence() == "" {
		return
	}
	c.caption = stop.Caption(lesson.Facts{
		Outcome: lesson.Outcome{Snapshot: f.Snapshot, Tree: f.tree}, Earlier: c.earlier, Node: f.tree.Nodes[d.chosenNode()], Sentence: d.sentence(),
	})
}

// advanceLesson hurries to the stop, or leaves it for the next.
func (d *dashboard) advanceLesson() {
	switch c := &d.course; {
	case d.starting || c.reached && c.caption == "":
	case !c.reached:
		settings := d.settings
		settings.Paused, settings.Speed = false, engine.FullSpeed
		d.change(settings)
	case c.stop == len(d.Lesson.Stops)-1:
		d.Lesson, d.notice = nil, bestInk.Render("That was the lesson. The search is yours: ? lists the keys.")
	default:
		if c.stop++; d.stop().Setup == nil {
			d.headForStop()
		} else if plan, err := d.stop().Setup.Plan(); err != nil {
			d.Lesson, d.notice = nil, staleInk.Render(format.Text(err.Error()))
		} else {
			c.reached, c.caption = false, ""
			d.begin(plan)
		}
	}
}

func (d *dashboard) captionLines() []string {
	width, bar := max(d.screen.width, minWidth), sideInk.Render("▌")
	lines := []string{muted.Render("Searching… Enter hurries.")}
	if d.course.caption != "" {
		lines = wrapped(d.course.caption, min(width, 130)-2, strong)
	}
	lines = append(lines, make([]string, captionRows)...)[:captionRows]
	for i, line := range lines {
		lines[i] = fit(bar+line, width)
	}
	return lines
}

func (d *dashboard) lessonTitle() string {
	return fmt.Sprintf("%s, %d of %d", d.Lesson.Title, d.course.stop+1, len(d.Lesson.Stops))
}

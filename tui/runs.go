package tui

import (
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/internal/app/lesson"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
)

// adopt turns the dashboard to a search that has just begun.
func (d *dashboard) adopt(run *session.Run) {
	if d.run != nil {
		d.feed.close()
	}
	if d.run == nil || run.Instance != d.run.Instance {
		d.tune.stopSweep()
		d.tune, d.gantt, d.rule = tuneState{}, ganttState{}, 0
	}
	d.run, d.feed, d.asked, d.options = run, newFeed(run), wants{}, run.Options
	d.kernel = run.Model.Preset().Kernel
	d.frame = frame{Snapshot: run.Search.Snapshot(), tree: run.Log.Tree()}
	d.settings, d.editing, d.poolOffset, d.tree = run.Config.Settings, notEditing, 0, treeState{}
	d.later(d.feed.poll)
	if d.Lesson != nil {
		d.headForStop()
	}
}

// begin ends the present search, which it keeps for comparison, and starts another.
func (d *dashboard) begin(plan session.Plan) {
	if d.starting {
		return
	}
	d.starting = true
	d.tune.stopSweep()
	last := d.run
	d.later(func() tea.Msg {
		last.Search.Stop()
		outcome, _ := last.Search.Wait() // a failure has ended the dashboard already
		run, err := d.Start(plan)
		return task(func(d *dashboard) {
			if d.starting = false; err != nil {
				d.notice = staleInk.Render(format.Text(err.Error()))
				return
			}
			d.tune.runs = append(d.tune.runs, pastRun{outcome, last.Options})
			d.course.earlier = append(d.course.earlier, lesson.Outcome{Snapshot: outcome, Tree: last.Log.Tree()})
			d.adopt(run)
		})
	})
}

// plan is the present instance with all that the user has asked for since.
func (d *dashboard) plan() session.Plan {
	plan := d.run.Plan
	plan.Options, plan.Config.Settings = d.options, d.settings
	return plan
}

// repeat solves again. Taking the controls like that ends a lesson.
func (d *dashboard) repeat() {
	d.Lesson = nil
	d.begin(d.plan())
}

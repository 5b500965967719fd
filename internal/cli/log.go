package cli

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

const logTick = 100 * time.Millisecond

// A runLog is what a solve writes on stderr.
type runLog struct {
	request  *request
	warnings warnings
	events   int // of the other machines, so far
}

func (r *request) newLog(stderr io.Writer) *runLog {
	return &runLog{request: r, warnings: warnings{stderr: stderr}}
}

// say ignores errors: a log that cannot be written is no reason to lose the solve.
func (l *runLog) say(text string) {
	if !l.request.quiet && text != "" {
		_ = write(l.warnings.stderr, text)
	}
}

// account says how the files were read.
func (l *runLog) account(run *session.Run) {
	keepNames(l.warnings.stderr, run.Instance)
	l.say(report.Account(run.Instance))
	l.warnings.print(run.Warnings()...)
}

// follow logs a search until it has ended.
func (l *runLog) follow(ctx context.Context, run *session.Run) {
	values, settings := report.Objective(run.Instance), run.Config.Settings
	l.say(fmt.Sprintf("%s\nmethod %s, kernel %s, strategy %s, %s\n", report.Heading(run.Instance),
		run.Options.Method, run.Model.Preset().Kernel, settings.Strategy.Label(settings.Threads),
		models.Count(settings.Threads, "thread")))
	if settings.TreeOnly && searchtext.HasSubsearches(run.Search.Snapshot().Rules) {
		l.say("only the tree is searched, since --strategy, --depth or --pool is set; without them it may be faster\n")
	}
	l.say(l.request.memoryLine())
	if b := run.Baseline; b != nil {
		l.say(fmt.Sprintf("the plan in %s is valid, and costs %s\n", format.Text(b.Source), values.Plain(b.Objective)))
	}
	progress := report.NewProgress(values)
	l.say(progress.Heading())
	run.Follow(ctx, logTick, func() {
		l.warnings.print(run.Warnings()...)
		l.followMachines(run)
		if !l.request.quiet {
			l.say(progress.Line(run.Search.Snapshot()))
		}
	})
}

// followMachines logs which workers have joined and left, and what was rejected.
func (l *runLog) followMachines(run *session.Run) {
	if run.Roster == nil {
		return
	}
	workers := run.Roster()
	for _, event := range workers.Events[max(0, l.events-workers.Skipped):] {
		if event.Warning {
			printWarnings(l.warnings.stderr, event.Text)
		} else {
			l.say(format.Text(event.Text) + "\n")
		}
	}
	l.events = workers.Skipped + len(workers.Events)
}

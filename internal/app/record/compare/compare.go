// Package compare says why one search was faster than another, and where their trees part. It works on
// snapshots, so the searches may be live or recorded.
package compare

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// Two timings differ only by noise if their ratio is under noiseRatio, or their difference under noiseTime.
const (
	noiseRatio = 1.1
	noiseTime  = 10 * time.Millisecond
)

// A Run is a search as far as it has got.
type Run struct {
	*engine.Snapshot
	Name     string // "run 2", or a file's name; it must be safe to show
	Instance models.Instance
	// Identity is the same for runs of the same data, such as the instance's fingerprint.
	Identity string
	Options  models.Options
	Resumed  bool // from a checkpoint, so that its clock and counts began in mid-search
	// Distributed says that other machines could join. Their threads' time is not in the snapshot.
	Distributed bool
	Tree        *treelog.Tree // or nil
	Describe    func(engine.Move) string
}

func (r Run) finished() bool { return r.StoppedBy == engine.Finished }

func (r Run) show(objective int64) string { return report.Objective(r.Instance).Show(objective) }

// Better orders runs of one instance: the one with the smaller gap is first, and then the faster.
func Better(a, b Run) int {
	return cmp.Or(cmp.Compare(a.gap(a.now()), b.gap(b.now())), cmp.Compare(a.Elapsed, b.Elapsed))
}

// Rival returns the index of the run to compare runs[own] with: the best other run of the same instance,
// or else its neighbour. There must be at least two runs.
func Rival(runs []Run, own int) int {
	rival := -1
	for i, run := range runs {
		if i != own && run.Identity == runs[own].Identity && (rival < 0 || Better(run, runs[rival]) < 0) {
			rival = i
		}
	}
	if rival < 0 {
		return max(own-1, 1-own)
	}
	return rival
}

func (r Run) now() engine.Sample { return timeseries.HistoryOf(r.Snapshot).Now() }

// gap returns a sample's gap. Without a solution it is larger than any other, unless there is proved to be none.
func (r Run) gap(s engine.Sample) float64 {
	if s.Objective == engine.Infinity && s.Bound != engine.Infinity {
		return float64(engine.Infinity)
	}
	return r.Scale.Gap(s.Objective, s.Bound)
}

// throttled reports whether the run's clock says little, since it was slowed down or stepped to its end.
func (r Run) throttled() bool {
	return r.Settings.Speed != engine.FullSpeed || r.Settings.Paused && r.finished() ||
		slices.ContainsFunc(r.Events, func(e engine.Event) bool {
			return e.Kind == engine.SettingsChanged && e.Before.Speed != engine.FullSpeed && !e.Before.Paused
		})
}

// Why says which of two runs was faster and why, or why that cannot be said.
func Why(a, b Run) string {
	// A run that has only a number may begin a sentence.
	return strings.ReplaceAll(". "+why(a, b), ". run ", ". Run ")[len(". "):]
}

func why(a, b Run) string {
	if reason := incomparable(a, b); reason != "" {
		return reason
	}
	if Better(b, a) < 0 {
		a, b = b, a
	}
	switch {
	case a.throttled() || b.throttled():
		slowed := a
		if b.throttled() {
			slowed = b
		}
		return fmt.Sprintf("The times cannot be compared, as %s was slowed or stepped. %s", slowed.Name, counts(a, b))
	case !a.finished() || !b.finished():
		return strings.TrimSpace(unfinished(a, b) + " " + lead(a, b) + " " + otherSearches(a, b))
	}
	times := against(duration(a.Elapsed), duration(b.Elapsed))
	speedUp := ratio(b.Elapsed, a.Elapsed)
	if speedUp < noiseRatio || b.Elapsed-a.Elapsed < noiseTime {
		return fmt.Sprintf("The times of %s and %s (%s) differ by no more than noise. %s",
			a.Name, b.Name, times, counts(a, b))
	}
	text := fmt.Sprintf("%s was %.1f times as fast as %s (%s)", a.Name, speedUp, b.Name, times)
	if a.Distributed || b.Distributed {
		return text + ". No cause can be given, as the time of other machines is not counted."
	}
	text += fmt.Sprintf(", mainly because %s %s.", b.Name, whySlower(a, b))
	if searches := otherSearches(a, b); searches != "" {
		text += " " + searches
	}
	if sameSetup(a, b) {
		text += " Their settings were the same."
	}
	return text
}

// incomparable returns why the runs' figures say nothing about each other, or "" if they do.
func incomparable(a, b Run) string {
	if a.Identity != b.Identity {
		first, second := format.Text(a.Instance.Labels().Name), format.Text(b.Instance.Labels().Name)
		if first == second {
			return fmt.Sprintf("%s and %s are of different versions of %s. %s, and %s.",
				a.Name, b.Name, first, a.outcome(), b.outcome())
		}
		return fmt.Sprintf("%s and %s are of different instances (%s and %s), so their times cannot be compared.",
			a.Name, b.Name, first, second)
	}
	for _, run := range []Run{a, b} {
		if run.StoppedBy == engine.Failed {
			return run.Name + " failed, so there is nothing to compare."
		}
		if run.Resumed {
			return run.Name + " resumed from a checkpoint, so its time and nodes are of only a part of its search."
		}
	}
	if a.Objective < b.Bound || b.Objective < a.Bound {
		if b.Objective < a.Bound {
			a, b = b, a
		}
		return fmt.Sprintf("The runs contradict each other: %s found a solution of %s, which %s ruled out.",
			a.Name, a.show(a.Objective), b.Name)
	}
	return ""
}

// outcome says what a run's nodes have achieved.
func (r Run) outcome() string {
	result := "reached " + r.show(r.Objective)
	switch {
	case r.StoppedBy == engine.Failed:
		result = "failed"
	case r.Objective == engine.Infinity:
		result = "found no solution"
	case r.finished():
		result = "proved " + r.show(r.Objective)
	}
	return fmt.Sprintf("%s %s in %s", r.Name, result, nodes(r.Nodes))
}

// counts compares the nodes of two runs whose times say nothing.
func counts(a, b Run) string {
	if b.Nodes < a.Nodes {
		a, b = b, a
	}
	switch {
	case !a.finished() || !b.finished():
		return fmt.Sprintf("So far %s has expanded %s, and %s has expanded %s.",
			a.Name, nodes(a.Nodes), b.Name, format.Short(b.Nodes))
	case a.Nodes == b.Nodes:
		return fmt.Sprintf("Each expanded %s.", nodes(a.Nodes))
	case ratio(b.Nodes, a.Nodes) < noiseRatio:
		return fmt.Sprintf("They expanded about as many nodes (%s).", against(format.Int(a.Nodes), format.Int(b.Nodes)))
	}
	return strings.TrimSpace(b.Name + " " + moreNodes(a, b) + ". " + otherSearches(a, b))
}

// unfinished says which of two runs has no proof, where a is the better.
func unfinished(a, b Run) string {
	switch {
	case a.finished() && b.StoppedBy == "":
		return b.Name + " has not finished."
	case a.finished():
		return fmt.Sprintf("%s did not finish (%s).", b.Name, searchtext.Stop(b.StoppedBy))
	case a.StoppedBy == "" || b.StoppedBy == "":
		return "Neither has finished."
	}
	return "Neither finished."
}

// lead says which run was ahead at the last time that both have reached. The longer run has only samples
// around that time, so a lead counts only if it holds at the less favourable of them.
func lead(a, b Run) string {
	if b.Elapsed < a.Elapsed {
		a, b = b, a
	}
	end := a.now()
	before, after := timeseries.HistoryOf(b.Snapshot).Span(end.At, end.At)
	at := func(run Run, s engine.Sample) string {
		state := "a gap of " + format.Gap(run.gap(s))
		if s.Bound >= s.Objective {
			state = "its proof"
		} else if s.Objective == engine.Infinity {
			state = "no solution"
		}
		return fmt.Sprintf("%s had %s after %s", run.Name, state, format.Duration(s.At))
	}
	ahead := func(first Run, ours engine.Sample, second Run, theirs engine.Sample) string {
		reason := whyBehind(second, ours, theirs)
		if reason != "" && !a.Distributed && !b.Distributed {
			reason += whyFewerNodes(ours, theirs)
		}
		return fmt.Sprintf("%s, and %s%s.", at(first, ours), at(second, theirs), reason)
	}
	switch {
	case end.At < noiseTime:
		return "It is too early to say which is faster."
	case a.gap(end)*noiseRatio < b.gap(after):
		return ahead(a, end, b, after)
	case b.gap(before)*noiseRatio < a.gap(end):
		return ahead(b, before, a, end)
	}
	return fmt.Sprintf("Neither was clearly ahead: %s, and %s.", at(a, end), at(b, after))
}

// sameSetup reports whether two runs had the same options, rules and settings throughout.
func sameSetup(a, b Run) bool {
	changed := func(e engine.Event) bool {
		e.Before.Paused = e.After.Paused
		return e.Kind == engine.RuleSwitched || e.Kind == engine.SettingsChanged && e.Before != e.After
	}
	return a.Settings == b.Settings && fmt.Sprint(a.Options) == fmt.Sprint(b.Options) &&
		!slices.ContainsFunc(a.Events, changed) && !slices.ContainsFunc(b.Events, changed)
}

func against(first, second string) string { return first + " against " + second }

// duration keeps the digits of a time under a few milliseconds.
func duration(d time.Duration) string {
	if d < noiseTime {
		return format.Nanoseconds(float64(d))
	}
	return format.Duration(d)
}

func nodes(count int64) string {
	if count == 1 {
		return "1 node"
	}
	return format.Short(count) + " nodes"
}

// ratio treats zero as one, so that it is always finite.
func ratio[T ~int64](a, b T) float64 { return float64(max(a, 1)) / float64(max(b, 1)) }

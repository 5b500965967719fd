package session

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/store/checkpoint"
)

// Follow calls tick at every interval until the search has ended, and once more then. It stops
// the search when the context ends.
func (r *Run) Follow(ctx context.Context, interval time.Duration, tick func()) {
	defer context.AfterFunc(ctx, r.Search.Stop)()
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for ended := false; !ended; tick() {
		select {
		case <-ticker.C:
		case <-r.Search.Done():
			ended = true
		}
	}
}

// Result waits for the search, but not for its last checkpoint, which may be large. It may
// return both a result and an error.
func (r *Run) Result() (*report.Result, error) {
	last, failure := r.Search.Wait()
	result, err := report.NewResult(r.Instance, r.Model, r.Options, last)
	if result != nil {
		result.Baseline, result.Warnings = r.Baseline, r.Warnings()
	}
	return result, errors.Join(failure, err)
}

// Warnings returns all warnings so far: those of [models.Search], of the baseline and of the job.
func (r *Run) Warnings() []string { return r.warnings(r.jobNotes) }

// DashboardWarnings omits the job's notes, which are for stderr. It adds the failure of the last
// checkpoint, because the dashboard stays open long after the search has ended.
func (r *Run) DashboardWarnings() []string {
	all := r.warnings(nil)
	if err := r.saver.Err(); err != nil {
		all = append(all, err.Error())
	}
	return all
}

// warnings lists them in the order in which they arise, so those of the search come last.
func (r *Run) warnings(notes []string) []string {
	if r.Baseline != nil {
		notes = slices.Concat(r.Baseline.Notes, notes)
	}
	all := slices.Insert(r.solve.Warnings(), len(r.Instance.Labels().Account.Notes), notes...)
	if r.saver != checkpoint.SaverOf(r.solve) {
		all = append(all, r.saver.Warnings()...)
	}
	return append(all, r.Recording.Warnings()...)
}

// Saved is closed when no checkpoint is left to write.
func (r *Run) Saved() <-chan struct{} { return r.saver.Done() }

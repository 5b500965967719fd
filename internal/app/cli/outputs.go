package cli

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
)

// checkOutputs refuses, before any work is done, a path that cannot take what is
// meant for it, or whose writing would destroy another of the run's files.
func (r *request) checkOutputs(sources ...string) error {
	var taken [][2]string
	for _, source := range sources {
		taken = append(taken, [2]string{source, "the instance itself"})
	}
	if !samePath(r.resume, r.checkpoint) {
		taken = append(taken, [2]string{r.resume, "the checkpoint to resume from"})
	}
	for _, output := range [][2]string{{r.checkpoint, "--checkpoint"}, {r.output, "--output"}, {r.trace, "--trace"}, {r.tree, "--tree"}} {
		if output[0] == "" {
			continue
		}
		for _, other := range taken {
			if samePath(output[0], other[0]) {
				return fmt.Errorf("cannot write %s: it is %s", output[0], other[1])
			}
		}
		if err := report.CheckWritable(output[0]); err != nil {
			return err
		}
		taken = append(taken, [2]string{output[0], "named for " + output[1] + " too"})
	}
	return nil
}

func samePath(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	if firstErr == nil && secondErr == nil {
		return os.SameFile(first, second)
	}
	wholeA, _ := filepath.Abs(a)
	wholeB, _ := filepath.Abs(b)
	return a != "" && b != "" && a != "-" && b != "-" && wholeA == wholeB
}

// keepCheckpoints saves at every interval and when the search ends. A save that
// fails is tried again at the next, and counts only if it is the last.
func (j *job) keepCheckpoints(run *session.Run) {
	for ended := false; !ended; {
		select {
		case <-time.After(j.checkpointEvery):
		case <-run.Search.Done():
			ended = true
		}
		err := run.Checkpoint(j.checkpoint)
		if err != nil && !ended && !j.watched {
			_ = write(j.streams.Err, fmt.Sprintf("fathom: %v; the search goes on\n", err))
		}
		j.mu.Lock()
		j.checkpointFailure = err
		j.mu.Unlock()
	}
}

// save writes a search's files, unless an earlier search's result was better.
func (j *job) save(run *session.Run) {
	result, _ := conclude(run) // its failure is reported with the last search's
	j.mu.Lock()
	defer j.mu.Unlock()
	if result == nil || j.saved != nil && cmp.Or(cmp.Compare(result.Objective, j.saved.Objective), cmp.Compare(j.saved.Bound, result.Bound)) > 0 {
		return
	}
	var errs [3]error
	if j.output != "" {
		errs[0] = result.Save(j.output)
	}
	if j.trace != "" {
		errs[1] = report.Replace(j.trace, result.Trace())
	}
	if j.tree != "" {
		errs[2] = report.Replace(j.tree, run.Log.Tree().DOT(run.Model.Describe, run.Instance.Labels().Objective(), result.Snapshot))
	}
	j.saved, j.failure = result.Snapshot, errors.Join(errs[:]...)
}

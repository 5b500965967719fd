package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/store/atomicfile"
	"github.com/fathom/fathom/internal/store/checkpoint"
	"github.com/fathom/fathom/models"
)

// prepareOutputs is the last step before a solve, since it may move an old checkpoint aside.
func (r *request) prepareOutputs(instance models.Instance, source string) error {
	for _, path := range r.outputs {
		if err := report.CheckFormat(instance, path); err != nil {
			return usageError{err}
		}
	}
	if r.treeFormat() == session.StepsTree && (atomicfile.IsStream(r.tree) || filepath.Ext(r.tree) != ".svg") {
		return usagef("--tree-format steps needs a --tree that ends in .svg, such as slides/tree.svg")
	}
	if atomicfile.IsStream(r.checkpoint) {
		return fmt.Errorf("cannot write %s: a checkpoint needs a regular file of its own", r.checkpoint)
	}
	if err := r.checkOutputs(source); err != nil || r.checkpoint == "" {
		return err
	}
	return checkpoint.SetAside(r.checkpoint, r.resume)
}

// A usedPath is a file of the run, and what it is for.
type usedPath struct{ path, use string }

// checkOutputs rejects, before any work is done, a path that cannot take what is meant for it, or
// whose writing would destroy another of the run's files.
func (r *request) checkOutputs(sources ...string) error {
	var taken []usedPath
	for _, source := range sources {
		taken = append(taken, usedPath{source, "the instance itself"})
	}
	for _, path := range r.external.Files() {
		taken = append(taken, usedPath{path, "one of the program's files"})
	}
	if !samePath(r.resume, r.checkpoint) {
		taken = append(taken, usedPath{r.resume, "the checkpoint to resume from"})
	}
	if !r.isOutput(r.baseline) { // a result is never worse than its start
		taken = append(taken, usedPath{r.baseline, "the plan to start from"})
	}
	outputs := []usedPath{{r.checkpoint, "--checkpoint"}}
	for _, path := range r.outputs {
		outputs = append(outputs, usedPath{path, "--output"})
	}
	outputs = append(outputs, usedPath{r.trace, "--trace"}, usedPath{r.tree, "--tree"}, usedPath{r.record, "--record"})
	for _, output := range outputs {
		if output.path == "" {
			continue
		}
		for _, other := range taken {
			if samePath(output.path, other.path) {
				return fmt.Errorf("cannot write %s: it is %s", output.path, other.use)
			}
		}
		if err := atomicfile.CheckWritable(output.path); err != nil {
			return err
		}
		if !atomicfile.IsStream(output.path) {
			taken = append(taken, usedPath{output.path, "named for " + output.use + " too"})
		}
	}
	return nil
}

func (r *request) isOutput(path string) bool {
	return slices.ContainsFunc(r.outputs, func(output string) bool { return samePath(output, path) })
}

func samePath(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	if firstErr == nil && secondErr == nil {
		return os.SameFile(first, second) && first.Mode().IsRegular() // a terminal or a pipe loses nothing
	}
	wholeA, _ := filepath.Abs(a)
	wholeB, _ := filepath.Abs(b)
	between, _ := filepath.Rel(wholeA, wholeB) // unlike ==, it ignores case on Windows
	return a != "" && b != "" && a != "-" && b != "-" && between == "."
}

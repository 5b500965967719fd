package session

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/tree/treefile"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/store/atomicfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

// Outputs are the paths of a job's files. An empty one is not written.
type Outputs struct {
	Results     []string
	Trace, Tree string
	TreeFormat  TreeFormat // empty if Tree is
}

// A TreeFormat is the file format of [Outputs.Tree].
type TreeFormat string

// The formats of a tree.
const (
	DOTTree   TreeFormat = "dot"
	SVGTree   TreeFormat = "svg"
	LinesTree TreeFormat = "jsonl"
	StepsTree TreeFormat = "steps" // SVG, with a numbered file for each step beside it
)

// outputFiles keeps the outputs at the best of a job's searches.
type outputFiles struct {
	Outputs

	mu      sync.Mutex // guards all below
	run     *Run
	result  *report.Result
	lines   *streamedTree // until it is in its place
	failure error
}

// deferred reports whether writing must wait for flush. A stream takes only one result, and may be
// the screen.
func (o Outputs) deferred() bool {
	return slices.ContainsFunc(o.paths(), atomicfile.IsStream)
}

func (o Outputs) paths() []string {
	all := append([]string{o.Trace, o.Tree}, o.Results...)
	return slices.DeleteFunc(all, func(path string) bool { return path == "" })
}

// offer takes a search's result, which may be nil, unless an earlier one was better.
func (f *outputFiles) offer(run *Run, result *report.Result, lines *streamedTree) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if result == nil || f.result != nil && isBetter(f.result, result) {
		lines.discard()
		return
	}
	if lines != nil {
		f.lines.discard()
		f.lines = lines
	}
	f.run, f.result = run, result
	if !f.deferred() {
		f.failure = f.write()
	}
}

func isBetter(a, b *report.Result) bool {
	return cmp.Or(cmp.Compare(a.Objective, b.Objective), cmp.Compare(b.Bound, a.Bound)) < 0
}

// flush writes what was deferred, and returns the failure of the last writing.
func (f *outputFiles) flush() error {
	f.mu.Lock()
	defer f.mu.Unlock()
	if f.deferred() && f.result != nil {
		return f.write()
	}
	return f.failure
}

func (f *outputFiles) write() error {
	var failures []error
	for _, path := range f.Results {
		failures = append(failures, f.result.Save(path))
	}
	if path := f.Trace; path != "" {
		failures = append(failures, atomicfile.Replace(path, f.result.Trace()))
	}
	switch format := f.TreeFormat; format {
	case DOTTree, SVGTree:
		drawn := DrawTree(format, f.run.Instance, f.run.Model, f.run.Log.Tree(), f.result.Snapshot)
		failures = append(failures, atomicfile.Replace(f.Tree, drawn))
	case StepsTree:
		steps := treePicture(f.run.Instance, f.run.Model, f.run.Log.Tree(), f.result.Snapshot)
		failures = append(failures, writeSteps(f.Tree, steps))
	case LinesTree:
		failures, f.lines = append(failures, f.lines.commit()), nil
	}
	return errors.Join(failures...)
}

// DrawTree returns a search's tree as SVG, or for Graphviz.
func DrawTree(
	format TreeFormat, instance models.Instance, model models.Model, tree *treelog.Tree, last *engine.Snapshot,
) []byte {
	p := treePicture(instance, model, tree, last)
	if format == DOTTree {
		return p.Tree.DOT(p.Describe, p.Objective, last)
	}
	return p.SVG()
}

func treePicture(
	instance models.Instance, model models.Model, tree *treelog.Tree, last *engine.Snapshot,
) treefile.Picture {
	return treefile.Picture{
		Title: report.Heading(instance), Tree: tree, Describe: model.Describe,
		Objective: report.Objective(instance), Last: last,
		Draw: func(path []engine.Move) *picture.Picture { return model.Explain(path).Picture },
	}
}

// writeSteps writes tree.svg, and tree-000.svg, tree-001.svg and so on. It removes the further steps of
// an earlier, longer search, which would pass for this one's.
func writeSteps(path string, p treefile.Picture) error {
	numbered := func(step int) string {
		return fmt.Sprintf("%s-%03d.svg", strings.TrimSuffix(path, filepath.Ext(path)), step)
	}
	steps := p.Steps()
	for step, data := range steps {
		if err := atomicfile.Replace(numbered(step), data); err != nil {
			return err
		}
	}
	for step := len(steps); ; step++ {
		if data, _ := os.ReadFile(numbered(step)); !bytes.Contains(data, []byte(treefile.StepCaption)) {
			return atomicfile.Replace(path, p.SVG())
		}
		if err := os.Remove(numbered(step)); err != nil {
			return err
		}
	}
}

// A streamedTree is one search's JSON Lines, on their way to [Outputs.Tree]. Its methods do nothing
// for nil, which is the tree of a search that writes none.
type streamedTree struct {
	draft   *atomicfile.Draft
	failure error
}

// streamTree returns nil unless the search that is about to start has to write its tree.
func (o Outputs) streamTree(plan *Plan, repeat bool) (*streamedTree, error) {
	if o.TreeFormat != LinesTree || repeat && atomicfile.IsStream(o.Tree) {
		return nil, nil
	}
	if !repeat {
		atomicfile.RemoveDrafts(o.Tree) // a killed search may have left gigabytes
	}
	draft, err := atomicfile.Create(o.Tree)
	if err != nil {
		return nil, err
	}
	plan.TreeLines = draft
	return &streamedTree{draft: draft}, nil
}

// finish waits for the search.
func (t *streamedTree) finish(run *Run) {
	if t != nil {
		last, _ := run.Search.Wait() // its failure is reported with the result
		t.failure = run.Lines.Finish(last)
	}
}

func (t *streamedTree) commit() error {
	if t == nil {
		return nil
	}
	if t.failure != nil {
		t.discard()
		return t.failure
	}
	return t.draft.Commit()
}

func (t *streamedTree) discard() {
	if t != nil {
		t.draft.Discard()
	}
}

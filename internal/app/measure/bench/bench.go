// Package bench solves one instance after another, and tabulates the results.
package bench

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// An Entry is one instance to solve. It is read when its turn comes, so that a large
// folder need not fit in memory.
type Entry struct {
	Source string
	Index  int // among several in one file, from 1; otherwise 0
	Load   func() (models.Instance, error)
}

// List turns files, folders and built-in names into entries. A file of several
// instances gives one for each, unless the options choose.
func List(operands []string, stdin io.Reader, options instances.Options) (entries []Entry, err error) {
	for _, operand := range operands {
		sources, err := filesIn(operand)
		if err != nil {
			return nil, err
		}
		for _, source := range sources {
			found, err := entriesOf(source, stdin, options)
			// A typo in the command should not show only after an hour. A folder's bad file gets a row.
			if err != nil && source == operand {
				return nil, err
			}
			entries = append(entries, found...)
		}
	}
	return entries, nil
}

// entriesOf returns an entry even with an error, which loading it will meet again.
func entriesOf(source string, stdin io.Reader, options instances.Options) (entries []Entry, err error) {
	entry := func(index int) Entry {
		chosen := options
		chosen.Index = index
		return Entry{source, index, func() (models.Instance, error) { return instances.Load(source, stdin, chosen) }}
	}
	whole := entry(options.Index)
	instance, err := whole.Load()
	if source == "-" { // which can be read only once
		return []Entry{{source, 0, func() (models.Instance, error) { return instance, err }}}, err
	}
	fault, ok := errors.AsType[*textfile.Error](err)
	if !ok || fault.Choices == 0 || options.Index != 0 {
		return []Entry{whole}, err
	}
	for index := range fault.Choices {
		entries = append(entries, entry(index+1))
	}
	return entries, nil
}

var digits = pattern.New(`\d+`)

// filesIn lists a folder's files and its subfolders', but no hidden ones, with 2
// before 10. Anything else stands for itself.
func filesIn(operand string) (files []string, err error) {
	if info, err := os.Stat(operand); err != nil || !info.IsDir() {
		return []string{operand}, nil
	}
	err = fs.WalkDir(os.DirFS(operand), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return &textfile.Error{File: filepath.Join(operand, path), Cause: textfile.Reason(err)}
		case path != "." && strings.HasPrefix(entry.Name(), ".") && entry.IsDir():
			return fs.SkipDir
		case !entry.IsDir() && !strings.HasPrefix(entry.Name(), "."):
			files = append(files, filepath.Join(operand, path))
		}
		return nil
	})
	if err == nil && len(files) == 0 {
		err = &textfile.Error{File: operand, Cause: "the folder holds no files"}
	}
	padded := func(path string) string {
		return digits.ReplaceAllStringFunc(path, func(number string) string {
			return strings.Repeat("0", max(0, 20-len(number))) + number
		})
	}
	slices.SortStableFunc(files, func(a, b string) int { return strings.Compare(padded(a), padded(b)) })
	return files, err
}

// A Row is the result of one entry. With an error it has nothing else.
type Row struct {
	Entry
	Err error

	Problem          string
	Values           format.Objective
	Status           engine.Status
	StoppedBy        engine.StopReason
	Objective, Bound int64
	Gap              float64 // 1 without a schedule, unless there is proved to be none
	Nodes            int64
	Time             time.Duration
	Notes            []string // warnings from the reading and from the model
}

// Solve runs a plan of the entry's instance, and checks the schedule. It shows the
// search to watch ten times a second.
func (e Entry) Solve(ctx context.Context, plan session.Plan, watch func(*engine.Snapshot)) Row {
	debug.FreeOSMemory() // as in a process of its own
	run, err := plan.Start()
	if err != nil {
		return Row{Entry: e, Err: err}
	}
	run.Follow(ctx, 100*time.Millisecond, func() { watch(run.Search.Snapshot()) })
	result, err := run.Result()
	if err != nil {
		return Row{Entry: e, Err: err}
	}
	last := result.Snapshot
	return Row{
		Entry: e, Problem: plan.Instance.Problem().Name, Values: report.Objective(plan.Instance),
		Status: last.Status(), StoppedBy: last.StoppedBy, Objective: last.Objective, Bound: last.Bound,
		Gap: session.OpenGap(last), Nodes: last.Nodes, Time: last.Elapsed, Notes: result.Warnings,
	}
}

// Totals are over all rows. The mean gap omits those with an error.
type Totals struct {
	Instances int     `json:"instances"`
	Proved    int     `json:"proved"`
	Errors    int     `json:"errors"`
	MeanGap   float64 `json:"mean_gap"`
	Nodes     int64   `json:"nodes"`
	Seconds   float64 `json:"seconds"`
}

// Total adds up the rows.
func Total(rows []Row) Totals {
	t, all := Totals{Instances: len(rows)}, time.Duration(0)
	for _, row := range rows {
		if row.Err != nil {
			t.Errors++
		} else if row.Status == engine.Optimal || row.Status == engine.Infeasible {
			t.Proved++
		}
		t.MeanGap, t.Nodes, all = t.MeanGap+row.Gap, t.Nodes+row.Nodes, all+row.Time
	}
	t.MeanGap, t.Seconds = t.MeanGap/float64(max(1, t.Instances-t.Errors)), format.Seconds(all)
	return t
}

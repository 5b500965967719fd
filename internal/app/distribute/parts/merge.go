package parts

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/store/checkpoint"
	"github.com/fathom/fathom/models"
)

// Merged is what the checkpoints of a split's parts prove together.
type Merged struct {
	Model    models.Model
	Method   models.Method
	Snapshot *engine.Snapshot
	// Notes name every part that is missing, unfinished or repeated, and every file that was ignored.
	Notes []string
	// Remaining is the search that remains, as one checkpoint. It is nil if a part is missing.
	Remaining *checkpoint.Checkpoint
	Missing   string // the missing parts, as text
}

// A file is a part's checkpoint whose solution has passed the model's check.
type file struct {
	*checkpoint.Checkpoint
	path      string
	best      engine.Solution
	objective int64
}

// Merge reads the checkpoints of a split's parts. Of several splits it takes the one with the most
// parts present. It fails only if no file is usable.
func Merge(instance models.Instance, paths []string) (*Merged, error) {
	m := new(Merged)
	files := m.read(instance, paths)
	if len(files) == 0 {
		return nil, errors.New(strings.Join(append(m.Notes, "there is no part to merge"), "\n"))
	}
	lead := largestSplit(files)
	options, err := instance.Problem().Resuming(models.Options{}, models.Method(lead.Method), lead.Rules)
	if err == nil {
		m.Model, err = instance.NewModel(options)
	}
	if err != nil {
		return nil, checkpoint.Refusal(lead.path, err.Error())
	}
	m.Method = options.Method
	files = slices.DeleteFunc(files, func(f *file) bool { return !m.accept(f, lead) })
	if len(files) == 0 {
		return nil, errors.New(strings.Join(m.Notes, "\n"))
	}
	m.combine(instance, files)
	return m, nil
}

func (m *Merged) notef(format string, args ...any) {
	m.Notes = append(m.Notes, fmt.Sprintf(format, args...))
}

func (m *Merged) read(instance models.Instance, paths []string) (files []*file) {
	for _, path := range paths {
		saved, err := checkpoint.Load(path, instance)
		switch {
		case err != nil:
			m.notef("%v; it was ignored", err)
		case saved.Part == nil:
			m.notef("%s: this checkpoint is not part of a split; it was ignored", path)
		default:
			files = append(files, &file{Checkpoint: saved, path: path, objective: engine.Infinity})
		}
	}
	return files
}

func largestSplit(files []*file) *file {
	parts := map[string]map[int]bool{}
	for _, f := range files {
		if parts[f.Part.Split] == nil {
			parts[f.Part.Split] = map[int]bool{}
		}
		parts[f.Part.Split][f.Part.Number] = true
	}
	return slices.MaxFunc(files, func(a, b *file) int { return len(parts[a.Part.Split]) - len(parts[b.Part.Split]) })
}

func (m *Merged) accept(f, lead *file) bool {
	if f.Part.Split != lead.Part.Split || f.Part.Of != lead.Part.Of {
		m.notef("%s: this is part %d of another split than %s; it was ignored", f.path, f.Part.Number, lead.path)
		return false
	}
	frontier, err := f.Restore(m.Model)
	if err != nil {
		m.notef("%s: %v; it was ignored", f.path, err)
		return false
	}
	if f.best = frontier.Best; f.best != nil {
		f.objective, _ = m.Model.Evaluate(f.best)
	}
	return true
}

// combine takes the best solution of all files, and of each part the copy that has got furthest. Any
// copy is valid, since it has pruned only what its own solution rules out.
func (m *Merged) combine(instance models.Instance, files []*file) {
	best := slices.MinFunc(files, func(a, b *file) int { return cmp.Compare(a.objective, b.objective) })
	for _, f := range files {
		ties, ok := m.Model.(engine.TieBreaker)
		if ok && f.best != nil && f.objective == best.objective && ties.Better(f.best, best.best) {
			best = f
		}
	}
	last := &engine.Snapshot{
		Best: best.best, Objective: best.objective, Scale: instance.Labels().Scale, StoppedBy: engine.Finished,
	}
	m.Snapshot, m.Remaining = last, &checkpoint.Checkpoint{Header: best.Header}
	m.Remaining.Part, m.Remaining.Frontier.Dialect = nil, best.Frontier.Dialect
	copies := make([][]*file, best.Part.Of)
	var proved, elsewhere int64
	for _, f := range files {
		copies[f.Part.Number-1] = append(copies[f.Part.Number-1], f)
		proved, elsewhere = max(proved, f.Frontier.Bound), max(elsewhere, f.Frontier.Elsewhere)
	}
	floor := engine.Infinity
	var missing []int
	for i, same := range copies {
		if len(same) == 0 {
			missing, floor = append(missing, i+1), min(floor, elsewhere) // each file bounds all other parts
			continue
		}
		floor = min(floor, m.addPart(same))
	}
	last.Bound = min(max(proved, floor), last.Objective)
	m.Remaining.Frontier.Bound = last.Bound
	if len(missing) > 0 {
		m.Remaining, m.Missing = nil, formatPartList(missing)
		verb := "are"
		if len(missing) == 1 {
			verb = "is"
		}
		m.notef("%s of %d %s missing", m.Missing, len(copies), verb)
	}
	if last.Bound == last.Objective {
		last.StoppedBy = engine.Finished
	} else if last.StoppedBy == engine.Finished {
		last.StoppedBy = engine.Interrupted
	}
}

// addPart adds the most advanced of a part's copies, and returns the minimum bound of its open nodes.
func (m *Merged) addPart(copies []*file) (floor int64) {
	f := slices.MaxFunc(copies, func(a, b *file) int {
		finished := func(f *file) int { return 1 - min(len(f.Frontier.Nodes), 1) }
		return cmp.Or(finished(a)-finished(b), cmp.Compare(a.Part.Nodes, b.Part.Nodes))
	})
	for _, other := range copies {
		if other.path != f.path {
			m.notef("part %d is repeated: %s was used, and not %s", f.Part.Number, f.path, other.path)
		} else if other != f {
			m.notef("part %d is repeated: %s is named again, and counts once", f.Part.Number, f.path)
		}
	}
	last, left := m.Snapshot, &m.Remaining.Frontier
	last.Nodes, last.Elapsed = last.Nodes+f.Part.Nodes, last.Elapsed+time.Duration(f.Part.Seconds*float64(time.Second))
	last.TreeNodes = last.Nodes // a part does not record which search expanded them
	last.Settings.Threads = max(last.Settings.Threads, f.Part.ThreadsUsed)
	floor, before, paths := engine.Infinity, len(left.Nodes), newPathCopier(&f.Frontier, left)
	for _, node := range f.Frontier.Nodes {
		if node.Bound < last.Objective {
			floor, left.Dialect = min(floor, node.Bound), f.Frontier.Dialect
			paths.add(node)
		}
	}
	const unfinished = "part %d is unfinished: %s has %s"
	if open := len(left.Nodes) - before; open > 0 {
		m.notef(unfinished, f.Part.Number, f.path, models.Count(open, "open node"))
		last.StoppedBy = cmp.Or(f.Part.StoppedBy, engine.Interrupted)
	} else if len(f.Frontier.Nodes) > 0 {
		m.notef(unfinished, f.Part.Number, f.path, "open nodes, but none that can beat the best")
	}
	return floor
}

// formatPartList formats increasing numbers as "parts 1, 4 to 6".
func formatPartList(numbers []int) string {
	if len(numbers) == 1 {
		return fmt.Sprint("part ", numbers[0])
	}
	var runs []string
	for len(numbers) > 0 {
		end := 1
		for end < len(numbers) && numbers[end] == numbers[0]+end {
			end++
		}
		run := fmt.Sprint(numbers[0])
		if end > 1 {
			run += fmt.Sprint(" to ", numbers[end-1])
		}
		runs, numbers = append(runs, run), numbers[end:]
	}
	return "parts " + strings.Join(runs, ", ")
}

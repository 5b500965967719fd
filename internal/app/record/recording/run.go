package recording

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sort"
	"sync"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/distribute/roster"
	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// A Moment is what the dashboard shows of a run at one time. Its parts are shared, and must not be changed.
type Moment struct {
	// At is on the run's clock: the search's own, plus up to half a second for each step in a pause.
	At       time.Duration
	Snapshot *engine.Snapshot
	Tree     *treelog.Tree
	Pool     []engine.PoolEntry // the best few, or all while the tree is whole
	Roster   *roster.Roster     // nil without other machines; its Command is never recorded
	Warnings []string           // for the dashboard
	Notes    []string           // the warnings of a result
	Picks    int                // the nodes that the user has chosen to expand
}

// A Mark is an event, and its time on the run's clock.
type Mark struct {
	At    time.Duration
	Event engine.Event
}

// A Run is one recorded search.
type Run struct {
	Setup
	// Checked reports whether this program has the run's problem, and so checks each solution.
	Checked bool

	file    string
	release string        // of the fathom that recorded it
	rules   []engine.Rule // as in a snapshot
	model   *model

	mu    sync.Mutex
	index runIndex
	// The blocks that were decoded for this moment and for the last.
	cache, stale map[blockfile.ID]any
	workings     []*engine.Working
	explanations map[string]models.Explanation
	decoded      struct{ workings, explanations int } // how many blocks those came from
}

func newRun(file string, record *runRecord, in *instance) (*Run, error) {
	d := new(decoder)
	r := &Run{
		Setup: d.setup(record, in), Checked: in.native != nil, file: file, release: format.Text(record.Release),
		rules: each(record.Rules, d.namedRule), explanations: map[string]models.Explanation{},
	}
	if d.err != nil {
		return nil, d.err
	}
	r.model = &model{
		instance: in, rules: r.rules[:len(r.rules)-1], preset: r.Preset, labels: map[engine.Move]string{},
		native: nativeModel(in.native, r.Options), recorded: r.explanation,
	}
	if r.Model = r.model; record.Stepwise {
		r.Model = stepwiseModel{r.model}
	}
	return r, nil
}

func (r *Run) adopt(index runIndex) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.index = index
}

func (r *Run) currentIndex() *runIndex {
	r.mu.Lock()
	defer r.mu.Unlock()
	return new(r.index)
}

// Duration returns the time of the last frame.
func (r *Run) Duration() time.Duration { return r.currentIndex().duration() }

// Frames returns the times at which [Run.At] changes, in order: those of frames and of incumbents.
func (r *Run) Frames() []time.Duration {
	x := r.currentIndex()
	times := each(x.frames, func(f frameEntry) time.Duration { return f.frame.At() })
	times = append(times, each(upTo(x.solutions, x.duration()), blockfile.Block.At)...)
	slices.Sort(times)
	return slices.Compact(times)
}

// CountedAt returns the time of the frame whose counts [Run.At] gives.
func (r *Run) CountedAt(at time.Duration) time.Duration {
	x := r.currentIndex()
	return x.frames[x.frameAt(at)].frame.At()
}

func (x *runIndex) frameAt(at time.Duration) int {
	return max(0, sort.Search(len(x.frames), func(i int) bool { return x.frames[i].frame.At() > at })-1)
}

// Marks returns the incumbents, the phases, and the changes of settings and rules, in order.
func (r *Run) Marks() (marks []Mark) {
	x := r.currentIndex()
	for i, event := range x.events[:x.eventsUpTo(x.duration())] {
		switch event.Kind {
		case engine.NewBest, engine.PhaseChanged, engine.SettingsChanged, engine.RuleSwitched:
			marks = append(marks, Mark{x.eventTimes[i], event})
		}
	}
	return marks
}

// decode unpacks and validates one of a run's blocks.
func decode[R, T any](r *Run, b blockfile.Block, convert func(*decoder, *R) T) (value T, err error) {
	record, err := unpack[R](b)
	if err != nil {
		return value, err
	}
	d := &decoder{rules: len(r.rules) - 1}
	value = convert(d, record)
	if d.err == nil && d.moves != nil {
		r.model.learn(d.moves)
	}
	return value, d.err
}

// cached is decode through the cache. It returns the zero value for a nil block, and after any failure,
// which it stores in failure.
func cached[R, T any](r *Run, b blockfile.Block, failure *error, convert func(*decoder, *R) T) (value T) {
	if b == nil || *failure != nil {
		return value
	}
	decoded, found := r.stale[b.ID()].(T)
	if !found {
		if decoded, *failure = decode(r, b, convert); *failure != nil {
			return value
		}
	}
	r.cache[b.ID()] = decoded
	return decoded
}

// At returns the last frame at or before a time, or else the first. Between frames it has the incumbent
// and the events of that time, with the counts of the frame.
func (r *Run) At(at time.Duration) (*Moment, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.cache, r.stale = map[blockfile.ID]any{}, r.cache
	m, err := r.momentAt(min(at, r.index.duration()))
	if err != nil {
		cause := fmt.Sprintf("%v (in the frame at %s)", corrupt(err), format.Duration(max(0, at)))
		return nil, &textfile.Error{File: r.file, Cause: cause}
	}
	return m, nil
}

func (r *Run) momentAt(at time.Duration) (_ *Moment, err error) {
	const maxEvents = 2048
	x := &r.index
	entry := x.frames[x.frameAt(at)]
	m := cached(r, entry.frame, &err, r.frame)
	if err != nil {
		return nil, err
	}
	m.At, m.Snapshot = entry.frame.At(), new(*m.Snapshot)
	s := m.Snapshot
	s.History, s.RootRounds = r.history(m.At, len(s.Threads), &err), cached(r, entry.rounds, &err, (*decoder).rounds)
	notes := cached(r, entry.notes, &err, func(d *decoder, n *notesRecord) Moment {
		return Moment{Warnings: n.Warnings, Notes: n.Notes, Roster: d.roster(n.Cluster)}
	})
	m.Warnings, m.Notes, m.Roster, m.Tree = notes.Warnings, notes.Notes, notes.Roster, r.tree(entry, &err)
	if m.Roster == nil && r.Coordinates {
		m.Roster = new(roster.Roster)
	}
	objective, best := s.Objective, entry.solution
	if found := upTo(x.solutions, at); lastTime(found) > m.At {
		best, m.At = found[len(found)-1], lastTime(found)
	}
	found := cached(r, best, &err, func(d *decoder, s *solutionRecord) *solution { return d.solution(s, r.model) })
	if s.Objective = engine.Infinity; found != nil {
		s.Best, s.Objective, s.FoundAt, s.FoundBy = found, found.objective, found.foundAt, found.foundBy
		s.Elapsed = max(s.Elapsed, s.FoundAt)
		if s.Phase.Kind == engine.FirstSolutionPhase && m.At > entry.frame.At() && s.FoundBy == "search" {
			s.Phase = engine.Phase{Kind: engine.TreePhase, Rule: engine.NoRule} // or heuristics would get the credit
		}
	}
	if s.Objective < s.Bound || s.Objective > objective || s.Objective != objective && m.At == entry.frame.At() {
		err = cmp.Or(err, errors.New("the objective is not that of the solution"))
	}
	count := x.eventsUpTo(m.At)
	s.Events = slices.Clip(x.events[max(0, count-maxEvents):count])
	return &m, err
}

func (r *Run) frame(d *decoder, f *frameRecord) Moment {
	d.moves = f.Moves
	s := d.snapshot(f, r.rules)
	if s.Scale = r.Instance.Labels().Scale; f.Reason != "" {
		r.model.instance.setReason(f.Reason)
	}
	return Moment{Snapshot: s, Pool: each(f.Pool.Best, d.node), Picks: d.size(f.Picks)}
}

// history has fewer samples of many threads, so that a jump stays quick.
func (r *Run) history(at time.Duration, threads int, failure *error) []engine.Sample {
	limit := max(48, min(512, 1<<15/threads))
	samples := each(spread(upTo(r.index.samples, at), limit), func(b blockfile.Block) engine.Sample {
		return cached(r, b, failure, (*decoder).sample)
	})
	if !slices.IsSortedFunc(samples, func(a, b engine.Sample) int { return cmp.Compare(a.At, b.At) }) {
		*failure = cmp.Or(*failure, errors.New("the samples are out of order"))
	}
	return samples
}

func (r *Run) tree(entry frameEntry, failure *error) *treelog.Tree {
	tree := cached(r, entry.tree, failure, func(d *decoder, t *treeRecord) *treelog.Tree {
		d.moves, d.err = t.Moves, r.readWorkings(slices.Max(append(t.Workings, 0)))
		return d.tree(t, r.workings)
	})
	if tree == nil {
		return treelog.New(true).Tree()
	}
	if tree.Whole || entry.visits == nil {
		return tree
	}
	type extension struct{ base, tree *treelog.Tree }
	if old, found := r.stale[entry.visits.ID()].(extension); found && old.base != tree {
		delete(r.stale, entry.visits.ID())
	}
	return cached(r, entry.visits, failure, func(d *decoder, v *visitsRecord) extension {
		d.moves = v.Moves
		return extension{tree, d.extend(tree, v)}
	}).tree
}

// readWorkings decodes blocks until there are count workings.
func (r *Run) readWorkings(count int) error {
	for ; len(r.workings) < count && r.decoded.workings < len(r.index.workings); r.decoded.workings++ {
		b := r.index.workings[r.decoded.workings]
		more, err := decode(r, b, func(d *decoder, w *workingsRecord) []*engine.Working {
			d.moves = w.Moves
			return each(w.Workings, d.working)
		})
		if err != nil {
			return err
		}
		r.workings = append(r.workings, more...)
	}
	return nil
}

// explanation returns what was recorded of a node. A block that is invalid explains nothing.
func (r *Run) explanation(path []engine.Move) (models.Explanation, bool) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for ; !r.Checked && r.decoded.explanations < len(r.index.explanations); r.decoded.explanations++ {
		_, _ = decode(r, r.index.explanations[r.decoded.explanations], func(d *decoder, e *explanationsRecord) error {
			d.moves = e.Moves
			for _, node := range e.Nodes {
				if key, value := fmt.Sprint(d.path(node.Path)), d.explanation(node, r.model.instance); d.err == nil {
					r.explanations[key] = value
				}
			}
			return nil
		})
	}
	explanation, known := r.explanations[fmt.Sprint(path)]
	return explanation, known
}

// Result returns the result at the last frame. For a run that has ended it is what the solve printed.
func (r *Run) Result() (*report.Result, error) {
	m, err := r.At(r.Duration())
	if err != nil {
		return nil, err
	}
	return r.ResultAt(m), nil
}

// ResultAt returns the result that an interrupt would have given at one of the run's moments.
func (r *Run) ResultAt(m *Moment) *report.Result {
	last, notes := *m.Snapshot, m.Notes
	if last.StoppedBy == "" {
		last.StoppedBy = engine.Interrupted
		notes = append(slices.Clip(notes), "the solve had not ended at this point of the recording")
	}
	found, _ := last.Best.(*solution)
	last.Best = nil // it was checked when it was decoded, and so nothing can fail here
	result, _ := report.NewResult(r.Instance, r.Model, r.Options, &last)
	if found != nil {
		last.Best, result.Schedule, result.Exact = found, found.schedule, found.exact
		result.Steps, result.Values, result.Picture = found.answer.Steps, found.answer.Values, found.answer.Picture
	}
	result.Baseline, result.Warnings, result.Version = r.Baseline, notes, r.release
	return result
}

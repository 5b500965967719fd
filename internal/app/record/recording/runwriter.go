package recording

import (
	"cmp"
	"reflect"
	"slices"
	"sort"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/app/report/timeseries"
	"github.com/fathom/fathom/internal/app/tree/treelog"
)

const (
	// maxStepTime is the most that the wait for a step in a pause adds to a run's clock.
	maxStepTime = 500 * time.Millisecond
	// MaxExplained is how many of the first nodes keep their pictures, for a reader without the model.
	MaxExplained = 300
)

// A RunWriter adds the frames of one run. It is for one goroutine at a time.
type RunWriter struct {
	writer  *Writer
	setup   Setup
	owner   int
	builtin bool

	batch []blockfile.Block // of the frame that is being made
	err   error

	// The run's clock is the search's, plus offset for the pauses.
	at, previous, offset time.Duration
	wall                 time.Time
	last                 *engine.Snapshot

	// These are what has been written.
	event, round int
	sampledAt    time.Duration
	incumbent    Incumbent
	notes        notesRecord
	workings     map[*engine.Working]int
	sampledTree  bool // the tree has been written since it ceased to be whole
	explained    int
}

// Begin adds a run, and a frame for the moment before it did anything. first is any of its snapshots.
func (w *Writer) Begin(setup Setup, first *engine.Snapshot) (*RunWriter, error) {
	stored, err := w.store(setup.Instance)
	if err != nil {
		return nil, err
	}
	r := &RunWriter{
		writer: w, setup: setup, owner: w.newOwner(), builtin: stored.builtin, at: -1, wall: setup.Started,
		sampledAt: -1, incumbent: Incumbent{Objective: engine.Infinity}, workings: map[*engine.Working]int{},
	}
	if setup.Swept {
		w.addCellRun(r.owner)
	}
	r.add(runBlock, 0, encodeSetup(&setup, stored.number, first.Rules))
	r.last = &engine.Snapshot{
		Settings: setup.Settings, Objective: engine.Infinity, MemoryLimit: first.MemoryLimit,
		Threads: make([]engine.ThreadState, setup.Settings.Threads), Phase: engine.Phase{Rule: engine.NoRule},
		Pool:  engine.PoolState{Capacity: first.Pool.Capacity, Depth: first.Pool.Depth},
		Rules: each(first.Rules, func(r engine.RuleCount) engine.RuleCount { return engine.RuleCount{Rule: r.Rule} }),
	}
	return r, r.Add(&Moment{Snapshot: r.last, Tree: treelog.New(setup.Resumed).Tree()}, nil, setup.Started)
}

// Add adds a frame, at the given time of day. The moment's Tree may be nil if it has not changed, or if it
// is not whole. earlier lists incumbents that were replaced since the last frame. After an error the run
// can take no more.
func (r *RunWriter) Add(m *Moment, earlier []Incumbent, now time.Time) error {
	s := m.Snapshot
	if r.last.Settings.Paused && r.last.StoppedBy == "" {
		r.offset += max(0, min(now.Sub(r.wall)-(s.Elapsed-r.last.Elapsed), maxStepTime))
	}
	r.previous, r.at = r.at, max(r.at+1, s.Elapsed+r.offset)
	if r.last.Settings.Paused && s.Settings.Paused {
		r.previous = r.at - 1 // a step is one moment
	}
	r.addHistory(s)
	for _, found := range append(slices.Clip(earlier), Incumbent{s.Best, s.Objective, s.FoundAt, s.FoundBy}) {
		r.addSolution(found)
	}
	if m.Tree != nil {
		r.addTree(m.Tree)
	}
	if notes := (notesRecord{m.Warnings, m.Notes, encodeRoster(m.Roster)}); !reflect.DeepEqual(notes, r.notes) {
		r.notes = notes
		r.add(notesBlock, r.at, notes)
	}
	frame := encodeFrame(m, newMoveTable(r.setup.Model))
	frame.Reason = report.Reason(r.setup.Instance, s)
	r.add(frameBlock, r.at, frame)
	r.last, r.wall = s, now
	return r.flush()
}

func (r *RunWriter) add(kind blockfile.Kind, at time.Duration, record any) {
	b, err := pack(kind, r.owner, at, record)
	r.batch, r.err = append(r.batch, b), cmp.Or(r.err, err)
}

func (r *RunWriter) flush() error {
	if r.err == nil {
		r.writer.append(r.batch...)
	}
	r.batch = nil
	return r.err
}

// place converts a time on the search's clock, since the last frame, to the run's clock.
func (r *RunWriter) place(elapsed time.Duration) time.Duration {
	return max(r.previous+1, min(elapsed+r.offset, r.at))
}

func (r *RunWriter) addHistory(s *engine.Snapshot) {
	firstNew := sort.Search(len(s.Events), func(i int) bool { return s.Events[i].Number > r.event })
	for _, event := range s.Events[firstNew:] {
		kind := milestoneBlock
		if event.Kind == engine.PhaseChanged || event.Kind == engine.Printed {
			kind = eventBlock
		}
		r.add(kind, r.place(event.At), encodeEvent(event))
		r.event = event.Number
	}
	// A sample grows with the threads, so of many threads only some are taken, always with the last.
	const maxThreadSamples = 512
	samples := s.History[sort.Search(len(s.History), func(i int) bool { return s.History[i].At > r.sampledAt }):]
	stride := 1 + len(samples)*len(s.Threads)/maxThreadSamples
	for i, sample := range samples {
		if (len(samples)-1-i)%stride == 0 {
			r.add(sampleBlock, r.place(sample.At), encodeSample(sample))
			r.sampledAt = sample.At
		}
	}
	if s.Settings.Paused && s.Bound != r.last.Bound && s.Elapsed >= r.sampledAt { // a step is too short for a sample
		r.add(sampleBlock, r.at, encodeSample(timeseries.HistoryOf(s).Now()))
		r.sampledAt = s.Elapsed
	}
	if count := len(s.RootRounds); count > 0 && s.RootRounds[count-1].Number != r.round {
		r.round = s.RootRounds[count-1].Number
		r.add(roundsBlock, r.at, encodeRounds(s.RootRounds))
	}
}

func (r *RunWriter) addSolution(found Incumbent) {
	if found.Solution == nil || !found.after(r.incumbent) {
		return
	}
	record, err := encodeSolution(found, &r.setup, r.builtin)
	r.incumbent, r.err = found, cmp.Or(r.err, err)
	r.add(solutionBlock, r.place(found.FoundAt), record)
}

func (r *RunWriter) addTree(tree *treelog.Tree) {
	if added := r.addWorkings(tree); added || !r.sampledTree {
		r.add(treeBlock, r.at, encodeTree(tree, newMoveTable(r.setup.Model), r.workings))
	}
	if r.sampledTree = !tree.Whole; r.sampledTree {
		r.add(visitsBlock, r.at, encodeVisits(tree, tree.Recorded, len(tree.Nodes), newMoveTable(r.setup.Model)))
	}
}

// addWorkings writes those that are new, and reports whether there were any.
func (r *RunWriter) addWorkings(tree *treelog.Tree) bool {
	const maxLines = 20_000 // in a block
	before, lines := len(r.workings), 0
	var record workingsRecord
	moves := newMoveTable(r.setup.Model)
	for id := range tree.Recorded {
		if w := tree.Nodes[id].Working; w != nil && r.workings[w] == 0 && len(w.Lines) <= maxLines {
			r.workings[w], lines = len(r.workings)+1, lines+1+len(w.Lines)
			record.Workings = append(record.Workings, encodeWorking(w, moves))
		}
		if lines >= maxLines || lines > 0 && id == tree.Recorded-1 {
			record.Moves = moves.moves
			r.add(workingsBlock, r.at, record)
			record.Workings, lines = nil, 0
		}
	}
	return len(r.workings) > before
}

// Unexplained reports whether [RunWriter.Explain] has nodes left to do.
func (r *RunWriter) Unexplained(tree *treelog.Tree) bool {
	return !r.builtin && tree != nil && tree.Nodes[0].Visits > 0 && r.explained < min(tree.Recorded, MaxExplained)
}

// Explain records what a model that is not built in says of the tree's next nodes, until the deadline.
func (r *RunWriter) Explain(tree *treelog.Tree, deadline time.Time) error {
	var record explanationsRecord
	moves := newMoveTable(r.setup.Model)
	for ; r.Unexplained(tree) && (record.Nodes == nil || time.Now().Before(deadline)); r.explained++ {
		record.Nodes = append(record.Nodes, encodeExplanation(tree.Path(treelog.ID(r.explained)), &r.setup, moves))
	}
	record.Moves = moves.moves
	if b, err := pack(explanationsBlock, r.owner, r.at, record); err == nil && record.Nodes != nil {
		r.batch = append(r.batch, b) // pictures that are too large are no reason to stop
	}
	return r.flush()
}

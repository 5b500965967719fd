package session

import (
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/models"
)

const (
	// At full speed the wait after a frame is costRatio times what the frame took, divided by the threads.
	costRatio = 400
	// Otherwise the processor is mostly idle, and each step should have its frame.
	stepCostRatio = 10
	// stepDelay lets a thread publish the step that it has just reported.
	stepDelay = 4 * time.Millisecond
	// pausePoll is how often a paused search is checked for changes that no node caused.
	pausePoll = 250 * time.Millisecond
	// maxPending is how many incumbents wait for the next frame. More are dropped, the oldest first.
	maxPending = 256
)

// A recorder samples one run into a recording, on a goroutine of its own. The search never waits for it.
type recorder struct {
	run     *Run
	started time.Time
	stepped chan struct{} // a node was visited
	changed chan struct{} // the user has changed the settings
	done    chan struct{} // closed once the last frame is added

	pendingMu sync.Mutex // taken under the search's lock
	pending   []recording.Incumbent

	mu          sync.Mutex // guards all below
	writer      *recording.RunWriter
	failed      bool
	shown       frameKey
	tree        *treelog.Tree // the last that was written
	treeVersion int
	treeAt      time.Duration    // when that was, on the search's clock
	treeDue     time.Duration    // on the search's clock, for a tree that is not whole
	costs       [3]time.Duration // of the latest frames
}

// A frameKey changes whenever a frame would.
type frameKey struct {
	elapsed         time.Duration
	generated       int64
	event, tree     int
	notes, machines int
	ended           bool
}

func newRecorder(run *Run) *recorder {
	return &recorder{
		run: run, started: time.Now(),
		stepped: make(chan struct{}, 1), changed: make(chan struct{}, 1), done: make(chan struct{}),
	}
}

// noteIncumbent is for [engine.Config.ObserveIncumbent].
func (r *recorder) noteIncumbent(solution engine.Solution, event engine.Event) {
	r.pendingMu.Lock()
	defer r.pendingMu.Unlock()
	found := recording.Incumbent{Solution: solution, Objective: event.Value, FoundAt: event.At, FoundBy: event.Text}
	r.pending = append(r.pending[max(0, len(r.pending)+1-maxPending):], found)
}

// takeIncumbents returns those that came before a snapshot's own.
func (r *recorder) takeIncumbents(now *engine.Snapshot) []recording.Incumbent {
	r.pendingMu.Lock()
	defer r.pendingMu.Unlock()
	count := 0
	for count < len(r.pending) && r.pending[count].Objective >= now.Objective &&
		r.pending[count].FoundAt <= now.FoundAt {
		count++
	}
	taken := r.pending[:count]
	r.pending = slices.Clone(r.pending[count:])
	return taken
}

func signal(channel chan struct{}) {
	select {
	case channel <- struct{}{}:
	default:
	}
}

func (r *recorder) follow() {
	defer close(r.done)
	defer r.frame(true)
	settings, elapsed := r.run.Config.Settings, time.Duration(0)
	for r.wait(settings, elapsed) {
		now := r.frame(false)
		if now == nil {
			return
		}
		settings, elapsed = now.Settings, now.Elapsed
	}
}

// wait returns true when the next frame is due, and false once the search has ended. Frames come often at
// first, when the most happens, and later once a second.
func (r *recorder) wait(settings engine.Settings, elapsed time.Duration) bool {
	r.mu.Lock()
	cost := slices.Min(r.costs[:]) // the others may include workings, or a wait for the processor
	r.mu.Unlock()
	sleep := func(duration time.Duration, early <-chan struct{}) bool {
		select {
		case <-time.After(duration):
		case <-early:
		case <-r.run.Search.Done():
			return false
		}
		return true
	}
	if readable(settings) {
		return sleep(stepCostRatio*cost, nil) && sleep(pausePoll, r.stepped) && sleep(stepDelay, nil)
	}
	interval := max(min(max(elapsed/20, 50*time.Millisecond), time.Second), amortised(cost, settings))
	return sleep(interval, r.changed)
}

// amortised returns the wait after which some work's cost is negligible.
func amortised(cost time.Duration, settings engine.Settings) time.Duration {
	return min(cost*costRatio/time.Duration(min(settings.Threads, 8)), time.Minute)
}

// frame adds a frame if anything has changed, and returns the snapshot, or nil after a failure. A failure
// ends the recording of this run, and never the search. thorough asks for everything that may be put off.
func (r *recorder) frame(thorough bool) (now *engine.Snapshot) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.failed {
		return nil
	}
	fail := func(cause any) {
		r.run.Recording.Warn(cause)
		r.failed, now = true, nil
	}
	defer func() {
		if cause := recover(); cause != nil { // in a model's own code
			fail(cause)
		}
	}()
	now = r.run.Search.Snapshot()
	if err := r.add(now, thorough); err != nil {
		fail(err)
	}
	return now
}

func (r *recorder) add(now *engine.Snapshot, thorough bool) (err error) {
	run, began := r.run, time.Now()
	m := &recording.Moment{
		Snapshot: now, Warnings: run.DashboardWarnings(), Notes: run.Warnings(), Picks: run.Journal.Picks(),
	}
	if err := run.failure(); err != nil {
		m.Notes = append(m.Notes, "the solve failed: "+err.Error())
	}
	key := frameKey{
		elapsed: now.Elapsed, generated: now.Made, tree: run.Log.Version(), notes: len(m.Warnings) + len(m.Notes),
		ended: now.StoppedBy != "",
	}
	if count := len(now.Events); count > 0 {
		key.event = now.Events[count-1].Number
	}
	if run.Roster != nil {
		m.Roster = run.Roster()
		key.machines = m.Roster.Skipped + len(m.Roster.Events)
	}
	if key != r.shown {
		run.Log.CountStale(now)
		r.addNodes(m, key.tree, thorough)
		if r.writer == nil {
			if r.writer, err = run.Recording.Begin(run.setup(r.started), now); err != nil {
				return err
			}
			began = time.Now()
		}
		r.shown, err = key, r.writer.Add(m, r.takeIncumbents(now), time.Now())
	}
	if allowed := time.Millisecond; err == nil && r.writer.Unexplained(r.tree) && now.StoppedBy != engine.Failed {
		if thorough {
			allowed = time.Second / 2
		}
		err = r.writer.Explain(r.tree, time.Now().Add(allowed))
	}
	r.noteCost(time.Since(began), m)
	return err
}

// addNodes gives a moment its pool, and its tree if that has changed. A whole tree must agree with every
// frame, but a sampled one is large and changes slowly.
func (r *recorder) addNodes(m *recording.Moment, version int, thorough bool) {
	const wholePool, bestOfPool = 4096, 64
	count, whole := bestOfPool, r.run.Log.Whole()
	if whole {
		count = wholePool
	}
	m.Pool = r.run.Search.PoolEntries(0, count)
	// A pause is when the user studies the tree. The steps within it hardly move the search's clock.
	const maxLagInPause = 100 * time.Millisecond
	elapsed := m.Snapshot.Elapsed
	due := elapsed >= r.treeDue || m.Snapshot.Settings.Paused && elapsed > r.treeAt+maxLagInPause
	if version != r.treeVersion && (r.tree == nil || r.tree.Whole || thorough || due) {
		m.Tree = r.run.Log.Tree()
		r.tree, r.treeVersion, r.treeAt = m.Tree, version, elapsed
	}
}

// noteCost charges a frame with a sampled tree to the trees, and any other to the frames.
func (r *recorder) noteCost(cost time.Duration, m *recording.Moment) {
	now := m.Snapshot
	if m.Tree != nil && !m.Tree.Whole {
		interval := min(max(now.Elapsed/10, time.Second), 30*time.Second)
		r.treeDue = now.Elapsed + max(interval, min(amortised(cost, now.Settings), 10*interval))
		return
	}
	r.costs = [...]time.Duration{cost, r.costs[0], r.costs[1]}
}

// failure returns the error that has ended the search, if any.
func (r *Run) failure() (err error) {
	select {
	case <-r.Search.Done():
		_, err = r.Search.Wait()
	default:
	}
	return err
}

func (r *Run) setup(started time.Time) recording.Setup {
	return recording.Setup{
		Instance: r.Instance, Model: r.Model, Options: r.Options, Preset: r.Preset, Settings: r.Config.Settings,
		Limits: r.Config.Limits, Baseline: r.Baseline, Answers: r.Answers, Version: Version(r.Instance),
		Started: started, Resumed: r.Resumed, Coordinates: r.Roster != nil, Swept: r.swept,
	}
}

// firstWorkings is how many nodes of a small instance keep their workings in a file, though nobody watches.
const firstWorkings = 300

// isSmall reports whether the workings of an instance's first nodes cost next to nothing.
func isSmall(instance models.Instance) bool {
	const maxRows = 30
	tabulated, ok := instance.(models.Tabulated)
	return !ok || tabulated.Table().Rows <= maxRows
}

// RecordCell begins one search of a sweep, and adds it to a recording. Call [Run.FinishRecording] before
// closing that.
func (p Plan) RecordCell(to *recording.Writer) (*Run, error) {
	p.swept = true
	run, err := p.watch(to)
	if err == nil {
		go run.record(nil)
	}
	return run, err
}

// prepareRecording readies the search that starts with this config. The writer may be nil.
func (r *Run) prepareRecording(to *recording.Writer, config *engine.Config) {
	if to == nil {
		return
	}
	r.Recording, r.recorder = to, newRecorder(r)
	config.ObserveIncumbent = r.recorder.noteIncumbent
	if to.HasFile() && !r.swept && !config.Workings && r.Log.Whole() && isSmall(r.Instance) {
		config.Workings = true
		r.unread.Store(true)
	}
}

// record records the search until it ends, if it is to be recorded. It first finishes the previous one, if any.
func (r *Run) record(previous *Run) {
	if r.recorder == nil {
		return
	}
	if previous != nil {
		previous.finishIfEnded()
	}
	r.recorder.follow()
}

func (r *Run) finishIfEnded() {
	select {
	case <-r.Search.Done():
		r.FinishRecording()
	default:
	}
}

// FinishRecording waits for a search that is ending, and for its last frame.
func (r *Run) FinishRecording() {
	if r.recorder != nil {
		<-r.recorder.done
		r.recorder.frame(true) // workings may have been recovered since
	}
}

var errUnrecorded = errors.New("this search is not recorded")

// SaveRecording writes the session so far to a file.
func (r *Run) SaveRecording(path string) error {
	if r.recorder == nil {
		return errUnrecorded
	}
	r.recorder.frame(true)
	return r.Recording.Save(path)
}

// RecordSweep adds a sweep to the session. Call the result with the sweep whenever it has grown.
func (r *Run) RecordSweep() func(sweeplog.Sweep) { return r.Recording.NewSweep() }

// Recorded returns the session so far.
func (r *Run) Recorded() (*recording.File, error) {
	if r.recorder == nil {
		return nil, errUnrecorded
	}
	r.recorder.frame(true)
	return recording.Read("this session", r.Recording.Bytes())
}

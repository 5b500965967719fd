package engine

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"
)

// A Search is one run of branch-and-bound. Its methods are safe for concurrent use.
type Search struct {
	model    Model
	config   Config
	testHook func(where string)
	rules    []Rule        // by RuleID+1
	enabled  []atomic.Bool // likewise

	_         cacheLines
	auxiliary atomic.Int64 // see Host.CountAuxiliaryNodes
	cutoff    atomic.Int64 // read at every node; written under mu
	threads   atomic.Int32
	_         cacheLines

	memory     budget
	paths      pathStore
	census     census
	goroutines sync.WaitGroup
	stopping   chan struct{}
	done       chan struct{}

	mu       sync.Mutex // guards all below
	changed  sync.Cond
	settings Settings
	policy   policy
	auto     tuner
	ledger   ledger
	clock    clock
	journal  journal
	forecast forecast
	progress float64 // at the last sample

	pool       pool
	loose      []entry // nodes that a thread has handed over
	looseFloor int64
	loops      []*loop

	workers  []*worker
	holders  int // threads that hold open nodes
	starving int // threads that wait for a node
	queuing  int // threads that wait for credit
	retiring int // threads above the thread count that still run

	freezing int // callers of Frontier, for whom threads wait

	dialect  string
	prepared bool
	best     incumbent
	proved   proof // the model's own bound on the whole problem
	bound    int64
	stopped  StopReason
	finished bool // every thread has ended
	err      error
}

type incumbent struct {
	solution Solution
	foundAt  time.Duration
	foundBy  string
}

type proof struct {
	bound int64
	rule  RuleID
}

// Start begins a search in the background. It fails only on invalid settings, or an
// invalid frontier.
func Start(model Model, config Config) (*Search, error) {
	return startHooked(model, config, func(string) {})
}

func startHooked(model Model, config Config, testHook func(string)) (*Search, error) {
	if err := config.Settings.validate(); err != nil {
		return nil, err
	}
	s := &Search{
		model:      model,
		testHook:   testHook,
		config:     config,
		rules:      append([]Rule{incumbentRule}, model.Rules()...),
		stopping:   make(chan struct{}),
		done:       make(chan struct{}),
		settings:   config.Settings,
		auto:       tuner{depth: cmp.Or(config.StartDepth, defaultStartDepth), capacity: startCapacity},
		ledger:     ledger{nextRound: Infinity},
		looseFloor: Infinity,
		proved:     proof{rule: NoRule},
	}
	s.changed.L, s.enabled = &s.mu, make([]atomic.Bool, len(s.rules))
	for i, rule := range s.rules {
		s.enabled[i].Store(rule.Enabled)
	}
	s.cutoff.Store(Infinity)
	s.memory.limit = cmp.Or(config.Memory, DefaultMemory)
	s.paths.budget = &s.memory
	s.pool = newPool(&s.paths)
	if _, improves := model.(Improver); improves {
		s.ledger.nextRound = 1
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if config.Resume != nil {
		if err := s.adopt(config.Resume); err != nil {
			return nil, fmt.Errorf("cannot resume: %w", err)
		}
	}
	if config.Start != nil {
		if err := s.beginFrom(config.Start, cmp.Or(config.StartFoundBy, "start")); err != nil {
			return nil, fmt.Errorf("the solution to begin from is invalid: %w", err)
		}
	}
	s.applySettings()
	go s.supervise()
	return s, nil
}

// Solve runs a search to its end.
func Solve(model Model, config Config) (*Snapshot, error) {
	s, err := Start(model, config)
	if err != nil {
		return nil, err
	}
	return s.Wait()
}

// Done is closed when the search has ended and all of its threads have exited.
func (s *Search) Done() <-chan struct{} { return s.done }

// Wait returns the last snapshot once the search has ended. After a panic in a
// thread, or an invalid solution, it returns an error as well.
func (s *Search) Wait() (*Snapshot, error) {
	<-s.done
	return s.Snapshot(), s.err
}

// Stop interrupts the search, and returns without waiting for it.
func (s *Search) Stop() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.stop(Interrupted)
}

// Set changes the settings. It has no effect on a search that has ended.
func (s *Search) Set(settings Settings) error {
	if err := settings.validate(); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.stopped != "" || settings == s.settings {
		return nil
	}
	before := s.settings
	s.settings = settings
	s.record(Event{Kind: SettingsChanged, Before: before, After: settings})
	if settings.Paused != before.Paused {
		s.cancelSteps()
	}
	if settings.Speed != before.Speed {
		s.cancelTurns()
	}
	s.applySettings()
	return nil
}

// Step lets a paused search expand one more node. Where none is near, in a
// heuristic or a long node, it lets the search run for a quarter of a second.
func (s *Search) Step() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.settings.Paused {
		s.ledger.steps++
		s.ledger.stepBegan = time.Now()
		s.syncClock()
		s.changed.Broadcast()
	}
}

// applySettings brings the threads into line with the settings. The caller holds s.mu.
func (s *Search) applySettings() {
	s.policy = newPolicy(s.settings, s.auto)
	s.threads.Store(int32(s.settings.Threads))
	s.syncClock()
	s.retiring = 0
	for id := range max(s.settings.Threads, len(s.workers)) {
		fresh := id == len(s.workers)
		if fresh {
			s.workers = append(s.workers, newWorker(s, id))
		}
		w := s.workers[id]
		if w.alive && id >= s.settings.Threads {
			s.retiring++
		}
		if !w.alive && id < s.settings.Threads {
			prepare := fresh && id == 0
			if prepare {
				w.showActivity(Preparing)
			}
			w.alive, w.shown.since = true, s.clock.read()
			w.shown.useSince = w.shown.since
			w.raise(signalSettings)
			s.goroutines.Add(1)
			go w.run(prepare)
		}
	}
	s.signalAll(signalSettings)
}

// stop tells every thread to end. The first reason stands. The caller holds s.mu.
func (s *Search) stop(reason StopReason) {
	if s.stopped == "" {
		s.stopped = reason
		s.signalAll(signalSettings)
		close(s.stopping)
	}
}

func (s *Search) fail(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.finished {
		s.err = cmp.Or(s.err, err)
		s.stop(Failed)
	}
}

// failOnPanic must be deferred directly, and run without the lock.
func (s *Search) failOnPanic(where string) {
	if cause := recover(); cause != nil {
		s.fail(fmt.Errorf("%s panicked: %v\n%s", where, cause, debug.Stack()))
	}
}

func (s *Search) wakeOnTime() {
	defer s.failOnPanic("the speed limit's timer")
	s.testHook("timer")
	s.mu.Lock()
	defer s.mu.Unlock()
	s.changed.Broadcast()
}

package engine

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"
	"time"
)

// A Search is one run of branch-and-bound. Its methods are safe for concurrent use.
type Search struct {
	model    Model
	config   Config
	testHook func(where string) // lets a test panic in the goroutines that run no model code

	// These components document what may be used without the lock.
	rules     ruleSet
	incumbent incumbent
	memory    memoryBudget
	paths     pathStore
	workings  atomic.Bool

	// mu guards all below. Unexported methods, here and on the components, expect it to be held
	// unless they say otherwise.
	mu       mutex
	settings Settings
	life     lifecycle
	bound    lowerBound
	balancer balancer
	team     team
	loops    loopList
	budget   nodeBudget
	pause    pauseControl
	stats    statistics
	lending  loanTable

	subsearches subsearchList
	modelState  ModelState // replaced and never changed
}

// A lifecycle goes from preparing to searching, stopping and ended, and never back.
type lifecycle struct {
	prepared bool       // the model's preparation is over, and the first nodes are open
	encoding string     // the model's move encoding, once it is prepared
	stopped  StopReason // empty until the threads are told to end
	ended    bool       // all threads have exited
	err      error      // the first failure; fixed once it has ended

	stopping chan struct{} // closed when stopped is set
	done     chan struct{} // closed when ended is set
}

// Start begins a search in the background. It fails only on invalid settings, an invalid frontier, or
// an invalid initial solution.
func Start(model Model, config Config) (*Search, error) {
	s := newSearch(model, config)
	if config.Scale.Rounded && s.incumbent.ties == nil {
		return nil, errors.New("a model whose scale is rounded must be a TieBreaker")
	}
	if err := s.begin(); err != nil {
		return nil, err
	}
	return s, nil
}

func newSearch(model Model, config Config) *Search {
	s := &Search{
		model:    model,
		config:   config,
		testHook: func(string) {},
		rules:    newRuleSet(model.Rules()),
		settings: config.Settings,
		life:     lifecycle{stopping: make(chan struct{}), done: make(chan struct{})},
		bound:    lowerBound{rule: NoRule, elsewhere: Infinity},
		budget:   nodeBudget{limit: config.Limits.Nodes, nextRound: Infinity},
	}
	s.incumbent.objective.Store(Infinity)
	s.incumbent.ties, _ = model.(TieBreaker)
	s.incumbent.observe = config.ObserveIncumbent
	s.team.cores = min(runtime.NumCPU(), runtime.GOMAXPROCS(0))
	s.workings.Store(config.Workings)
	s.memory.limit = cmp.Or(config.Memory, DefaultMemory)
	s.paths.budget = &s.memory
	s.lending = loanTable{linker: linker{store: &s.paths}, becameIdle: make(chan struct{}, 1)}
	s.stats.events.clock = &s.pause.clock
	s.balancer = balancer{
		shared:    sharedNodes{pool: newPool(&s.paths), floor: Infinity},
		tuner:     tuner{depth: cmp.Or(config.StartDepth, defaultStartDepth), capacity: startCapacity},
		team:      &s.team,
		incumbent: &s.incumbent,
		events:    &s.stats.events,
	}
	if _, improves := model.(Improver); improves && !config.Borrows {
		s.budget.nextRound = 1
	}
	return s
}

// begin takes the lock, and starts the goroutines.
func (s *Search) begin() error {
	if err := s.settings.validate(); err != nil {
		return err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.config.Borrows {
		s.bound.elsewhere = 0
	}
	if s.config.Resume != nil {
		s.config.Resume = s.config.Resume.trusted(s.model)
		if err := s.restore(s.config.Resume); err != nil {
			return fmt.Errorf("cannot resume: %w", err)
		}
	}
	if err := s.offerInitial(s.config.Start, cmp.Or(s.config.StartFoundBy, "start")); err != nil {
		return fmt.Errorf("the solution to begin from is invalid: %w", err)
	}
	s.applySettings()
	go supervisor{s}.run()
	return nil
}

// offerInitial offers the initial solution, if there is one.
func (s *Search) offerInitial(solution Solution, foundBy string) error {
	if solution == nil {
		return nil
	}
	objective, err := s.model.Evaluate(solution)
	if err == nil {
		s.incumbent.offer(solution, objective, foundBy, &s.stats.events)
	}
	return err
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
func (s *Search) Done() <-chan struct{} { return s.life.done }

// Wait returns the last snapshot once the search has ended. After a panic in any of
// its goroutines, or an invalid solution, it returns an error as well.
func (s *Search) Wait() (*Snapshot, error) {
	<-s.life.done
	return s.Snapshot(), s.life.err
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
	if s.life.stopped != "" || settings == s.settings {
		return nil
	}
	before := s.settings
	s.settings = settings
	s.stats.events.add(Event{Kind: SettingsChanged, Before: before, After: settings})
	s.stats.forecast.noteChange(before, settings, s.pause.clock.read())
	if settings.Speed != before.Speed {
		s.budget.cancelSlots(s.team.threads)
	}
	s.applySettings()
	return nil
}

// Switch turns a live rule on or off in mid-search. It reports false, and does
// nothing, for any other rule and once the search has stopped.
func (s *Search) Switch(rule RuleID, on bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.life.stopped == "" && s.rules.toggle(rule, on, &s.stats.events)
}

// applySettings applies the settings to every component.
func (s *Search) applySettings() {
	s.balancer.policy = newPolicy(s.settings, s.balancer.tuner)
	s.balancer.granularity = granularity{maxDepth: Unlimited, fixed: s.settings.interactive()}
	s.pause.setPaused(s.settings.Paused)
	s.team.resize(s.settings.Threads, s)
	s.team.signalAll(signalSettings)
}

// globalBound returns the minimum bound of all open nodes, or the incumbent's objective if that is
// lower: whatever was pruned was no better. It costs O(threads + depths).
func (s *Search) globalBound() int64 {
	var floor int64 // no node is open before the root, and nothing is known
	if s.life.prepared {
		_, owned := s.balancer.unattendedNodes()
		floor = min(s.balancer.shared.minBound(), s.team.minBound(), owned, s.lending.minBound(),
			s.bound.elsewhere)
	}
	return s.bound.update(floor, s.incumbent.cutoff())
}

func (s *Search) stopWithinGap() {
	best := s.incumbent.cutoff()
	if best != Infinity && s.config.Scale.Gap(best, s.globalBound()) <= s.config.Limits.Gap {
		s.stop(GapLimit)
	}
}

// stop tells every thread to end. The first reason wins.
func (s *Search) stop(reason StopReason) {
	if s.life.stopped == "" {
		s.life.stopped = reason
		s.team.signalAll(signalSettings)
		close(s.life.stopping)
	}
}

// fail takes the lock, and ends the search with an error.
func (s *Search) fail(err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.life.ended {
		s.life.err = cmp.Or(s.life.err, err)
		s.stop(Failed)
	}
}

// failOnPanic is deferred by every goroutine of the search. It takes the lock, so all
// code below it must unlock by defer.
func (s *Search) failOnPanic(who string) {
	if cause := recover(); cause != nil {
		s.fail(fmt.Errorf("%s panicked: %v\n%s", who, cause, debug.Stack()))
	}
}

// wakeOnTime runs on a timer's goroutine, without the lock.
func (s *Search) wakeOnTime() {
	defer s.failOnPanic("the speed limit's timer")
	s.testHook("timer")
	s.mu.Lock()
	defer s.mu.Unlock()
	s.team.wake()
}

// waitUntil releases the lock until reached returns true. It polls, so that a thread that begins to
// wait need not notify anyone.
func (s *Search) waitUntil(reached func() bool) {
	const first, longest = 10 * time.Microsecond, time.Millisecond
	for interval := first; !reached(); interval = min(2*interval, longest) {
		s.mu.Unlock()
		time.Sleep(interval)
		s.mu.Lock()
	}
}

package engine

import (
	"sync/atomic"
	"time"
)

// A meter shares a thread's time out among the rules. Reading the clock would slow
// fast nodes, so it times only those that are observed, each for as many nodes as it
// stands for. Work outside a node is always timed, if there is an observer at all.
type meter struct {
	weight time.Duration // 0 while it is not timing
	rule   RuleID
	since  time.Time
	spent  []atomic.Int64 // by RuleID+1
}

// start charges what follows to a rule, that many times over.
func (m *meter) start(rule RuleID, weight int) {
	now := time.Now()
	if m.weight > 0 {
		m.spent[m.rule+1].Add(int64(now.Sub(m.since) * m.weight))
	}
	m.rule, m.weight, m.since = rule, time.Duration(weight), now
}

// startOutside is start for work that is no node's.
func (w *worker) startOutside(rule RuleID) {
	if w.search.config.Observe != nil {
		w.meter.start(rule, 1)
	}
}

// Charge counts this thread's time towards a rule, until the next call or the end of
// the engine's call into the model. [NoRule] stands for the tree itself. It costs
// next to nothing where the time is not being taken.
func (h *Host) Charge(rule RuleID) {
	if m := &h.worker.meter; m.weight > 0 {
		m.start(rule, int(m.weight))
	}
}

// Enabled reports whether a rule is on now. A model asks this for the rules that
// it has marked as live.
func (h *Host) Enabled(rule RuleID) bool { return h.worker.search.enabled[rule+1].Load() }

// Switch turns a live rule on or off in mid-search. It reports false, and does
// nothing, for any other rule and once the search has stopped.
func (s *Search) Switch(rule RuleID, on bool) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.rules[rule+1].Live || s.stopped != "" {
		return false
	}
	if s.enabled[rule+1].Swap(on) != on {
		s.record(Event{Kind: RuleSwitched, Text: s.rules[rule+1].Name + map[bool]string{true: " on", false: " off"}[on]})
	}
	return true
}

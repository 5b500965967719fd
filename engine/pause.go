package engine

import "time"

// A step in a heuristic or a long node ends after this long, unless the search is settling.
const longestStep = 250 * time.Millisecond

// A clock is a stopwatch for the time that the search has run.
type clock struct {
	banked  time.Duration
	started time.Time // zero while it stands still
}

func (c *clock) running() bool { return !c.started.IsZero() }

func (c *clock) read() time.Duration {
	if !c.running() {
		return c.banked
	}
	return c.banked + time.Since(c.started)
}

func (c *clock) setRunning(run bool) {
	switch {
	case !run:
		*c = clock{banked: c.read()}
	case !c.running():
		c.started = time.Now()
	}
}

// pauseControl knows whether the threads must stand still, and hands out steps. Its clock
// runs exactly while the search is neither halted nor over.
type pauseControl struct {
	clock    clock
	paused   bool
	over     bool
	settling int // callers of Settle, for whom long work runs on to the next node
	copying  int // callers of Frontier, for whom every thread waits

	pending   int       // steps asked for and not yet begun
	underWay  int       // begun and not yet ended
	begun     int64     // all so far, which numbers them from 1
	cancelled int64     // those up to this number no longer count as under way
	lastAsked time.Time // for a step
}

// halted is true in a pause, except during a step.
func (p *pauseControl) halted() bool { return p.paused && !p.stepping() && p.settling == 0 }

func (p *pauseControl) stepping() bool { return p.pending > 0 || p.underWay > 0 }

func (p *pauseControl) syncClock() { p.clock.setRunning(!p.halted() && !p.over) }

func (p *pauseControl) setPaused(paused bool) {
	if paused != p.paused {
		p.paused = paused
		p.cancelSteps()
	}
	p.syncClock()
}

func (p *pauseControl) addSettling(callers int) {
	p.settling += callers
	p.syncClock()
}

func (p *pauseControl) end() {
	p.over = true
	p.syncClock()
}

func (p *pauseControl) askForStep() {
	p.pending++
	p.lastAsked = time.Now()
	p.syncClock()
}

// beginStep gives a pending step to the waiting thread that has gone longest without one.
func (p *pauseControl) beginStep(q *quota, team *team) bool {
	if p.pending == 0 {
		return false
	}
	for _, other := range team.threads {
		if other.resting == forQuota && other.quota.step < q.step {
			team.wake()
			return false
		}
	}
	p.pending--
	p.underWay++
	p.begun++
	q.isStep, q.step = true, p.begun
	return true
}

// endStep passes the step on if the thread found no node to expand.
func (p *pauseControl) endStep(q *quota) {
	q.isStep = false
	if q.step > p.cancelled {
		p.underWay--
		p.pending += int(q.left)
		p.syncClock()
	}
}

func (p *pauseControl) cancelSteps() {
	p.pending, p.underWay, p.cancelled = 0, 0, p.begun
	p.syncClock()
}

// endLongStep halts the search again if a step has reached no node in its time.
func (p *pauseControl) endLongStep(team *team) {
	if !p.stepping() || p.settling > 0 || time.Since(p.lastAsked) < longestStep {
		return
	}
	for _, t := range team.threads {
		if t.report.inLongWork {
			p.cancelSteps()
			team.signalAll(signalPublish)
			return
		}
	}
}

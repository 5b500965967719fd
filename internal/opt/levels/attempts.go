package levels

import (
	"cmp"
	"fmt"
	"unsafe"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
)

// Each attempt is wider by a factor. One that closes half of the gap promises a proof, and is followed at
// once by the widest that fits in memory. These values were tuned on flow shops.
const firstWidth, widthGrowth, maxWidth = 1 << 16, 8, 1 << 30

// Attempts runs level searches of growing width, one in each round of a model's Improve.
type Attempts[T simd.Int] struct {
	config     Config
	newProblem func() Problem[T]

	progress progress
	current  *search[T] // the attempt that is under way, or nil
	restore  *savedLevels
}

// progress is how far the attempts have come.
type progress struct {
	width  int  // of the current attempt, or else of the next
	widest bool // the current attempt is as wide as fits in memory, and so the last
	over   bool
}

// NewAttempts continues from the search's checkpoint, if that has a level search. If that piece is
// invalid it returns an error too, and starts over. newProblem is called for each attempt.
func NewAttempts[T simd.Int](host *engine.Host, config Config, newProblem func() Problem[T]) (*Attempts[T], error) {
	a := &Attempts[T]{config: config, newProblem: newProblem, progress: progress{width: firstWidth}}
	data := host.SavedState(config.Name)
	if data == nil {
		return a, nil
	}
	saved, levels, err := decode(data, config.Height)
	if err != nil {
		return a, a.discard(host, err)
	}
	a.progress, a.restore = saved, levels
	return a, nil
}

func (a *Attempts[T]) discard(host *engine.Host, cause error) error {
	host.SaveState(a.config.Name, nil)
	return fmt.Errorf("the checkpoint's level search is invalid, and starts again: %w", cause)
}

// UnderWay reports whether an attempt was interrupted, or is to be restored. The model should then call
// Run before it does other work.
func (a *Attempts[T]) UnderWay() bool { return a.current != nil || a.restore != nil }

// Run makes or continues an attempt, and the widest too if that one promises a proof. rootBound is the
// lower bound from before the first attempt. The only error is that a checkpoint's levels are invalid.
func (a *Attempts[T]) Run(host *engine.Host, rootBound int64) (err error) {
	for promising := true; promising && !a.progress.over; {
		if a.current == nil {
			a.begin(host)
		}
		s := a.current
		if err = cmp.Or(a.runCurrent(host), err); !s.ended {
			return err
		}
		promising = s.proved-rootBound >= host.Cutoff()-s.proved
		a.current = nil
		a.progress = progress{width: min(s.width, maxWidth/widthGrowth) * widthGrowth, over: a.progress.widest}
		if promising {
			a.progress.width = maxWidth
		}
		a.save(host, nil, 0)
	}
	return err
}

// RunWithin is an alternative to [Attempts.Run], for a model that has better ways to raise the bound. It
// makes one attempt, as wide as fits in memory, but waits for a later call before any level that would
// have more states than the allowance, which must be positive.
func (a *Attempts[T]) RunWithin(host *engine.Host, allowance int) error {
	if a.progress.over {
		return nil
	}
	if a.current == nil {
		a.progress.width = maxWidth
		a.begin(host)
	}
	if a.current.allowance = allowance; a.current.waits() {
		return nil
	}
	err := a.runCurrent(host)
	if a.current.ended {
		a.current, a.progress = nil, progress{over: true}
		a.save(host, nil, 0)
	}
	return err
}

// Restart drops the attempt that is under way, and begins again from the narrowest. It is for a problem that now has a
// stronger bound, by the given rule.
func (a *Attempts[T]) Restart(host *engine.Host, boundRule engine.RuleID) {
	if a.current != nil {
		a.current.release(host)
	}
	a.current, a.restore, a.progress, a.config.BoundRule = nil, nil, progress{width: firstWidth}, boundRule
	a.save(host, nil, 0)
}

func (a *Attempts[T]) runCurrent(host *engine.Host) (err error) {
	host.RunSubsearch(a.current.subsearch, func() {
		if a.restore != nil {
			if err = a.current.restore(host, a.restore); err != nil {
				err = a.discard(host, err)
			}
			a.restore = nil
		}
		a.current.run(host)
	})
	return err
}

func (a *Attempts[T]) begin(host *engine.Host) {
	// For each unit of width there are two levels with their arcs, and the history.
	bytes := 2*int64(a.config.StateSize)*int64(unsafe.Sizeof(T(0))) + int64(unsafe.Sizeof(arc{})) +
		ancestryBytes*int64(a.config.Height)/2
	free, _ := host.Memory()
	if fits := int(min(free/bytes, maxWidth)); a.progress.width > fits/2 {
		a.progress.width, a.progress.widest = fits, true
	}
	s := newSearch(a.config, a.newProblem(), a.progress.width)
	s.target = host.Cutoff()
	s.onLevel = func(host *engine.Host) {
		if !s.ended {
			a.save(host, s.history, s.target)
		}
	}
	a.current = s
}

func (a *Attempts[T]) save(host *engine.Host, levels history, target int64) {
	saved := a.progress
	var widths widths
	if len(levels) > 0 {
		widths = a.current.widths.clone()
	}
	host.SaveState(a.config.Name, func() []byte { return encode(saved, levels, widths, target) })
}

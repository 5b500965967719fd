package shell

import (
	"math/bits"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

var (
	pauseKey     = view.Bind("space", "pause", "pause or resume", " ")
	stepKey      = view.Bind("n", "step", "when paused, one node", "n")
	autoKey      = view.Bind("a", "auto", "let the solver choose", "a")
	strategyKeys = view.BindPair("s", "strategy", "next strategy", nil, []string{"s"})
	threadKeys   = view.BindPair("+/-", "threads", "a thread more or fewer", []string{"-", "_"}, []string{"+", "="})
	depthKeys    = view.BindPair("[ ]", "depth", "depth down or up", []string{"[", "d"}, []string{"]", "D"})
	poolKeys     = view.BindPair("{ }", "pool", "pool halved or doubled", []string{"{", "("}, []string{"}", ")"})
	speedKeys    = view.BindPair("< >", "speed", "slower or faster", []string{"<"}, []string{">"})
	pickKeys     = view.BindPair("← →", "pick a setting", "pick a setting", []string{"left"}, []string{"right"})
	adjustKeys   = view.BindPair("↑ ↓", "change it", "change it", []string{"down"}, []string{"up"})
	doneKey      = view.Bind("esc", "done", "done", "esc", "enter")

	tuningKeys = []view.Binding{
		threadKeys.Binding, depthKeys.Binding, poolKeys.Binding, strategyKeys.Binding, speedKeys.Binding, autoKey,
	}
	// The help also names the alternatives to the brackets, which many keyboard layouts reach only with AltGr.
	settingKeys = []view.Binding{
		pauseKey, stepKey, threadKeys.Binding, depthKeys.Labelled("[ ] or d D"), poolKeys.Labelled("{ } or ( )"),
		strategyKeys.Binding, speedKeys.Binding, autoKey,
	}
	editingKeys = []view.Binding{pickKeys.Binding, adjustKeys.Binding, doneKey}
)

// A setting is how one field of the settings reads, and how keys adjust it.
type setting struct {
	name   string
	keys   view.Pair
	scope  scope
	text   func(s engine.Settings, pool engine.PoolState) string
	adjust func(s *engine.Settings, pool engine.PoolState, direction int)
}

var settings = []setting{
	{"strategy", strategyKeys, treeShape, func(s engine.Settings, _ engine.PoolState) string {
		return s.Strategy.Label(s.Threads)
	}, adjustStrategy},
	{"threads", threadKeys, allWork, func(s engine.Settings, _ engine.PoolState) string {
		return format.Int(s.Threads)
	}, adjustThreads},
	{"depth", depthKeys, treeShape, func(s engine.Settings, pool engine.PoolState) string {
		return sizeText(s.Depth, pool.Depth)
	}, adjustDepth},
	{"pool", poolKeys, pooledTree, func(s engine.Settings, pool engine.PoolState) string {
		return sizeText(s.Pool, pool.Capacity)
	}, adjustPool},
	{"speed", speedKeys, everyNode, func(s engine.Settings, _ engine.PoolState) string {
		return searchtext.Speed(s.Speed)
	}, adjustSpeed},
}

// sizeText adds to "auto" the value in effect.
func sizeText(asked, actual int) string {
	if asked == engine.Auto && actual != engine.Unlimited {
		return "auto (" + searchtext.Size(actual) + ")"
	}
	return searchtext.Size(asked)
}

func adjustStrategy(s *engine.Settings, _ engine.PoolState, direction int) {
	all := engine.Strategies()
	s.Strategy = all[view.Wrap(slices.Index(all, s.Strategy)+direction, len(all))]
}

func adjustThreads(s *engine.Settings, _ engine.PoolState, direction int) {
	s.Threads = kit.Clamp(s.Threads+direction, 1, engine.MaxThreads)
}

// adjustDepth, like adjustPool, leaves auto from the value that is in effect.
func adjustDepth(s *engine.Settings, pool engine.PoolState, direction int) {
	switch {
	case s.Depth != engine.Auto:
	case pool.Depth != engine.Unlimited:
		s.Depth = pool.Depth
	default:
		_, s.Depth = view.OccupiedDepths(pool.ByDepth)
	}
	s.Depth = kit.Clamp(s.Depth+direction, 1, engine.Unlimited)
}

func adjustPool(s *engine.Settings, pool engine.PoolState, direction int) {
	switch {
	case s.Pool != engine.Auto:
	case pool.Capacity != engine.Unlimited:
		s.Pool = pool.Capacity
	default:
		s.Pool = 1 << bits.Len(uint(max(pool.Size, 32)))
	}
	if direction < 0 {
		s.Pool = max(s.Pool/2, 1)
	} else {
		s.Pool = min(s.Pool*2, engine.Unlimited)
	}
}

var speeds = []int{1, 2, 5, 10, 20, 50, 100, 1000, 10_000, 100_000}

func adjustSpeed(s *engine.Settings, _ engine.PoolState, direction int) {
	rung, exact := slices.BinarySearch(speeds, s.Speed)
	if s.Speed == engine.FullSpeed {
		rung = len(speeds)
	}
	if direction < 0 || exact {
		rung = max(rung+direction, 0)
	}
	s.Speed = engine.FullSpeed
	if rung < len(speeds) {
		s.Speed = speeds[rung]
	}
}

// The settingsBar shows the settings, and handles the keys that act on the search.
type settingsBar struct {
	state   *view.State
	shell   view.Shell
	step    func() // expands one node
	editing bool   // the arrow keys are its own
	chosen  int
}

func (b *settingsBar) press(key view.Key) bool {
	asked := b.state.Settings
	pick, adjust := pickKeys.Direction(key), adjustKeys.Direction(key)
	turned := slices.IndexFunc(settings, func(s setting) bool { return key.Is(s.keys.Binding) })
	switch {
	case b.state.Ended() && key.Is(pauseKey, stepKey):
	case key.Is(pauseKey):
		asked.Paused = !asked.Paused
	case key.Is(stepKey) && asked.Paused:
		b.step()
	case key.Is(stepKey):
		asked.Paused = true
	case key.Is(autoKey):
		asked.Strategy, asked.TreeOnly = b.state.Run.Preset.Strategy, false
		asked.Depth, asked.Pool = engine.Auto, engine.Auto
	case turned >= 0:
		b.change(settings[turned], &asked, settings[turned].keys.Direction(key))
	case !b.editing && pick+adjust != 0:
		b.editing, b.chosen = true, 0
	case pick != 0:
		b.chosen = view.Wrap(b.chosen+pick, len(settings))
	case adjust != 0:
		b.change(settings[b.chosen], &asked, adjust)
	case key.Is(doneKey):
		b.editing = false
	default:
		return false
	}
	b.shell.Set(asked)
	return true
}

// change takes the new value even if the setting cannot act now.
func (b *settingsBar) change(s setting, asked *engine.Settings, direction int) {
	if explanation := s.scope.explainChange(b.state); explanation != "" {
		b.shell.Notify(kit.Setting.Text(explanation))
	}
	s.adjust(asked, b.state.Now.Pool, direction)
	asked.TreeOnly = asked.TreeOnly || s.scope >= treeShape
}

func (b *settingsBar) runningKeys() []view.Binding {
	switch {
	case b.state.Ended():
		return nil
	case b.state.Settings.Paused:
		return []view.Binding{pauseKey.Meaning("resume", pauseKey.Does), stepKey}
	}
	return []view.Binding{pauseKey}
}

// terms explains the strategies, the one in use first.
func (b *settingsBar) terms() []view.Term {
	current := b.state.Settings.Strategy
	terms := []view.Term{{Word: "strategy " + current.Label(b.state.Settings.Threads), Meaning: current.Summary()}}
	for _, strategy := range engine.Strategies() {
		if strategy != current {
			terms = append(terms, view.Term{Word: "strategy " + string(strategy), Meaning: strategy.Summary()})
		}
	}
	return terms
}

func (b *settingsBar) draw(c kit.Canvas) {
	parts := make([]kit.Line, len(settings))
	for i, s := range settings {
		text := s.text(b.state.Settings, b.state.Now.Pool)
		value := kit.Strong.Text(text)
		if s.scope.dimmed(b.state) {
			value = kit.Muted.Text(text)
		}
		if b.editing && i == b.chosen {
			value = kit.Setting.Bolder().Reversed().Text(text + "↑↓")
		}
		parts[i] = kit.Concat(kit.Muted.Text(s.name+" "), value)
	}
	c.Write(1, 0, kit.FirstFitting(c.Width-1, kit.Join(3, parts...), kit.Join(2, parts...), kit.Join(1, parts...)))
}

package tui

import (
	"math/bits"
	"slices"
	"strings"

	"github.com/charmbracelet/bubbles/key"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

const notEditing = -1

// A control is one setting: how it reads, and how it turns.
type control struct {
	name string
	keys pair
	text func(d *dashboard) string
	turn func(d *dashboard, direction int)
}

var controls = []control{
	{"strategy", pair{up: keys.strategy}, func(d *dashboard) string { return string(d.settings.Strategy) }, (*dashboard).turnStrategy},
	{"threads", keys.threads, func(d *dashboard) string { return format.Int(d.settings.Threads) }, (*dashboard).turnThreads},
	{"depth", keys.depth, func(d *dashboard) string { return sizeText(d.settings.Depth, d.frame.Pool.Depth) }, (*dashboard).turnDepth},
	{"pool", keys.pool, func(d *dashboard) string { return sizeText(d.settings.Pool, d.frame.Pool.Capacity) }, (*dashboard).turnPool},
	{"speed", keys.speed, func(d *dashboard) string { return format.Speed(d.settings.Speed) }, (*dashboard).turnSpeed},
}

var speeds = []int{1, 2, 5, 10, 20, 50, 100, 1000, 10_000, 100_000}

// sizeText adds to "auto" what it has come to.
func sizeText(asked, actual int) string {
	if asked == engine.Auto && actual != engine.Unlimited {
		return "auto (" + format.Size(actual) + ")"
	}
	return format.Size(asked)
}

// control handles the keys that act on the search.
func (d *dashboard) control(pressed keyName) {
	before := d.settings
	switch pick, adjust := keys.pick.direction(pressed), keys.adjust.direction(pressed); {
	case d.ended() && key.Matches(pressed, keys.pause, keys.step):
	case key.Matches(pressed, keys.pause):
		d.settings.Paused = !d.settings.Paused
	case key.Matches(pressed, keys.step) && d.settings.Paused:
		d.feed.send(d.run.Search.Step)
	case key.Matches(pressed, keys.step):
		d.settings.Paused = true
	case key.Matches(pressed, keys.auto):
		d.settings.Depth, d.settings.Pool = engine.Auto, engine.Auto
	case d.editing == notEditing && pick+adjust != 0:
		d.editing = 0
	case pick != 0:
		d.editing = wrap(d.editing+pick, len(controls))
	case adjust != 0:
		controls[d.editing].turn(d, adjust)
	}
	for _, c := range controls {
		if direction := c.keys.direction(pressed); direction != 0 {
			c.turn(d, direction)
		}
	}
	asked := d.settings
	d.settings = before
	d.change(asked)
}

// change asks for settings. Once the search has ended they are for the next.
func (d *dashboard) change(settings engine.Settings) {
	if run := d.run; settings != d.settings {
		d.settings = settings
		d.feed.send(func() { run.Set(settings) })
	}
}

func (d *dashboard) turnStrategy(direction int) {
	all := engine.Strategies()
	d.settings.Strategy = all[wrap(slices.Index(all, d.settings.Strategy)+direction, len(all))]
}

func (d *dashboard) turnThreads(direction int) {
	d.settings.Threads = min(max(d.settings.Threads+direction, 1), engine.MaxThreads)
}

// turnDepth, like turnPool, leaves auto from the value that is in effect.
func (d *dashboard) turnDepth(direction int) {
	depth := d.settings.Depth
	if depth == engine.Auto {
		if depth = d.frame.Pool.Depth; depth == engine.Unlimited {
			_, depth = occupiedDepths(d.frame.Pool.ByDepth)
		}
	}
	d.settings.Depth = min(max(depth+direction, 1), engine.Unlimited)
}

func (d *dashboard) turnPool(direction int) {
	capacity := d.settings.Pool
	if capacity == engine.Auto {
		if capacity = d.frame.Pool.Capacity; capacity == engine.Unlimited {
			capacity = 1 << bits.Len(uint(max(d.frame.Pool.Size, 32)))
		}
	}
	if direction < 0 {
		d.settings.Pool = max(capacity/2, 1)
	} else {
		d.settings.Pool = min(capacity*2, engine.Unlimited)
	}
}

func (d *dashboard) turnSpeed(direction int) {
	rung, exact := slices.BinarySearch(speeds, d.settings.Speed)
	if d.settings.Speed == engine.FullSpeed {
		rung = len(speeds)
	}
	if direction < 0 || exact {
		rung = max(rung+direction, 0)
	}
	if d.settings.Speed = engine.FullSpeed; rung < len(speeds) {
		d.settings.Speed = speeds[rung]
	}
}

func (d *dashboard) settingsLine() string {
	parts := make([]string, len(controls))
	for i, c := range controls {
		style := strong
		if i == d.editing {
			style = selected
		}
		parts[i] = muted.Render(c.name) + " " + style.Render(c.text(d))
		if i == d.editing {
			parts[i] += "↑↓" // the choice must show without styles too
		}
	}
	width := d.screen.width
	return fit(firstFitting(width, " "+strings.Join(parts, "   "), " "+strings.Join(parts, "  "), strings.Join(parts, " ")), width)
}

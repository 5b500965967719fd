// Package searchtext puts the settings and events of a search into words.
package searchtext

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

// Size gives a depth or a pool size as the flags take it: auto, 5, 8k.
func Size(size int) string {
	switch {
	case size == engine.Auto:
		return "auto"
	case size%(1<<20) == 0:
		return strconv.Itoa(size>>20) + "M"
	case size%(1<<10) == 0:
		return strconv.Itoa(size>>10) + "k"
	}
	return strconv.Itoa(size)
}

// Speed gives a speed limit.
func Speed(speed int) string {
	if speed == engine.FullSpeed {
		return "full"
	}
	return format.Int(speed) + "/s"
}

// Event puts an event into a few words.
func Event(event engine.Event, objective format.Places) string {
	switch event.Kind {
	case engine.NewBest:
		return fmt.Sprintf("best %s (%s)", objective.Show(event.Value), event.Text)
	case engine.SettingsChanged:
		return change(event.Before, event.After)
	case engine.RuleSwitched:
		return event.Text
	case engine.PoolFull:
		return "pool full"
	case engine.MemoryFull:
		return "memory cap reached"
	}
	return Stop(engine.StopReason(event.Text))
}

// Stop says why a search ended.
func Stop(reason engine.StopReason) string {
	return map[engine.StopReason]string{
		engine.Finished:    "search finished",
		engine.TimeLimit:   "time limit reached",
		engine.NodeLimit:   "node limit reached",
		engine.GapLimit:    "gap limit reached",
		engine.Interrupted: "interrupted",
		engine.Failed:      "stopped by an error",
	}[reason]
}

func change(before, after engine.Settings) string {
	var changes []string
	for _, setting := range [][3]string{
		{"threads", format.Int(before.Threads), format.Int(after.Threads)},
		{"strategy", string(before.Strategy), string(after.Strategy)},
		{"depth", Size(before.Depth), Size(after.Depth)},
		{"pool", Size(before.Pool), Size(after.Pool)},
		{"speed", Speed(before.Speed), Speed(after.Speed)},
	} {
		if setting[1] != setting[2] {
			changes = append(changes, fmt.Sprintf("%s %s → %s", setting[0], setting[1], setting[2]))
		}
	}
	if after.Paused != before.Paused {
		changes = append(changes, map[bool]string{true: "paused", false: "resumed"}[after.Paused])
	}
	return strings.Join(changes, ", ")
}

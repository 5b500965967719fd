// Package searchtext formats the settings and events of a search as text.
package searchtext

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
)

// RuleKinds says what each kind of rule does.
var RuleKinds = []struct {
	Kind    engine.RuleKind
	Meaning string
}{
	{engine.Bound, "Prunes a node that cannot beat the incumbent."},
	{engine.Dominance, "Prunes a node if another is at least as good."},
	{engine.ExactSearch, "Proves bounds by an exact search of its own."},
	{engine.Heuristic, "Finds incumbents, so that bounds prune sooner."},
	{engine.Branching, "Chooses or orders a node's children."},
	{engine.Option, "Changes how another rule works."},
}

// Size formats a depth or a pool size as the flags take it: auto, 5, 8k.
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

// SizeJSON returns a depth or a pool size as a JSON value: a number, or "auto".
func SizeJSON(size int) any {
	if size == engine.Auto {
		return "auto"
	}
	return size
}

// Speed formats a speed limit.
func Speed(speed int) string {
	if speed == engine.FullSpeed {
		return "full"
	}
	return format.Int(speed) + "/s"
}

// TimeLeft formats the time that a search has left, in at most 24 columns: "8 to 14 s left". A range
// is rounded outwards.
func TimeLeft(left engine.TimeLeft) string {
	switch {
	case left.Outlook == engine.TooEarly:
		return "time left not yet known"
	case left.Outlook == engine.Hopeless:
		return "no proof in reach"
	case left.Outlook == engine.OpenEnded:
		return "at least " + roundedDown(left.Low) + " left"
	case left.High <= time.Second:
		return "under 1 s left"
	}
	lowUnit, lowName := timeUnit(left.Low)
	highUnit, highName := timeUnit(left.High)
	if left.Low >= highUnit {
		lowUnit, lowName = highUnit, highName
	}
	low, high := int64(left.Low/lowUnit), int64((left.High+highUnit-1)/highUnit)
	low -= low % roundingStep(low)
	step := roundingStep(high)
	high = (high + step - 1) / step * step
	switch {
	case low == 0:
		return fmt.Sprintf("under %d %s left", high, highName)
	case lowUnit != highUnit:
		return fmt.Sprintf("%d %s to %d %s left", low, lowName, high, highName)
	case low == high:
		return fmt.Sprintf("about %d %s left", high, highName)
	}
	return fmt.Sprintf("%d to %d %s left", low, high, highName)
}

func roundedDown(d time.Duration) string {
	if d < time.Second {
		return fmt.Sprintf("%.1f s", max(0.1, d.Truncate(time.Second/10).Seconds()))
	}
	unit, name := timeUnit(d)
	count := int64(d / unit)
	return fmt.Sprintf("%d %s", count-count%roundingStep(count), name)
}

func timeUnit(d time.Duration) (unit time.Duration, name string) {
	switch {
	case d <= 90*time.Second:
		return time.Second, "s"
	case d <= 90*time.Minute:
		return time.Minute, "min"
	case d <= 48*time.Hour:
		return time.Hour, "h"
	}
	return 24 * time.Hour, "days"
}

// roundingStep keeps an estimate from showing more digits than it has.
func roundingStep(count int64) int64 {
	if count > 20 {
		return 5
	}
	return 1
}

// Event describes one of a snapshot's events in a few words.
func Event(now *engine.Snapshot, event engine.Event, objective format.Objective) string {
	switch event.Kind {
	case engine.PhaseChanged:
		return phaseName(now, event.Phase)
	case engine.BoundRaised:
		return fmt.Sprintf("bound %s (%s)", objective.Show(event.Value), cmp.Or(event.Text, "tree"))
	case engine.NewBest:
		return fmt.Sprintf("best %s (%s)", objective.Show(event.Value), event.Text)
	case engine.SettingsChanged:
		return change(event.Before, event.After)
	case engine.RuleSwitched:
		return event.Text
	case engine.Printed:
		return format.Text(event.Text)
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
	if after.TreeOnly != before.TreeOnly {
		changes = append(changes, map[bool]string{true: "tree only", false: "solver's choice"}[after.TreeOnly])
	}
	if after.Paused != before.Paused {
		word := "resumed"
		if after.Paused {
			word = "paused"
		}
		changes = append(changes, word)
	}
	return strings.Join(changes, ", ")
}

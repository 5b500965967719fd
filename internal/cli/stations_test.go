package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

const (
	toaster         = "../../examples/toaster.csv"
	stationsSamples = "testdata/stations-format-1/"
)

func TestTheFewestStations(t *testing.T) {
	// The work is 240 s, so 62.5 s could do with 4 stations if the precedences allowed.
	got := run("", "solve", toaster, "--cycle-time", "62.5")
	got.want(t, exitResult, "objective  5\nbound      5\n", "")
	got.want(t, exitResult, "idle       72.5 seconds in each cycle, so the line's efficiency is 76.8%\n", "")
	run("", "solve", toaster, "--cycle-time", "0.7min").
		want(t, exitResult, "task shell takes 45, which is longer than the cycle time of 42", "")
	run("", "solve", toaster, "--cycle-time", "-3").want(t, exitUsage, "", "expected a time above 0")
	run("", "solve", "bicycle", "--cycle-time", "12").want(t, exitFailure, "", "bicycle: the fewest stations")

	folder := t.TempDir()
	result, table := filepath.Join(folder, "line.json"), filepath.Join(folder, "line.csv")
	run("", "solve", toaster, "--cycle-time", "62.5", "-o", result, "-o", table).want(t, exitResult, "", "")
	for path, want := range map[string]string{result: `"idle_time": 72.5`, table: "station_load,station_idle"} {
		if !strings.Contains(string(content(t, path)), want) {
			t.Errorf("%s lacks %s", path, want)
		}
	}
	run("", "check", toaster, result, "--cycle-time", "62.5").want(t, exitResult, "with objective 5", "")
	run("", "check", toaster, result, "--cycle-time", "45.5").want(t, exitFailure, "", "after the cycle time of 45.5")
	run("", "check", toaster, result, "--machines", "5").want(t, exitFailure, "", "pass its --cycle-time")
	run("base lever element spring tray timer cord shell test", "solve", toaster, "--start", "-").
		want(t, exitResult, "start      costs 6", "")
	plan := "station 1: base, lever, spring\nstation 2  element, tray\n" +
		"station 3: timer\nstation 4: shell\nstation 5: cord\nstation 6: test\n"
	run(plan, "solve", toaster, "--start", "-").want(t, exitResult, "start      costs 6", "")
	run("", "solve", toaster, "--cycle-time", "62.5", "--start", table).want(t, exitResult, "start      costs 5", "")
}

func TestStoredStationsOpenWhole(t *testing.T) {
	instance := stationsSamples + "instance.json"
	run("", "check", instance, stationsSamples+"result.json").want(t, exitResult, "with objective 10", "")
	resume := []string{"solve", instance, "--resume", stationsSamples + "backward.checkpoint"}
	run("", resume...).want(t, exitResult, "objective  10\nbound      10\n", "")
	run("", append(resume, "--cycle-time", "76")...).want(t, exitFailure, "", "another instance")
}

package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func TestBench(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{
		"10": "1 1\n7\n", "2": "first\n1 1\n3\nsecond\n1 1\n4\n", "notes": "hello",
		".hidden": "hello", "z": `{"problem":"assembly","times":[[null]]}`,
	} {
		check(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	output := filepath.Join(t.TempDir(), "table.csv")
	got := run("", "bench", folder, "bakery", "ta021", "--node-limit", "10", "--json", "-o", output)
	var table struct {
		Rows []struct {
			Instance, Status string
			Objective        int
		}
		Totals struct{ Instances, Proved, Errors int }
	}
	check(t, json.Unmarshal([]byte(got.stdout), &table))
	var rows []string
	for _, row := range table.Rows[:5] {
		rows = append(rows, fmt.Sprint(filepath.Base(row.Instance), " ", row.Status, " ", row.Objective))
	}
	want := []string{"2#1 optimal 3", "2#2 optimal 4", "10 optimal 7", "notes error 0", "z infeasible 0"}
	if !slices.Equal(rows, want) || table.Rows[6].Status != "feasible" {
		t.Errorf("%+v", table.Rows)
	}
	if totals := table.Totals; totals.Instances != 7 || totals.Proved < 4 || totals.Errors != 1 {
		t.Errorf("%+v", totals)
	}
	got.want(t, exitFailure, "", "1 of 7 instances could not be solved")
	if lines := records(t, string(content(t, output))); len(lines) != 9 || lines[8][0] != "total" {
		t.Error(lines)
	}
	run("", "bench", "bakery", "kacem").want(t, exitResult, "2 of 2 proved", "")
	if got := run("", "bench", "bakery", "nowhere"); got.status != exitFailure || got.stdout != "" {
		t.Errorf("%+v", got)
	}
}

func TestCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"sw":                          "files sweep",
		"solve bake":                  "files bakery",
		"solve x --str":               "words --strategy",
		"solve x --strategy b":        "words best breadth best-first breadth-first",
		"sweep x --strategy=pool,don": "words --strategy=pool,donate",
		"--method = p":                "words paper",
		"solve --disable neh,loc":     "words neh,local-search",
		"solve -o ":                   "files",
		"solve --json kac":            "files kacem",
		"lesson dom":                  "files dominance",
		"gen mu":                      "words multiproc",
	} {
		got := run("", append([]string{completeWord}, strings.Split(line, " ")...)...)
		if strings.Join(strings.Fields(got.stdout), " ") != want {
			t.Errorf("%q: %+v", line, got)
		}
	}
}

package export

import (
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"testing"
)

// These are the optima of a program with no solution, and of one whose relaxation is unbounded.
var infeasible, unbounded = math.Inf(1), math.Inf(-1)

// A solver is a program that users check us with.
type solver struct {
	command, debian string
	// arguments solve one file, and write a report to another.
	arguments func(model, report string) []string
	// optimal has the objective as its group.
	optimal, infeasible, unbounded *regexp.Regexp
}

var solvers = []solver{
	{
		command: "cbc", debian: "coinor-cbc",
		arguments: func(model, report string) []string {
			// On models this small, cuts and heuristics are most of the time.
			return []string{model, "cuts", "off", "heuristics", "off", "solve", "solution", report}
		},
		optimal:    regexp.MustCompile(`^Optimal - objective value (\S+)`),
		infeasible: regexp.MustCompile(`^(Integer i|I)nfeasible`),
		unbounded:  regexp.MustCompile(`^Unbounded`),
	},
	{
		command: "glpsol", debian: "glpk-utils",
		arguments: func(model, report string) []string {
			if filepath.Ext(model) == ".mps" {
				return []string{"--freemps", model, "-o", report}
			}
			return []string{"--lp", model, "-o", report}
		},
		optimal:    regexp.MustCompile(`Status: +(?:INTEGER )?OPTIMAL\s+Objective: +objective = (\S+)`),
		infeasible: regexp.MustCompile(`Status: +INTEGER EMPTY|HAS NO (PRIMAL )?FEASIBLE SOLUTION`),
		unbounded:  regexp.MustCompile(`HAS UNBOUNDED|HAS NO DUAL FEASIBLE`),
	},
}

// complaint finds a reader's warnings, after which a solver continues with what it has made of the file.
var complaint = regexp.MustCompile(`(?i)###|bad image|no match|warning|[1-9]\d* errors`)

// eachSolver runs a subtest for each, or skips it.
func eachSolver(t *testing.T, test func(*testing.T, solver)) {
	for _, s := range solvers {
		t.Run(s.command, func(t *testing.T) {
			t.Parallel()
			if _, err := exec.LookPath(s.command); err != nil {
				t.Skipf("%s is not installed (Debian's %s)", s.command, s.debian)
			}
			test(t, s)
		})
	}
}

// solve returns the optimum of a file of that name.
func (s solver) solve(t *testing.T, name string, data []byte) float64 {
	t.Helper()
	folder := t.TempDir()
	model, report := filepath.Join(folder, name), filepath.Join(folder, "report")
	if err := os.WriteFile(model, data, 0o600); err != nil {
		t.Fatal(err)
	}
	log, err := exec.CommandContext(t.Context(), s.command, s.arguments(model, report)...).CombinedOutput()
	if err != nil || complaint.Match(log) {
		t.Fatalf("%v\n%s\n%s", err, log, data)
	}
	text, err := os.ReadFile(report)
	if err != nil {
		t.Fatalf("%v\n%s\n%s", err, log, data)
	}
	if match := s.optimal.FindSubmatch(text); match != nil {
		value, err := strconv.ParseFloat(string(match[1]), 64)
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
	if s.unbounded.Match(append(text, log...)) {
		return unbounded
	}
	if !s.infeasible.Match(append(text, log...)) {
		t.Fatalf("neither optimal nor infeasible:\n%s\n%s", text, log)
	}
	return infeasible
}

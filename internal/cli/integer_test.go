package cli

import (
	"path/filepath"
	"strings"
	"testing"
)

const integerSamples = "testdata/integer-format-1/"

func TestAStoredIntegerProgramOpensWhole(t *testing.T) {
	instance := integerSamples + "instance.json"
	run("", "check", instance, integerSamples+"result.json").want(t, exitResult, "with objective 176/3", "")
	for _, method := range []string{"textbook", "tuned"} {
		got := run("", "solve", instance, "--resume", integerSamples+method+".checkpoint", "--json")
		got.want(t, exitResult, `"exact_objective": "176/3"`, "")
	}
	converted := filepath.Join(t.TempDir(), "kiln.lp")
	run("", "convert", instance, "-o", converted).want(t, exitResult, "", "")
	run("", "check", converted, integerSamples+"result.json").want(t, exitResult, "with objective 176/3", "")
}

func TestAnIntegerProgramsResultHasItsValues(t *testing.T) {
	got := run("", "solve", "furniture", "--json")
	got.want(t, exitResult, `"values": {"chairs":5,"tables":2}`, "")
	run(strings.Replace(got.stdout, `"tables":2`, `"tables":3`, 1), "check", "furniture", "-").
		want(t, exitFailure, "", "hours is 45, and must be at most 41")
}

func TestAnIntegerProgramThatCannotBeSolvedFails(t *testing.T) {
	for constraint, want := range map[string]string{
		"x - y >= 1":     "stdin: the linear relaxation is unbounded",
		"[ x ^ 2 ] <= 1": "stdin:4: quadratic terms are not supported",
	} {
		run("Max\n x\nst\n"+constraint+"\nGeneral\n x\nEnd\n", "solve", "-").want(t, exitFailure, "", want)
	}
}

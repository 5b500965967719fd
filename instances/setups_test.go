package instances_test

import (
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
)

const cicirello = `Problem Instance: 7
Problem Size: 2
Begin Generator Parameters
Tau: 0.3
End Generator Parameters
Begin Problem Specification
Process Times:
8
3
Weights:
1
1
Duedates:
9
-4
Setup Times:
-1 0 1
-1 1 2
0 1 4
1 0 6
End Problem Specification
`

func TestSetupsLayouts(t *testing.T) {
	const json = `{"problem": "setups", "jobs": [{"processing": 8, "due": 9}, {"processing": 3, "due": -4}],
		"initial_setups": [1, 2], "setups": [[0, 4], [6, 0]]}`
	wantSame(t, json, map[string]string{
		"JSON":            json,
		"Cicirello":       cicirello,
		"Rubin":           "2 291 0\n8 3\n9 -4\n1 2\n0 4\n6 0\n",
		"Rubin, wrapped":  "2 5 5\n8\n3 9 -4 1\n2 0 4 6 0\n",
		"under a caption": "my press\n2 0 0\n8 3\n9 -4\n1 2\n0 4\n6 0\n",
	})
}

func TestAGeneratorsParameterIsNotTakenForAnObjective(t *testing.T) {
	for text, warns := range map[string]bool{
		strings.Replace(cicirello, "Tau: 0.3", "C_max: 6450", 1): false,
		"# Minimise C_max\n" + cicirello:                         true,
	} {
		instance, err := read(text, instances.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if notes := instance.Labels().Account.Notes; strings.Contains(strings.Join(notes, " "), "makespan") != warns {
			t.Errorf("warnings %q for %q", notes, text)
		}
	}
}

func TestBadSetups(t *testing.T) {
	with := func(old, changed string) string { return strings.Replace(cicirello, old, changed, 1) }
	wantErrors(t, map[string]string{
		with("1 0 6\n", ""):                   "16: the setup from 1 to 0 is missing",
		with("1 0 6", "0 1 6"):                "20: the setup from 0 to 1 is given twice",
		with("1 0 6", "2 0 6"):                "20: a setup from 2 to 0, but the jobs are 0 to 1",
		with("1 0 6", "1 0"):                  "20: expected a setup",
		with("8\n3", "8"):                     `7: "Process Times" has 1 number for 2 jobs`,
		with("8\n3", "8\nthree"):              `9: "three" is not a number`,
		with("Weights:\n1\n1\n", ""):          `18: the section "Weights" is missing`,
		"2 0 0\n8 3\n9 4\n1 2\n0 4\n6\n":      "6: the times end early",
		"2 0 0\n8 3\n9 4\n1 2\n0 4\n6 0\n1\n": "7: there are more numbers",
		"2 0 0\n8 3\n9 4\n1 -2\n0 4\n6 0\n":   "4: -2 is negative",
		`{"problem":"setups","jobs":[{"processing":1,"due":1}],"setups":[[0,1]]}`: "1: there are 2 setups " +
			"for 1 job",
		`{"problem":"setups","jobs":[{"processing":1,"due":1,"release":3}],"setups":[[0]]}`: "1: the setups problem " +
			"has no release dates",
	})
}

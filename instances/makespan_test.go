package instances_test

import (
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
)

func TestTheObjectiveComesFromTheFileOrTheOption(t *testing.T) {
	const times, table = `"times":[[1,2],[3,4]]}`, "job,M1,M2\na,1,2\nb,3,4\n"
	shop := func(objective string) string { return `{"problem":"flowshop","objective":"` + objective + `",` + times }
	for _, c := range []struct{ text, option, objective, says string }{
		{`{"problem":"flowshop",` + times, "", "flowtime", ""},
		{shop("makespan"), "", "makespan", ""},
		{shop("Flow time"), "", "flowtime", ""},
		{shop("makespan"), "flowtime", "flowtime", "the instance says makespan, and --objective flowtime overrides it"},
		{shop("flowtime"), "makespan", "makespan", "the instance says flowtime, and --objective makespan overrides it"},
		{table, "makespan", "makespan", ""},
		{"# Minimise the makespan\n" + table, "", "flowtime", "line 1 mentions the makespan"},
		{"# Minimise the makespan\n" + table, "flowtime", "flowtime", ""},
		{shop("cost"), "", "", `:1: no objective is called "cost"`},
		{`{"problem":"assembly",` + times, "makespan", "", `no objective is called "makespan"`},
		{`{"problem":"multiproc","machines":1,"jobs":[{"processing":1,"size":1}]}`, "flowtime", "", "have a choice"},
	} {
		var objective, says string
		instance, err := instances.Load("-", strings.NewReader(c.text), instances.Options{Objective: c.option})
		if err != nil {
			says = err.Error()
		} else {
			objective, says = instance.Problem().Objective, strings.Join(instance.Labels().Account.Notes, "\n")
		}
		if objective != c.objective || !strings.Contains(says, c.says) || c.says == "" && says != "" {
			t.Errorf("%s with %q: got %q, and %q", c.text, c.option, objective, says)
		}
	}
}

func TestACheckpointOfOneObjectiveIsNotTheOthers(t *testing.T) {
	flowTime, _ := instances.Load("bakery", nil, instances.Options{})
	makespan, _ := instances.Load("bakery", nil, instances.Options{Objective: "makespan"})
	if instances.Fingerprint(flowTime) == instances.Fingerprint(makespan) {
		t.Error("the fingerprints are equal")
	}
}

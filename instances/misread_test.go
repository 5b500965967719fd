package instances_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/input/textfile"
)

const shopRows = "\na,3,8\nb,5,2\nc,7,4\n"

var onTwoMachines = strings.Replace(plainJobs, `"machines":1`, `"machines":2`, 1)

func TestAColumnOfWordsThatChangesTheProblem(t *testing.T) {
	with := func(header, first, second string) string {
		return fmt.Sprintf("job;p;d;%s\nx;5;9;%s\ny;3;4;%s\n", header, first, second)
	}
	var trials []trial
	for _, name := range []string{"Eligible saws", "can run on", "suitable ovens", "zulässige Maschinen", "Not with"} {
		trials = append(trials, trial{name, with(name, "old", "new"), "machines 2", "", "pass --ignore"},
			trial{name + ", ignored", with(name, "old", "new"), "machines 2|ignore " + name, onTwoMachines, ""},
			trial{name + ", no limit", with(name, "any", ""), "machines 2", onTwoMachines, ""})
	}
	runTrials(t, append(trials, []trial{
		{"by its cells", with("koneet", "K1, K2", "K2"), "machines 2", "", "machine eligibility"},
		{"one machine", with("allowed ovens", "old", "old"), "machines 1", plainJobs, "may state a constraint"},
		{"a tool", with("mould", "round", "round"), "machines 2", onTwoMachines, "may state a constraint"},
		{"what it fits", with("Can use", "old", "new"), "machines 2", "", "machine eligibility"},
		{"a choice", with("uuni", "gas", "gas or coal"), "machines 2", onTwoMachines, "may state a constraint"},
		{"a remark", with("notes", "", "must follow x"), "machines 2", onTwoMachines, `"must follow x" may state`},
		{"a status", with("status", "open", "Cancelled"), "machines 2", onTwoMachines, `line 3 says "Cancelled"`},
		{"a tier", with("tier", "gold", "tin"), "machines 2", onTwoMachines, "--weights gold=N,tin=N"},
		{"ticks", "job,p,d,Alpha,Beta\nx,5,9,x,\ny,3,4,x,x\n", "machines 2", onTwoMachines, "may mark the machines"},
		{"flags", "job,p,d,paid,boxed\nx,5,9,no,no\ny,3,4,yes,no\n", "machines 2", onTwoMachines, ""},
		{"a first machine", "job,Saw,Mill,first\na,3,8,Saw\nb,5,2,Mill\nc,7,4,Saw\n", "", shop, "a constraint"},
		{"a manager", with("dedicated manager", "Jo", "Li"), "machines 2", onTwoMachines, ""},
		{"a product line", with("product line", "pumps", "nuts/bolts"), "machines 2", onTwoMachines, ""},
		{"days back", with("arrived (days back)", "2", "7"), "machines 1", plainJobs, "was not used"},
		{"precedences", "job;p;d;edellinen\na;5;9;\nb;3;4;a\n", "machines 2", "", "--column predecessors=edellinen"},
		{"routes", "job,M1,M2,route\na,3,8,M1-M2\nb,5,2,M2-M1\n", "", "", "job shop"},
		{"an age", with("arrived (days ago)", "2", "7"), "machines 1", plainJobs, "was not used"},
		{"time since", with("Days since order arrived", "2", "7"), "machines 1", plainJobs, "was not used"},
		{"no age", with("release since start", "2", "7"), "machines 1", releasedJobs, "was taken for the release"},
	}...))
}

func TestATitleThatStatesAnotherProblem(t *testing.T) {
	titled := func(title string) string { return title + "\njob,Machine A,Machine B" + shopRows }
	runTrials(t, []trial{
		{"no-wait", titled("Steel plant (no wait)"), "", shop,
			`a no-wait shop, but the file was read as flowshop: "Steel`},
		{"a comment", titled("# with blocking"), "", shop, "blocking"},
		{"unrelated", titled("Unrelated parallel machines"), "", shop, "unrelated or uniform"},
		{"denied", titled("Non-preemptive and without blocking"), "", shop, ""},
		{"over a layout", "Blocking flow shop\n3 2\n3 5 7\n8 2 4\n", "", shop, "blocking"},
		{"an objective", "Minimise the number of tardy jobs\np,d\n5,9\n3,4\n", "machines 1", plainJobs, "late jobs"},
		{"elapsed time", titled("Find the minimum elapsed time"), "", shop, "--objective makespan"},
		{"settled", titled("Find the minimum elapsed time"), "objective flowtime", shop, ""},
		{"in a workbook", book(t, "", sheet("", titled("Makespan"), "")), "", shop, "--objective makespan"},
		{"the same order", titled("Machines A and B in the order AB"), "", shop, ""},
		{"another order", titled("Machines A and B in the order BA"), "", "", "another order"},
		{"an article", titled("Jobs visit A and then B. Find a sequence"), "", shop, ""},
		{"a customer's order", "Order book of Paint and Weld\njob,Weld,Paint" + shopRows, "", shop, "machines' order"},
		{"after", "Weld comes after Paint\njob,Weld,Paint" + shopRows, "", shop, "machines' order"},
		{"rightly after", "Paint comes after Weld\njob,Weld,Paint" + shopRows, "", shop, ""},
		{"a doubled stage", titled("Two identical ovens bake"), "", shop, "machines in parallel"},
		{"in plain words", titled("Jobs may not wait between machines"), "", shop, "no-wait"},
		{"soonest", titled("All work is finished as early as possible"), "", shop, "--objective makespan"},
		{"an unknown rule", titled("Red jobs must be kept apart"), "", shop, "may state a rule"},
		{"an unknown goal", titled("Minimise the energy used"), "", shop, "may state a rule or an objective"},
		{"our own goal", titled("Minimise the total flow time"), "", shop, ""},
		{"a footnote", "job,M1,M2" + shopRows + "\nNote: no waiting between the stages\n", "", shop, "no-wait"},
		{"a job without times", "job,M1,M2" + shopRows + "mend the hinge of the gate\n", "", "", "there is no time"},
		{"arrows", "Paint -> Weld\njob,Weld,Paint" + shopRows, "", "", "another order"},
		{"order in a comment", titled("# first B then A"), "", shop, "machines' order"},
	})
}

func TestGuessesAreSaidToBeGuesses(t *testing.T) {
	const square, people = "2 2\n3 5\n8 2\n", "Employee,Job 1,Job 2\nJo,3,8\nLi,5,2\n"
	const coded = `{"problem":"setups","jobs":[{"processing":8,"due":9},{"processing":3,"due":4}],` +
		`"setups":[[0,4],[6,0]]}`
	runTrials(t, []trial{
		{"zero", "job,M1,M2\na,3,0\n", "", `{"problem":"flowshop","times":[[3,0]]}`, "must queue there"},
		{"square", square, "", `{"problem":"flowshop","times":[[3,8],[5,2]]}`, "--transpose=false"},
		{"square, said", square, "transpose", `{"problem":"flowshop","times":[[3,8],[5,2]]}`, ""},
		{"people", people, "", "", "pass --problem assignment or --problem assembly"},
		{"a name like a symbol", strings.Replace(people, "Li", "Dj", 1), "", "", "assignment"},
		{"names", strings.Replace(people, "Employee", "Name", 1), "", "", "assignment"},
		{"people at stages", "Contractor,Roofing,Painting\nJo,3,8\nLi,5,2\n", "", "", "assignment"},
		{"more people", "Worker,Roofing,Painting" + shopRows, "", shop, "not as an assignment"},
		{"people on a line", people, "problem assembly", `{"problem":"assembly","times":[[3,5],[8,2]]}`, ""},
		{"orders like machines", "job,p,d,M-70,M-71\nM-70,8,9,0,4\nM-71,3,4,6,0\n", "", coded, ""},
		{"those without due dates", "job,p,P-70,P-71\nP-70,8,0,4\nP-71,3,6,0\n", "", "", "no due dates"},
		{"those alone", "from,M-7,M-8,M-9\nM-7,0,4,1\nM-8,6,0,2\nM-9,1,2,0\n", "", "", "pass --problem tsp"},
	})
}

func TestAFlagIsSuggestedOnlyIfItWorks(t *testing.T) {
	const numbered = "Nro,Kesto,Edeltäjät\n1,4,0\n2,6,1\n3,3,1\n4,2,3\n"
	for _, text := range []string{numbered, "Ordre;Durée;Échéance\nx;5;9\ny;3;4\n"} {
		if _, err := read(text, instances.Options{}); err == nil || strings.Contains(err.Error(), "--problem") {
			t.Errorf("%q: %v", text, err)
		}
	}
	runTrials(t, []trial{
		{"numbered", numbered, "problem assembly", "", "--column predecessors=Edeltäjät"},
		{"lettered", "Työ,Kesto,Ennen\na,4,\nb,6,a\n", "problem assembly", "", "--column predecessors=Ennen"},
		{"by position", numbered, "column name=#1|column processing=#2|column predecessors=#3|machines 1",
			`{"problem":"assembly","times":[[4],[6],[3],[2]],"precedences":[[1,2],[1,3],[3,4]]}`, ""},
		{"workers", "job,M1,M2\na,3,x\n", "", "", "if these are workers, pass --problem assembly"},
	})
}

func TestColumnsByPositionNeedNoHeader(t *testing.T) {
	const roles = "machines 1|column processing=#2|column due=#3"
	runTrials(t, []trial{
		{"commas", "x,5,9\ny,3,4\n", roles, plainJobs, ""},
		{"spaces", "# orders\nx 5,0 9\ny 3 4,0\n", roles, plainJobs, ""},
		{"a workbook", book(t, "", sheet("", "x,5,9\ny,3,4", "")), roles, plainJobs, ""},
		{"p w d", "2\n5 2 9\n3 7 4\n", "column weight=#2|column due=#3", weightedJobs, "one was assumed"},
		{"p d w, confirmed", "2\n5 9 2\n3 4 7\n", "machines 1|column due=#2|column weight=#3", weightedJobs, ""},
		{"a wrong count", "3\n1 5 9\n2 3 4\n", roles + "|column name=#1", plainJobs, "line 1 is outside"},
		{"meant for another file", "3 2\n3 5 7\n8 2 4\n", "column due=#9", shop, "--column does nothing"},
	})
}

func TestPastedTablesAndLists(t *testing.T) {
	runTrials(t, []trial{
		{"comments", "# key: one, two\nM1: 3 5 7\n# then: three\nM2: 8 2 4\n", "", shop, ""},
		{"commas", "# times, in order\nM1: 3, 5, 7\nM2: 8, 2, 4\n", "", shop, ""},
		{"no space", "#times: in order, too\nM1: 3 5 7\nM2: 8 2 4\n", "", shop, ""},
		{"only the header", "Job Machine A Machine B\n1 3 8\n2 5 2\n3 7 4\n", "", shop, ""},
		{"captions", "# processing times\n5 3\n\n# due dates\n9 4\n", "machines 1", plainJobs, ""},
		{"machines", "Job A B C\nMachine X 3 5 7\nMachine Y 8 2 4\n", "", shop, ""},
		{"numbered", "Job number 1 2 3\nMachine 1 3 5 7\nMachine 2 8 2 4\n", "", shop, ""},
		{"jobs", "Job Machine 1 Machine 2\nJob 1 3 8\nJob 2 5 2\nJob 3 7 4\n", "", shop, ""},
		{"fields across", "Job 1 2\nProcessing time 5 3\nDue date 9 4\nWeight 2 7\n", "machines 1", weightedJobs, ""},
		{"fields down", "Order Processing time (h) Due date\nOak desk 5 9\nBed 3 4\n", "machines 1", plainJobs, ""},
		{"a number missing", "Job A B C\nMachine X 3 5\nMachine Y 8 2 4\n", "", "", ""},
		{"a number too many", "job p d\nx 5 9 1\ny 3 4 1\n", "machines 1", "", "4 cells"},
		{"only dashes", "job,time,due\n,-,-\nx,5,9\ny,3,4\n", "machines 1", plainJobs, ""},
		{"units and dashes", "time,due,w\nh,-,-\n5,9,2\n3,4,7\n", "machines 1", weightedJobs, ""},
	})
}

func TestProblemsThatAreNotSolvedAreNamed(t *testing.T) {
	runTrials(t, []trial{
		{"pairs", "2 3\n0 4 2 5 1 6\n1 7 0 8 2 9\n", "", "", "a job shop"},
		{"two matrices", "2 3\nTimes\n4 5 6\n7 8 9\nMachines\n1 3 2\n2 1 3\n", "", "", "a job shop"},
		{"a long caption", "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n" +
			"2 3 11 12 30 20\nTimes\n4 5 6\n7 8 9\nMachines\n1 3 2\n2 1 3\n", "", "", "a job shop"},
		{"flexible", "2 2 1.5\n2 1 1 4 2 1 3 2 5\n1 2 1 6 2 7\n", "", "", "a flexible job shop"},
		{"setups", "2 2\n0 4 1 5\n0 6 1 7\nSSD\nM0\n0 1\n2 0\nM1\n0 3\n4 0\n", "", "", "with setups"},
		{"due dates", "3 2\n3 5 7\n8 2 4\ndue dates\n20 30 40\n", "", "", "a flow shop with due dates"},
		{"by its title", "Open shop\n4 5 6 7 8 9 1\n2 3\n", "", "", "an open shop"},
	})
}

func TestAnUnknownLayoutShowsATableThatWorks(t *testing.T) {
	for _, problem := range []string{"", "flowshop", "tardiness", "setups", "assembly", "multiproc"} {
		_, err := read("9 40\n1 2 3 4\n5 6\n7\n", instances.Options{Problem: problem})
		placed, _ := errors.AsType[*textfile.Error](err)
		if placed == nil || len(placed.Example) != 3 || strings.Contains(placed.Cause, "closest") {
			t.Fatalf("%q: %v", problem, err)
		}
		options := instances.Options{Problem: problem}
		if strings.Contains("tardiness assembly multiproc", problem) && problem != "" {
			options.Machines = 2
		}
		if _, err := read(strings.Join(placed.Example, "\n"), options); err != nil {
			t.Errorf("the example for %q: %v", problem, err)
		}
	}
}

func TestChangeoversByFamily(t *testing.T) {
	const jobs = "job,p,d,resin\nx,5,9,PP\ny,3,4,abs\nz,2,6,PP\n"
	const square = ",PP,ABS,PET\nABS,6,0,1\nPP,-,4,1\nPET,1,1,0\n"
	with := func(initial, setups string) string {
		return `{"problem":"setups","jobs":[{"processing":5,"due":9},{"processing":3,"due":4},` +
			`{"processing":2,"due":6}],"initial_setups":` + initial + `,"setups":` + setups + `}`
	}
	const setups = "[[0,4,0],[6,0,6],[0,4,0]]"
	want := with("[0,0,0]", setups)
	without := oneMachine([4]any{5, 9, 0, 1}, [4]any{3, 4, 0, 1}, [4]any{2, 6, 0, 1})
	sheets := book(t, "", sheet("", square, ""), sheet("", jobs, ""))
	runTrials(t, []trial{
		{"below", jobs + "\nChangeovers\n" + square, "", want, ""},
		{"above", square + "\n" + jobs, "", want, ""},
		{"on another sheet", sheets, "", want, ""},
		{"by its index", sheets, "index 2", want, ""},
		{"remarks", jobs + ",PP,ABS,remark\nPP,0,4,purge\nABS,6,0\n", "", want, ""},
		{"a start", jobs + square + "start,1,2,3\n", "", with("[1,2,1]", setups), ""},
		{"within a family", jobs + ",PP,ABS\nPP,1,4\nABS,6,2\n", "", with("[0,0,0]", "[[0,4,1],[6,0,6],[1,4,0]]"), ""},
		{"to down the side", jobs + "to/from,PP,ABS\nPP,0,6\nABS,4,0\n", "", want, ""},
		{"next down the side", jobs + "next \\ previous,PP,ABS\nPP,0,6\nABS,4,0\n", "", want, ""},
		{"by its caption", jobs + "Columns are the old resin\n,PP,ABS\nPP,0,6\nABS,4,0\n", "", want, ""},
		{"the usual caption", jobs + "Rows = from; columns = to\n" + square, "", want, ""},
		{"no unit", strings.Replace(jobs, "p,d", "p (h),d (h)", 1) + square, "", want, "taken to be in hours"},
		{"a unit", strings.Replace(jobs, "p,d", "p (h),d (h)", 1) + "Setup in minutes\n,PP,ABS\nPP,0,240\nABS,360,0\n",
			"", want, ""},
		{"numbered", "job,p,d,family\nx,5,9,1\ny,3,4,2\nz,2,6,1\n\n,1,2\n1,0,4\n2,6,0\n", "", want, ""},
		{"by job", "job,p,d\nx,5,9\ny,3,4\nz,2,6\n\n,x,y,z\nx,0,4,0\ny,6,0,6\nz,0,4,0\n", "", want, ""},
		{"ignored", jobs + square, "ignore resin|machines 1", without, ""},
		{"not wanted", jobs + square, "problem tardiness|machines 1", without, "were not used"},
		{"a family missing", strings.Replace(jobs, "abs", "PVC", 1) + square, "", "",
			`3: under "resin", "PVC" has no row`},
		{"no families", "job,p,d\nx,5,9\n" + square, "", "", "no column gives"},
		{"a gap", jobs + ",PP,ABS\nPP,0,\nABS,6,0\n", "", "", `6: the cell under "ABS" is empty`},
		{"not square", jobs + "from,to,time\nPP,ABS,4\n", "machines 1", "", "a square of changeovers"},
		{"two machines", jobs + square, "machines 2", "", "one machine only"},
		{"a flow shop", "job,M1,M2,resin\nx,5,9,PP\ny,3,4,ABS\n" + square, "", "", "a flow shop or a line with setups"},
		{"which sheet", book(t, "", sheet("", jobs, ""), sheet("", jobs, "")), "", "", `: 1 for "The plan`},
	})
}

func TestPrioritiesAsWords(t *testing.T) {
	with := func(header string) string { return "job,p,d," + header + "\nx,5,9,Can wait\ny,3,4,RUSH\n" }
	const weights = "machines 1|weights rush=7, can wait=2"
	runTrials(t, []trial{
		{"asked", with("priority"), "machines 1", "", "--weights 'Can wait=N,RUSH=N'"},
		{"given", with("priority"), weights, weightedJobs, ""},
		{"under any name", with("luokka"), weights, weightedJobs, ""},
		{"a doubtful name", with("customer priority"), "machines 1", plainJobs, "--weights"},
		{"a word missing", with("priority"), "machines 1|weights rush=7", "",
			`2: under "priority", "Can wait" has no weight`},
		{"no such words", with("priority"), "machines 1|weights high=7", "", "no column holds"},
		{"malformed", with("priority"), "weights rush", "", "--weights: expected"},
		{"not a table", plainJobs, weights, plainJobs, "--weights does nothing"},
	})
}

func TestMakespanOnEqualMachines(t *testing.T) {
	const flags = "machines 2|objective makespan"
	const want = `{"problem":"multiproc","machines":2,"jobs":[{"processing":5,"size":1},{"processing":3,"size":1}]}`
	runTrials(t, []trial{
		{"times alone", "job,time\nx,5\ny,3\n", flags, want, ""},
		{"across", "job,a,b\ntime,5,3\n", flags, want, ""},
		{"a list", "Times: 5 3\n", flags, want, ""},
		{"one column", "duration\n5\n3\n", flags, want, ""},
		{"no header", "x 5\ny 3\n", flags + "|column processing=#2", want, ""},
		{"due dates", "job,time,due\nx,5,9\ny,3,4\n", flags, want, "has no due date"},
		{"not asked", "job,time\nx,5\ny,3\n", "machines 2", "", "--objective makespan"},
	})
}

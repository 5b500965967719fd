package instances_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/input/table"
)

// A trial is a file, and what must come of reading it.
type trial struct {
	name, text string
	flags      string // as on the command line, but with | between a flag and the next
	want       string // the instance as JSON, without names; empty if the file must be refused
	// says is part of the refusal, or of a warning. If it is empty there must be no warning.
	says string
}

func parseFlags(flags string) instances.Options {
	options := instances.Options{Table: &instances.TableOptions{}}
	for flag := range strings.SplitSeq(flags, "|") {
		switch name, value, _ := strings.Cut(flag, " "); name {
		case "problem":
			options.Problem = value
		case "machines":
			_, _ = fmt.Sscan(value, &options.Machines)
		case "index":
			_, _ = fmt.Sscan(value, &options.Index)
		case "objective":
			options.Objective = value
		case "weights":
			options.Table.Weights = value
		case "encoding":
			options.Encoding = value
		case "column":
			role, column, _ := strings.Cut(value, "=")
			options.Table.Columns = append(options.Table.Columns, instances.Column{Role: role, Name: column})
		case "ignore":
			options.Table.Ignore = append(options.Table.Ignore, value)
		case "transpose":
			options.Table.Transpose = new(value != "false")
		case "origin":
			options.Table.Origin = value
		case "unit":
			options.Table.Unit = value
		case "date-order":
			options.Table.DateOrder = value
		}
	}
	return options
}

func runTrials(t *testing.T, trials []trial) {
	t.Helper()
	for _, c := range trials {
		got, err := read(c.text, parseFlags(c.flags))
		if c.want == "" {
			if err == nil {
				t.Errorf("%s: read as %s", c.name, strings.Join(strings.Fields(native(t, got)), " "))
			} else if !strings.Contains(err.Error(), c.says) {
				t.Errorf("%s: the refusal is %q, without %q", c.name, err, c.says)
			}
			continue
		}
		want, wantErr := read(c.want, instances.Options{})
		err = errors.Join(err, wantErr)
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
			continue
		}
		if instances.Fingerprint(got) != instances.Fingerprint(want) {
			t.Errorf("%s: read as %s", c.name, strings.Join(strings.Fields(native(t, got)), " "))
		}
		notes := strings.Join(got.Labels().Account.Notes, "\n")
		if !strings.Contains(notes, c.says) || c.says == "" && notes != "" {
			t.Errorf("%s: the warnings are %q, want %q", c.name, notes, c.says)
		}
	}
}

// oneMachine writes a tardiness instance from each job's time, due date, release and weight.
func oneMachine(jobs ...[4]any) string {
	var rows []string
	for _, job := range jobs {
		rows = append(rows, fmt.Sprintf(`{"processing":%v,"due":%v,"release":%v,"weight":%v}`, job[:]...))
	}
	return `{"problem":"tardiness","machines":1,"jobs":[` + strings.Join(rows, ",") + `]}`
}

var (
	plainJobs    = oneMachine([4]any{5, 9, 0, 1}, [4]any{3, 4, 0, 1})
	weightedJobs = oneMachine([4]any{5, 9, 0, 2}, [4]any{3, 4, 0, 7})
	releasedJobs = oneMachine([4]any{5, 9, 2, 1}, [4]any{3, 4, 7, 1})
)

const shop = `{"problem":"flowshop","times":[[3,8],[5,2],[7,4]]}`

func TestRolesComeFromTheWordsOfAName(t *testing.T) {
	var trials []trial
	add := func(want, header string, names ...string) {
		for _, name := range names {
			text := fmt.Sprintf(header, name) + "\nx1,5,9,2\nx2,3,4,7\n"
			trials = append(trials, trial{name, text, "machines 1", want, ""})
		}
	}
	add(weightedJobs, "job,p,d,%s", "late fee per day", "Cost of delay", "latenessPenalty", "job_weight",
		"weight (w_j)",
		"penalty per hour late", "Importance", "tardiness cost rate")
	add(releasedJobs, "job,p,d,%s", "ready at", "Released on", "arrival_day", "not before", "earliest start time",
		"can start", "Available", "start after", "job release time")
	add(weightedJobs, "job,%s,d,w", "time required", "Burst Time", "est. duration", "work content", "PROC_TIME",
		"hours")
	add(weightedJobs, "job,p,%s,w", "due by", "promised date", "needed by", "DeadLine", "must finish by",
		"job due date")
	add(weightedJobs, "%s,p,d,w", "work order no.", "Part Number", "SKU", "Auftrag", "")
	runTrials(t, trials)
}

func TestNothingIsPassedOverOrGuessedInSilence(t *testing.T) {
	const rows = "\nx1,5,9,2\nx2,3,4,7\n"
	runTrials(t, []trial{
		{"stray numbers", "job,p,d,shelf" + rows, "machines 1", plainJobs, "--ignore shelf"},
		{"ignored", "job,p,d,shelf" + rows, "machines 1|ignore Shelf", plainJobs, ""},
		{"ignoring nothing", "job,p,d,w" + rows, "machines 1|ignore w8,",
			weightedJobs, `--ignore does nothing for "w8"`},
		{"height", "job,p,d,height" + rows, "machines 1", plainJobs, `"height" holds numbers`},
		{"kilograms", "job,p,d,weight (kg)" + rows, "machines 1", plainJobs, `"weight (kg)" holds numbers`},
		{"earliness", "job,p,d,earliness penalty" + rows, "machines 1", plainJobs, "earliness penalty"},
		{"lot size", "job,p,d,lot size" + rows, "machines 1", plainJobs, "--ignore 'lot size'"},
		{"a doubtful name", "job,p,d,customer weight" + rows, "machines 1", weightedJobs, "was taken for the weight"},
		{"priority", "job,p,d,priority" + rows, "machines 1", weightedJobs, "a higher number counts for more"},
		{"settled", "job,p,d,priority" + rows, "machines 1|column weight=priority", weightedJobs, ""},
		{"the better name", "job,p,due,old due" + rows, "machines 1", plainJobs, `"old due"`},
		{"stray dates", "p,d,ordered\n5,9,2026-01-05\n3,4,2026-01-06\n", "machines 1",
			plainJobs, `"ordered" holds dates`},
		{"stray text", "p,d,colour\n5,9,red\n3,4,blue\n", "machines 1", plainJobs, ""},
		{"a fixed machine", "p,d,machine\n5,9,big\n3,4,small\n", "machines 1", plainJobs, "free to go to any machine"},
		{"totals", "job,p,d\nx1,5,9\nx2,3,4\nTotal,8,\n", "machines 1", plainJobs, "line 4 holds totals"},
		{"a figure in a title", "Setup: 15 min\np,d\n5,9\n3,4\n", "machines 1",
			plainJobs, "line 1 is outside the table"},
		{"a remark", "# week 15\np,d\n5,9\n3,4\n", "machines 1", plainJobs, ""},
		{"overruled", "3 machines\np,d\n5,9\n3,4\n", "machines 1", plainJobs, "line 1 says 3 machines"},
		{"one name twice", "job,p,d\nx,5,9\nx,3,4\n", "machines 1", plainJobs, `"x" names more than one row`},
		{"rounded", "p,d\n5.00000004321,9\n3,4\n", "machines 1", plainJobs, "5.00000004321 was read as 5"},
		{"a code page", "job,p,d\n\xe7\xe0,5,9\n\xea,3,4\n", "machines 1", plainJobs, "--encoding"},
		{"a named code page", "job,p,d\n\xe7\xe0,5,9\n\xea,3,4\n", "machines 1|encoding cp1251", plainJobs, ""},
		{"a flag for tables", plainJobs, "ignore x", plainJobs, "--ignore does nothing"},
		{"weights in words", "p,d,job priority\n5,9,high\n3,4,low\n", "machines 1", "", "--ignore 'job priority'"},
		{"money", "p,d,late fee\n5,9,$2\n3,4,7 €\n", "machines 1", weightedJobs, ""},
		{"a setup", "job,p,d,changeover" + rows, "machines 1", "", "--ignore changeover"},
	})
}

func TestColumnFlagsServeAnyLanguage(t *testing.T) {
	const text, roles = "tâche;durée;échéance;poids\nx1;5;9;2\nx2;3;4;7\n",
		"machines 1|column processing=durée|column due=#3"
	runTrials(t, []trial{
		{"none", text, "machines 1", "", "--column"},
		{"all", text, roles + "|column weight=POIDS", weightedJobs, ""},
		{"some", text, roles, plainJobs, `"poids" holds numbers`},
		{"across", "tâche;x1;x2\ndurée;5;3\néchéance;9;4\n", roles, plainJobs, ""},
		{"no such column", text, roles + "|column weight=pois", "",
			`--column names "pois", but the columns are "tâche"`},
		{"two roles", text, roles + "|column weight=durée", "", "two roles"},
		{"over a usual name", "p,d,d2\n5,1,9\n3,1,4\n", "machines 1|column due=d2", plainJobs, `"d" holds numbers`},
	})
}

func TestOnlyAMachineBecomesAMachine(t *testing.T) {
	const rows = "\na,3,8,10\nb,5,2,20\nc,7,4,40\n"
	var trials []trial
	for _, name := range []string{
		"qty", "Units", "lot size", "unit price", "Cost ($)", "order date", "start", "no. of parts", "Menge",
		"setup time",
		"width", "order value", "pieces",
	} {
		text := "job,Lathe,Polish," + name + rows
		trials = append(trials, trial{name, text, "", "", "--ignore"},
			trial{name + ", ignored", text, "ignore " + name, shop, ""},
			trial{name + ", after a series", "job,M1,M2," + name + rows, "", shop, name})
	}
	const three = `{"problem":"flowshop","times":[[3,8,10],[5,2,20],[7,4,40]]}`
	runTrials(t, append(trials, []trial{
		{"said to be one", "job,Lathe,Polish,count" + rows, "column machine=count", three, ""},
		{"a stage after a series", "job,M1,M2,Packing" + rows, "", "", "--column machine=Packing"},
		{"a due date", "job,Lathe,Polish,ship by" + rows, "", shop, "has no due date"},
		{"a due date among strangers", "job,Dauer,Gewicht,due" + rows, "", "", "--column processing="},
		{"a release", "job,Lathe,Polish,ready at" + rows, "", "", "has no release date"},
		{"times", "order,cutting time,sewing time,press time" + rows, "", three, ""},
		{"times on machines", "job,time on M1,time on M2,time on M3" + rows, "", three, ""},
		{"a stage called processing", "job,mixing,food processing,packing" + rows, "", three, ""},
		{"strangers", "job,Alfa,Bravo,Echo" + rows, "", three, "--problem flowshop"},
		{"letters", "job,A,B,C,D\nx,1,2,3,4\ny,5,6,7,9\n", "problem flowshop",
			`{"problem":"flowshop","times":[[1,2,3,4],[5,6,7,9]]}`, ""},
		{"a sum", "job,Lathe,Polish,Yht\na,3,8,11\nb,5,2,7\nc,7,4,11\n", "", "", "is the sum"},
		{"a named sum", "job,Lathe,Polish,total minutes\na,3,8,11\nb,5,2,7\nc,7,4,11\n", "", shop, "total minutes"},
		{"a row of sums", "job,Lathe,Polish\na,3,8\nb,5,2\nc,7,4\n,15,14\n", "", shop, "holds totals"},
		{"a data frame's index", ",job,Lathe,Polish\n0,a,3,8\n1,b,5,2\n2,c,7,4\n", "", shop, ""},
		{"numbered jobs", "Nro,Lathe,Polish\n1,3,8\n2,5,2\n3,7,4\n", "", shop, "counts the rows"},
		{"yes and no", "job,Lathe,Polish,urgent\na,3,8,TRUE\nb,5,2,FALSE\nc,7,4,TRUE\n", "", shop, "TRUE and FALSE"},
		{"a first job with no numbers", "job,Alfa,Bravo\na,tbd,tbd\nb,5,2\n", "problem flowshop", "",
			`2: under "Alfa"`},
		{"too few machines", "job,Alfa,Bravo,Echo" + rows, "machines 1", "", "--column"},
	}...))
}

func TestTheAccountNamesEachColumn(t *testing.T) {
	instance, err := read("job,time (min),due (h),bay,colour\nx,30,1,4,red\n", instances.Options{Machines: 1})
	if err != nil {
		t.Fatal(err)
	}
	const want = "a table with a row for each job " +
		"[{job name } {time (min) processing minutes} {due (h) due hours} {bay unused } {colour unused }]"
	if account := instance.Labels().Account; fmt.Sprint(account.Layout, " ", account.Columns) != want {
		t.Errorf("the account is %v", account)
	}
}

func TestARefusalSaysWhatToAsk(t *testing.T) {
	for text, want := range map[string]table.Topic{
		"a,b\n1,2\n":                                table.AskRoles,
		"job,p\n1,2\n":                              table.AskProblem,
		"2\n1 2 3\n4 5 6\n":                         table.AskProblem,
		"p,d\n1,2\n":                                table.AskMachines,
		"job,1,2\nx,3,4\ny,5,6\n":                   table.AskOrientation,
		"p (h),d\n1,2026-01-02\n":                   table.AskOrigin,
		"p,r,d\n1,2026-01-01,2026-01-02\n":          table.AskUnit,
		"p (h),r,d\n1,01/02/2026,03/02/2026 8:00\n": table.AskDateOrder,
	} {
		_, err := read(text, instances.Options{})
		if question, ok := errors.AsType[*table.Question](err); !ok || question.Asks != want ||
			len(question.Rows) == 0 {
			t.Errorf("%q: got %#v, want topic %d", text, err, want)
		}
	}
}

func TestOptionsAsFlags(t *testing.T) {
	got := parseFlags("machines 2|column due=ship's date|transpose false|origin 2026-01-05 8:00").Flags()
	if want := `--machines 2 --transpose=false --column 'due=ship'\''s date' --origin '2026-01-05 8:00'`; got != want {
		t.Errorf("got %s", got)
	}
}

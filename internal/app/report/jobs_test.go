package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
)

func solvedTable(table string, options instances.TableOptions) *Result {
	read := instances.Options{Machines: 1, Table: &options}
	instance := must(instances.Load("-", strings.NewReader(table), read))
	model := must(instance.NewModel(models.Options{}))
	last := must(engine.Solve(model, engine.Config{Settings: engine.Settings{Threads: 1, Strategy: engine.Pool}}))
	return must(NewResult(instance, model, models.Options{}, last))
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in\n%s", part, text)
		}
	}
}

// 2027-05-07 is a Friday. The gate fills that day, and Monday is closed.
func TestEveryOutputSaysWhatIsLateInRealDates(t *testing.T) {
	result := solvedTable("order,time (h),due,customer,end\n"+
		"gate,8,2027-05-08,Zoë;=1+2,-4\nrail,3,2027-05-11 10:00,,5\n",
		instances.TableOptions{
			Origin: "2027-05-07", Hours: []string{"Mon-Fri 08:00-16:00"}, Closed: []string{"2027-05-10"},
			Ignore: []string{"end"},
		})
	wantAll(t, result.Text(), "late       1 of 2 jobs, by 1 working hour in total",
		"rail by 1: due 2027-05-11 10:00", "2027-05-11 08:00 to 2027-05-11 11:00  rail")
	wantAll(t, string(must(result.JSON())), `{"job":2,"due":10,"end":11,"by":1}`, `"end_time":"2027-05-07 16:00"`,
		`"name":"customer"`)
	want := "\ufeffjob,name,machine,start,end,start_time,end_time,due,due_time,late_by,customer,end (input)\n" +
		"1,gate,1,0,8,2027-05-07 08:00,2027-05-07 16:00,8,2027-05-07 16:00,0,Zoë;'=1+2,-4\n" +
		"2,rail,1,8,11,2027-05-11 08:00,2027-05-11 11:00,10,2027-05-11 10:00,1,,5\n"
	if got := string(must(result.CSV())); got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestAnOverdueJobIsDueAtTheLastClosingTime(t *testing.T) {
	result := solvedTable("order,time (h),due,customer\ngate,1,2027-05-07,#N/A\nrail,3,2027-05-12,Zoe\n",
		instances.TableOptions{Origin: "2027-05-10", Hours: []string{"Mon-Fri 08:00-16:00"}})
	wantAll(t, result.Text(), "gate by 1: due 2027-05-07 16:00")
	wantAll(t, string(must(result.CSV())), ",2027-05-07 16:00,1,", ",Zoe\n") // one failed cell drops no column
}

func TestOutputsGiveSetupsAndStationLoads(t *testing.T) {
	setups := solved(`{"problem":"setups","jobs":[{"processing":2,"due":2},{"processing":3,"due":6}],` +
		`"initial_setups":[0,0],"setups":[[0,4],[9,0]]}`)
	wantAll(t, setups.Text(), "setups     1, which take 4 in total", "job 2 by 3: due 6, ends 9")
	if table := string(must(setups.CSV())); !strings.HasPrefix(table, "job,") {
		t.Errorf("ASCII has a byte order mark: %q", table)
	}
	wantAll(t, string(must(setups.CSV())), "due,late_by,setup\n", "2,2,1,6,9,6,3,4\n")
	line := solved(`{"problem":"assembly","times":[[2,9],[3,9],[9,4]],"precedences":[[1,3],[2,3]]}`)
	wantAll(t, line.Text(), "loads      5, 4")
	wantAll(t, string(must(line.JSON())), `{"station":2,"worker":2,"load":4}`)
	wantAll(t, string(must(line.CSV())), ",station_load\n", "3,3,2,0,4,2,2,4\n")
}

func TestManyOrdersKeepTheirNames(t *testing.T) {
	table := "order,time,due\n"
	for i := range 150 {
		table += fmt.Sprintf("WO-%d,%d,9999\n", 500+i, 2+i%7)
	}
	result := solvedTable(table, instances.TableOptions{})
	chart, summary := string(must(result.SVG())), result.Text()
	for i := range 150 {
		name := fmt.Sprint("WO-", 500+i)
		if strings.Count(chart, ">"+name+"</text>") < 2 || !strings.Contains(summary, name) {
			t.Fatalf("%s is not on its bar, in the list and whole in the summary", name)
		}
	}
	if strings.Contains(chart, "setup") {
		t.Error("the key names setups, and there are none")
	}
}

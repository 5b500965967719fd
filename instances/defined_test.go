package instances_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
)

// summary gives a defined instance's data in one line, and then its notes.
func summary(instance models.Instance) string {
	data := models.DataOf(instance)
	return strings.ReplaceAll(fmt.Sprint(data.Rows, data.Cells, data.Parameters, data.Account.Notes), "/1", "")
}

func withTable(options instances.TableOptions) instances.Options {
	return instances.Options{Table: &options}
}

func TestAListIsReadInAnyForm(t *testing.T) {
	const want = "[map tent] [[5/2 6] [4 9]] map[capacity:6] []"
	capacity := instances.TableOptions{Parameters: map[string]string{"capacity": "6"}}
	named := capacity
	named.Columns, named.Ignore = []instances.Column{{Role: "value", Name: "joy"}}, []string{"cost"}
	for text, options := range map[string]instances.Options{
		"capacity: 6\nitem,weight,value\nmap,2.5,6\ntent,4,9\n":                      {},
		"A pack with a capacity of 6 kg\nProfit;Name;Mass (kg)\n6;map;2,5\n9;tent;4": {},
		"item,weight,value\nmap,2.5,$6\ntent,4,$9\ncapacity,6\n":                     {},
		"item,map,tent\nweight,2.5,4\nvalue,6,9\n":                                   withTable(capacity),
		"item,weight,cost,joy\nmap,2.5,1,6\ntent,4,1,9\n":                            withTable(named),
		workbook(t, "capacity,6\nitem,weight,value\nmap,2.5,6\ntent,4,9"):            {},
	} {
		instance, err := read(text, options)
		if err != nil || summary(instance) != want {
			t.Errorf("%.70q gives %v, %v", text, instance, err)
			continue
		}
		again, err := read(native(t, instance), instances.Options{})
		if err != nil || summary(again) != want || instances.Fingerprint(again) != instances.Fingerprint(instance) {
			t.Errorf("%s reads back as %v, %v", native(t, instance), again, err)
		}
	}
}

func TestNothingInAListIsIgnoredInSilence(t *testing.T) {
	options := withTable(instances.TableOptions{Parameters: map[string]string{"capacity": "5"}})
	const table = "capacity 6 for 2 days\nitem,weight,value,stock\n,kg,EUR,\na,1,2,7\na,3,4,7\nTotal,4,6,14\n"
	instance, err := read(table, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{
		"[a a (2)]", "for units", "holds totals", `"stock" holds numbers`, "--capacity overrides it", "taken to be 6",
	} {
		if !strings.Contains(summary(instance), want) {
			t.Errorf("no %q in %s", want, summary(instance))
		}
	}
}

func TestFaultsInADefinedProblemsFile(t *testing.T) {
	const head = `{"problem":"knapsack","capacity":3,"names":["a","b"],"columns":["weight","value"],"rows":[`
	for text, want := range map[string]string{
		"capacity 6\nitem,weight,value\na,1,2\nb,x1,3\n":      `:4: under "weight", "x1" is not a number`,
		"capacity 6\nitem,weight,value\na,1,2\nb,1\n":         `:4: the cell under "value" is empty`,
		"capacity 6\nweight,value\n1,2\n3,4\ncapacity 7\n":    ":5: line 1 has given the capacity already",
		"capacity 50 %\nitem,weight,value\na,1,2\n":           `:1: in the capacity, "50 %" is not a number`,
		head + "\n[1,2],\n[0,2]]}":                            ":3: the weight of b must be above 0",
		head + "\n[1,2],\n[1]]}":                              ":3: this row has 1 number for 2 columns",
		head + "\n[1,\"1/0\"],\n[1,2]]}":                      `:2: in "rows", "1/0" is not a number`,
		head + "[1,2]]}":                                      "there are 2 names for 1 row",
		strings.Replace(head, "weight", "x", 1) + "[1],[2]]}": "the columns must be weight and value",
	} {
		if _, err := read(text, instances.Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %s", text, err, want)
		}
	}
	options := withTable(instances.TableOptions{Parameters: map[string]string{"capacity": "5"}})
	if _, err := instances.Load("bakery", nil, options); err == nil || !strings.Contains(err.Error(), "no --capacity") {
		t.Errorf("a flow shop with a capacity gives %v", err)
	}
}

func TestEditingATableChangesItsData(t *testing.T) {
	hike := load(t, "hike")
	table := hike.(models.Tabulated).Table()
	edited, err := table.With(func(row, column int) int64 {
		if column == 0 && (row == 0 || table.Names[row] == "capacity") {
			return table.Cell(row, column) * 5 / 4
		}
		return table.Cell(row, column)
	}, hike.Labels())
	if err != nil || !strings.Contains(summary(edited), "[[5/2 18] [5 35] [6 39] [4 22] [3 9]] map[capacity:15]") {
		t.Errorf("got %v, %v", edited, err)
	}
	if !strings.Contains(summary(hike), "[[2 18]") {
		t.Errorf("the original became %s", summary(hike))
	}
}

func TestAMatrixIsNotTakenForAnotherProblem(t *testing.T) {
	for text, want := range map[string]string{
		",W,X,Y\nA,1,2,3\nB,4,1,7\nC,2,2,9\n":           "--problem assignment",
		",1,2,3\n1,0,2,3\n2,2,0,7\n3,3,7,0\n":           "--problem tsp",
		",A,B,C\nA,99,2,3\nB,2,99,7\nC,3,7,99\n":        "--problem tsp",
		"Maximise\njob,paint,weld\nAnn,1,2\nBob,3,4\n":  "--problem assignment",
		",paint,weld,pack\nA,1,2,3\nB,4,1,7\nC,2,2,9\n": "--problem assignment",
	} {
		instance, err := read(text, instances.Options{})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(instance.Labels().Account.Notes)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q gives %s, without %s", text, got, want)
		}
	}
}

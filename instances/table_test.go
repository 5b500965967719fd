package instances_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
)

func TestJobTables(t *testing.T) {
	wantSame(t, `{"problem": "tardiness", "machines": 2, "jobs": [{"processing": 12, "due": 7, "weight": 2}, `+
		`{"processing": 3, "release": 1, "due": -4}]}`,
		map[string]string{
			"plain":   "2 machines\njob,processing time,release date,due date,weight\n1,12,0,7,2\n2,3,1,-4,1\n",
			"letters": "machines: 2\nd;w;r;p\n7;2;;12,0\n-4;;1;3\n",
			"extra columns": "Week 3, on 2 machines\n,,,,,\nnotes,Duration (min),colour,Due (min),Ready,Priority\n" +
				"rush,12,red,7,0,2\n,3,blue,−4,1,1\n",
			"a long note":    "2 machines\np,d,r,w,note\n12,7,0,2,\"a, b, c,\nd\"\n3,-4,1,1\n",
			"pasted":         "```csv\n2 machines\np（h）,d,r,w\n１２,7,0,2\n3,-4,1,1\n```\n",
			"inches":         "2 machines\np,d,r,w,note\n12,7,0,2,5\" pipe\n3,-4,1,1,2\" pipe\n",
			"spaces":         "2 machines\np d r w\n12 7 0 2\n3 -4 1 1\n",
			"quoted":         "2 machines\n\"p\", \"d\", \"r\", \"w\"\n\"12,0\", \"7\", 0, 2\n3, -4, 1, 1\n",
			"a second page":  "2 machines\nj,p,d,r,w\n1,12,7,0,2\nj,p,d,r,w\n2,3,-4,1,1\nTotal,15,,,\n",
			"Excel's marker": "sep=;\n2 machines\np;d;r;w\n12;7;0;2\n3;-4;1;1\n",
		})
	wantSame(t, `{"problem": "multiproc", "machines": 4, "jobs": [{"processing": 1200, "size": 3}, {"processing": `+
		`5, "size": 1}]}`,
		map[string]string{"thousands": "4 processors\ncores;runtime\n3;1'200\n1;5\n"})
}

func TestGridsAndMatrices(t *testing.T) {
	wantSame(t, `{"problem": "assembly", "worker_names": ["W1", "W2"], "times": [[4, null], [null, 5], [1, null], `+
		`[null, 2]], "precedences": [[1, 3], [2, 3]]}`,
		map[string]string{
			"marks":      "task,W1,W2,predecessors\n1,4,Inf,-\n2,x,5,\n3,1,-,\"1, 2\"\n4,,2,none\n",
			"short rows": "after;W1;W2\n;4\n;;5\n1 2;1\n0;;2\n",
			"in the pipe": "| task | W1 | W2 | pred |\n| 1 | 4 | x | |\n| 2 | x | 5 | |\n| 3 | 1 | x | 1;2 |\n| 4 | " +
				"x | 2 | |\n",
		})
	wantSame(t, `{"problem": "setups", "job_names": ["A", "B"], "jobs": [{"processing": 8, "due": 9}, `+
		`{"processing": 3, "due": 4}],
		"initial_setups": [1, 2], "setups": [[0, 4], [6, 0]]}`,
		map[string]string{
			"a column of first setups": "job,p,d,initial setup,A,B\nA,8,9,1,,4\nB,3,4,2,6,-\n",
			"a row of first setups":    "job,p,d,to B,to A\nstart,,,2,1\nA,8,9,4,0\nB,3,4,0,6\n",
		})
	wantSame(t, `{"problem": "flowshop", "machine_names": ["M1", "M2"], "times": [[2.5, 1], [0.125, 3]]}`,
		map[string]string{
			"points": "job,M1,M2,total\n1,2.5,1,3.5\n2,.125,3,3.125\n",
			"commas": "M1;M2\n2,50;1\n0,125;3\n",
		})
}

func TestNamesSurviveAWesternCodePage(t *testing.T) {
	instance, err := read("job;s\xe4gen;fr\xe4sen\nT\xfcr;1;2\n", instances.Options{})
	if err != nil || instance.Labels().Job(0) != "Tür" || instance.Labels().Machine("", 1) != "fräsen" {
		t.Errorf("%v, %v", instance, err)
	}
}

func TestBadTables(t *testing.T) {
	wantErrors(t, map[string]string{
		"p,d\n1,2\n": "1: the table does not say how many machines there are; pass " +
			"--machines",
		"a,b\n1,2\n":                                 "1: the columns could be machines or workers; pass --problem",
		"job,p\n1,2\n":                               "1: there are processing times, but no column of due dates",
		"job,due\n1,2\n":                             `1: no column is called "processing time"`,
		"p,duration,d\n1,2,3\n":                      `1: both "p" and "duration" could be`,
		"p,d,wieght\n1,2,3\n":                        `1: is "wieght" meant for the weight?`,
		"1 machine\np,d\n1,2\n,3\n":                  `4: the cell under "p" is empty`,
		"1 machine\np,d\n1,2\n2,5,3\n":               "4: this row has 3 cells",
		"1 machine\np;d\n1.200;2\n":                  `3: under "p", "1.200" could be a decimal`,
		"1 machine\np,d,after\n1,2,\n1,2,1\n":        "4: the tardiness problem has no predecessors",
		"2 machines\ntask,p,size\nx,1,1\nwide,1,3\n": "4: task wide",
		"1 machine\np,d,note\n1,2,\"rush\n3,4,x\n":   "3: a quote that opens here",
		"job,M1,M2\na,1,x\n":                         `2: there is no time under "M2"`,
		"task,W1,after\na,1,b\nb,1,a\n":              "3: the precedences form a cycle",
		"task,W1\na,1\nsigned off by Jo\n":           `3: "signed off by Jo" has no times`,
		"task,W1,after\na,1,c\n":                     `2: the predecessor "c" is not a task`,
		"job,p,d,A\nA,1,2,0\nB,1,2,3\n":              `1: there is no column of setups for the job "B"`,
	})
}

func TestLimitsRefuseAtOnce(t *testing.T) {
	wantErrors(t, map[string]string{
		"900000000 900000000\n1\n": "1: ",
		`{"problem":"multiproc","machines":2000000000,"jobs":[{"processing":1,"size":1}]}`:              "1: ",
		`{"problem":"tardiness","machines":1,"jobs":[{"processing":4e15,"due":0,"weight":4000000000}]}`: "1: ",
	})
	path := filepath.Join(t.TempDir(), "vast.csv")
	if file, err := os.Create(path); err != nil || file.Truncate(1<<30) != nil || file.Close() != nil {
		t.Fatal("cannot make a sparse file")
	}
	if _, err := instances.Load(path, nil, instances.Options{}); err == nil ||
		!strings.Contains(err.Error(), "larger than the limit") {
		t.Errorf("a file of 1 GiB: %v", err)
	}
}

// examples returns the text of each file in examples/.
func examples(t testing.TB) (texts []string) {
	paths, _ := filepath.Glob("../examples/*.csv")
	for _, path := range paths {
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, string(data))
	}
	return texts
}

func TestExamplesReadTheSameFromAWorkbook(t *testing.T) {
	texts, problems := examples(t), map[string]bool{}
	all := workbook(t, texts...)
	for i, text := range texts {
		want, err := read(text, instances.Options{})
		if err != nil {
			t.Fatal(err)
		}
		problems[want.Problem().Name] = true
		for _, other := range []struct {
			data  string
			index int
		}{{workbook(t, text), 0}, {all, i + 1}, {native(t, want), 0}} {
			if got, err := read(other.data, instances.Options{Index: other.index}); err != nil {
				t.Errorf("%s: %v", want.Problem().Name, err)
			} else if native(t, got) != native(t, want) {
				t.Errorf("%s reads as %s", native(t, want), native(t, got))
			}
		}
	}
	if len(problems) != len(instances.Problems()) {
		t.Errorf("there are examples of %v only", problems)
	}
	wantErrors(t, map[string]string{
		all:                                  " the file holds 6 sheets with a table; choose one with --index",
		all[:len(all)/2]:                     " this cannot be read as an .xlsx workbook",
		workbook(t, "job,M1\na,1\nb,soon\n"): `5: under "M1", "soon" is not a number`,
	})
}

package instances_test

import "testing"

func TestJobsAcross(t *testing.T) {
	across := func(header, first, second string) string {
		return header + "\n" + first + ",3,5,7\n" + second + ",8,2,4\n"
	}
	runTrials(t, []trial{
		{"both edges", across(",J1,J2,J3", "M1", "M2"), "", shop, ""},
		{"jobs on top", across(",Order 1,Order 2,Order 3", "Alfa", "Bravo"), "problem flowshop", shop, ""},
		{"machines on the side", across("Job,A,B,C", "Machine A", "Machine B"), "", shop, ""},
		{"the corner", across("Machine,chair,desk,bed", "Alfa", "Bravo"), "", shop, ""},
		{"a divided corner", across(`Machine \ Job,1,2,3`, "Alfa", "Bravo"), "problem flowshop", shop, ""},
		{"stages under numbers", across("Job,1,2,3", "Weld", "Grinding"), "", shop, ""},
		{"no header", "M1,3,5,7\nM2,8,2,4\n", "", shop, ""},
		{"unclear", across("Job,1,2,3", "Alfa", "Bravo"), "problem flowshop", "", "--transpose"},
		{"stages under names", across("Job,chair,desk,bed", "Weld", "Grinding"), "", "", "--transpose"},
		{"said", across("Job,1,2,3", "Alfa", "Bravo"), "transpose|problem flowshop", shop, ""},
		{"said not", "Job,1,2\nx,3,8\ny,5,2\nz,7,4\n", "transpose false|problem flowshop", shop, ""},
		{"assumed", ",Alfa,Bravo\nx,3,8\ny,5,2\nz,7,4\n", "problem flowshop", shop, "--transpose"},
		{"jobs on the side", "Machine,1,2\nJ1,3,8\nJ2,5,2\nJ3,7,4\n", "problem flowshop", shop, ""},
		{"jobs called P and D", "job,Weld,Paint\nP,3,8\nD,5,2\nR,7,4\n", "", shop, ""},
		{"products", "product,Weld,Paint\nP1,3,8\nP2,5,2\nP3,7,4\n", "", shop, ""},
		{"fields", "Job,x,y\nclient,Oak,Elm\nProcessing time,5,3\nDue date,9,4\nWeight,2,7\n", "machines 1",
			weightedJobs, ""},
		{"letters", "j 1 2\np 5 3\nd 9 4\n", "machines 1", plainJobs, ""},
		{"lists", "Processing times: 5, 3\nDue dates: 9, 4\n", "machines 1", plainJobs, ""},
		{"a cell's own line", "job,x,y\np,5,3\ndue,9,soon\n", "machines 1", "", "stdin:3: "},
		{"workers", "Worker,t1,t2,t3\nAlfa,3,5,7\nBravo,8,x,4\n", "",
			`{"problem":"assembly","times":[[3,8],[5,null],[7,4]]}`, "no precedences"},
	})
}

func TestARowForEachOperation(t *testing.T) {
	runTrials(t, []trial{
		{"by job", "order,work centre,minutes\na,X,3\na,Y,8\nb,X,5\nb,Y,2\nc,X,7\nc,Y,4\n", "", shop, ""},
		{"by machine", "machine,job,time\n1,a,3\n1,b,5\n1,c,7\n2,a,8\n2,b,2\n2,c,4\n", "", shop, ""},
		{"by step", "job,step,machine,time\na,2,Y,8\na,1,X,3\nb,1,X,5\nb,2,Y,2\nc,2,Y,4\nc,1,X,7\n", "", shop, ""},
		{"only steps", "job,operation,time\na,2,8\na,1,3\nb,1,5\nb,2,2\nc,1,7\nc,2,4\n", "", shop, ""},
		{"named once", "job,stage,duration\na,X,3\n,Y,8\nb,X,5\n,Y,2\nc,X,7\n,Y,4\n", "", shop, ""},
		{"a count beside", "job,machine,time,qty\na,X,3,1\na,Y,8,1\nb,X,5,2\nb,Y,2,2\nc,X,7,1\nc,Y,4,1\n", "",
			shop, "qty"},
		{"by flags", "lot,poste,durée\na,X,3\na,Y,8\nb,X,5\nb,Y,2\nc,X,7\nc,Y,4\n",
			"column machine=poste|column processing=durée", shop, ""},
		{"a job shop", "job,machine,time\na,X,3\na,Y,8\nb,Y,5\nb,X,2\n", "", "", "5: \"b\" visits \"X\" after \"Y\""},
		{"a gap", "job,machine,time\na,X,3\na,Y,8\nb,Y,5\n", "", "", `4: "b" has no row for "X"`},
		{"a second visit", "job,machine,time\na,X,3\na,X,8\n", "", "", "a second row"},
		{"a bad time", "job,machine,time\na,X,3\na,Y,long\n", "", "", "stdin:3: "},
		{
			"workers", "task,worker,time,after\na,Jo,3,\na,Li,8,\nb,Li,2,a\n", "",
			`{"problem":"assembly","times":[[3,8],[null,2]],"precedences":[[1,2]]}`, "",
		},
	})
}

func TestTablesAsTyped(t *testing.T) {
	runTrials(t, []trial{
		{"Markdown", "## Plan\n\n| **Job** | Time | Due date |\n|:---|---:|:-:|\n| x | 5 | 9 |\n| y | 3 | 4 |\n",
			"machines 1", plainJobs, ""},
		{"without outer bars", "p | d\n--- | ---\n5 | 9\n3 | 4\n", "machines 1", plainJobs, ""},
		{"words after it", "| p | d |\n|---|---|\n| 5 | 9 |\n| 3 | 4 |\n\nAsk before noon.\n", "machines 1",
			plainJobs, "line 6"},
		{"boxed", "+---+---+\n| p | d |\n+---+---+\n| 5 | 9 |\n| 3 | 4 |\n+---+---+\n", "machines 1", plainJobs, ""},
		{"lined up", "Job   Processing time   Due date\nx 1   5                 9\nx 2   3                 4\n",
			"machines 1", plainJobs, ""},
		{"spaces", "job Weld Paint\na 3 8\nb 5 2\nc 7 4\n", "", shop, ""},
		{"dashes that are a task", "W1,W2\n1,2\n-,-\n", "problem assembly",
			`{"problem":"assembly","times":[[1,2],[null,null]]}`, ""},
		{"a row of units", "job,time,due\n,h,min\nx,5,540\ny,3,240\n", "machines 1", plainJobs, ""},
		{"units in brackets", "job,time,due,w\n-,[d],[h],[€/d]\nx,5,216,2\ny,3,96,7\n", "machines 1", weightedJobs, ""},
		{"a header of two rows", "Job,Times,,Due\n,M1,M2,\na,3,8,9\nb,5,2,9\nc,7,4,9\n", "", shop, "has no due date"},
	})
}

func TestEqualWorkers(t *testing.T) {
	const line = `{"problem":"assembly","times":[[4,4],[6,6],[3,3]],"precedences":[[1,3],[2,3]]}`
	runTrials(t, []trial{
		{"predecessors", "Task,Task time (s),Immediate predecessor(s)\nA,4,-\nB,6,none\nC,3,A and B\n", "machines 2",
			line, ""},
		{"successors", "element,time,followed by\nA,4,C\nB,6,C\nC,3,\n", "machines 2", line, ""},
		{"a title", "2 stations\ntask;time;must follow\n1;4;\n2;6;\n3;3;1,2\n", "", line, ""},
		{"across", "task,A,B,C\ntime,4,6,3\npredecessors,,,A B\n", "machines 2", line, ""},
		{"how many", "task,time,after\nA,4,\n", "", "", "how many workers"},
		{"too many", "task,time,after\nA,4,\n", "machines 2000000000", "", "limit"},
		{"IN2", "3\n4\n6\n3\n1,3\n2,3\n-1,-1\n", "machines 2", line, ""},
		{"IN2, how many", "3\n4\n6\n3\n1,3\n2,3\n", "", "", "--machines"},
		{"IN2, a cycle", "2\n4\n6\n1,2\n2,1\n", "", "", "5: the precedences form a cycle"},
		{"alb", alb, "machines 2", line, "<cycle time>"},
		{"alb with stations", "<number of stations>\n2\n" + alb, "", line, "<cycle time>"},
		{"alb, how many", "<number of tasks>\n1\n<task times>\n1 4\n<end>\n", "", "", "--machines"},
		{"alb with more", "<incompatible tasks>\n1,2\n" + alb, "machines 2", "",
			`1: a line with "<incompatible tasks>"`},
	})
}

const alb = "<number of tasks>\n3\n\n<cycle time>\n10\n\n<order strength>\n0,667\n\n<task times>\n1 4\n3 3\n2 6\n\n" +
	"<precedence relations>\n1,3\n2,3\n\n<end>\n"

func TestALayoutMustFitWhole(t *testing.T) {
	const press = `{"problem":"setups","jobs":[{"processing":8,"due":9},{"processing":3,"due":4}],` +
		`"initial_setups":[1,2],"setups":[[0,4],[6,0]]}`
	runTrials(t, []trial{
		{"Gagné", " 2  0  0  PRESS.txt  L  H  N\n8 3\n9 4\n1 2\n0 4\n6 0\n", "", press, ""},
		{"a bound that looks like machines", "2 5 5\n8 3\n9 4\n1 2\n0 4\n6 0\n", "", press, ""},
		{"Tanaka", "# two jobs\n2 1\n# job p d\n1 5 9\n2 3 4\n", "", plainJobs, ""},
		{"Tanaka, cut short", "3 1\n1 5 9\n2 3 4\n", "", "", "3: the times end early"},
		{"Tanaka or Taillard", "3 3\n1 5 9\n2 3 4\n3 1 1\n", "", "", "fits both Tanaka's"},
		{"p d w", "2\n5 9 2\n3 4 7\n", "problem tardiness|machines 1", weightedJobs, "--column"},
		{"p d w, on what", "2\n5 9 2\n3 4 7\n", "problem tardiness", weightedJobs, "--machines"},
		{"p d w or a line", "2\n5 9 2\n3 4 7\n", "", "", "--problem assembly or --problem tardiness"},
		{"p d w, whatever the machines", "2\n5 9 2\n3 4 7\n", "machines 2", "", "--problem"},
		{"a line with no arcs", "2\n5 9\n3 4\n", "", `{"problem":"assembly","times":[[5,9],[3,4]]}`,
			"--problem assembly"},
		{"captions", "Machines: 2\nJobs: 3\n3 5 7\n8 2 4\n", "", shop, ""},
		{"captions, a row a job", "Number of jobs = 3\nNumber of machines = 2\nTimes\n3 8\n5 2\n7 4\n", "", shop, ""},
		{"captions in a sentence", "3 jobs, 2 machines\nJob 1: 3 8\nJob 2: 5 2\nJob 3: 7 4\n", "", shop, ""},
		{"captions above", "machines jobs\n2 3\n3 8\n5 2\n7 4\n", "", shop, ""},
		{"captions over a header", "3 jobs, 2 machines\n3 2\n3 5 7\n8 2 4\n", "", shop, "line 1"},
		{"captions, square", "n = 2\nm = 2\n3 8\n5 2\n", "", "", "--transpose"},
		{"captions, said", "n = 2\nm = 2\n3 5\n8 2\n", "transpose", `{"problem":"flowshop","times":[[3,8],[5,2]]}`, ""},
		{"captions, a row short", "Jobs: 3\nMachines: 2\n3 5 7\n8 2\n", "", "", "4: machine 2 has 2 numbers"},
		{"captions with more", "Jobs: 3\nMachines: 2\nTimes\n3 5 7\n1 1 1\nDue dates\n8 2 4\n", "", "",
			`6: "Due dates" is not part`},
		{"a bare matrix", "8 1 3 4\n5 6 7 8\n2 4 6 8\n", "", "", "may be times and no header"},
		{"a row a job", "3 2\n3 8\n5 2\n7 4\n", "transpose false", shop, ""},
		{"the closest", "3 2\n3 5 7\n8 2\n", "", "", "(the closest is Taillard's"},
		{"another problem's", "3 2\n3 5 7\n8 2 4\n", "problem multiproc", "", "the closest is Taillard's"},
	})
}

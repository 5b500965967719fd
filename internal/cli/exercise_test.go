package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAnExercisesInstanceHasTheKeysOptimum(t *testing.T) {
	for _, problem := range []string{"flowshop", "assembly", "tardiness", "multiproc", "setups"} {
		folder := t.TempDir()
		instance, key := filepath.Join(folder, "instance.json"), filepath.Join(folder, "answer.html")
		drawn := run("", "exercise", problem, "--nodes", "9", "--order", "best-first", "-o", folder)
		optimum := fmt.Sprint(*parse(t, run("", "solve", instance, "--json", "-t", "1").stdout).Objective)
		drawn.want(t, exitResult, "optimum "+optimum+"\n", "")
		first := string(content(t, key))
		check(t, os.Remove(key))
		run("", "exercise", problem, "--instance", instance, "--order", "best-first", "-o", folder)
		if string(content(t, key)) != first {
			t.Errorf("%s: instance.json gives another key", problem)
		}
	}
}

func TestExercisesForAClass(t *testing.T) {
	t.Chdir(t.TempDir())
	got := run("name,sheet\nAda King,=1\n../<i>Ben\nTotal,2", "exercise", "flowshop", "--students", "-")
	got.want(t, exitResult, "02-i-ben: sheet", "warning: stdin:4: this row is a total")
	key := records(t, string(content(t, "exercise/key.csv")))
	if len(key) != 3 || strings.Join(key[0][:3], "|") != "name|sheet|key sheet" || key[1][1] != "'=1" {
		t.Fatalf("the key is %q", key)
	}
	ben := key[2]
	wantTexts(t, string(content(t, "exercise/02-i-ben/answer.html")), "sheet "+ben[2],
		fmt.Sprintf("<b>%s</b> nodes: <b>%s</b> taken, and %s pruned", ben[5], ben[6], ben[7]),
		fmt.Sprintf("is <b>%s</b>, with %s.", ben[8], ben[9]))
	handout, _ := filepath.Glob("exercise/handout/*")
	for _, path := range handout {
		if text := string(content(t, path)); len(handout) != 3 || strings.Contains(text, "Answer key") {
			t.Errorf("%s is one of %d in the handout, or has answers", path, len(handout))
		}
	}
	wantTexts(t, string(content(t, "exercise/01-ada-king/question.html")), "Ada King")
	for _, name := range []string{"questions.html", "answers.html"} {
		all := string(content(t, "exercise/"+name))
		wantTexts(t, all, "Ada King", "../&lt;i&gt;Ben")
		if strings.Contains(all, "The optimum") != (name == "answers.html") {
			t.Errorf("%s has the wrong pages", name)
		}
	}
	run("", "exercise", "flowshop", "--count", "2").want(t, exitResult, "02: sheet", "")
}

func TestAClassHasVariedTreesButKeepsTheSheetsThatWereHandedOut(t *testing.T) {
	t.Chdir(t.TempDir())
	const class = "exercise flowshop --objective makespan --count 8 "
	sizes := map[string]bool{}
	run("", strings.Fields(class+"-o varied")...)
	for _, row := range records(t, string(content(t, "varied/key.csv")))[1:] {
		sizes[row[3]] = true
	}
	if len(sizes) < 4 {
		t.Errorf("the trees have only the sizes %v", sizes)
	}
	released := run("", strings.Fields(class+"--nodes 15")...)
	released.want(t, exitResult, "01: sheet D6E3F3", "") // as in release 33e4c65
	run("", strings.Fields(class)...).want(t, exitResult, released.stdout, "")
}

func TestExercisesThatCannotBeSet(t *testing.T) {
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("file", nil, 0o600))
	for _, c := range []struct {
		args, stdin string
		status      int
		message     string
	}{
		{"jobshop", "", exitUsage, "jobshop"},
		{"flowshop --nodes 6", "", exitUsage, "from 7 to 200"},
		{"flowshop --nodes 201", "", exitUsage, "from 7 to 200"},
		{"flowshop --nodes 30-20", "", exitUsage, "a range such as"},
		{"flowshop --order random", "", exitUsage, "best-first"},
		{"flowshop --count 0", "", exitUsage, "--count"},
		{"flowshop --output=", "", exitUsage, "name of a folder"},
		{"flowshop --count 2 --students -", "", exitUsage, "do not go together"},
		{"flowshop --instance bakery --seed 1", "", exitUsage, "do not go together"},
		{"flowshop --students missing", "", exitFailure, "missing"},
		{"flowshop --students -", "Ada\nAda", exitFailure, "stdin:2:"},
		{"flowshop -o file", "", exitFailure, "cannot make the folder file"},
		{"flowshop --instance ta001", "", exitFailure, "over 250 nodes"},
		{"flowshop --instance -", "job,M1,M2\na,1.5,2\nb,2,1", exitFailure, "whole numbers"},
		{"tardiness --instance -", `{"problem":"tardiness","machines":3,"jobs":[{"processing":2,"due":1}]}`,
			exitFailure, "needs 2 machines"},
		{"assembly --instance -", `{"problem":"assembly","times":[[1,null],[null,1],[1,null]],` +
			`"precedences":[[1,2],[2,3]]}`, exitFailure, "it has no solution"},
	} {
		run(c.stdin, strings.Fields("exercise "+c.args)...).want(t, c.status, "", c.message)
	}
	if files, _ := os.ReadDir("."); len(files) != 1 {
		t.Errorf("files were written: %v", files)
	}
}

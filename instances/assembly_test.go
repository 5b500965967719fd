package instances_test

import "testing"

func TestChavesLayout(t *testing.T) {
	const json = `{"problem": "assembly", "times": [[4, null, null], [4, 5, 0]], "precedences": [[2, 1]]}`
	wantSame(t, json, map[string]string{
		"JSON":            json,
		"closed":          "2\n4 Inf Inf\n4 5 0\n2 1\n-1 -1\n",
		"not closed":      "2\n4 Inf Inf\n4 5 0\n2 1",
		"other marks":     "2\n4 - x\n4 5 0\n2 1\n",
		"under a caption": "my line\n2\n4 Inf Inf\n4 5 0\n2 1\n",
	})
}

func TestBadLines(t *testing.T) {
	wantErrors(t, map[string]string{
		"4\n1\n1\n1\n1\n3 4\n1 2\n2 3\n3 1\n": "9: the precedences form a cycle: 2 → 3 → 1 → 2",
		"1\n1 2 3\n1 1\n":                     "3: the precedences form a cycle: 1 → 1",
		"2\n1 2 3\n1 2\n":                     "3: task 2 has 2 times, but task 1 has 3",
		"3\n1 2 3\n":                          "2: the times end early",
		"1\n1 two 3\n":                        `2: "two" is not a number`,
		"1\n1 2 3\n1 2\n":                     "3: a precedence from 1 to 2, but the tasks are 1 to 1",
		"1\n1 2 3\n1 2 3\n":                   "3: a precedence is two tasks",
		"1\n1 2 3\n-1 -1\n1 1\n":              `4: "1 1" follows the closing`,
		`{"problem":"assembly","job_names":["a","b"],"times":[[1],[1]],"precedences":[[1,2],` +
			"\n[2,1]]}": "2: the precedences form a cycle: b → a → b",
	})
}

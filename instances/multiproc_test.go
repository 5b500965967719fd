package instances_test

import "testing"

func TestBadMultiprocessorTasks(t *testing.T) {
	const opening = `{"problem":"multiproc","machines":5,"job_names":["a","render"],` +
		`"jobs":[{"processing":1,"size":5},` + "\n"
	wantErrors(t, map[string]string{
		opening + `{"processing":1,"size":6}]}`: "2: task render needs 6 machines, but a task can have from 1 to the 5",
		opening + `{"processing":1,"size":0}]}`: "2: task render needs 0 machines",
		opening + `{"processing":1}]}`:          `2: the field "size" is missing`,
	})
}

package instances_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
)

func TestORLibraryLayout(t *testing.T) {
	var text string
	for k := range 125 {
		text += fmt.Sprintf("%d 2 3 4 5 6\n", k+1)
	}
	instance, err := read(text, instances.Options{Index: 9, Machines: 3})
	if err != nil || instance.Machines() != 3 ||
		!strings.Contains(native(t, instance), `{"processing":9,"release":0,"due":5,"weight":3}`) {
		t.Errorf("%v, %v", instance, err)
	}
	wantErrors(t, map[string]string{
		text:         "1: the file holds 125 instances of 2 jobs; choose one with --index",
		text + "7\n": "126: the times end early",
	})
}

func TestMachinesMayComeFromTheFlag(t *testing.T) {
	const json = `{"problem":"tardiness","jobs":[{"processing":5,"due":7}]}`
	if instance, err := read(json, instances.Options{Machines: 4}); err != nil || instance.Machines() != 4 {
		t.Errorf("%v, %v", instance, err)
	}
	wantErrors(t, map[string]string{
		json: `1: the field "machines" is missing`,
		`{"problem":"tardiness","machines":0,"jobs":[]}`:                         "1: there must be from 1 to",
		`{"problem":"tardiness","machines":1,"jobs":[{"processing":5,"dew":7}]}`: `1: unknown field "dew"`,
	})
}

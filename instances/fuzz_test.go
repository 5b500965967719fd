package instances_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/input/textfile"
)

// holdsOrRefuses is what any input must come to: an error that names the file, or an
// instance that survives being written and read.
func holdsOrRefuses(t *testing.T, data string, problem, machines, index uint8) {
	options := instances.Options{Machines: int(machines), Index: int(index)}
	if problems := instances.Problems(); int(problem) < len(problems) {
		options.Problem = problems[problem].Name
	}
	instance, err := read(data, options)
	if _, placed := errors.AsType[*textfile.Error](err); placed {
		return
	} else if err != nil {
		t.Fatalf("an error that names no file: %v", err)
	}
	text := native(t, instance)
	if again, err := read(text, instances.Options{}); err != nil {
		t.Fatalf("%s does not read back: %v", text, err)
	} else if native(t, again) != text {
		t.Fatalf("%s reads back as %s", text, native(t, again))
	}
}

func fuzz(f *testing.F, seeds ...string) {
	for _, seed := range seeds {
		f.Add(seed, uint8(9), uint8(0), uint8(0))
	}
	f.Fuzz(holdsOrRefuses)
}

func FuzzJSON(f *testing.F) {
	var seeds []string
	paths, _ := filepath.Glob("testdata/*.json")
	for _, path := range paths {
		data, _ := os.ReadFile(path)
		seeds = append(seeds, string(data))
	}
	fuzz(f, seeds...)
}

func FuzzLayouts(f *testing.F) {
	f.Add("1 2\n3 4\n5 6\n", uint8(2), uint8(2), uint8(1))
	fuzz(f, cicirello, captioned+"1 2 3\n4 5 6\n", "3 2\n0 1 1 4\n0 2 1 5\n0 3 1 0\n", "2 0 0\n8 3\n9 4\n1 2\n0 4\n6 0\n", "3\n1 Inf\n2 3\n4 5.5\n1 2\n2 3\n-1 -1\n")
}

func FuzzTables(f *testing.F) { fuzz(f, examples(f)...) }

func FuzzWorkbooks(f *testing.F) { fuzz(f, workbook(f, examples(f)[0])) }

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
func holdsOrRefuses(t *testing.T, data string, options instances.Options) {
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

// tableFlags are what a fuzzed file may be read with.
var tableFlags = []string{
	"", "transpose", "transpose false", "origin 2027-09-14 6:00|unit h", "origin 8:00", "date-order mdy|unit days",
	"ignore #2", "column processing=#2|column due=#3", "column machine=#2", "encoding shift_jis",
	"weights a=2,b=1", "objective makespan",
}

func fuzzOptions(problem, machines, index, flags uint8) instances.Options {
	options := parseFlags(tableFlags[int(flags)%len(tableFlags)])
	options.Machines, options.Index = int(machines), int(index)
	if problems := instances.Problems(); int(problem) < len(problems) {
		options.Problem = problems[problem].Name
	}
	return options
}

// fuzz mutates the seeds, which pack makes into a file.
func fuzz(f *testing.F, pack func(t *testing.T, text string) string, seeds ...string) {
	for i, seed := range seeds {
		f.Add(seed, uint8(9), uint8(0), uint8(0), uint8(0))
		f.Add(seed, uint8(9), uint8(2), uint8(0), uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, problem, machines, index, flags uint8) {
		holdsOrRefuses(t, pack(t, text), fuzzOptions(problem, machines, index, flags))
	})
}

func asItIs(_ *testing.T, text string) string { return text }

func FuzzJSON(f *testing.F) {
	var seeds []string
	paths, _ := filepath.Glob("testdata/*.json")
	for _, path := range paths {
		data, _ := os.ReadFile(path)
		seeds = append(seeds, string(data))
	}
	fuzz(f, asItIs, seeds...)
}

func FuzzLayouts(f *testing.F) {
	fuzz(f, asItIs, cicirello, captioned+"1 2 3\n4 5 6\n", "3 2\n0 1 1 4\n0 2 1 5\n0 3 1 0\n",
		"2 0 0 P.txt L H N\n8 3\n9 4\n1 2\n0 4\n6 0\n", "3\n1 Inf\n2 3\n4 5.5\n1 2\n2 3\n-1 -1\n",
		alb, "3\n4\n6\n3\n1,3\n-1,-1\n", "# jobs\n2 2\n1 5 9\n2 3 4\n", "2\n5 9 2\n3 4 7\n",
		"Machines: 2\nJobs: 3\nM1: 3 5 7\nM2: 8 2 4\n")
}

func FuzzTables(f *testing.F) {
	fuzz(f, asItIs, append(examples(f),
		",J1,J2\nM1,3,5\nM2,8,2\n", "job,step,machine,time\na,1,X,3\na,2,Y,8\nb,1,X,5\nb,2,Y,2\n",
		"| job | time | due |\n|---|---|---|\n| | h | min |\n| x | 0.3333333333 | 50 |\n",
		"task,time,followed by\nA,1:30,B\nB,2h 5m,\n", "Times: 5, 3\nDue dates: 9, 4\n",
		"job,p,d,f\nA,5,9,a\nB,3,4,b\n\n,a,b\na,0,1\nb,2,0\nstart,1,1\n", "Job A B\nMachine 1 3 5\nMachine 2 8 2\n",
		"# times\n5 3\n# due\n9 4\n", "2\n1,5,9\n2,3,4\n", "In the order BA\njob,A,B,route\nx,1,2,AB\n",
		"p (h),ready,due\n5,14/09/2027 6:00,Sep 15 2027\n3,2027-09-14T08:00+02:00,20270916\n")...)
}

func FuzzWorkbooks(f *testing.F) { fuzz(f, asItIs, workbook(f, examples(f)[0])) }

// FuzzSheets gets past the archive's checksums, which stop most changes to a whole workbook.
func FuzzSheets(f *testing.F) {
	typed := "p,r,d,w\n" + styled(elapsedStyle, 0.25) + "," + styled(dateTimeStyle, 46644.5) + "," +
		styled(dateStyle, 46645) + `,<c r="D2"><f>1+1</f><v>2</v></c>` + "\nhidden:1:00,2027-09-14,2027-09-15"
	fuzz(f, func(t *testing.T, text string) string { return book(t, "", text) },
		sheet(`<col min="4" max="4" hidden="1"/>`, typed, `<mergeCell ref="D2:D3"/>`),
		sheet("", "job,1,2\nM1,3,5\nM2,8,2", ""))
}

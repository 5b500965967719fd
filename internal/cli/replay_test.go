package cli

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/program"
	"github.com/fathom/fathom/models"
)

func recordedRuns(t *testing.T, path string) []*recording.Run {
	t.Helper()
	file, err := recording.Open(path)
	check(t, err)
	return file.Runs()
}

// wantSameReplay solves with each form of output, and compares what replay prints. It returns the recording.
func wantSameReplay(t *testing.T, solve func(args ...string) outcome) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "run.rec")
	for _, form := range []string{"--json=false", "--json"} {
		solved, replayed := solve("--record", path, form), run("", "replay", path, form)
		if solved.status != 0 || replayed.status != 0 || solved.stdout != replayed.stdout {
			t.Errorf("the solve gave %+v\nand the replay %+v", solved, replayed)
		}
	}
	return path
}

func TestAReplayPrintsWhatTheSolveDid(t *testing.T) {
	const (
		dates = "job,time,due,customer\nrye,1:20,2026-03-16 09:00,Ann\npie,0:50,2026-03-16 08:30,\x1b[2J\n"
		none  = "Minimize\n x\nSubject To\n a: 2 x = 1\nGeneral\n x\nEnd\n"
		third = "Maximize\n x\nSubject To\n a: 3 x <= 1\nEnd\n"
	)
	for line, stdin := range map[string]string{
		"solve ../../examples/bakery.csv --start ../../examples/bakery.csv": "",
		"solve ../../examples/orders.xlsx --node-limit 5":                   "",
		"solve ../../examples/toaster.csv --node-limit 5":                   "",
		"solve bakery --objective makespan --pricing hybrid":                "",
		"solve bicycle": "", "solve wu-wang": "", "solve tour": "", "sweep hike --threads 1,2": "",
		"solve - --machines 1 --origin 2026-03-16 --hours Mon-Fri_08:00-16:00": dates,
		"solve - -t 1": none, "solve - -t 2": third,
	} {
		t.Run(line, func(t *testing.T) {
			args := strings.Fields(line)
			for i := range args {
				args[i] = strings.ReplaceAll(args[i], "_", " ")
			}
			wantSameReplay(t, func(more ...string) outcome { return run(stdin, append(args, more...)...) })
		})
	}
}

func TestAnOutsideModelReplaysWithoutItsCode(t *testing.T) {
	path := wantSameReplay(t, func(args ...string) outcome {
		return runInstance(models.Maximise("climb", climb{}), append(args, "solve")...)
	})
	run("", "replay", path).want(t, 0, "up 3, up 3", "cannot be checked without its model")

	model := newPythonModel(t, t.TempDir())
	// A node has a working only if the model gives one.
	model.edit("fathom.maximise(root, children, bound, value, working=lambda s: [('all', bound(s))]); sys.exit()")
	path = wantSameReplay(t, func(args ...string) outcome {
		return run("", append(args, "solve", "-t", "1", "--program", model.command)...)
	})
	recorded := recordedRuns(t, path)[0]
	last, err := recorded.At(recorded.Duration())
	check(t, err)
	explanation := recorded.Model.Explain(last.Tree.Path(1))
	if last.Tree.Nodes[1].Working == nil || len(explanation.Bounds) == 0 || !strings.Contains(explanation.Step, "map") {
		t.Errorf("the first node is %+v, explained as %+v", last.Tree.Nodes[1], explanation)
	}
}

// wantNoSecret looks in the payloads, since most are compressed.
func wantNoSecret(t *testing.T, path, secret string) {
	t.Helper()
	_, err := blockfile.Scan(bytes.NewReader(content(t, path)), 0, func(b blockfile.Block) error {
		payload, err := b.Payload()
		if bytes.Contains(payload, []byte(secret)) {
			t.Errorf("%s is in %s", secret, payload)
		}
		return err
	})
	check(t, err)
}

func TestAProgramsRecordingHasItsFailureAndNotItsArguments(t *testing.T) {
	t.Chdir(t.TempDir())
	model := newPythonModel(t, ".")
	model.edit("whole = children\ndef children(node): return whole(node) if node == root() else sys.exit(3)")
	command := program.Join([]string{interpreter(), "-X", "password=hunter2", "model.py"})
	run("", "solve", "-t", "1", "--program", command, "--record", "run.rec").
		want(t, exitFailure, "", "the program failed")
	wantNoSecret(t, "run.rec", "hunter2")
	check(t, os.WriteFile("model.py", []byte("open('started', 'w')"), 0o600))
	run("", "replay", "run.rec").want(t, 0, "stopped by an error", "the solve failed: the program failed")
	if _, err := os.Stat("started"); err == nil {
		t.Error("the replay started the program")
	}
}

func TestARequeuedJobAddsItsRun(t *testing.T) {
	t.Chdir(t.TempDir())
	solve := []string{"solve", "bakery", "--method", "textbook", "--checkpoint", "saved", "--record", "run.rec"}
	run("", append(solve, "--node-limit", "3")...).want(t, 0, "node limit", "")
	whole := content(t, "run.rec")
	check(t, os.WriteFile("run.rec", whole[:len(whole)-100], 0o600)) // as if it had been killed
	run("", "replay", "run.rec").want(t, 0, "interrupted", "had not ended")
	run("", append(solve, "--resume", "saved")...).
		want(t, 0, "optimal", "adding to the recording run.rec, which has 1 run")
	if runs := recordedRuns(t, "run.rec"); len(runs) != 2 || runs[0].Resumed || !runs[1].Resumed {
		t.Errorf("the runs are %+v", runs)
	}
	run(string(content(t, "run.rec")), "replay", "-", "-o", "best.json").want(t, 0, "", "")
	run("", "check", "bakery", "best.json").want(t, 0, "605", "")
}

func TestRecordingLosesNoFile(t *testing.T) {
	table := content(t, "../../examples/bakery.csv")
	t.Chdir(t.TempDir())
	check(t, os.WriteFile("jobs.csv", table, 0o600))
	check(t, os.WriteFile("empty.rec", nil, 0o600))
	check(t, os.WriteFile("run.rec", recording.NewWriter().Bytes(), 0o600))
	for line, want := range map[string]string{
		"solve jobs.csv --record jobs.csv":         "it is the instance itself",
		"solve bakery --record jobs.csv":           "cannot add to jobs.csv: this is not a recording",
		"sweep bakery --record jobs.csv":           "cannot add to jobs.csv: this is not a recording",
		"solve bakery --record a.json -o a.json":   "named for --output too",
		"solve bakery --record nowhere/run.rec":    "cannot write nowhere/run.rec",
		"solve run.rec":                            "this is a recording, which 'fathom replay' opens",
		"replay jobs.csv":                          "jobs.csv: this is not a recording",
		"replay empty.rec":                         "empty.rec: the recording ends before its first frame",
		"replay nothing.rec":                       "nothing.rec: ",
		"solve bakery --record a --checkpoint ./a": "named for --checkpoint too",
	} {
		run("", strings.Fields(line)...).want(t, exitFailure, "", want)
	}
	if !bytes.Equal(content(t, "jobs.csv"), table) {
		t.Error("the table has changed")
	}
}

// A pipe with no reader stands in for a full disk: it passes the check before the solve, and fails each write.
func TestAFailedWriteDoesNotStopARecordedSolve(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux is known to open such a pipe by name")
	}
	reader, writer, err := os.Pipe()
	check(t, errors.Join(err, reader.Close()))
	path := fmt.Sprint("/dev/fd/", writer.Fd())
	run("", "solve", "bakery", "-q", "--record", path).
		want(t, 0, "optimal", "warning: cannot write the recording "+path+": broken pipe")
	check(t, writer.Close())
}

func TestARecordingHasNoToken(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.rec")
	t.Setenv(tokenVariable, "")
	solved := run("", "solve", "bakery", "--listen", "127.0.0.1:0", "--record", path)
	_, token, found := strings.Cut(solved.stderr, tokenVariable+"=")
	if !found {
		t.Fatalf("%+v", solved)
	}
	wantNoSecret(t, path, strings.Fields(token)[0])
	if last, err := recordedRuns(t, path)[0].At(1 << 50); err != nil || last.Roster == nil {
		t.Errorf("there is no roster: %v", err)
	}
}

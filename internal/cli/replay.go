package cli

import (
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/app/record/compare"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/record/replayhook"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

func recordFlag(set *pflag.FlagSet, r *request) {
	set.StringVar(&r.record, "record", "", "add what the dashboard would show to the recording in `FILE`, for replay")
}

// openRecording applies --record, after [request.checkOutputs]. It returns nil without the flag.
func (r *request) openRecording(log *runLog) (*recording.Writer, error) {
	if r.record == "" {
		return nil, nil
	}
	writer, err := recording.Create(r.record)
	if err == nil && writer.EarlierRuns() > 0 {
		log.say(fmt.Sprintf("adding to the recording %s, which has %s\n",
			format.Text(r.record), models.Count(writer.EarlierRuns(), "run")))
	}
	return writer, err
}

type replayRequest struct {
	*request
	streams Streams
	files   []*recording.File
	screens screenFlags
	figure  string
}

// replayOutputs write a file, by its extension.
var replayOutputs = map[string]func(r *replayRequest, path string) error{
	".json": (*replayRequest).saveResult,
	".csv":  (*replayRequest).saveResult,
	".html": (*replayRequest).savePage,
	".cast": (*replayRequest).saveAsciicast,
	".svg":  (*replayRequest).saveFigure,
}

func replayOutput(path string) func(*replayRequest, string) error {
	return replayOutputs[extension(path)]
}

func replayCommand(set *pflag.FlagSet) action {
	r := &replayRequest{request: new(request)}
	set.BoolVar(&r.json, "json", false, "print the last result as JSON")
	extensions := strings.Join(slices.Sorted(maps.Keys(replayOutputs)), ", ")
	r.outputFlag(set, func(path string) bool { return replayOutput(path) != nil }, "one of "+extensions,
		"write `FILE` and play nothing: the last result as .json or .csv, the runs of several files as .csv, "+
			"the replay as .html or .cast, or a figure as .svg; repeat it for more")
	r.figureFlag(set)
	r.screens.declare(set)
	asciiFlag(set, r.request)
	return r.run
}

func (r *replayRequest) run(streams Streams, paths []string) error {
	r.streams = streams
	for _, path := range paths {
		file, err := openRecorded(path, streams.In)
		if err != nil {
			return err
		}
		if len(file.Runs()) == 0 {
			return &textfile.Error{File: file.Name, Cause: "the recording ends before its first frame"}
		}
		r.files = append(r.files, file)
	}
	for _, output := range r.outputs {
		if slices.ContainsFunc(paths, func(path string) bool { return samePath(path, output) }) {
			return fmt.Errorf("cannot write %s: it is the recording itself", output)
		}
	}
	for _, output := range r.outputs {
		if err := replayOutput(output)(r, output); err != nil {
			return err
		}
	}
	r.screens.warnUnused(streams.Err)
	r.warnUnusedFigure()
	if len(r.outputs) > 0 && !r.json {
		return nil
	}
	if !r.json && hasTerminal(streams) {
		ctx, stop := catchSignals()
		defer stop()
		return replayhook.Play(ctx, r.files, r.ascii)
	}
	return r.printResults()
}

func openRecorded(path string, stdin io.Reader) (*recording.File, error) {
	if path == "-" {
		return recording.ReadFrom("stdin", stdin)
	}
	return recording.Open(path)
}

// printResults prints each file's last result, as the command that recorded it did, and compares them.
func (r *replayRequest) printResults() error {
	runs, err := r.comparedRuns()
	if err != nil {
		return err
	}
	own := 0 // the file's index in runs
	for i, file := range r.files {
		if len(r.files) > 1 && !r.json {
			if err := write(r.streams.Out, strings.Repeat("\n", min(i, 1))+format.Text(file.Name)+"\n"); err != nil {
				return err
			}
		}
		if endsInSolve(file) {
			err = r.printResult(file, runs, own)
			own++
		} else {
			err = r.emitSweep(file, &request{json: r.json}, r.streams)
		}
		if err != nil {
			return err
		}
	}
	if len(runs) < 2 || r.json {
		return nil
	}
	return write(r.streams.Out, "\n"+compare.Text(runs))
}

// printResult prints the result of a file whose last run is runs[own].
func (r *replayRequest) printResult(file *recording.File, runs []compare.Run, own int) error {
	result, err := r.result(file)
	if err != nil {
		return err
	}
	if r.json && len(runs) > 1 {
		result.Comparison = compare.Finding(runs, own)
	}
	return r.print(r.streams, result)
}

func lastRun(file *recording.File) *recording.Run {
	runs := file.Runs()
	return runs[len(runs)-1]
}

// result returns a file's last result, and prints its warnings.
func (r *replayRequest) result(file *recording.File) (*report.Result, error) {
	run := lastRun(file)
	result, err := run.Result()
	if err != nil {
		return nil, err
	}
	printWarnings(r.streams.Err, result.Warnings...)
	if !run.Checked && result.Best != nil {
		printWarnings(r.streams.Err, file.Name+": the solution is as recorded, and cannot be checked without its model")
	}
	r.warnUnfinished(file)
	return result, nil
}

func (r *replayRequest) warnUnfinished(file *recording.File) {
	switch state := file.State(); {
	case state.CutOff && (state.Closed || state.Quiet(time.Now())):
		printWarnings(r.streams.Err, file.Name+" is cut off, and was read up to its last whole frame")
	case state.Quiet(time.Now()):
		printWarnings(r.streams.Err, file.Name+" was not closed: its writer has gone quiet")
	case !state.Closed:
		printWarnings(r.streams.Err, file.Name+" has not been closed, and may still be growing")
	}
}

func (r *replayRequest) saveResult(path string) error {
	if len(r.files) > 1 && extension(path) == ".csv" {
		return r.saveRunTable(path)
	} else if len(r.files) > 1 {
		return usagef("a .json file has the result of one recording; compare several with -o FILE.csv or --json")
	}
	if !endsInSolve(r.files[0]) {
		return r.emitSweep(r.files[0], &request{outputs: []string{path}}, Streams{Out: io.Discard})
	}
	result, err := r.result(r.files[0])
	if err != nil {
		return err
	}
	if err := report.CheckFormat(result.Instance, path); err != nil {
		return usageError{err}
	}
	return result.Save(path)
}

package cli

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/app/measure/figures"
	"github.com/fathom/fathom/internal/app/measure/sweep"
	"github.com/fathom/fathom/internal/app/record/compare"
	"github.com/fathom/fathom/internal/app/record/recording"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/store/atomicfile"
)

// replayFigures write an .svg file, by the value of --figure.
var replayFigures = map[string]func(r *replayRequest, path string) error{
	"bounds":    func(r *replayRequest, path string) error { return r.saveRuns(path, figures.Bounds) },
	"threads":   func(r *replayRequest, path string) error { return r.saveRuns(path, figures.Threads) },
	"sweep":     (*replayRequest).saveSweeps,
	"dashboard": (*replayRequest).saveAnimation,
}

func (r *replayRequest) figureFlag(set *pflag.FlagSet) {
	names := slices.Sorted(maps.Keys(replayFigures))
	parse := func(name string) (string, error) {
		if name = strings.ToLower(name); replayFigures[name] == nil {
			return "", fmt.Errorf("expected one of %s", strings.Join(names, ", "))
		}
		return name, nil
	}
	parsedFlag(set, &r.figure, "figure", "", parse, "the `FIGURE` in an .svg file: bounds, threads, sweep, or "+
		"dashboard, an animation of one view (default: sweep for what sweep recorded, else bounds)")
	suggest(set, "figure", names...)
}

func (r *replayRequest) warnUnusedFigure() {
	if r.figure != "" && !slices.ContainsFunc(r.outputs, func(path string) bool { return extension(path) == ".svg" }) {
		printWarnings(r.streams.Err, "--figure does nothing without -o FILE.svg")
	}
}

func (r *replayRequest) saveFigure(path string) error {
	usual := "bounds"
	if !slices.ContainsFunc(r.files, endsInSolve) {
		usual = "sweep"
	}
	return replayFigures[cmp.Or(r.figure, usual)](r, path)
}

func (r *replayRequest) saveRuns(path string, draw func([]compare.Run) ([]byte, error)) error {
	runs, err := compare.Recorded(r.files, (*recording.File).Runs)
	if err != nil {
		return err
	}
	svg, err := draw(runs)
	if err != nil {
		return err
	}
	return r.saveDrawn(path, svg)
}

func (r *replayRequest) saveSweeps(path string) error {
	var sweeps []sweeplog.Sweep
	for _, file := range r.files {
		own := file.Sweeps()
		if !slices.ContainsFunc(own, func(s sweeplog.Sweep) bool { return len(s.Cells) > 0 }) {
			return fmt.Errorf("%s has no sweep to draw; fathom sweep --record writes one", file.Name)
		}
		sweeps = append(sweeps, own...)
	}
	svg, err := figures.Sweeps(sweeps...)
	if err != nil {
		return err
	}
	return r.saveDrawn(path, svg)
}

func (r *replayRequest) saveDrawn(path string, svg []byte) error {
	for _, file := range r.files {
		r.warnUnfinished(file)
	}
	return atomicfile.Replace(path, svg)
}

// endsInSolve reports whether a file's last result is that of a run, and not a sweep's table.
func endsInSolve(file *recording.File) bool { return !lastRun(file).Swept || len(file.Sweeps()) == 0 }

// emitSweep gives a file's last sweep as the sweep command would, to the printer's streams and outputs.
func (r *replayRequest) emitSweep(file *recording.File, printer *request, streams Streams) error {
	r.warnUnfinished(file)
	sweeps := file.Sweeps()
	last := sweeps[len(sweeps)-1]
	json, err := sweep.JSON(last)
	return cmp.Or(err, printer.emitTable(streams, sweep.Table(last), sweep.CSV(last), json))
}

// comparedRuns returns the last run of each file that ends in a solve.
func (r *replayRequest) comparedRuns() ([]compare.Run, error) {
	return compare.Recorded(r.files, func(file *recording.File) []*recording.Run {
		if !endsInSolve(file) {
			return nil
		}
		return []*recording.Run{lastRun(file)}
	})
}

// saveRunTable writes a row for each run of the files.
func (r *replayRequest) saveRunTable(path string) error {
	return r.saveRuns(path, func(runs []compare.Run) ([]byte, error) { return compare.CSV(runs), nil })
}

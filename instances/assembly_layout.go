package instances

import (
	"errors"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
)

// The files of Chaves, Miralles and Lorena hold the number of tasks, a row of times for each
// task with Inf for "cannot", and a row for each arc. A closing "-1 -1" may be missing.
// Scholl's .IN2 files are the same with one time for each task, and a comma in each arc.
var assemblyLayouts = []layout{
	albLayout,
	{name: "Chaves's assembly line layout", read: readChaves, nearly: nearlyLine, resembles: func(text *lines) bool {
		rows := text.fromFirstNumber()
		return len(rows) > 1 && len(rows[0].words) == 1 && len(rows[1].words) > 1
	}},
	{name: "Scholl's .IN2 assembly line layout", read: readIN2, nearly: nearlyLine, resembles: func(text *lines) bool {
		rows := text.fromFirstNumber()
		return len(rows) > 1 && len(rows[0].words) == 1 && len(rows[1].words) == 1
	}},
}

// A lineText is what such a file holds.
type lineText struct {
	header  row
	times   [][]int64
	arcs    []assembly.Arc
	arcRows []row
	closed  bool
	// cycleTime is the file's own, if it is to be used.
	cycleTime *int64
}

func readChaves(text *lines) (models.Instance, error) {
	line, err := readLineText(text)
	if err != nil {
		return nil, err
	}
	unable := slices.ContainsFunc(line.times, func(row []int64) bool { return slices.Contains(row, assembly.Cannot) })
	if text.Problem == "" && len(line.arcs) == 0 && !line.closed && !unable {
		text.Notef("the rows of numbers were taken for an assembly line's tasks, though it has no arcs; " +
			"pass --problem assembly if they are, or put a row of column names above them")
	}
	return line.instance(text)
}

func readIN2(text *lines) (models.Instance, error) {
	line, err := readLineText(text)
	if err != nil {
		return nil, err
	}
	if text.Machines == 0 && text.CycleTime == "" && !strings.Contains(text.Text, ",") {
		// Without Scholl's commas it is as much a file of Chaves's with one worker.
		text.Notef("each task has one time, so the line was taken to have one worker; pass --machines for more")
		return line.instance(text)
	}
	return line.withEqualWorkers(text, text.Machines)
}

// withEqualWorkers builds the instance for a file with one time for each task. It asks for --machines
// if the number of workers is unknown.
func (l lineText) withEqualWorkers(text *lines, workers int) (_ models.Instance, err error) {
	if text.CycleTime != "" || l.cycleTime != nil {
		return l.instance(text)
	}
	if workers == 0 {
		if _, err := l.instance(text); err != nil {
			return nil, err
		}
		return nil, text.ask(table.AskMachines, "this is %s, which does not say how many workers there are; "+
			"pass --machines"+orCycleTime, text.layout)
	}
	l.times, err = forEqualWorkers(slices.Concat(l.times...), workers)
	if err != nil {
		return nil, text.Errorf(l.header.line, "%v", err)
	}
	return l.instance(text)
}

func (l lineText) instance(text *lines) (models.Instance, error) {
	if text.CycleTime != "" {
		unit, _ := times.UnitNamed(text.table().Unit)
		var err error
		if l.cycleTime, err = text.readCycleTime(text.CycleTime, unit, false); err != nil {
			return nil, text.Errorf(0, "--cycle-time: %v", err)
		}
	}
	instance, err := newLine(l.times, l.arcs, l.cycleTime, text.labels(nameOf(text.File)))
	if cycle, ok := errors.AsType[*assembly.CycleError](err); ok {
		return nil, text.Errorf(l.arcRows[cycle.Arc].line, "%v", err)
	}
	if err != nil {
		return nil, text.Errorf(l.header.line, "%v", err)
	}
	return text.accept(text.File, l.header.line, instance)
}

func readLineText(text *lines) (line lineText, err error) {
	rows := text.fromFirstNumber()
	text.noteCaptions(text.rows[:len(text.rows)-len(rows)])
	line.header, rows = rows[0], rows[1:]
	tasks, err := text.read(line.header, line.header.words[0], number.Count)
	switch {
	case err != nil:
		return line, err
	case tasks < 1:
		return line, text.Errorf(line.header.line, "a line cannot have %d tasks", tasks)
	case tasks > int64(len(rows)):
		return line, text.Errorf(rows[len(rows)-1].line, "the times end early: there are %s for %d tasks",
			models.Count(len(rows), "row"), tasks)
	}
	line.times = make([][]int64, tasks)
	for task, r := range rows[:tasks] {
		if len(r.words) != len(rows[0].words) {
			return line, text.Errorf(r.line, "task %d has %s, but task 1 has %d",
				task+1, models.Count(len(r.words), "time"), len(rows[0].words))
		}
		line.times[task] = slices.Repeat([]int64{assembly.Cannot}, len(r.words))
		for worker, word := range r.words {
			if table.MeansCannot(word) {
				continue
			}
			line.times[task][worker], err = text.read(r, word, number.Duration)
			if err != nil {
				return line, err
			}
		}
	}
	err = line.readArcs(text, rows[tasks:])
	return line, err
}

func (l *lineText) readArcs(text *lines, rows []row) error {
	for _, r := range rows {
		switch {
		case l.closed && r.numeric:
			return text.Errorf(r.line, "%s follows the closing -1 -1", textfile.Quote(r.String()))
		case l.closed:
			text.Notef("line %d follows the closing -1 -1, and was ignored: %s", r.line, textfile.Quote(r.String()))
			continue
		}
		if len(r.words) == 1 { // where other numbers are separated by spaces, 1,2 has stayed one word
			r.words = strings.Split(r.words[0], ",")
		}
		if slices.Equal(r.words, []string{"-1", "-1"}) {
			l.closed = true
			continue
		}
		pair, err := text.readAll(number.Count, r)
		if err != nil {
			return err
		}
		arc, err := newArc(pair, len(l.times))
		if err != nil {
			return text.Errorf(r.line, "%v", err)
		}
		l.arcs, l.arcRows = append(l.arcs, arc), append(l.arcRows, r)
	}
	return nil
}

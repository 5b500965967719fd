package instances

import (
	"errors"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
)

// The files of Chaves, Miralles and Lorena hold the number of tasks, a row of times
// for each task with Inf for "cannot", and a row for each arc. A closing "-1 -1" may be missing.

// chavesRows leaves out the captions above the first number.
func chavesRows(text *lines) []row {
	first := slices.IndexFunc(text.rows, func(r row) bool { return r.numeric })
	if first < 0 {
		return nil
	}
	return text.rows[first:]
}

func isChaves(text *lines) bool {
	rows := chavesRows(text)
	return len(rows) > 1 && len(rows[0].words) == 1
}

func readChaves(text *lines) (models.Instance, error) {
	rows := chavesRows(text)
	header := rows[0]
	tasks, err := text.read(header, header.words[0], count)
	if err != nil {
		return nil, err
	}
	if rows = rows[1:]; tasks < 1 {
		return nil, text.Errorf(header.line, "a line cannot have %d tasks", tasks)
	} else if tasks > int64(len(rows)) {
		return nil, text.Errorf(rows[len(rows)-1].line, "the times end early: there are %s for %d tasks", models.Count(len(rows), "row"), tasks)
	}
	times := make([][]int64, tasks)
	for task, r := range rows[:tasks] {
		if len(r.words) != len(rows[0].words) {
			return nil, text.Errorf(r.line, "task %d has %s, but task 1 has %d", task+1, models.Count(len(r.words), "time"), len(rows[0].words))
		}
		for _, word := range r.words {
			time := int64(assembly.Cannot)
			if !table.MeansCannot(word) {
				if time, err = text.read(r, word, duration); err != nil {
					return nil, err
				}
			}
			times[task] = append(times[task], time)
		}
	}
	arcs, err := readChavesArcs(text, rows[tasks:], len(times))
	if err != nil {
		return nil, err
	}
	instance, err := assembly.New(times, arcs, text.labels(nameOf(text.File)))
	if cycle, ok := errors.AsType[*assembly.CycleError](err); ok {
		return nil, text.Errorf(rows[len(times)+cycle.Arc].line, "%v", err)
	} else if err != nil {
		return nil, text.Errorf(header.line, "%v", err)
	}
	return text.accept(text.File, header.line, instance)
}

func readChavesArcs(text *lines, rows []row, tasks int) (arcs []assembly.Arc, err error) {
	for i, r := range rows {
		if slices.Equal(r.words, []string{"-1", "-1"}) {
			if i+1 < len(rows) {
				return nil, text.Errorf(rows[i+1].line, "%s follows the closing -1 -1", textfile.Quote(strings.Join(rows[i+1].words, " ")))
			}
			break
		}
		pair, err := text.readAll(count, r)
		if err != nil {
			return nil, err
		}
		arc, err := newArc(pair, tasks)
		if err != nil {
			return nil, text.Errorf(r.line, "%v", err)
		}
		arcs = append(arcs, arc)
	}
	return arcs, nil
}

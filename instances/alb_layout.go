package instances

import (
	"cmp"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
)

// Scholl's .alb files have a tag such as <task times> over each part. Their workers are equal.
var albLayout = layout{
	name: "Scholl's .alb assembly line layout", captioned: true, read: readALB,
	resembles: func(text *lines) bool {
		return slices.ContainsFunc(text.rows, func(r row) bool { return strings.EqualFold(r.String(), albTasks) })
	},
}

const (
	albTasks    = "<number of tasks>"
	albStations = "<number of stations>"
	albCycle    = "<cycle time>"
	albTimes    = "<task times>"
	albArcs     = "<precedence relations>"
)

// albTags are all that a simple line has. The order strength only describes the arcs.
var albTags = []string{albTasks, albStations, albCycle, albTimes, albArcs, "<order strength>", "<end>"}

// An albPart is a tag and the rows under it.
type albPart struct {
	line int
	rows []row
}

func splitALB(text *lines) (map[string]*albPart, error) {
	parts := map[string]*albPart{}
	var tag string
	for _, r := range text.rows {
		switch {
		case strings.HasPrefix(r.words[0], "<"):
			tag = strings.ToLower(r.String())
			if parts[tag] != nil {
				return nil, text.Errorf(r.line, "%s comes twice", textfile.Quote(tag))
			}
			parts[tag] = &albPart{line: r.line}
		case tag == "":
			text.noteCaption(r)
		case tag == "<end>":
			return nil, text.Errorf(r.line, "%s follows <end>", textfile.Quote(r.String()))
		case !slices.Contains(albTags, tag):
			return nil, text.Errorf(parts[tag].line, "a line with %s is a different problem from fathom's; "+
				"remove that section to solve the line without it", textfile.Quote(tag))
		default:
			parts[tag].rows = append(parts[tag].rows, r)
		}
	}
	return parts, nil
}

// albCount reads a part that is one whole number, or returns 0 if it is missing.
func albCount(text *lines, part *albPart) (int, error) {
	if part == nil {
		return 0, nil
	}
	values, err := text.readAll(number.Count, part.rows...)
	if err == nil && (len(values) != 1 || values[0] < 1 || values[0] > 1<<30) {
		err = text.Errorf(part.line, "one positive number should follow this tag")
	}
	if err != nil {
		return 0, err
	}
	return int(values[0]), nil
}

func readALB(text *lines) (models.Instance, error) {
	parts, err := splitALB(text)
	if err != nil {
		return nil, err
	}
	tasks, tasksErr := albCount(text, parts[albTasks])
	stations, stationsErr := albCount(text, parts[albStations])
	if err := cmp.Or(tasksErr, stationsErr); err != nil {
		return nil, err
	}
	line := lineText{header: row{line: parts[albTasks].line}}
	if parts[albTimes] == nil {
		return nil, text.Errorf(line.header.line, "there is no %s", albTimes)
	}
	line.times, err = readALBTimes(text, parts[albTimes], tasks)
	if err != nil {
		return nil, err
	}
	if arcs := parts[albArcs]; arcs != nil {
		if err := line.readArcs(text, arcs.rows); err != nil {
			return nil, err
		}
	}
	if parts["<end>"] == nil {
		text.Notef("there is no <end>, so the file may be truncated")
	}
	if line.cycleTime, err = readALBCycleTime(text, parts[albCycle], stations); err != nil {
		return nil, err
	}
	if stations != 0 && (text.CycleTime != "" || line.cycleTime != nil) {
		text.Notef("the %s on line %d was not used, since the fewest stations were asked for",
			albStations, parts[albStations].line)
	}
	if stations != 0 && text.Machines != 0 && stations != text.Machines {
		text.Notef("the file says %s, and --machines %d overrides it",
			models.Count(stations, "station"), text.Machines)
	}
	return line.withEqualWorkers(text, cmp.Or(text.Machines, stations))
}

// readALBCycleTime returns the file's cycle time, or nil if it has none that is to be used. part may be nil.
func readALBCycleTime(text *lines, part *albPart, stations int) (*int64, error) {
	switch {
	case part == nil:
		return nil, nil
	case text.CycleTime != "":
		text.Notef("line %d gives a cycle time, and --cycle-time overrides it", part.line)
		return nil, nil
	case text.Machines != 0 || stations != 0 && !asksStations(text.Objective):
		text.Notef("the %s on line %d was not used: fathom finds the minimum cycle time for the number of workers, "+
			"which --machines gives", albCycle, part.line)
		return nil, nil
	}
	values, err := text.readAll(number.Duration, part.rows...)
	if err != nil {
		return nil, err
	} else if len(values) != 1 || values[0] == 0 {
		return nil, text.Errorf(part.line, "one positive number should follow this tag")
	}
	return &values[0], nil
}

func readALBTimes(text *lines, part *albPart, tasks int) ([][]int64, error) {
	if len(part.rows) != tasks {
		return nil, text.Errorf(part.line, "%s has %s for %d tasks",
			albTimes, models.Count(len(part.rows), "row"), tasks)
	}
	if err := assembly.Problem.Limits.Check(tasks, 1); err != nil {
		return nil, text.Errorf(part.line, "%v", err)
	}
	times, kinds := make([][]int64, tasks), []number.Kind{number.Count, number.Duration}
	for _, r := range part.rows {
		if len(r.words) != len(kinds) {
			return nil, text.Errorf(r.line, "expected a task and its time, but found %s", textfile.Quote(r.String()))
		}
		values, err := text.readEach(func(index int) number.Kind { return kinds[index] }, r)
		switch {
		case err != nil:
			return nil, err
		case values[0] < 1 || values[0] > int64(tasks):
			return nil, text.Errorf(r.line, "there is a time for task %d, but the tasks are 1 to %d", values[0], tasks)
		case times[values[0]-1] != nil:
			return nil, text.Errorf(r.line, "task %d has a second time", values[0])
		}
		times[values[0]-1] = values[1:]
	}
	return times, nil
}

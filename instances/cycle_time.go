package instances

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/heading"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/internal/input/sheet"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/stations"
)

// An assembly line with a cycle time asks for the fewest stations. Its readers are those of any line.

// orCycleTime ends a request for the number of workers.
const orCycleTime = "; or pass --cycle-time to find the fewest stations"

var errNoCycleTime = errors.New("the fewest stations need a cycle time; pass --cycle-time, and no --machines")

func asksStations(objective string) bool { return heading.Key(objective) == stations.Problem.Objective }

// checkCycleTime rejects the options that contradict a cycle time, which implies the problem.
func (o *Options) checkCycleTime() error {
	switch line := assembly.Problem.Name; {
	case o.CycleTime == "":
	case o.Machines != 0:
		return errors.New("pass --cycle-time to find the fewest stations, or --machines to find the shortest " +
			"cycle time, but not both")
	case cmp.Or(o.Problem, line) != line:
		return fmt.Errorf("--cycle-time is for an assembly line, but --problem says %s", o.Problem)
	default:
		o.Problem = line
	}
	return nil
}

// newLine returns a line whose objective is its cycle time, or the number of stations if cycleTime is not nil.
func newLine(times [][]int64, arcs []assembly.Arc, cycleTime *int64, labels models.Labels) (models.Instance, error) {
	line, err := assembly.New(times, arcs, labels)
	if err != nil || cycleTime == nil {
		return line, err
	}
	return stations.New(line, *cycleTime)
}

var thousands = pattern.New(`\d,\d{3}(\D|$)`)

// readCycleTime reads a number or a fraction in the unit of the task times, or a time that names its own unit.
// It is scaled with the file's numbers, so nothing is lost. minutesSeconds says that 1:30 is 90 seconds.
func (r *reading) readCycleTime(text string, unit times.Unit, minutesSeconds bool) (*int64, error) {
	if thousands.MatchString(text) {
		return nil, fmt.Errorf("%s could be a decimal or in the thousands; leave out the comma", text)
	}
	value, err := number.Fraction(text)
	if span, ok := times.ParseSpan(text); ok && !span.Negative {
		if span.Colons && !span.Seconds && !minutesSeconds {
			return nil, fmt.Errorf("%s could be h:mm or m:ss; write it with a unit, as in 90s or 1.5h", text)
		}
		value, err = spanIn(span.AsMinutesAndSeconds(), unit)
	}
	if err != nil {
		return nil, err
	}
	scaled, err := r.numbers.Scale(value, number.Duration, text)
	return &scaled, err
}

func spanIn(span times.Span, unit times.Unit) (*big.Rat, error) {
	total := new(big.Rat)
	for _, part := range span.Parts {
		value, err := number.Fraction(part.Number)
		ratio := part.Unit.In(unit)
		switch {
		case err != nil:
			return nil, err
		case unit.Name == "":
			return nil, fmt.Errorf("it is in %s, but the task times name no unit; pass --unit, or a plain number",
				part.Unit.Name)
		case ratio == nil:
			return nil, fmt.Errorf("%s cannot be turned into %s, the unit of the task times", part.Unit.Name, unit.Name)
		}
		total.Add(total, value.Mul(value, ratio))
	}
	return total, nil
}

func hasCycleTime(root *jsontree.Object) bool {
	_, has := root.Optional("cycle_time")
	return has
}

// readCycleTimeJSON returns the cycle time of the options or else of the file, or nil if neither is to be used.
func readCycleTimeJSON(root *jsontree.Object, timeline models.Timeline, r *reading) (*int64, error) {
	field, has := root.Optional("cycle_time")
	switch {
	case r.CycleTime != "":
		if has {
			r.file.Notef("the instance gives a cycle time, and --cycle-time overrides it")
		}
		cycleTime, err := r.readCycleTime(r.CycleTime, times.Unit{Name: timeline.Unit, Length: timeline.Length}, false)
		if err != nil {
			return nil, r.file.Errorf(0, "--cycle-time: %v", err)
		}
		return cycleTime, nil
	case !has:
		return nil, nil
	case r.Machines != 0:
		r.file.Notef("the instance's cycle time was not used, since --machines asks for the shortest one")
		return nil, nil
	}
	cycleTime, err := r.json(number.Duration)(field)
	if err == nil && cycleTime == 0 {
		err = field.Errorf("the cycle time must be above 0")
	}
	return &cycleTime, err
}

// readLineTimesJSON reads a row of times for each task. With a cycle time, a task may have one bare number.
func readLineTimesJSON(
	root *jsontree.Object, labels *models.Labels, read func(jsontree.Value) (int64, error),
) ([][]int64, error) {
	if field, ok := root.Optional("times"); ok && hasCycleTime(root) {
		if list, _ := field.List(); len(list) > 0 {
			if _, err := list[0].List(); err != nil {
				flat, err := jsontree.Each(field, read)
				return slices.Collect(slices.Chunk(flat, 1)), cmp.Or(err, checkNames(root, *labels, len(list)))
			}
		}
	}
	return readTimesJSON(root, labels, "task", "worker_names", read)
}

// cycleTitle is a line that says nothing else, so that no part of it is ignored.
var cycleTitle = pattern.New(`(?i)^(?:cycle|takt)[ _-]?time\s*(?:is|of|[:=])?\s*(\d.*?)\.?$`)

// titledCycleTime finds a line above the header such as "Cycle time: 45 s", unless the table or the options
// give a number of workers.
func (t *tableReading) titledCycleTime() (text string, line int) {
	_, workersLine := sheet.MachinesInTitle(t.Table)
	if t.reading.Machines != 0 || workersLine != 0 || t.machines != nil {
		return "", 0
	}
	for _, row := range t.Above {
		if found := cycleTitle.FindStringSubmatch(strings.Join(row.Filled(), " ")); found != nil {
			return found[1], row.Line
		}
	}
	return "", 0
}

// countEqualWorkers is 1 for a line with a cycle time, whose number of workers does not matter.
func (t *tableReading) countEqualWorkers() (int, error) {
	if _, line := t.titledCycleTime(); line != 0 || t.reading.CycleTime != "" {
		t.titleLine = line
		return 1, nil
	}
	if asksStations(t.reading.Objective) {
		return 0, t.Errorf(t.Header.Line, "%v", errNoCycleTime)
	}
	workers, err := t.countMachines("worker")
	if question, ok := errors.AsType[*table.Question](err); ok {
		question.Cause.Cause += orCycleTime
	}
	return workers, err
}

// cycleTime returns that of the options or of a title, or nil.
func (t *tableReading) cycleTime() (*int64, error) {
	titled, line := t.titledCycleTime()
	text, source := t.reading.CycleTime, "--cycle-time"
	switch {
	case text == "" && line == 0:
		return nil, nil
	case text != "" && line != 0:
		t.Notef("line %d gives a cycle time, and --cycle-time overrides it", line)
		line = 0
	case text == "":
		text, source = titled, "the cycle time "+textfile.Quote(titled)
		// In a file, 1.200 is as doubtful as any of its other numbers.
		if word := strings.TrimRight(titled, " abcdefghijklmnopqrstuvwxyz"); number.Is(word) {
			if _, err := t.reading.numbers.Exact(word); err != nil {
				return nil, t.Errorf(line, "%v", err)
			}
		}
	}
	minutesSeconds := slices.ContainsFunc(t.Columns, func(c sheet.Column) bool { return c.Format.MinutesSeconds })
	cycleTime, err := t.reading.readCycleTime(text, t.clock.Unit(), minutesSeconds)
	if err != nil {
		return nil, t.Errorf(line, "%s: %v", source, err)
	}
	return cycleTime, nil
}

// generatePacedLine has the tasks and arcs of a line with one worker.
func generatePacedLine(random *rand.Rand, scheme Scheme) (models.Instance, error) {
	if scheme.Machines != 0 || scheme.Line != (LineFactors{}) {
		return nil, errors.New("a line with a cycle time has equal workers, and the search finds their number")
	}
	tasks, cycleTime := cmp.Or(scheme.Jobs, 50), cmp.Or(scheme.CycleTime, 75)
	if err := stations.Problem.Limits.Check(tasks, 1); err != nil {
		return nil, err
	}
	name := fmt.Sprintf("assembly-n%d-c%d-s%d", tasks, cycleTime, scheme.Seed)
	line, err := drawLine(random, tasks, 1, LineFactors{}, name)
	if err != nil {
		return nil, err
	}
	return stations.New(line, cycleTime)
}

package report

import (
	"cmp"
	"errors"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// A Stored is what a result file says. Absent numbers are [engine.Infinity].
type Stored struct {
	Status           engine.Status
	Objective, Bound int64
	Schedule         models.Schedule
	JobNames         []string
	ObjectiveName    string // if the result gives one

	root *jsontree.Object
}

// ReadStored reads a result of the instance's problem, and verifies nothing else. It ignores fields
// that it does not know: a later release may add some.
func ReadStored(instance models.Instance, file *textfile.File) (*Stored, error) {
	s, err := readHeader(instance, file)
	if err != nil {
		return nil, err
	}
	root, units := s.root, instance.Labels().Units
	var errs [5]error
	s.Objective, errs[0] = jsontree.Default(root, "objective", engine.Infinity, scaled(units.Objective()))
	s.Bound, errs[1] = jsontree.Default(root, "bound", engine.Infinity, scaled(units.Objective()))
	s.Schedule, errs[2] = jsontree.Required(root, "schedule", func(v jsontree.Value) ([]models.Row, error) {
		return jsontree.Each(v, func(v jsontree.Value) (models.Row, error) { return readRow(v, units.Time) })
	})
	s.JobNames, errs[3] = jsontree.Default(root, "job_names", nil, func(v jsontree.Value) ([]string, error) {
		return jsontree.Each(v, jsontree.Value.Text)
	})
	s.ObjectiveName, errs[4] = jsontree.Default(root, "objective_name", "", jsontree.Value.Text)
	return s, cmp.Or(errs[:]...)
}

// readHeader reads the fields that any result has, up to its status.
func readHeader(instance models.Instance, file *textfile.File) (*Stored, error) {
	if strings.HasPrefix(file.Text, "job,") {
		return nil, file.Errorf(1, "this is a schedule in CSV, and not a result in JSON; "+
			"fathom solve --start checks such a plan and gives its cost")
	}
	root, err := jsontree.Parse(file)
	if err != nil {
		return nil, err
	}
	s := &Stored{root: root}
	version, err := jsontree.Default(root, "format", resultFormat, jsontree.Value.Natural)
	if version > resultFormat {
		return nil, s.errorAt("format", "this is format %d, and this fathom reads up to %d; use a later release",
			version, resultFormat)
	}
	wanted := instance.Problem().Name
	problem, problemErr := jsontree.Default(root, "problem", "", jsontree.Value.Text)
	if problem != "" && problem != wanted {
		return nil, s.errorAt("problem", "the result is for the problem %s, but the instance is %s",
			textfile.Quote(problem), wanted)
	}
	status, statusErr := jsontree.Default(root, "status", "", jsontree.Value.Text)
	s.Status = engine.Status(status)
	return s, cmp.Or(err, problemErr, statusErr)
}

func scaled(places format.Places) func(jsontree.Value) (int64, error) {
	return func(v jsontree.Value) (int64, error) { return v.Number(places.Parse) }
}

func readRow(v jsontree.Value, time format.Places) (models.Row, error) {
	object, err := v.Object()
	if err != nil {
		return models.Row{}, err
	}
	job, jobErr := jsontree.Required(object, "job", jsontree.Value.Integer)
	machine, machineErr := jsontree.Required(object, "machine", jsontree.Value.Integer)
	start, startErr := jsontree.Required(object, "start", scaled(time))
	end, endErr := jsontree.Required(object, "end", scaled(time))
	worker, workerErr := jsontree.Default(object, "worker", 0, jsontree.Value.Integer)
	row := models.Row{Job: int(job), Machine: int(machine), Worker: int(worker), Start: start, End: end}
	return row, cmp.Or(jobErr, machineErr, startErr, endErr, workerErr)
}

func (s *Stored) errorAt(field, message string, args ...any) error {
	if value, ok := s.root.Optional(field); ok {
		return value.Errorf(message, args...)
	}
	return s.root.Errorf(message, args...)
}

// Line returns the line of a row of the schedule, or for -1 that of the schedule itself.
func (s *Stored) Line(row int) int {
	value, _ := s.root.Optional("schedule")
	if rows, _ := value.List(); row >= 0 {
		value = rows[row]
	}
	if fault, ok := errors.AsType[*textfile.Error](value.Errorf("")); ok {
		return fault.Line
	}
	return 0
}

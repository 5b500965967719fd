package report

import (
	"cmp"
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/jsontree"
	"github.com/fathom/fathom/internal/textfile"
	"github.com/fathom/fathom/models"
)

// A claim is what a result file says. Absent numbers are engine.Infinity.
type claim struct {
	root             *jsontree.Object
	problem, status  string
	objective, bound int64
	schedule         models.Schedule
}

// Check verifies the schedule and objective in a result file, and says what it
// found. It cannot verify a bound: that would take the search again.
func Check(instance models.Instance, file *textfile.File) (verdict string, err error) {
	c, err := readClaim(file)
	if err != nil {
		return "", err
	}
	if problem := instance.Problem().Name; c.problem != "" && c.problem != problem {
		return "", c.errorAt("problem", "the result is for the problem %s, but the instance is %s", textfile.Quote(c.problem), problem)
	}
	if status := engine.Status(c.status); (status == engine.Unknown || status == engine.Infeasible) &&
		len(c.schedule) == 0 && c.objective == engine.Infinity {
		return fmt.Sprintf("nothing to check: the result is %s, and has no schedule", status), nil
	}
	objective, err := instance.Check(c.schedule)
	proved := engine.Snapshot{Objective: objective, Bound: c.bound}
	switch {
	case err != nil:
		return "", c.errorAt("schedule", "the schedule is invalid: %v", err)
	case objective != c.objective:
		return "", c.errorAt("objective", "the schedule's objective is %d, but the result says %s", objective, orNone(c.objective))
	case c.bound == engine.Infinity:
	case c.bound > objective:
		return "", c.errorAt("bound", "the bound %d is above the objective %d", c.bound, objective)
	case c.status != "" && c.status != string(proved.Status()):
		return "", c.errorAt("status", "the status is %s, but bound %d and objective %d make it %s",
			textfile.Quote(c.status), c.bound, objective, proved.Status())
	}
	return fmt.Sprintf("ok: a valid schedule for %s, with objective %d", format.Text(instance.Labels().Name), objective), nil
}

func orNone(value int64) string {
	if value == engine.Infinity {
		return "none"
	}
	return fmt.Sprint(value)
}

func (c *claim) errorAt(field, message string, args ...any) error {
	if value, ok := c.root.Optional(field); ok {
		return value.Errorf(message, args...)
	}
	return c.root.Errorf(message, args...)
}

// readClaim ignores fields that it does not know: a later release may add some.
func readClaim(file *textfile.File) (*claim, error) {
	root, err := jsontree.Parse(file)
	if err != nil {
		return nil, err
	}
	c := &claim{root: root}
	version, err := jsontree.Default(root, "format", resultFormat, jsontree.Value.Natural)
	if version > resultFormat {
		return nil, c.errorAt("format", "this is format %d, and this fathom reads up to %d; use a later release", version, resultFormat)
	}
	errs := [6]error{err}
	c.problem, errs[1] = jsontree.Default(root, "problem", "", jsontree.Value.Text)
	c.status, errs[2] = jsontree.Default(root, "status", "", jsontree.Value.Text)
	c.objective, errs[3] = jsontree.Default(root, "objective", engine.Infinity, jsontree.Value.Integer)
	c.bound, errs[4] = jsontree.Default(root, "bound", engine.Infinity, jsontree.Value.Integer)
	c.schedule, errs[5] = jsontree.Required(root, "schedule", func(v jsontree.Value) ([]models.Row, error) { return jsontree.Each(v, readRow) })
	return c, cmp.Or(errs[:]...)
}

func readRow(v jsontree.Value) (models.Row, error) {
	object, err := v.Object()
	var values [4]int64
	for i, name := range []string{"job", "machine", "start", "end"} {
		if err == nil {
			values[i], err = jsontree.Required(object, name, jsontree.Value.Integer)
		}
	}
	var worker int64
	if err == nil {
		worker, err = jsontree.Default(object, "worker", 0, jsontree.Value.Integer)
	}
	return models.Row{Job: int(values[0]), Machine: int(values[1]), Worker: int(worker), Start: values[2], End: values[3]}, err
}

package report

import (
	"cmp"
	"fmt"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/textfile"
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
	units := instance.Labels().Units
	show := units.Objective().Plain
	c, err := readClaim(file, units)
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
		if units.Time > 0 {
			err = fmt.Errorf("%w (in steps of %s)", err, units.Time.Plain(1))
		}
		return "", c.errorAt("schedule", "the schedule is invalid: %v", err)
	case c.objective == engine.Infinity:
		return "", c.errorAt("objective", "the schedule's objective is %s, but the result gives none", show(objective))
	case objective != c.objective:
		return "", c.errorAt("objective", "the schedule's objective is %s, but the result says %s", show(objective), show(c.objective))
	case c.bound == engine.Infinity:
	case c.bound > objective:
		return "", c.errorAt("bound", "the bound %s is above the objective %s", show(c.bound), show(objective))
	case c.status != "" && c.status != string(proved.Status()):
		return "", c.errorAt("status", "the status is %s, but bound %s and objective %s make it %s",
			textfile.Quote(c.status), show(c.bound), show(objective), proved.Status())
	}
	return fmt.Sprintf("ok: a valid schedule for %s, with objective %s", format.Text(instance.Labels().Name), show(objective)), nil
}

func scaled(places format.Places) func(jsontree.Value) (int64, error) {
	return func(v jsontree.Value) (int64, error) {
		return v.Number(func(text string) (int64, error) { return textfile.Scaled(text, int(places)) })
	}
}

func (c *claim) errorAt(field, message string, args ...any) error {
	if value, ok := c.root.Optional(field); ok {
		return value.Errorf(message, args...)
	}
	return c.root.Errorf(message, args...)
}

// readClaim ignores fields that it does not know: a later release may add some.
func readClaim(file *textfile.File, units models.Units) (*claim, error) {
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
	c.objective, errs[3] = jsontree.Default(root, "objective", engine.Infinity, scaled(units.Objective()))
	c.bound, errs[4] = jsontree.Default(root, "bound", engine.Infinity, scaled(units.Objective()))
	c.schedule, errs[5] = jsontree.Required(root, "schedule", func(v jsontree.Value) ([]models.Row, error) {
		return jsontree.Each(v, func(v jsontree.Value) (models.Row, error) { return readRow(v, units.Time) })
	})
	return c, cmp.Or(errs[:]...)
}

func readRow(v jsontree.Value, time format.Places) (models.Row, error) {
	object, err := v.Object()
	var values [4]int64
	for i, name := range []string{"job", "machine", "start", "end"} {
		if err == nil {
			values[i], err = jsontree.Required(object, name, scaled([]format.Places{0, 0, time, time}[i]))
		}
	}
	var worker int64
	if err == nil {
		worker, err = jsontree.Default(object, "worker", 0, jsontree.Value.Integer)
	}
	return models.Row{Job: int(values[0]), Machine: int(values[1]), Worker: int(worker), Start: values[2], End: values[3]}, err
}

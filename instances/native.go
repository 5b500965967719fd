package instances

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/input/times"
	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/models"
)

// nativeFormat is the version of native JSON. A file that names none is version 1.
const nativeFormat = 1

// nativeLayout is its name in an account.
const nativeLayout = "fathom's own JSON"

func readNative(file *textfile.File, options Options) (models.Instance, error) {
	root, err := jsontree.Parse(file)
	if err != nil {
		return nil, err
	}
	if version, err := jsontree.Default(root, "format", nativeFormat, jsontree.Value.Natural); err != nil {
		return nil, err
	} else if version > nativeFormat {
		return nil, root.Errorf("this is format %d, and this fathom reads up to %d; use a later release",
			version, nativeFormat)
	}
	if name, _ := jsontree.Default(root, "problem", options.Problem, jsontree.Value.Text); findDefined(name) != nil {
		return findDefined(name).readJSON(root, file, options)
	}
	k, err := nativeKind(root, options)
	if err != nil {
		return nil, err
	}
	common := []string{"format", "problem", "name", "unit", "origin", "hours", "closed", "job_names"}
	if len(k.objectives) > 1 {
		common = append(common, "objective")
	}
	if err := root.Only(slices.Concat(common, k.fields)...); err != nil {
		return nil, err
	}
	if err := checkListLengths(root); err != nil {
		return nil, err
	}
	var labels models.Labels
	labels.Name, err = jsontree.Default(root, "name", "", jsontree.Value.Text)
	if err != nil {
		return nil, err
	}
	labels.Name = cmp.Or(labels.Name, nameOf(file))
	if names, ok := root.Optional("job_names"); ok {
		labels.Jobs, err = jsontree.Each(names, jsontree.Value.Text)
		if err != nil {
			return nil, err
		}
	}
	timeline, err := readTimelineJSON(root)
	if err == nil {
		timeline, err = readHoursJSON(root, timeline)
	}
	if err != nil {
		return nil, err
	}
	instance, err := readExactly(file, options, func(r *reading) (models.Instance, error) {
		r.layout, labels.Timeline = nativeLayout, r.applyTableOptions(timeline)
		return k.readJSONObjective(root, labels, r)
	})
	if err != nil {
		return nil, err
	}
	return options.accept(file, 0, instance)
}

// checkListLengths rejects millions of jobs before they are stored.
func checkListLengths(root *jsontree.Object) error {
	for _, name := range []string{"jobs", "times", "setups", "job_names"} {
		if list, ok := root.Optional(name); ok && list.IsLongerThan(table.MaxRows) {
			return list.Errorf("in %q, %s", name, textfile.OverLimit("items", table.MaxRows))
		}
	}
	return nil
}

func nativeKind(root *jsontree.Object, options Options) (*kind, error) {
	field, ok := root.Optional("problem")
	if !ok && options.Problem == "" {
		return nil, root.Errorf(`the field "problem" is missing; add it, or pass --problem`)
	}
	if !ok {
		return findKind(options.Problem)
	}
	name, err := field.Text()
	if err != nil {
		return nil, err
	}
	k, err := findKind(name)
	if err != nil {
		return nil, field.Errorf("%v", err)
	}
	return k, nil
}

// readTimelineJSON reads the fields "unit" and "origin". A unit that we do not know is only a label.
func readTimelineJSON(root *jsontree.Object) (models.Timeline, error) {
	name, nameErr := jsontree.Default(root, "unit", "", jsontree.Value.Text)
	text, textErr := jsontree.Default(root, "origin", "", jsontree.Value.Text)
	unit, known := times.UnitNamed(name)
	if !known {
		unit.Name = name
	}
	if err := cmp.Or(nameErr, textErr); err != nil || text == "" {
		return newTimeline(unit, times.Moment{}), err
	}
	field, _ := root.Optional("origin")
	origin, err := times.ParseMoment(text, "")
	switch {
	case err != nil:
		err = field.Errorf(`in "origin", %s %v`, textfile.Quote(text), err)
	case unit.Length == 0:
		err = field.Errorf(`an "origin" needs a "unit": seconds, minutes, hours, days or weeks`)
	}
	return newTimeline(unit, origin), err
}

func writeTimelineJSON(timeline models.Timeline) (fields []format.Field) {
	if timeline.Unit != "" {
		fields = append(fields, format.Field{Name: "unit", Value: timeline.Unit})
	}
	origin := timeline.Origin
	switch text := origin.Format("2006-01-02 15:04:05.999999999"); {
	case timeline.Style == models.NumberedTimes:
	case timeline.Style == models.ClockTimes:
		text = fmt.Sprint(24*(origin.YearDay()-1)+origin.Hour(), origin.Format(":04:05.999999999"))
		fields = append(fields, format.Field{Name: "origin", Value: text})
	case origin.Location() == time.UTC:
		fields = append(fields, format.Field{Name: "origin", Value: text})
	default:
		fields = append(fields, format.Field{Name: "origin", Value: text + origin.Format("-07:00")})
	}
	if calendar := timeline.Hours; calendar != nil {
		fields = append(fields, format.Field{Name: "hours", Value: append([]string{}, calendar.Hours...)},
			format.Field{Name: "closed", Value: append([]string{}, calendar.Closed...)})
	}
	return fields
}

// checkNames makes sure that job_names, if it is there, has a name for each job.
func checkNames(root *jsontree.Object, labels models.Labels, jobs int) error {
	if err := labels.Fit(jobs); err != nil {
		names, _ := root.Optional("job_names")
		return names.Errorf("%v", err)
	}
	return nil
}

// readTimesJSON reads the field "times", a row of one length for each job or task,
// and the field that names the columns.
func readTimesJSON(
	root *jsontree.Object, labels *models.Labels, noun, namesField string, read func(jsontree.Value) (int64, error),
) ([][]int64, error) {
	rows, err := jsontree.Required(root, "times", jsontree.Value.List)
	if err != nil {
		return nil, err
	}
	times := make([][]int64, len(rows))
	for i, row := range rows {
		times[i], err = jsontree.Each(row, read)
		if err != nil {
			return nil, err
		}
		if len(times[i]) != len(times[0]) {
			return nil, row.Errorf("%s %d has %s, but %[1]s 1 has %[4]d",
				noun, i+1, models.Count(len(times[i]), "time"), len(times[0]))
		}
	}
	if names, ok := root.Optional(namesField); ok && len(times) > 0 {
		labels.Machines, err = jsontree.Each(names, jsontree.Value.Text)
		if err != nil {
			return nil, err
		} else if len(labels.Machines) != len(times[0]) {
			return nil, names.Errorf("there are %s for %s of times",
				models.Count(len(labels.Machines), "name"), models.Count(len(times[0]), "column"))
		}
	}
	return times, checkNames(root, *labels, len(times))
}

// readMachinesJSON takes --machines for a field that is missing.
func readMachinesJSON(root *jsontree.Object, options Options) (int, error) {
	const most = math.MaxInt32
	field, ok := root.Optional("machines")
	if !ok && options.Machines == 0 {
		return 0, root.Errorf(`the field "machines" is missing; add it, or pass --machines`)
	} else if !ok {
		return options.Machines, nil
	}
	machines, err := field.Natural()
	if err == nil && (machines < 1 || machines > most) {
		err = field.Errorf("there must be from 1 to %d machines, not %d", most, machines)
	}
	return int(machines), err
}

// placeError locates a model's error about its data at a field.
func placeError(root *jsontree.Object, name string, instance models.Instance, err error) (models.Instance, error) {
	if err != nil {
		field, _ := root.Optional(name)
		return nil, field.Errorf("%v", err)
	}
	return instance, nil
}

// WriteJSON writes an instance as native JSON.
func WriteJSON(w io.Writer, instance models.Instance) error {
	if data := models.DataOf(instance); data != nil {
		return format.WriteJSON(w, append([]format.Field{
			{Name: "format", Value: nativeFormat}, {Name: "problem", Value: instance.Problem().Name},
			{Name: "name", Value: instance.Labels().Name},
		}, dataFields(data)...))
	}
	if instance.Machines() == 0 {
		return fmt.Errorf("an instance of %s has no file format", instance.Problem().Name)
	}
	k, err := findKind(instance.Problem().Name)
	if err != nil {
		return err
	}
	native, ok := instance.(fingerprint.JSONInstance)
	if !ok {
		return fmt.Errorf("an instance of type %T has no file format", instance)
	}
	labels := instance.Labels()
	fields := []format.Field{{Name: "format", Value: nativeFormat}, {Name: "problem", Value: k.problem().Name}}
	if labels.Name != "" {
		fields = append(fields, format.Field{Name: "name", Value: labels.Name})
	}
	fields = append(fields, writeTimelineJSON(labels.Timeline)...)
	if len(labels.Jobs) > 0 {
		fields = append(fields, format.Field{Name: "job_names", Value: labels.Jobs})
	}
	if len(labels.Machines) > 0 {
		fields = append(fields, format.Field{Name: k.fields[len(k.fields)-1], Value: labels.Machines})
	}
	_, data := native.JSONData()
	return format.WriteJSON(w, append(fields, data...))
}

// Fingerprint identifies an instance in a checkpoint. Two instances of the built-in problems have
// the same fingerprint exactly when their data are equal, whatever their names.
func Fingerprint(instance models.Instance) string { return fingerprint.Of(instance) }

package fingerprint

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
)

// An outside instance may hold our types in its fields, so [OfData] hashes those too. This file
// keeps their hashes as they were released while the types grow. The stored checkpoints of package
// checkpointtest fail if a change gets past it.

// releasedFields lists the fields of each type as they were released, in their order then.
var releasedFields = map[string][]string{
	"models.Labels":      {"Name", "Jobs", "Machines", "Units", "Timeline", "Account", "Scale"},
	"models.Units":       {"Time", "Weight"},
	"models.Timeline":    {"Unit", "Length", "Style", "Origin"},
	"models.Account":     {"Layout", "Columns", "Notes"},
	"models.ColumnUse":   {"Name", "Role", "Unit"},
	"models.Problem":     {"Name", "Title", "Paper", "Rules", "Limits", "Statement", "Objective"},
	"models.Rule":        {"Name", "Kind", "Summary", "Methods", "Live", "Aliases"},
	"models.Limits":      {"Jobs", "Machines", "Cells"},
	"engine.Scale":       {"Zero", "Maximise"},
	"assembly.Instance":  {"labels", "times", "arcs", "sorted"},
	"assembly.Arc":       {"Before", "After"},
	"flowshop.Instance":  {"labels", "times", "ceiling"},
	"makespan.Instance":  {"flowShop"},
	"multiproc.Instance": {"labels", "tasks", "machines"},
	"multiproc.Task":     {"Processing", "Size"},
	"setups.Instance":    {"labels", "jobs", "setups"},
	"setups.Job":         {"Processing", "Due", "Weight"},
	"tardiness.Instance": {"labels", "jobs", "machines"},
	"tardiness.Job":      {"Processing", "Release", "Due", "Weight"},
}

// hashedFields returns a struct's fields. A field that was added to one of our types since its release
// counts only if it is not zero, and never if it is tagged fingerprint:"-", as a derived value must be.
func hashedFields(v reflect.Value) (fields []reflect.Value) {
	var released []string
	if strings.HasPrefix(v.Type().PkgPath(), modulePath) {
		released = releasedFields[v.Type().String()]
	}
	for _, name := range released {
		field := v.FieldByName(name)
		if name == "Notes" && field.Len() > 0 {
			field = reflect.ValueOf(releasedNotes(field))
		}
		fields = append(fields, field)
	}
	for field, value := range v.Fields() {
		switch {
		case released == nil:
			fields = append(fields, value)
		case !slices.Contains(released, field.Name) && !value.IsZero() && field.Tag.Get("fingerprint") != "-":
			fields = append(fields, reflect.ValueOf(field.Name), value)
		}
	}
	return fields
}

// releasedWording pairs each phrase of a reader's warnings that has been reworded with its released form.
var releasedWording = []string{
	"; rename it if", "; give it another name if",
	"was ignored", "was passed over",
	"and ignored:", "and passed over:",
	"but was read anyway", "and was read all the same",
	"but were read anyway", "and were read all the same",
	" to confirm", " to say so",
	" overrides it", " was taken in its place",
	"if it is not a ", "if it is no ",
	"if it is not one", "if it is none",
	"mentions the makespan", "speaks of the makespan",
	"a number read exactly", "a number taken as it stands",
	"no column has that name", "no column is called so",
	"format them as dates", "format them so",
	"finds the minimum cycle", "finds the least cycle",
	"may be truncated", "may have been cut short",
	"assumed; pass --machines to set it", "taken; pass --machines to say",
}

// addedWarnings has a phrase of each warning that the releases did not give for a file that they read.
var addedWarnings = []string{
	", but the file was read as ", " seems to ask for the makespan, ", " may give the machines' order, ",
	"the matrix is square, and was taken", "the rows have no header, and were taken",
	"a job with time 0 does not skip", "the table has workers but no precedences",
	" may state a constraint, and was not used", " holds priorities as words, and was not used",
	" holds 0, and may never have been computed", ", which is not a unit that fathom knows",
	" were not used, so there are no setups", " could both hold the changeovers",
	"the table was read as a flow shop, and not", "the other columns were taken in their usual order",
}

// releasedNotes returns the warnings of a models.Account as they were worded in the releases.
func releasedNotes(notes reflect.Value) (released []string) {
	for _, note := range notes.Seq2() {
		text := note.String()
		if slices.ContainsFunc(addedWarnings, func(phrase string) bool { return strings.Contains(text, phrase) }) {
			continue
		}
		for pair := range slices.Chunk(releasedWording, 2) {
			text = strings.ReplaceAll(text, pair[0], pair[1])
		}
		released = append(released, text)
	}
	return released
}

// releasedProblems has the digest of each built-in problem, whose rules and wording change between
// releases. The key is its name, objective and limit of cells; an outside problem may share the first two.
var releasedProblems = map[string]string{
	"flowshop flowtime 4000000": "be9ee32b91f36a75c0e6f78a2fc194f932581738b3e37f42dbb2c11ace1343ba",
	"flowshop makespan 4000000": "4a1e42b75be4c9e552cf7160e73691430d3457eb4d77e44ce79e15be031d4793",
	"assembly  1000000":         "3cf27dc62e107f78c7a148cc85896faf472f261fa46b23641d651e347cdd81c4",
	"multiproc  20000000":       "8d7fbb7c0ee257c56775f19ed16da71a761ad5fc6f9640c6dc284ab5424fb2c0",
	"setups  3000":              "411a0e6c8f9673694ac42f1547b90c94f26ff74d58a6d09541f38bdb036e4c99",
	"tardiness  100000000":      "20a2fc98bf1b4b2193b2defa60534c5fd079fe4113e7918785d49a251565380a",
}

// builtinProblemDigest returns the released digest if v points to a built-in problem.
func builtinProblemDigest(v reflect.Value) (digest string, ok bool) {
	if v.Kind() != reflect.Pointer || v.IsNil() {
		return "", false
	}
	if kind := v.Type().Elem(); kind.Name() != "Problem" || kind.PkgPath() != modulePath+"models" {
		return "", false
	}
	field := v.Elem().FieldByName
	cells := field("Limits").FieldByName("Cells").Int()
	digest, ok = releasedProblems[fmt.Sprintf("%s %s %d", field("Name"), field("Objective"), cells)]
	return digest, ok
}

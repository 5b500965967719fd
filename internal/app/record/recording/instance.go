package recording

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"strings"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// An instanceRecord says what the views show of an instance, whether or not the reader has its model.
type instanceRecord struct {
	Problem   problemRecord `json:"problem"`
	Builtin   bool          `json:"builtin"`            // the problem is fathom's own, and there is a data block
	DataSum   uint32        `json:"data_crc,omitempty"` // so that equal records mean equal instances
	Name      string        `json:"name"`
	Size      string        `json:"size"`
	Machines  int           `json:"machines"`
	TimeSteps int64         `json:"time_steps"`   // in one of the user's units
	Weights   int64         `json:"weight_steps"` // likewise
	Counted   bool          `json:"counted,omitempty"`
	Scale     scaleRecord   `json:"scale"`
	Account   accountRecord `json:"account,omitzero"`

	// The data block has these for a built-in problem.
	JobNames     []string       `json:"job_names,omitempty"`
	MachineNames []string       `json:"machine_names,omitempty"`
	Timeline     timelineRecord `json:"timeline,omitzero"`
	Dated        bool           `json:"dated,omitempty"`
	CycleTime    int64          `json:"cycle_time,omitempty"`
	Table        *tableRecord   `json:"table,omitempty"`
}

type problemRecord struct {
	Name      string       `json:"name"`
	Objective string       `json:"objective,omitempty"`
	Title     string       `json:"title"`
	Paper     string       `json:"paper,omitempty"`
	Statement string       `json:"statement,omitempty"`
	Rules     []ruleRecord `json:"rules"`
}

type ruleRecord struct {
	Name    string   `json:"name"`
	Kind    string   `json:"kind"`
	Summary string   `json:"summary"`
	Live    bool     `json:"live,omitempty"`
	Methods []string `json:"methods,omitempty"` // of a problem's rule
	Enabled bool     `json:"enabled,omitempty"` // of a run's rule, at first
}

type scaleRecord struct {
	Zero     int64 `json:"zero,omitempty"`
	Maximise bool  `json:"maximise,omitempty"`
	Rounded  bool  `json:"rounded,omitempty"`
}

type accountRecord struct {
	Layout  string         `json:"layout,omitempty"`
	Columns [][3]string    `json:"columns,omitempty"` // name, role, unit
	Notes   []string       `json:"notes,omitempty"`
	Unused  []unusedRecord `json:"unused,omitempty"`
}

type unusedRecord struct {
	Name  string   `json:"name"`
	Cells []string `json:"cells"`
}

type timelineRecord struct {
	Unit   string    `json:"unit,omitempty"`
	Length int64     `json:"length,omitempty"`
	Style  string    `json:"style,omitempty"`
	Origin time.Time `json:"origin,omitzero"`
}

type tableRecord struct {
	Caption      string      `json:"caption"`
	Noun         string      `json:"noun"`
	Names        []string    `json:"names,omitempty"`
	Columns      [][3]string `json:"columns"` // title, kind, what an empty cell means
	Cells        [][]int64   `json:"cells"`
	Decimals     int         `json:"decimals,omitempty"`
	Predecessors [][]int     `json:"predecessors,omitempty"`
}

var (
	ruleKinds = named("", engine.Bound, engine.Dominance, engine.Heuristic, engine.Branching, engine.ExactSearch,
		engine.Option)
	timeStyles = enum[models.TimeStyle]{
		models.NumberedTimes: "", models.ClockTimes: "clock", models.CalendarTimes: "calendar",
	}
	cellKinds = enum[models.CellKind]{
		models.NumberCell: "number", models.TimeCell: "time", models.WeightCell: "weight",
		models.ReleaseCell: "release", models.DueCell: "due",
	}
)

// textbook lists the defined problems before another program has registered its own.
var textbook = instances.Definitions()

// isOwnProblem reports whether an instance that has native JSON is of one of fathom's own problems.
func isOwnProblem(in models.Instance) bool {
	return in.Machines() > 0 || slices.ContainsFunc(instances.Definitions(), func(d *models.Definition) bool {
		return d.Name == in.Problem().Name && slices.Contains(textbook, d)
	})
}

func encodeScale(s engine.Scale) scaleRecord { return scaleRecord{s.Zero, s.Maximise, s.Rounded} }

func decodeScale(s scaleRecord) engine.Scale {
	return engine.Scale{Zero: s.Zero, Maximise: s.Maximise, Rounded: s.Rounded}
}

// encodeInstance also returns the instance's native JSON, if it has any.
func encodeInstance(in models.Instance) (r *instanceRecord, native []byte) {
	var data bytes.Buffer
	if instances.WriteJSON(&data, in) == nil && data.Len() <= textfile.MaxBytes {
		native = data.Bytes()
	}
	labels, p := in.Labels(), in.Problem()
	rule := func(r models.Rule) ruleRecord {
		methods := each(r.Methods, func(m models.Method) string { return string(m) })
		return ruleRecord{Name: r.Name, Kind: ruleKinds[r.Kind], Summary: r.Summary, Live: r.Live, Methods: methods}
	}
	r = &instanceRecord{
		Problem: problemRecord{p.Name, p.Objective, p.Title, p.Paper, p.Statement, each(p.Rules, rule)},
		Builtin: native != nil && isOwnProblem(in), DataSum: crc32.ChecksumIEEE(native),
		Name: labels.Name, Size: in.Size(), Machines: in.Machines(), Scale: encodeScale(labels.Scale),
		TimeSteps: labels.Time.Scale(), Weights: labels.Weight.Scale(), Counted: labels.Counted,
		Account: encodeAccount(labels.Account),
	}
	if r.Builtin {
		return r, native
	}
	t := labels.Timeline
	r.JobNames, r.MachineNames = labels.Jobs, labels.Machines
	r.Timeline = timelineRecord{t.Unit, int64(t.Length), timeStyles[t.Style], t.Origin}
	_, r.Dated = in.(models.Dated)
	if paced, ok := in.(models.Paced); ok {
		r.CycleTime = paced.CycleTime()
	}
	if tabulated, ok := in.(models.Tabulated); ok {
		r.Table = encodeTable(tabulated.Table())
	}
	return r, native
}

func encodeAccount(a models.Account) accountRecord {
	return accountRecord{
		Layout: a.Layout, Notes: a.Notes,
		Columns: each(a.Columns, func(c models.ColumnUse) [3]string { return [3]string{c.Name, c.Role, c.Unit} }),
		Unused:  each(a.Unused, func(c models.UnusedColumn) unusedRecord { return unusedRecord{c.Name, c.Cells} }),
	}
}

func decodeAccount(a accountRecord) models.Account {
	return models.Account{
		Layout: format.Text(a.Layout), Notes: a.Notes,
		Columns: each(a.Columns, func(c [3]string) models.ColumnUse {
			return models.ColumnUse{Name: c[0], Role: format.Text(c[1]), Unit: format.Text(c[2])}
		}),
		Unused: each(a.Unused, func(c unusedRecord) models.UnusedColumn {
			return models.UnusedColumn{Name: c.Name, Cells: c.Cells}
		}),
	}
}

// encodeTable returns nil for a table that is empty or too large to copy.
func encodeTable(t models.Table) *tableRecord {
	const maxRows, maxCells = 100_000, 1_000_000
	if t.Cell == nil || t.Rows > maxRows || t.Rows*len(t.Columns) > maxCells {
		return nil
	}
	r := &tableRecord{
		Caption: t.Caption, Noun: t.Noun, Names: t.Names, Decimals: t.Decimals, Predecessors: t.Predecessors,
		Columns: each(t.Columns, func(c models.TableColumn) [3]string {
			return [3]string{c.Title, cellKinds[c.Kind], c.Empty}
		}),
	}
	for row := range t.Rows {
		cells := make([]int64, len(t.Columns))
		for column := range cells {
			cells[column] = t.Cell(row, column)
		}
		r.Cells = append(r.Cells, cells)
	}
	return r
}

func (d *decoder) table(r *tableRecord) models.Table {
	if r == nil {
		return models.Table{}
	}
	for _, row := range r.Cells {
		d.lengths("cells", len(r.Columns), len(row))
	}
	if r.Predecessors != nil && d.lengths("predecessors", len(r.Cells), len(r.Predecessors)) {
		d.require(isAcyclic(r.Predecessors), "the precedences of a table are invalid")
	}
	return models.Table{
		Caption: r.Caption, Noun: format.Text(r.Noun), Rows: len(r.Cells), Names: r.Names,
		Decimals: within(d, "the number of decimals", r.Decimals, 0, 18), Predecessors: r.Predecessors,
		Cell: func(row, column int) int64 { return r.Cells[row][column] },
		Columns: each(r.Columns, func(c [3]string) models.TableColumn {
			return models.TableColumn{Title: c[0], Kind: cellKinds.decode(d, c[1]), Empty: c[2]}
		}),
	}
}

// isAcyclic reports whether the lists name only each other's indexes, and form no cycle.
func isAcyclic(predecessors [][]int) bool {
	entered, finished := make([]bool, len(predecessors)), make([]bool, len(predecessors))
	var faulty func(row int) bool
	faulty = func(row int) bool {
		if row < 0 || row >= len(predecessors) {
			return true
		}
		if !entered[row] {
			entered[row] = true
			finished[row] = !slices.ContainsFunc(predecessors[row], faulty)
		}
		return !finished[row]
	}
	for row := range predecessors {
		if faulty(row) {
			return false
		}
	}
	return true
}

func (d *decoder) problem(p problemRecord) models.Problem {
	return models.Problem{
		Name: format.Text(p.Name), Objective: format.Text(p.Objective), Title: format.Text(p.Title),
		Paper: format.Text(p.Paper), Statement: p.Statement,
		Rules: each(p.Rules, func(r ruleRecord) models.Rule {
			rule := d.namedRule(r)
			methods := each(r.Methods, func(m string) models.Method { return models.Method(format.Text(m)) })
			return models.Rule{Name: rule.Name, Kind: rule.Kind, Summary: rule.Summary, Live: r.Live, Methods: methods}
		}),
	}
}

func (d *decoder) namedRule(r ruleRecord) engine.Rule {
	return engine.Rule{
		Name: format.Text(r.Name), Kind: ruleKinds.decode(d, r.Kind), Summary: format.Text(r.Summary),
		Live: r.Live, Enabled: r.Enabled,
	}
}

// decodeInstance takes the data block too, or nil.
func decodeInstance(b, data blockfile.Block) (*instance, error) {
	r, err := unpack[instanceRecord](b)
	if err != nil {
		return nil, err
	}
	d, t := new(decoder), r.Timeline
	in := &instance{
		problem: d.problem(r.Problem), size: format.Text(r.Size), table: d.table(r.Table), dated: r.Dated,
		machines: r.Machines, cycleTime: d.count(r.CycleTime), dates: map[models.Row]models.Dates{}, described: b,
		labels: models.Labels{
			Jobs: r.JobNames, Machines: r.MachineNames, Scale: decodeScale(r.Scale),
			Units: models.Units{Time: d.places(r.TimeSteps), Weight: d.places(r.Weights), Counted: r.Counted},
			Timeline: models.Timeline{
				Unit: t.Unit, Length: d.time(t.Length), Style: timeStyles.decode(d, t.Style), Origin: t.Origin,
			},
		},
	}
	d.require(r.TimeSteps <= engine.Infinity/max(1, r.Weights), "the units are too fine")
	if d.err != nil {
		return nil, d.err
	}
	switch native, err := loadNative(data, r); {
	case err == nil:
		in.adopt(native)
	case r.Builtin && r.Machines > 0: // its solutions mean nothing without the model
		return nil, fmt.Errorf("its instance cannot be read: %w", err)
	default:
		within(d, "the number of machines", r.Machines, 0, maxStandInSize)
	}
	in.labels.Name, in.labels.Account = r.Name, decodeAccount(r.Account)
	return in, d.err
}

// loadNative reads the data block, if this program has the problem that wrote it.
func loadNative(data blockfile.Block, r *instanceRecord) (models.Instance, error) {
	if data == nil {
		return nil, errors.New("it is missing")
	}
	text, err := data.Payload()
	if err != nil || !bytes.HasPrefix(text, []byte("{")) {
		return nil, cmp.Or(err, errors.New("it is not JSON"))
	}
	native, err := instances.Load("-", textfile.Named{Reader: bytes.NewReader(text), Name: "data"}, instances.Options{})
	if err != nil {
		return nil, err
	}
	labels := native.Labels()
	if isOwnProblem(native) != r.Builtin || !strings.EqualFold(native.Problem().Name, r.Problem.Name) ||
		native.Problem().Objective != r.Problem.Objective || labels.Scale != decodeScale(r.Scale) ||
		labels.Time.Scale() != r.TimeSteps || labels.Weight.Scale() != r.Weights {
		return nil, errors.New("it differs from its description")
	}
	return native, nil
}

package recording

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/store/fingerprint"
	"github.com/fathom/fathom/models"
)

// maxStandInSize limits the jobs and machines of a schedule that no real instance vouches for.
const maxStandInSize = 1 << 20

var errRecorded = errors.New("a recording cannot be searched")

// An instance is a [models.Instance] from a file. It asks the real one if this program has its problem,
// and otherwise stands in for it.
type instance struct {
	native    models.Instance // or nil
	problem   models.Problem
	labels    models.Labels
	size      string
	machines  int
	cycleTime int64
	table     models.Table
	dated     bool
	described blockfile.Block

	mu     sync.Mutex // guards what is learned as blocks are decoded
	reason string
	dates  map[models.Row]models.Dates
}

func (in *instance) adopt(native models.Instance) {
	in.native, in.labels, in.machines, in.size = native, native.Labels(), native.Machines(), native.Size()
	in.table, in.cycleTime = models.Table{}, 0
	if tabulated, ok := native.(models.Tabulated); ok {
		in.table = tabulated.Table()
		in.table.With = nil
	}
	if paced, ok := native.(models.Paced); ok {
		in.cycleTime = paced.CycleTime()
	}
	_, in.dated = native.(models.Dated)
}

// public returns the instance with the optional methods that the recorded one had. Equal calls give
// equal values.
func (in *instance) public() models.Instance {
	if charted, ok := in.native.(models.Charted); ok {
		return chartedInstance{in, charted}
	} else if in.dated {
		return datedInstance{in}
	}
	return in
}

func (in *instance) Problem() *models.Problem { return &in.problem }
func (in *instance) Labels() models.Labels    { return in.labels }
func (in *instance) Size() string             { return in.size }
func (in *instance) Machines() int            { return in.machines }
func (in *instance) CycleTime() int64         { return in.cycleTime }
func (in *instance) Table() models.Table      { return in.table }

// Fingerprint is the real instance's, or else the same for all that are described alike.
func (in *instance) Fingerprint() string {
	if in.native != nil {
		return fingerprint.Of(in.native)
	}
	return fmt.Sprintf("%x", sha256.Sum256(in.described[blockfile.HeaderSize:]))
}

func (*instance) NewModel(models.Options) (models.Model, error) { return nil, errRecorded }

func (in *instance) Check(schedule models.Schedule) (int64, error) {
	if in.native == nil {
		return 0, errors.New("this program does not have the problem " + in.problem.Name)
	}
	return in.native.Check(schedule)
}

func (in *instance) WhyInfeasible() string {
	in.mu.Lock()
	defer in.mu.Unlock()
	return in.reason
}

func (in *instance) setReason(reason string) {
	in.mu.Lock()
	defer in.mu.Unlock()
	in.reason = reason
}

type chartedInstance struct {
	*instance
	models.Charted
}

type datedInstance struct{ *instance }

func (in datedInstance) Dates(schedule models.Schedule) []models.Dates {
	if dated, ok := in.native.(models.Dated); ok {
		return dated.Dates(schedule)
	}
	in.mu.Lock()
	defer in.mu.Unlock()
	return each(schedule, func(row models.Row) models.Dates { return in.dates[row] })
}

// A model is a [models.Model] from a file. Its solutions are of type *solution, and it cannot search.
type model struct {
	instance *instance
	rules    []engine.Rule
	preset   models.Preset
	native   func() models.Model // nil, or the real model, which is never prepared
	recorded func(path []engine.Move) (models.Explanation, bool)

	mu     sync.Mutex
	labels map[engine.Move]string // from the blocks that have been decoded
}

// nativeModel returns a function that builds the real model once. A rule may have gone since the
// recording was made, but no rule changes what a solution means.
func nativeModel(in models.Instance, options models.Options) func() models.Model {
	return sync.OnceValue(func() models.Model {
		if in == nil {
			return nil
		}
		for _, options := range []models.Options{options, {Method: models.Tuned}} {
			if m, err := in.NewModel(options); err == nil {
				return m
			}
		}
		return nil
	})
}

func (m *model) learn(moves []moveRecord) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, move := range moves {
		m.labels[engine.Move(move.Move)] = move.Label
	}
}

func (m *model) label(move engine.Move) (label string, known bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	label, known = m.labels[move]
	return label, known
}

func (m *model) Describe(move engine.Move) string {
	if label, known := m.label(move); known {
		return label
	}
	return fmt.Sprint("move ", move)
}

// Explain falls back on the label of the last move.
func (m *model) Explain(path []engine.Move) models.Explanation {
	explanation, known := m.recorded(path)
	if !known {
		explanation = m.explainNatively(path)
	}
	if explanation.Step == "" && len(path) > 0 {
		explanation.Step = m.Describe(path[len(path)-1])
	}
	return explanation
}

// explainNatively returns nothing for a path that is not one of the model's. A model may assume that its
// paths are valid, and so may panic.
func (m *model) explainNatively(path []engine.Move) (explanation models.Explanation) {
	defer func() {
		if recover() != nil {
			explanation = models.Explanation{}
		}
	}()
	native := m.native()
	if native == nil {
		return explanation
	}
	explanation = native.Explain(path)
	if len(path) > 0 {
		last := path[len(path)-1]
		if label, known := m.label(last); known && label != native.Describe(last) {
			explanation.Step = "" // only a prepared model could name this move
		}
	}
	if slices.ContainsFunc(explanation.Schedule, func(row models.Row) bool { return !m.instance.fits(row) }) {
		return models.Explanation{}
	}
	if dated, ok := m.instance.native.(models.Dated); ok {
		dated.Dates(explanation.Schedule) // any panic must come here, and not in a view
	}
	// This release may number its rules differently.
	bounds := explanation.Bounds
	explanation.Bounds = nil
	for _, bound := range bounds {
		name := native.Rules()[bound.Rule].Name
		if id := slices.IndexFunc(m.rules, func(r engine.Rule) bool { return r.Name == name }); id >= 0 {
			bound.Rule = engine.RuleID(id)
			explanation.Bounds = append(explanation.Bounds, bound)
		}
	}
	return explanation
}

func (m *model) Rules() []engine.Rule  { return m.rules }
func (m *model) Preset() models.Preset { return m.preset }

func (*model) Schedule(s engine.Solution) models.Schedule { return s.(*solution).schedule }
func (*model) Evaluate(s engine.Solution) (int64, error)  { return s.(*solution).objective, nil }
func (*model) Pack(s engine.Solution) []int32             { return s.(*solution).packed }
func (*model) Unpack([]int32) engine.Solution             { return nil }
func (*model) Prepare(*engine.Host)                       { panic(errRecorded) }
func (*model) NewWalker(*engine.Host) engine.Walker       { panic(errRecorded) }

// A stepwiseModel is a model whose solutions are not schedules.
type stepwiseModel struct{ *model }

func (stepwiseModel) Steps(s engine.Solution) []string       { return s.(*solution).answer.Steps }
func (stepwiseModel) Answer(s engine.Solution) models.Answer { return s.(*solution).answer }

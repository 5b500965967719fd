package recording

import (
	"errors"
	"fmt"
	"math/big"
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// An Incumbent is a solution that was the best for a while.
type Incumbent struct {
	Solution  engine.Solution
	Objective int64
	FoundAt   time.Duration
	FoundBy   string
}

// after reports whether the incumbent replaced another. A rounded objective can tie.
func (in Incumbent) after(other Incumbent) bool {
	return in.Objective < other.Objective || in.Objective == other.Objective && in.FoundAt > other.FoundAt
}

// A solutionRecord is an incumbent. A schedule of a built-in problem needs no more than Packed.
type solutionRecord struct {
	Objective int64   `json:"objective"`
	Elapsed   int64   `json:"elapsed"`
	FoundBy   string  `json:"found_by"`
	Packed    []int32 `json:"packed"` // as in a checkpoint

	Schedule []rowRecord    `json:"schedule,omitempty"`
	Steps    []string       `json:"steps,omitempty"`
	Values   [][2]string    `json:"values,omitempty"` // name, fraction
	Exact    string         `json:"exact,omitempty"`
	Picture  *pictureRecord `json:"picture,omitempty"`
}

// A rowRecord is a job, its machine, worker, start and end, and then its release, due date and setup.
type rowRecord [8]int64

// A solution is a decoded [solutionRecord].
type solution struct {
	objective int64
	foundAt   time.Duration
	foundBy   string
	packed    []int32
	schedule  models.Schedule
	answer    models.Answer
	exact     *big.Rat
}

func encodeSolution(found Incumbent, setup *Setup, builtin bool) (*solutionRecord, error) {
	r := &solutionRecord{
		Objective: found.Objective, Elapsed: int64(found.FoundAt), FoundBy: found.FoundBy,
		Packed: setup.Model.Pack(found.Solution),
	}
	if _, stepwise := setup.Model.(models.Stepwise); builtin && !stepwise {
		return r, nil
	}
	result, err := resultOf(setup.Instance, setup.Model, found.Solution, found.Objective)
	if err != nil {
		return nil, err
	}
	answer := answerOf(result, setup.Model, found.Solution)
	r.Schedule, r.Exact = encodeSchedule(setup.Instance, result.Schedule), encodeExact(result.Exact)
	r.Steps, r.Picture = answer.Steps, encodePicture(answer.Picture)
	r.Values = each(answer.Values, func(v models.Variable) [2]string { return [2]string{v.Name, encodeExact(v.Value)} })
	return r, nil
}

func resultOf(in models.Instance, m models.Model, found engine.Solution, objective int64) (*models.Result, error) {
	return models.NewResult(in, m, &engine.Snapshot{Best: found, Objective: objective})
}

func answerOf(result *models.Result, m models.Model, found engine.Solution) models.Answer {
	if answerer, ok := m.(models.Answerer); ok && result.Exact == nil { // only a tree's result has its answer
		return answerer.Answer(found)
	}
	return models.Answer{Steps: result.Steps, Values: result.Values, Picture: result.Picture}
}

func encodeSchedule(in models.Instance, schedule models.Schedule) (rows []rowRecord) {
	dates := make([]models.Dates, len(schedule))
	if dated, ok := in.(models.Dated); ok && len(schedule) > 0 {
		dates = dated.Dates(schedule)
	}
	for i, r := range schedule {
		rows = append(rows, rowRecord{
			int64(r.Job), int64(r.Machine), int64(r.Worker), r.Start, r.End,
			dates[i].Release, dates[i].Due, dates[i].Setup,
		})
	}
	return rows
}

// fits reports whether a row can be drawn.
func (in *instance) fits(r models.Row) bool {
	return r.Job >= 1 && r.Job <= maxStandInSize && r.Machine >= 1 && r.Machine <= in.machines &&
		r.Worker >= 0 && r.Worker <= maxStandInSize && r.Start >= 0 && r.End >= r.Start
}

func (d *decoder) schedule(in *instance, rows []rowRecord) models.Schedule {
	in.mu.Lock()
	defer in.mu.Unlock()
	return each(rows, func(r rowRecord) models.Row {
		row := models.Row{Job: int(r[0]), Machine: int(r[1]), Worker: int(r[2]), Start: r[3], End: r[4]}
		d.require(in.fits(row), "a schedule has an invalid row")
		if in.native == nil && in.dated {
			in.dates[row] = models.Dates{Release: r[5], Due: r[6], Setup: r[7]}
		}
		return row
	})
}

// requireComplete checks what a report assumes of a whole schedule.
func (d *decoder) requireComplete(in *instance, schedule models.Schedule) {
	jobs := len(schedule.StartOrder())
	d.require(!slices.ContainsFunc(schedule, func(r models.Row) bool { return r.Job > jobs }), "a schedule lacks a job")
	for _, column := range in.labels.Account.Unused {
		d.require(len(column.Cells) >= jobs, "an unused column lacks a job")
	}
}

func (d *decoder) solution(r *solutionRecord, m *model) *solution {
	s := &solution{
		objective: within(d, "an objective", r.Objective, 0, engine.Infinity-1), foundAt: d.time(r.Elapsed),
		foundBy: format.Text(r.FoundBy), packed: r.Packed,
	}
	if m.instance.native != nil {
		err := s.rebuild(m.instance.native, m.native())
		d.require(err == nil, "a solution is invalid: %v", err)
	} else {
		s.schedule, s.exact = d.schedule(m.instance, r.Schedule), d.exact(r.Exact)
		s.answer = models.Answer{Steps: r.Steps, Picture: d.picture(r.Picture)}
		s.answer.Values = each(r.Values, func(v [2]string) models.Variable {
			d.require(v[1] != "", "a variable has no value")
			return models.Variable{Name: v[0], Value: d.exact(v[1])}
		})
	}
	d.requireComplete(m.instance, s.schedule)
	return s
}

// rebuild takes the solution from its packed form, and fails unless the model's evaluator and the
// instance's checker both accept it.
func (s *solution) rebuild(in models.Instance, m models.Model) (err error) {
	defer func() {
		if recover() != nil {
			err = errors.New("the model cannot unpack it")
		}
	}()
	unpacked := m.Unpack(s.packed)
	objective, err := m.Evaluate(unpacked)
	if err != nil {
		return err
	} else if objective != s.objective {
		return fmt.Errorf("its objective is %d, and not %d", objective, s.objective)
	}
	result, err := resultOf(in, m, unpacked, objective)
	if err != nil {
		return err
	}
	s.schedule, s.answer, s.exact = result.Schedule, answerOf(result, m, unpacked), result.Exact
	return nil
}

// An explanationsRecord has what the model says of some nodes, for a reader that lacks the model.
type explanationsRecord struct {
	Nodes []explanationRecord `json:"nodes"`
	Moves []moveRecord        `json:"moves"`
}

type explanationRecord struct {
	Path     []int          `json:"path"`
	Step     string         `json:"step"`
	Bounds   [][2]int64     `json:"bounds,omitempty"` // rule, value
	Schedule []rowRecord    `json:"schedule,omitempty"`
	Picture  *pictureRecord `json:"picture,omitempty"`
}

func encodeExplanation(path []engine.Move, setup *Setup, moves *moveTable) explanationRecord {
	e := setup.Model.Explain(path)
	return explanationRecord{
		Path: moves.path(path), Step: e.Step, Picture: encodePicture(e.Picture),
		Schedule: encodeSchedule(setup.Instance, e.Schedule),
		Bounds:   each(e.Bounds, func(b models.BoundValue) [2]int64 { return [2]int64{int64(b.Rule), b.Value} }),
	}
}

func (d *decoder) explanation(r explanationRecord, in *instance) models.Explanation {
	return models.Explanation{
		Step: r.Step, Picture: d.picture(r.Picture), Schedule: d.schedule(in, r.Schedule),
		Bounds: each(r.Bounds, func(b [2]int64) models.BoundValue {
			return models.BoundValue{Rule: engine.RuleID(within(d, "a rule", b[0], 0, int64(d.rules-1))), Value: b[1]}
		}),
	}
}

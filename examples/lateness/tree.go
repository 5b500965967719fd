package main

import (
	"math"
	"math/big"
	"slices"

	"github.com/fathom/fathom/models"
)

type job struct {
	name                     string
	release, processing, due *big.Rat
}

// A machine is the instance, and its tree.
type machine struct {
	jobs        []job
	denominator int64 // of all the data, or 0 if that is too large
}

// A run is one stretch of work on a job.
type run struct {
	job        int
	start, end *big.Rat
}

// A plan is the state: the jobs that come first, in order.
type plan []run

func (m *machine) Root() plan                 { return nil }
func (m *machine) Label(p plan) string        { return m.jobs[p[len(p)-1].job].name }
func (m *machine) Bound(plan) int64           { return math.MinInt64 } // Rules has the bounds
func (m *machine) Value(p plan) (int64, bool) { return 0, len(p) == len(m.jobs) }
func (m *machine) ExactValue(p plan) *big.Rat { return m.maxLateness(p) }
func (m *machine) Denominator() int64         { return m.denominator }
func (m *machine) Size() string               { return models.Count(len(m.jobs), "job") }

func (m *machine) Statement() string {
	return "One machine runs one job at a time, and none before its release date. A job's lateness is its end " +
		"minus its due date. Choose the order whose maximum lateness is least."
}

func (m *machine) Rules() []models.TreeRule[plan] {
	return []models.TreeRule[plan]{
		{Name: "each-alone", Bound: m.eachAlone,
			Summary: "No remaining job ends sooner than if it had the machine to itself."},
		{Name: "preemptive", Bound: m.preemptive, Methods: models.AllMethods,
			Summary: "If jobs could be interrupted, the earliest due date first would be optimal."},
		{Name: "any-job", Children: m.Children, Summary: "Any remaining job may come next."},
		{Name: "active", Children: m.active, Methods: models.AllMethods,
			Summary: "A job comes next only if no other would fit in before it."},
		{Name: "schrage", Solution: m.schrage, Methods: models.TunedOnly,
			Summary: "Whenever the machine is free, start the released job with the earliest due date."},
	}
}

// Children puts each remaining job next.
func (m *machine) Children(p plan) (children []plan) {
	for _, j := range m.remaining(p) {
		children = append(children, append(slices.Clip(p), m.next(p, j))) // Clip, so that no two share memory
	}
	return children
}

// active leaves out a job if another could end before it starts, since to run that one first delays nothing.
func (m *machine) active(p plan) []plan {
	all := m.Children(p)
	return slices.DeleteFunc(slices.Clone(all), func(child plan) bool {
		return slices.ContainsFunc(all, func(other plan) bool { return other.end().Cmp(child[len(p)].start) <= 0 })
	})
}

func (m *machine) schrage() (p plan, found bool) {
	for left := m.remaining(p); len(left) > 0; left = m.remaining(p) {
		j, _ := m.mostUrgent(left, p.end())
		p = append(p, m.next(p, j))
	}
	return p, true
}

// Answer is needed for the heuristic's solution, to which no path of labels leads.
func (m *machine) Answer(p plan) (answer models.Answer) {
	for _, r := range p {
		answer.Steps = append(answer.Steps, m.jobs[r.job].name)
	}
	answer.Picture = m.Picture(p, "")
	return answer
}

func (p plan) end() *big.Rat {
	if len(p) == 0 {
		return new(big.Rat)
	}
	return p[len(p)-1].end
}

func (m *machine) remaining(p plan) (jobs []int) {
	for j := range m.jobs {
		if !slices.ContainsFunc(p, func(r run) bool { return r.job == j }) {
			jobs = append(jobs, j)
		}
	}
	return jobs
}

// next runs a job as soon as it can follow a plan.
func (m *machine) next(p plan, j int) run {
	start := later(p.end(), m.jobs[j].release)
	return run{j, start, plus(start, m.jobs[j].processing)}
}

// mostUrgent waits from now until one of the jobs is released, and picks the one that is due first.
func (m *machine) mostUrgent(jobs []int, now *big.Rat) (urgent int, start *big.Rat) {
	ready := func(j int) *big.Rat { return later(now, m.jobs[j].release) }
	urgent = slices.MinFunc(jobs, func(a, b int) int {
		if order := ready(a).Cmp(ready(b)); order != 0 {
			return order
		}
		return m.jobs[a].due.Cmp(m.jobs[b].due)
	})
	return urgent, ready(urgent)
}

// maxLateness needs at least one run.
func (m *machine) maxLateness(runs []run) (worst *big.Rat) {
	for _, r := range runs {
		if lateness := minus(r.end, m.jobs[r.job].due); worst == nil || lateness.Cmp(worst) > 0 {
			worst = lateness
		}
	}
	return worst
}

func plus(a, b *big.Rat) *big.Rat  { return new(big.Rat).Add(a, b) }
func minus(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }

func later(a, b *big.Rat) *big.Rat {
	if a.Cmp(b) > 0 {
		return a
	}
	return b
}

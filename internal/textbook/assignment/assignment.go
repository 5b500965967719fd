// Package assignment is the assignment problem: give each person a different job, at the least total
// cost or the greatest total value. It is solved in polynomial time by the Hungarian method, and is
// here because its bounds are the easiest to do by hand.
package assignment

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/fathom/fathom/models"
)

// forbidden is the cost of a pair that is not allowed.
const forbidden = models.NoValue

// A matrix has no more people than jobs. Its costs count multiples of 1/unit, and are the negated values
// if the user maximises.
type matrix struct {
	people, jobs []string
	costs        [][]int64 // by person, then job
	unit         int64
	maximise     bool
	transposed   bool // the people are the columns of the user's table
}

// A matching gives jobs to the first len(jobs) people.
type matching struct {
	jobs  []int
	taken uint64 // a bit for each of those jobs
	cost  int64
}

func (m *matrix) Root() matching     { return matching{} }
func (m *matrix) Denominator() int64 { return m.unit }
func (m *matrix) Size() string       { return fmt.Sprintf("%d × %d", len(m.people), len(m.jobs)) }

func (m *matrix) Statement() string {
	return "Each cell is the " + m.either("cost", "value") + " of giving a job to a person. Choose a cell in every " +
		m.person() + ", and no two in one " + m.job() + ". Their total should be as " + m.either("small", "large") +
		" as possible."
}

func (m *matrix) Rules() []models.TreeRule[matching] {
	return []models.TreeRule[matching]{
		{Name: "row-minima", Bound: m.rowMinima, Methods: models.AllMethods,
			Summary: "At best, each remaining person gets their best free job, even if another wants it too."},
		{Name: "reduction", Bound: m.reduction, Methods: models.TunedOnly,
			Summary: "Subtract each row's minimum, and then each column's. The bound is all that was subtracted."},
		{Name: "next-person", Children: m.Children, Methods: models.AllMethods,
			Summary: "Give each of the free jobs to the next person."},
	}
}

// isFree reports whether a person may still take a job.
func (m *matrix) isFree(s matching, person, job int) bool {
	return s.taken>>job&1 == 0 && m.costs[person][job] != forbidden
}

// Children branches on the next person.
func (m *matrix) Children(s matching) (children []matching) {
	person := len(s.jobs)
	for job := range m.jobs {
		if person < len(m.people) && m.isFree(s, person, job) {
			jobs := append(slices.Clip(s.jobs), job)
			children = append(children, matching{jobs, s.taken | 1<<job, s.cost + m.costs[person][job]})
		}
	}
	return children
}

func (m *matrix) Value(s matching) (int64, bool) {
	return m.signed(s.cost), len(s.jobs) == len(m.people)
}

func (m *matrix) Infeasible(s matching) string {
	for person := len(s.jobs); person < len(m.people); person++ {
		if m.cheapestJob(s, person) < 0 {
			return "Nothing that is allowed is left for " + m.people[person] + "."
		}
	}
	return ""
}

func (m *matrix) Label(s matching) string { return m.pair(len(s.jobs)-1, s.jobs[len(s.jobs)-1]) }

// pair names a cell by the user's row and then column.
func (m *matrix) pair(person, job int) string {
	if m.transposed {
		return m.jobs[job] + ": " + m.people[person]
	}
	return m.people[person] + ": " + m.jobs[job]
}

// Answer lists the pairs.
func (m *matrix) Answer(s matching) models.Answer {
	answer := models.Answer{Picture: m.Picture(s, "")}
	for person, job := range s.jobs {
		answer.Steps = append(answer.Steps, m.pair(person, job))
	}
	return answer
}

// Check adds up the cells that an answer names.
func (m *matrix) Check(answer models.Answer) (*big.Rat, error) {
	var total int64
	people, jobs := map[int]bool{}, map[int]bool{}
	for _, step := range answer.Steps {
		person, job := m.find(step)
		switch {
		case person < 0:
			return nil, fmt.Errorf("%q is not a row and a column, such as %q", step, m.pair(0, 0))
		case m.costs[person][job] == forbidden:
			return nil, fmt.Errorf("%q is not allowed", step)
		case people[person] || jobs[job]:
			return nil, fmt.Errorf("%q uses a row or a column for the second time", step)
		}
		people[person], jobs[job], total = true, true, total+m.costs[person][job]
	}
	if len(people) < len(m.people) {
		return nil, errors.New("not every " + m.person() + " has a cell")
	}
	return m.amount(total), nil
}

func (m *matrix) find(step string) (person, job int) {
	for person := range m.people {
		for job := range m.jobs {
			if len(step) == len(m.people[person])+len(m.jobs[job])+2 && step == m.pair(person, job) {
				return person, job
			}
		}
	}
	return -1, -1
}

// signed and amount convert a cost to the user's sense, and then to their units.
func (m *matrix) signed(cost int64) int64 {
	if m.maximise {
		return -cost
	}
	return cost
}

func (m *matrix) amount(cost int64) *big.Rat { return big.NewRat(m.signed(cost), m.unit) }

func (m *matrix) either(minimising, maximising string) string {
	if m.maximise {
		return maximising
	}
	return minimising
}

// person and job say which way those run in the user's table.
func (m *matrix) person() string { return map[bool]string{false: "row", true: "column"}[m.transposed] }
func (m *matrix) job() string    { return map[bool]string{false: "column", true: "row"}[m.transposed] }

package assignment

import (
	"cmp"
	_ "embed" // for the lesson
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"github.com/fathom/fathom/models"
)

// maxSide is within the bits of matching.taken.
const maxSide = 40

const tooLarge = "%d rows or columns are more than the limit of %d, since this solver is for teaching; " +
	"use the Hungarian method, as in SciPy's linear_sum_assignment"

//go:embed assignment.lesson
var lesson string

const chores = `person,cook,shop,wash,sweep
Ana,6,3,9,7
Bo,8,2,5,9
Cai,4,3,8,6
Dee,9,6,4,8
`

// Definition returns the problem.
func Definition() *models.Definition {
	return &models.Definition{
		Name: "assignment", Title: "assignment problem", Noun: "person", Matrix: true,
		Parameters: []models.Parameter{
			{Name: "maximise", Usage: "the cells are values to maximise, and not costs", Switch: true},
		},
		Read: read,
		Samples: []models.Sample{
			{Name: "chores", About: "4 people and 4 jobs, small enough to do by hand", Text: chores},
			{Name: "rota", About: "40 people and 40 jobs, with random costs", Size: 40, Seed: 3},
		},
		Generate: generate,
		Lesson:   lesson,
		Exercise: &models.Exercise{
			Draw: drawExercise, Objective: "total",
			Statement: "Each row is a person and each column a job. Give each person a different job, so that the " +
				"total of their cells is as good as possible.",
			Branching: "Take the people in the order of the rows. A node has a child for each job that is still " +
				"free, which it gives to the next person. A node is complete when everybody has a job.",
			Bound: "Add up the cells that the node has chosen. Then add, for each remaining person, their best cell " +
				"among the jobs that are still free, even if another person’s best cell is in the same column.",
			Ties: "the one whose job is further left in the table",
		},
	}
}

func read(data *models.Data) (models.Instance, error) {
	if side := max(len(data.Rows), len(data.Columns)); side > maxSide {
		return nil, data.Errorf(data.Line(0), tooLarge, side, maxSide)
	}
	if name := margin(data); name != "" {
		return nil, data.Errorf(0, "%q looks like a margin of the table, and not a person or a job; remove it, or "+
			"rename it if it is one. Every supply and demand is 1 here", name)
	}
	whole, unit, err := models.WholeNumbers(slices.Concat(data.Cells...))
	if err != nil {
		return nil, data.Errorf(0, "%v", err)
	}
	m := &matrix{people: data.Rows, jobs: data.Columns, unit: unit, maximise: data.Parameters["maximise"] != nil}
	if m.transposed = len(m.people) > len(m.jobs); m.transposed {
		m.people, m.jobs = m.jobs, m.people
	}
	if spare := len(m.jobs) - len(m.people); spare > 0 {
		data.Notef("the table is not square, so every %s gets one cell, and %s none",
			m.person(), models.Count(spare, m.job()))
	}
	m.costs = make([][]int64, len(m.people))
	for i, cost := range whole {
		person := i / len(data.Columns)
		if m.transposed {
			person = i % len(data.Columns)
		}
		if cost != forbidden {
			cost = m.signed(cost)
		}
		m.costs[person] = append(m.costs[person], cost)
	}
	if m.maximise {
		return models.Maximise(data.Name, m), nil
	}
	return models.Minimise(data.Name, m), nil
}

var marginName = regexp.MustCompile(`(?i)^(supply|demand|average|minimum|(row|col|column)\W*(min|max)\w*)$`)

// margin returns the name of a last row or column such as textbooks add to a table, or "".
func margin(data *models.Data) string {
	last := func(names []string) string {
		return marginName.FindString(strings.Join(names[max(0, len(names)-1):], ""))
	}
	return cmp.Or(last(data.Rows), last(data.Columns))
}

func generate(random *rand.Rand, size int) (string, error) {
	if size = cmp.Or(size, 12); size > maxSide {
		return "", fmt.Errorf(tooLarge, size, maxSide)
	}
	return drawTable(random, size, 1, 999), nil
}

func drawExercise(random *rand.Rand, nodes int) string {
	return drawTable(random, min(3+(nodes+random.IntN(8))/14, 7), 2, 19)
}

// drawTable draws each cost from low to high.
func drawTable(random *rand.Rand, size, low, high int) string {
	table := "person"
	for job := range size {
		table += fmt.Sprint(",job ", job+1)
	}
	for person := range size {
		table += fmt.Sprint("\nP", person+1)
		for range size {
			table += fmt.Sprint(",", low+random.IntN(high-low+1))
		}
	}
	return table + "\n"
}

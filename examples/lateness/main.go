// Lateness schedules jobs with release dates on one machine, so that the maximum lateness is least. It is
// the worked example of a whole problem: named bounds and branchings, fractions, a picture, data files, a
// lesson and exercises.
package main

import (
	"cmp"
	_ "embed"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/command"
	"github.com/fathom/fathom/models"
)

func main() { command.MainProblem(definition()) }

//go:embed lateness.lesson
var lesson string

//go:embed workshop.csv
var workshop string

func definition() *models.Definition {
	return &models.Definition{
		Name: "lateness", Title: "one machine with release dates, maximum lateness", Noun: "job",
		Columns: [][]string{{"release", "ready", "r"}, {"processing", "duration", "time", "p"}, {"due", "d"}},
		Read:    read,
		Samples: []models.Sample{
			{Name: "workshop", About: "4 jobs, small enough to do by hand", Text: workshop},
			{Name: "foundry", About: "20 random jobs", Size: 20, Seed: 1},
		},
		Generate: func(random *rand.Rand, jobs int) (string, error) { return draw(random, cmp.Or(jobs, 20), 50), nil },
		Lesson:   lesson,
		Exercise: &models.Exercise{
			Draw:      func(random *rand.Rand, nodes int) string { return draw(random, 4+nodes/12+random.IntN(2), 9) },
			Objective: "maximum lateness",
			Statement: "1 | rⱼ | Lₘₐₓ. One machine runs one job at a time, without interruption, and none before its " +
				"release date. A job’s lateness is its end minus its due date, and may be negative. " +
				"Minimise the maximum lateness.",
			Branching: "A child puts one more job next, as early as it can start. Leave out a job if another " +
				"remaining job could end by the time that it could start. A node is complete when no job remains.",
			Bound: "Let the remaining jobs be interrupted. At each moment, run the released job with the earliest " +
				"due date. The bound is the maximum lateness of all the jobs in that schedule.",
			Ties: "the one whose job comes first in the table",
		},
	}
}

func read(data *models.Data) (models.Instance, error) {
	const maxJobs = 200
	if len(data.Rows) > maxJobs {
		return nil, data.Errorf(data.Line(maxJobs), "there are more jobs than the limit of %d", maxJobs)
	}
	m := &machine{}
	for row, cells := range data.Cells {
		j := job{name: data.Rows[row], release: cells[0], processing: cells[1], due: cells[2]}
		if j.release.Sign() < 0 || j.processing.Sign() <= 0 {
			return nil, data.Errorf(data.Line(row), "%s needs a release date of 0 or more, and a time above 0", j.name)
		}
		m.jobs = append(m.jobs, j)
	}
	// Every lateness is a multiple of the data's smallest step. If that is too fine, the denominator is 0.
	_, m.denominator, _ = models.WholeNumbers(slices.Concat(data.Cells...))
	return models.Minimise(data.Name, m), nil
}

// draw returns the file of a random instance, whose jobs take up to longest.
func draw(random *rand.Rand, jobs, longest int) string {
	text, spread := "release,processing,due\n", jobs*longest*2/5
	for range jobs {
		release, processing := random.IntN(spread), 1+random.IntN(longest)
		text += fmt.Sprintf("%d,%d,%d\n", release, processing, release+processing+random.IntN(spread))
	}
	return text
}

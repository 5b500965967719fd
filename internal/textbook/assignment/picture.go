package assignment

import (
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

// Picture is the matrix, with the chosen cells, their crossed-out rows and columns, and the cells that
// make the bound.
func (m *matrix) Picture(s matching, bound string) *picture.Picture {
	grid := &picture.Grid{Rows: m.people, Columns: m.jobs, Cells: make([][]picture.Cell, len(m.people))}
	for person, costs := range m.costs {
		for job, cost := range costs {
			cell := picture.Cell{Text: "-", Role: picture.Faint}
			if cost != forbidden {
				cell = picture.Cell{Text: models.Fraction(m.amount(cost)), Role: m.role(s, person, job)}
			}
			grid.Cells[person] = append(grid.Cells[person], cell)
		}
	}
	if bound != "" && m.Infeasible(s) == "" {
		m.markBound(grid, s, bound)
	}
	return &picture.Picture{
		Caption: m.either("The costs", "The values"), Grid: grid,
		Legend: map[picture.Role]string{
			picture.Chosen: "chosen", picture.Excluded: "crossed out", picture.Relaxed: "best in row",
			picture.Fractional: "best in column",
		},
	}
}

func (m *matrix) role(s matching, person, job int) picture.Role {
	switch {
	case person < len(s.jobs) && s.jobs[person] == job:
		return picture.Chosen
	case len(s.jobs) == len(m.people):
		return picture.Faint
	case person < len(s.jobs) || !m.isFree(s, person, job):
		return picture.Excluded
	}
	return picture.Plain
}

func (m *matrix) markBound(grid *picture.Grid, s matching, bound string) {
	for person := len(s.jobs); person < len(m.people); person++ {
		grid.Cells[person][m.cheapestJob(s, person)].Role = picture.Relaxed
	}
	if bound == "reduction" {
		_, minima := m.addRowMinima(s, nil)
		for _, c := range m.reduceColumns(s, minima) {
			if c.extra > 0 {
				grid.Cells[c.person][c.job].Role = picture.Fractional
			}
		}
	}
}

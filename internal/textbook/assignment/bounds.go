package assignment

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/fathom/fathom/models"
)

// Bound leaves the bounds to the rules.
func (m *matrix) Bound(matching) int64 { return m.signed(-math.MaxInt64) }

// cheapestJob returns -1 if no job is free for the person.
func (m *matrix) cheapestJob(s matching, person int) int {
	best := -1
	for job, cost := range m.costs[person] {
		if m.isFree(s, person, job) && (best < 0 || cost < m.costs[person][best]) {
			best = job
		}
	}
	return best
}

// rowMinima lets people share a job: cost + Σᵢ minⱼ cᵢⱼ, over the remaining people and the free jobs.
func (m *matrix) rowMinima(s matching, w *models.Working) *big.Rat {
	w.Note("Relaxation: the remaining people may choose the same job.")
	total, _ := m.addRowMinima(s, w)
	return m.amount(total)
}

// addRowMinima also returns each person's minimum.
func (m *matrix) addRowMinima(s matching, w *models.Working) (total int64, minima []int64) {
	if w != nil && len(s.jobs) > 0 {
		w.Add(m.amount(s.cost), "decided: %s", m.decided(s))
	}
	total, minima = s.cost, make([]int64, len(m.people))
	for person := len(s.jobs); person < len(m.people); person++ {
		job := m.cheapestJob(s, person)
		minima[person], total = m.costs[person][job], total+m.costs[person][job]
		if w != nil {
			w.Add(m.amount(minima[person]), "%s at best: %s", m.people[person], m.jobs[job])
		}
	}
	return total, minima
}

func (m *matrix) decided(s matching) string {
	const maxListed = 5
	if len(s.jobs) > maxListed {
		return models.Count(len(s.jobs), "pair")
	}
	var terms []string
	for person, job := range s.jobs {
		terms = append(terms, m.people[person]+" "+models.Fraction(m.amount(m.costs[person][job])))
	}
	return strings.Join(terms, ", ")
}

// A column is a free job, and the least that someone must pay above their minimum to take it.
type column struct {
	job, person int
	extra       int64
}

// reduction is the first step of the Hungarian method (Kuhn, 1955): cost + Σᵢ uᵢ + Σⱼ vⱼ, where
// uᵢ = minⱼ cᵢⱼ and vⱼ = minᵢ (cᵢⱼ − uᵢ). With more jobs than people, only the smallest vⱼ count.
func (m *matrix) reduction(s matching, w *models.Working) *big.Rat {
	w.Note("Relaxation: people may share a job, but each job adds its least extra.")
	total, minima := m.addRowMinima(s, w)
	columns := m.reduceColumns(s, minima)
	if len(columns) < len(m.people)-len(s.jobs) {
		w.Note("Fewer jobs than people are left that anyone may take.")
		return nil
	}
	for _, c := range columns {
		if total += c.extra; w != nil && c.extra > 0 {
			w.Add(m.amount(c.extra), "%s, by %s: %v − %v", m.jobs[c.job], m.people[c.person],
				m.amount(m.costs[c.person][c.job]), m.amount(minima[c.person]))
		}
	}
	return m.amount(total)
}

// reduceColumns returns the cheapest columns, at most one for each remaining person.
func (m *matrix) reduceColumns(s matching, minima []int64) (columns []column) {
	for job := range m.jobs {
		best := column{job, -1, math.MaxInt64}
		for person := len(s.jobs); person < len(m.people); person++ {
			if m.isFree(s, person, job) && m.costs[person][job]-minima[person] < best.extra {
				best = column{job, person, m.costs[person][job] - minima[person]}
			}
		}
		if best.person >= 0 {
			columns = append(columns, best)
		}
	}
	slices.SortStableFunc(columns, func(a, b column) int { return cmp.Compare(a.extra, b.extra) })
	return columns[:min(len(columns), len(m.people)-len(s.jobs))]
}

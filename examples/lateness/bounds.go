package main

import (
	"math/big"
	"slices"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

// eachAlone lets the remaining jobs overlap: max(t, rⱼ) + pⱼ − dⱼ for each, after a plan that ends at t.
func (m *machine) eachAlone(p plan, w *models.Working) *big.Rat {
	w.Note("Relaxation: jobs may overlap. Lateness is end − due date.")
	return m.bound(p, m.overlapping(p), w)
}

// preemptive lets the remaining jobs be interrupted. The earliest due date first is then optimal (Horn, 1974).
func (m *machine) preemptive(p plan, w *models.Working) *big.Rat {
	w.Note("Relaxation: jobs may be interrupted. Lateness is end − due date.")
	return m.bound(p, m.interrupted(p), w)
}

// bound is the maximum lateness of a plan and of the relaxation's runs after it.
func (m *machine) bound(p plan, relaxed []run, w *models.Working) *big.Rat {
	all := slices.Concat(p, relaxed)
	for i, r := range all {
		if j := m.jobs[r.job]; w != nil && !slices.ContainsFunc(all[i+1:], func(o run) bool { return o.job == r.job }) {
			w.AtLeast(minus(r.end, j.due), "%s: %v − %v", j.name, r.end, j.due)
		}
	}
	return m.maxLateness(all)
}

func (m *machine) overlapping(p plan) (runs []run) {
	for _, j := range m.remaining(p) {
		runs = append(runs, m.next(p, j))
	}
	return runs
}

// interrupted runs the most urgent job until it ends, or one that is due sooner is released.
func (m *machine) interrupted(p plan) (runs []run) {
	left, work, now := m.remaining(p), map[int]*big.Rat{}, p.end()
	for _, j := range left {
		work[j] = m.jobs[j].processing
	}
	for len(left) > 0 {
		j, start := m.mostUrgent(left, now)
		now = plus(start, work[j])
		for _, other := range left {
			if o := m.jobs[other]; o.due.Cmp(m.jobs[j].due) < 0 && o.release.Cmp(now) < 0 {
				now = o.release
			}
		}
		runs, work[j] = append(runs, run{j, start, now}), minus(work[j], minus(now, start))
		left = slices.DeleteFunc(left, func(j int) bool { return work[j].Sign() == 0 })
	}
	return runs
}

// Picture is a Gantt chart of the plan, and of the relaxation that gave its bound.
func (m *machine) Picture(p plan, bound string) *picture.Picture {
	rows := make([]picture.Row, len(m.jobs))
	add := func(role picture.Role, runs ...run) {
		for _, r := range runs {
			from, _ := r.start.Float64()
			to, _ := r.end.Float64()
			rows[r.job].Bars = append(rows[r.job].Bars, picture.Bar{From: from, To: to, Role: role})
		}
	}
	add(picture.Chosen, p...)
	switch bound {
	case "each-alone":
		add(picture.Relaxed, m.overlapping(p)...)
	case "preemptive":
		add(picture.Relaxed, m.interrupted(p)...)
	}
	for i, j := range m.jobs {
		rows[i].Label = j.name
		add(picture.Objective, run{i, j.due, j.due})
	}
	return &picture.Picture{
		Bars:   &picture.Bars{Axis: picture.Axis{Label: "time"}, Rows: rows},
		Legend: map[picture.Role]string{picture.Chosen: "placed", picture.Relaxed: "relaxed", picture.Objective: "due"},
	}
}

package tardiness

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/internal/opt/fixedpoint"
)

// adjustment holds the two parts of the last lb5.
type adjustment struct {
	first, second weightPart
	heaviest      []int // the jobs by the first part of their weight
}

// A weightPart is a part of each job's weight, as its multiplier on lateness, with two scaled
// bounds on the tardiness at those weights.
type weightPart struct {
	multipliers
	relaxed, assigned int64
}

func (p *weightPart) best() int64 { return max(0, p.relaxed, p.assigned) }

// lb5 splits each weight in two, and takes for each part the better of a Lagrangian relaxation and an
// assignment (section 3.2.3):
//
//	Σ weight × tardiness = Σ λ × tardiness + Σ (weight − λ) × tardiness.
//
// It is valid for any 0 ≤ λ ≤ weight, as the minimum of a sum is no less than the sum of the minima.
// λ comes from multiplier adjustment on the problem without release dates. Without a matcher, the
// second part has only its relaxation.
func (a *adjustment) lb5(r *remainder, m *matcher) int64 {
	first, second := &a.first, &a.second
	first.reset(len(r.jobs))
	second.reset(len(r.jobs))
	for j, job := range r.jobs {
		second.lateness[j] = job.Weight * multiplierScale
	}
	adjust(r, first.order, first.lateness, second.lateness, func(job *Job) int64 { return job.Due })
	for j := range r.jobs {
		second.lateness[j] -= first.lateness[j]
	}
	first.relax(r)
	second.relax(r)
	first.assigned = a.assignLateness(r)
	if second.assigned = 0; m != nil {
		second.assigned = lb2(r, m, func(j int) int64 { return second.lateness[j] })
	}
	return unscaled(first.best() + second.best())
}

// relax finds the multipliers β on the releases. [multipliers.bound] is a constant plus
// Σ (λ − β) × (end − release − processing), so λ − β is found by adjustment too.
func (p *weightPart) relax(r *remainder) {
	adjust(r, p.order, p.release, p.lateness, func(job *Job) int64 { return job.Release + job.Processing })
	for j, onEnd := range p.release {
		p.release[j] = p.lateness[j] - onEnd
	}
	p.relaxed = p.bound(r)
}

// assignLateness gives each job one of [remainder.ends], as lb2 does, but at the cost λ × (end −
// due). That is linear, so it is minimised if the greater λ has the earlier end.
func (a *adjustment) assignLateness(r *remainder) (sum int64) {
	lambda := a.first.lateness
	a.heaviest = countUp(a.heaviest, len(r.jobs))
	slices.SortFunc(a.heaviest, func(i, j int) int { return cmp.Compare(lambda[j], lambda[i]) })
	for k, end := range r.ends() {
		j := a.heaviest[k]
		sum += lambda[j] * (end - r.jobs[j].Due)
	}
	return sum
}

// adjust is the multiplier adjustment method of Potts and Van Wassenhove (1985), with the ends of
// Eastman, Even and Isaacs. It fixes an order of the jobs, by limit over processing. Of the
// multipliers u within the limits for which that order is the best, it sets those with the greatest Σ
// u × (end − target). They must be zero at first.
//
// The ratio u/processing must not increase along the order. To raise it for the first k jobs gains Σ
// processing × (end − target) over those. So wherever that sum reaches a new maximum, the jobs since
// the last take the highest ratio that the k-th allows, and those after the last take none.
func adjust(r *remainder, order []int, u, limits []int64, target func(*Job) int64) {
	sortByRatio(order, r, func(j int) int64 { return limits[j] })
	var work int64
	var gain, highest float64
	settled := 0
	for k, j := range order {
		job := &r.jobs[j].Job
		work += job.Processing
		beyond := eastmanEnd(r, work, job.Processing) - float64(target(job))
		if job.Processing == 0 && beyond > 0 { // it comes first at any multiplier
			u[j] = limits[j]
		}
		gain += float64(job.Processing) * beyond
		if gain <= highest {
			continue
		}
		for _, i := range order[settled : k+1] {
			u[i] = max(u[i], fixedpoint.MulDiv(limits[j], r.jobs[i].Processing, job.Processing))
		}
		highest, settled = gain, k+1
	}
}

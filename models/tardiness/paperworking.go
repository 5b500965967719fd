package tardiness

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/working"
)

// A paperNarrator adds the terms of one of the paper's bounds to a working.
type paperNarrator struct {
	narrator
	b       *working.Builder
	bounder *bounder
}

// write recomputes the bound, and reads its terms from what that leaves in the bounder.
func (p paperNarrator) write(rule engine.RuleID) {
	p.bounder.bound(rule)
	fractions := &working.Fractions{Denominator: multiplierScale}
	switch rule {
	case ruleLB1:
		p.lb1()
	case ruleLB2:
		p.ends()
		p.b.Remark("The cheapest way to give each job one of these ends:")
		p.matching(&working.Fractions{Denominator: 1}, func(j int, end int64) string {
			job := p.bounder.remainder.jobs[j]
			return p.lateness(end, job.Due, job.Weight)
		})
	case ruleLB3, ruleLB4:
		p.b.Remark("Count a fraction of each weight on lateness, which is negative if early.")
		p.relaxation(&p.bounder.lagrangian.multipliers, fractions)
	case ruleLB5:
		p.lb5(fractions)
	case ruleSplitting:
		p.splitting()
	}
	fractions.RoundUp(p.b)
}

func (p paperNarrator) ends() {
	r, list := &p.bounder.remainder, func(ends []int64) string { return working.Join(ends, ", ", p.when) }
	p.b.Remark("Let all machines share the released job with the least left to do:")
	p.b.Remark("the jobs then end at %s, rounded up.", list(r.appendSharedEnds(nil)))
	p.b.Remark("Earliest start plus length, sorted, gives %s.", list(r.endsAlone()))
	p.b.Remark("The later of each pair holds: %s.", list(r.ends()))
}

func (p paperNarrator) lb1() {
	r := &p.bounder.remainder
	p.ends()
	p.b.Remark("At best, these ends meet their due dates in order:")
	var terms []working.Term
	ends, weight := r.ends(), r.minWeight()
	for k, due := range r.sorted(func(job *Job) int64 { return job.Due }) {
		text := fmt.Sprintf("an end at %s, %s", p.when(ends[k]), p.lateness(ends[k], due, weight))
		terms = append(terms, working.Term{Value: weight * max(0, ends[k]-due), Text: text})
	}
	p.b.Terms(terms, "ends")
}

// matching adds the terms of the last lb2.
func (p paperNarrator) matching(fractions *working.Fractions, arithmetic func(j int, end int64) string) {
	r, m := &p.bounder.remainder, &p.bounder.matcher
	var terms []working.Term
	for j := range m.size {
		k, cost := m.matched(j)
		end := r.ends()[k]
		text := fmt.Sprintf("%s ends at %s, %s", p.job(r.jobs[j].index), p.when(end), arithmetic(j, end))
		terms = append(terms, working.Term{Value: fractions.Whole(cost), Text: text})
	}
	p.b.Terms(terms, "jobs")
	p.unproved(fractions)
}

// unproved subtracts what the check in integers could not confirm of the last matching.
func (p paperNarrator) unproved(fractions *working.Fractions) {
	m := &p.bounder.matcher
	doubt := -m.proved()
	for row := range m.size {
		_, cost := m.matched(row)
		doubt += cost
	}
	if doubt != 0 {
		p.b.Plus(fractions.Whole(-doubt), "what another way of matching them might save")
	}
}

// share formats a scaled multiplier as a fraction of its job's weight.
func (p paperNarrator) share(j int, multiplier int64) string {
	weight := p.bounder.remainder.jobs[j].Weight
	percent := 100 * float64(multiplier) / float64(max(1, weight)*multiplierScale)
	return fmt.Sprintf("%.3g%% of weight %s", percent, p.labels.Weight.Show(weight))
}

// relaxation adds the terms of the last [multipliers.bound]. Each is written as λ × (end − due),
// where the end is the mean of the two that the job's multipliers weigh.
func (p paperNarrator) relaxation(m *multipliers, fractions *working.Fractions) {
	r := &p.bounder.remainder
	p.b.Remark("With the work spread evenly, a best order is known, and mean ends:")
	var terms []working.Term
	for _, j := range m.order {
		if m.lateness[j] == 0 {
			continue
		}
		job := r.jobs[j]
		late := working.Fractions{Denominator: m.lateness[j]}
		text := fmt.Sprintf("%s ends near %s, due %s, × %s",
			p.job(job.index), p.when(job.Due+late.Whole(m.terms[j])), p.when(job.Due), p.share(j, m.lateness[j]))
		terms = append(terms, working.Term{Value: fractions.Whole(m.terms[j]), Text: text})
	}
	p.b.Terms(terms, "jobs")
}

func (p paperNarrator) lb5(fractions *working.Fractions) {
	r, a := &p.bounder.remainder, &p.bounder.adjustment
	at := func(part *weightPart, j int) string {
		return fmt.Sprintf("due %s, × %s", p.when(r.jobs[j].Due), p.share(j, part.lateness[j]))
	}
	p.b.Remark("Split each weight in two. The first part is on lateness, negative if early.")
	switch {
	case a.first.best() == 0:
		p.b.Remark("It adds nothing here.")
	case a.first.best() == a.first.relaxed:
		p.relaxation(&a.first.multipliers, fractions)
	default:
		p.ends()
		var terms []working.Term
		for k, end := range r.ends() {
			j := a.heaviest[k]
			text := fmt.Sprintf("%s ends at %s, %s", p.job(r.jobs[j].index), p.when(end), at(&a.first, j))
			value := fractions.Whole(a.first.lateness[j] * (end - r.jobs[j].Due))
			terms = append(terms, working.Term{Value: value, Text: text})
		}
		p.b.Terms(terms, "jobs")
	}
	switch {
	case a.second.best() == 0:
		p.b.Remark("The rest of the weights adds nothing here.")
	case a.second.best() == a.second.relaxed:
		p.b.Remark("Now the rest of each weight.")
		p.relaxation(&a.second.multipliers, fractions)
	default:
		p.b.Remark("Now the rest of each weight, on tardiness alone.")
		p.ends()
		p.matching(fractions, func(j int, _ int64) string { return at(&a.second, j) })
	}
}

func (p paperNarrator) splitting() {
	r, s, m := &p.bounder.remainder, &p.bounder.splitting, &p.bounder.matcher
	p.b.Remark("Split each remaining job into pieces of %s, which share its weight and", p.labels.Time.Show(1))
	p.b.Remark("are due one after another. An assignment problem times them at least cost:")
	costs, late := make([]int64, len(r.jobs)), make([]int64, len(r.jobs))
	for row, piece := range s.pieces[:min(len(s.pieces), m.size)] {
		k, cost := m.matched(row)
		costs[piece.job] += cost
		late[piece.job] += max(0, s.slots[k]-piece.due)
	}
	var terms []working.Term
	fractions := &working.Fractions{Denominator: max(1, s.scale)}
	for j, job := range r.jobs {
		if slices.Contains(s.whole, j) {
			terms = append(terms, p.ending(job.index, job.Release))
			continue
		}
		text := fmt.Sprintf("%s: its pieces are %s late in all, × weight %s ÷ %d pieces ≈", p.job(job.index),
			p.labels.Time.Show(late[j]), p.labels.Weight.Show(job.Weight), job.Processing)
		terms = append(terms, working.Term{Value: fractions.Whole(costs[j]), Text: text})
	}
	p.b.Terms(terms, "jobs")
	if len(s.pieces) > 0 {
		p.unproved(fractions)
	}
	fractions.RoundUp(p.b)
}

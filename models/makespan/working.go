package makespan

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/opt/working"
	"github.com/fathom/fathom/models"
)

// An explainer writes workings. It recomputes each bound, term by term.
type explainer[T simd.Int] struct {
	*shop[T]
	labels *models.Labels
}

func (x explainer[T]) time(value T) string   { return x.labels.Time.Plain(int64(value)) }
func (x explainer[T]) moment(value T) string { return x.labels.When(int64(value)) }
func (x explainer[T]) name(k int) string     { return x.labels.Machine("machine ", k) }

func (x explainer[T]) job(job int32) string {
	if name := x.labels.Job(int(job)); name != strconv.Itoa(int(job)+1) {
		return name
	}
	return fmt.Sprintf("job %d", job+1)
}

// root is the working that gives the root's bound, or nil if that came from elsewhere, such as a checkpoint.
func (x explainer[T]) root(p *partial[T], uses *ruleSet, pairs *pairBounder[T], bound int64) *engine.Working {
	if value, _ := x.machineBound(p); uses[ruleMachineBound] && int64(value) == bound {
		return x.machine(p)
	}
	if pairs != nil {
		if value, pair, _ := pairs.bound(p, engine.Infinity); int64(value) == bound {
			return x.twoMachines(p, pair)
		}
	}
	return nil
}

func (x explainer[T]) bothMargins(p *partial[T]) (heads, tails []T) {
	return x.margins(p, front, make([]T, x.machines)), x.margins(p, back, make([]T, x.machines))
}

// machine is the working of the machine bound.
func (x explainer[T]) machine(p *partial[T]) *engine.Working {
	var b working.Builder
	bound, k := x.machineBound(p)
	if x.remainingCount(p) == 0 {
		b.Plus(int64(bound), "no job remains, and the last one ends at %s", x.moment(bound))
		return b.Done()
	}
	heads, tails := x.bothMargins(p)
	var times, others []T
	for job := range p.remaining.Members {
		times = append(times, x.times[job][k])
	}
	b.Remark("Suppose that %s never waits again.", x.name(k))
	x.head(&b, p, k, heads[k])
	b.Plus(int64(p.work[k]), "the work that it has left: %s", working.Join(times, " + ", x.time))
	x.tail(&b, p, k, tails[k])
	for other, work := range p.work {
		if other != k {
			others = append(others, heads[other]+work+tails[other])
		}
	}
	if len(others) > 0 {
		b.Remark("The highest total counts; the other machines give %s.", working.Join(others, ", ", x.time))
	}
	return b.Done()
}

// quickest is a remaining job that gives an empty end its margin.
func (x explainer[T]) quickest(p *partial[T], at end, k int, margin T) int32 {
	jobs := slices.Collect(p.remaining.Members)
	return jobs[slices.IndexFunc(jobs, func(job int32) bool { return x.outer[at][job][k] == margin })]
}

func (x explainer[T]) head(b *working.Builder, p *partial[T], k int, head T) {
	switch {
	case p.placed[front] > 0:
		b.Plus(int64(head), "%s is free at %s", x.name(k), x.moment(head))
	case k > 0:
		job := x.quickest(p, front, k, head)
		b.Plus(int64(head), "the earlier machines, quickest for %s: %s",
			x.job(job), working.Join(x.times[job][:k], " + ", x.time))
	}
}

func (x explainer[T]) tail(b *working.Builder, p *partial[T], k int, tail T) {
	switch {
	case p.placed[back] == 1:
		b.Plus(int64(tail), "then the job at the back, from there to the end")
	case p.placed[back] > 1:
		b.Plus(int64(tail), "then the %d jobs at the back, from there to the end", p.placed[back])
	case k < x.machines-1:
		job := x.quickest(p, back, k, tail)
		b.Plus(int64(tail), "then the later machines, quickest for %s: %s",
			x.job(job), working.Join(x.times[job][k+1:], " + ", x.time))
	}
}

// twoMachines is the working of the two-machine bound. It follows the longest path through the pair.
func (x explainer[T]) twoMachines(p *partial[T], pair *machinePair[T]) *engine.Working {
	heads, tails := x.bothMargins(p)
	placed := func(job pairedJob[T]) bool { return !p.remaining.Has(job.index) }
	jobs := slices.DeleteFunc(slices.Clone(pair.jobs), placed)
	first, second, crossing := heads[pair.first], heads[pair.second], -1
	for i, job := range jobs {
		first += job.first
		if first+job.lag > second {
			second, crossing = first+job.lag, i
		}
		second += job.second
	}
	var b working.Builder
	run := func(k int, which string, jobs []pairedJob[T]) {
		var times []T
		var sum int64
		for _, job := range jobs {
			times, sum = append(times, x.times[job.index][k]), sum+int64(x.times[job.index][k])
		}
		b.Plus(sum, "on %s, %s: %s", x.name(k), which, working.Join(times, " + ", x.time))
	}
	b.Remark("Suppose that jobs wait only for %s and %s.", x.name(pair.first), x.name(pair.second))
	b.Remark("Then Johnson's order is best: %s.",
		working.Join(jobs, ", ", func(job pairedJob[T]) string { return x.job(job.index) }))
	if crossing < 0 {
		x.head(&b, p, pair.second, heads[pair.second])
		run(pair.second, "all of them", jobs)
	} else {
		name := x.job(jobs[crossing].index)
		x.head(&b, p, pair.first, heads[pair.first])
		run(pair.first, "up to "+name, jobs[:crossing+1])
		if pair.second > pair.first+1 {
			b.Plus(int64(jobs[crossing].lag), "%s on the machines in between", name)
		}
		run(pair.second, "from "+name+" on", jobs[crossing:])
	}
	x.tail(&b, p, pair.second, tails[pair.second])
	return b.Done()
}

// subsets is the working of the subset bound, for the child of p that has a job at one end.
func (x explainer[T]) subsets(p *partial[T], table *subsetTable[T], job int32, at end) *engine.Working {
	spans := p.spans
	spans[at] = make([]T, x.machines)
	place(at, spans[at], p.spans[at], x.times[job])
	for k, time := range x.times[job] {
		spans[at][k] -= time
	}
	_, k, l := table.longestPath(p, spans)
	var b working.Builder
	b.Remark("These jobs lie between the front and the back: %s.",
		working.Join(slices.Collect(p.remaining.Members), ", ", x.job))
	switch head := spans[front][k]; {
	case at == front:
		b.Plus(int64(head), "%s is the first of them, and can start on %s at %s",
			x.job(job), x.name(k), x.moment(head))
	case p.placed[front] > 0:
		x.head(&b, p, k, head)
	}
	if k == l {
		b.Plus(int64(table.at(p.remaining[0], k, l)), "their work on %s", x.name(k))
	} else {
		b.Plus(int64(table.at(p.remaining[0], k, l)), "from the table: in any order, they need at least this from "+
			"starting on %s to leaving %s", x.name(k), x.name(l))
	}
	switch tail := spans[back][l]; {
	case at == back:
		b.Plus(int64(tail), "%s is the last of them; from when it leaves %s to the end", x.job(job), x.name(l))
	case p.placed[back] > 0:
		x.tail(&b, p, l, tail)
	}
	b.Remark("The pair of machines with the highest total counts.")
	return b.Done()
}

func (x explainer[T]) equalJobs(path []engine.Move, job, equal int32, at end) *engine.Working {
	return working.EqualJobs(x.job(job), x.job(equal), append(slices.Clone(path), encode(equal, at)))
}

func unbounded() *engine.Working {
	var b working.Builder
	b.Remark("The machine bound is off, so nothing is known until every job is placed.")
	return b.Done()
}

package formulation

import (
	"math/bits"

	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/mip"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
)

// M formulates an assembly line.
var M = registry.Formulation{
	Name: "m", Source: "model M of Borba and Ritt (2014), with (7) and (8) repaired", Prepare: newLine,
	JobNoun: "task", MachineNoun: "worker",
	Legend: []string{
		"x_t_w  1 if worker w does task t",
		"d_v_w  1 if worker v stands before worker w",
		"C      the cycle time",
		"A constraint's name starts with its number in the paper.",
	},
}

// line is model M: it assigns tasks to workers, and makes the workers' order follow the arcs.
type line struct {
	times   [][]int64 // by task, then worker
	workers int
	able    bitset.Matrix // by worker: the tasks that they can do
	// earlier and later are the transitive closure, without the task itself.
	earlier, later bitset.Matrix
	arcs           []assembly.Arc // the transitive reduction
}

func newLine(instance models.Instance) registry.ProgramBuilder {
	times, arcs := instance.(*assembly.Instance).Data()
	n := len(times)
	f := &line{times: times, workers: instance.Machines(), able: bitset.NewMatrix(instance.Machines(), n)}
	for t, row := range times {
		for w, time := range row {
			if time != assembly.Cannot {
				f.able.Row(int32(w)).Add(int32(t))
			}
		}
	}
	predecessors, successors := make([][]int, n), make([][]int, n)
	for _, arc := range arcs {
		predecessors[arc.After] = append(predecessors[arc.After], arc.Before)
		successors[arc.Before] = append(successors[arc.Before], arc.After)
	}
	f.earlier, f.later = bitset.Closure(predecessors), bitset.Closure(successors)
	seen := map[assembly.Arc]bool{}
	for _, arc := range arcs {
		if !seen[arc] && countShared(f.later.Row(int32(arc.Before)), f.earlier.Row(int32(arc.After))) == 0 {
			f.arcs = append(f.arcs, arc)
		}
		seen[arc] = true
	}
	return f
}

func countShared(a, b bitset.Set) (count int) {
	for i := range a {
		count += bits.OnesCount64(a[i] & b[i])
	}
	return count
}

func (f *line) Size() mip.Size {
	n, m := float64(len(f.times)), float64(f.workers)
	pairs := float64(bitset.Set(f.able.Words).Count())
	var threeTerms, twoTerms float64 // the constraints from (4) on
	for _, arc := range f.arcs {
		var before, after, both float64
		for w := range f.workers {
			first, second := f.times[arc.Before][w] != assembly.Cannot, f.times[arc.After][w] != assembly.Cannot
			if first {
				before++
			}
			if second {
				after++
			}
			if first && second {
				both++
			}
		}
		threeTerms += before*after - both
	}
	threeTerms += m * (m - 1) * (m - 2)
	twoTerms += m * (m - 1) / 2
	for w := range int32(f.workers) {
		able := f.able.Row(w)
		for j := range int32(len(f.times)) {
			around := float64(countShared(f.earlier.Row(j), able) * countShared(f.later.Row(j), able))
			if able.Has(j) {
				threeTerms += around
			} else {
				twoTerms += around
			}
		}
	}
	return mip.Size{
		Variables:    1 + pairs + m*(m-1),
		Constraints:  m + n + threeTerms + twoTerms,
		Coefficients: m + 2*pairs + 3*threeTerms + 2*twoTerms,
	}
}

func (f *line) Build(p *mip.Program) mip.Sum {
	cycle := p.Continuous("C")
	x := matrix(len(f.times), f.workers, func(t, w int) mip.Variable {
		if f.times[t][w] == assembly.Cannot {
			return absent
		}
		return p.Binary(mip.Name("x", t+1, w+1))
	})
	for w := range f.workers {
		var load mip.Sum
		for t := range f.able.Row(int32(w)).Members {
			load = append(load, x[t][w].Times(f.times[t][w]))
		}
		p.Require(mip.Name("c2_load", w+1), append(load, cycle.Times(-1)), mip.AtMost, 0)
	}
	for t, row := range x {
		var once mip.Sum // empty if nobody can do it, which makes the program infeasible
		for _, variable := range row {
			if variable != absent {
				once = append(once, variable.Times(1))
			}
		}
		p.Require(mip.Name("c3_once", t+1), once, mip.Equals, 1)
	}
	f.orderWorkers(p, x)
	for w := range f.workers {
		f.continuity(p, x, w)
	}
	return mip.Sum{cycle.Times(1)}
}

// implies is a + b − c ≤ 1: if both a and b are 1, so is c.
func implies(p *mip.Program, name string, a, b, c mip.Variable) {
	p.Require(name, mip.Sum{a.Times(1), b.Times(1), c.Times(-1)}, mip.AtMost, 1)
}

// orderWorkers adds (4) to (6): the order follows the arcs, and is transitive and antisymmetric.
func (f *line) orderWorkers(p *mip.Program, x [][]mip.Variable) {
	d := matrix(f.workers, f.workers, func(v, w int) mip.Variable {
		if v == w {
			return absent
		}
		return p.Binary(mip.Name("d", v+1, w+1))
	})
	for _, arc := range f.arcs {
		for v, first := range x[arc.Before] {
			for w, second := range x[arc.After] {
				if v != w && first != absent && second != absent {
					implies(p, mip.Name("c4_arc", arc.Before+1, arc.After+1, v+1, w+1), first, second, d[v][w])
				}
			}
		}
	}
	for u := range f.workers {
		for v := range f.workers {
			for w := range f.workers {
				if u != v && v != w && u != w {
					implies(p, mip.Name("c5_transitive", u+1, v+1, w+1), d[u][v], d[v][w], d[u][w])
				}
			}
			if u < v {
				p.Require(mip.Name("c6_one_way", u+1, v+1), mip.Sum{d[u][v].Times(1), d[v][u].Times(1)}, mip.AtMost, 1)
			}
		}
	}
}

// continuity adds (7) and (8) for a worker, and each i before j before k: who does i and k
// does j too, or if they cannot, not both. As printed, (7) has x_tw for x_iw, and (8) takes
// its workers from the set of tasks.
func (f *line) continuity(p *mip.Program, x [][]mip.Variable, w int) {
	for j := range x {
		for i := range f.earlier.Row(int32(j)).Members {
			if x[i][w] == absent {
				continue
			}
			for k := range f.later.Row(int32(j)).Members {
				if x[k][w] == absent {
					continue
				}
				indices := []int{int(i) + 1, j + 1, int(k) + 1, w + 1}
				if x[j][w] != absent {
					implies(p, mip.Name("c7_between", indices...), x[i][w], x[k][w], x[j][w])
				} else {
					both := mip.Sum{x[i][w].Times(1), x[k][w].Times(1)}
					p.Require(mip.Name("c8_gap", indices...), both, mip.AtMost, 1)
				}
			}
		}
	}
}

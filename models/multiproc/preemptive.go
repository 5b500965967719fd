package multiproc

import (
	"math"
	"slices"

	"github.com/fathom/fathom/internal/opt/lp"
)

// A scale gives each task a weight, and knows the most weight that can run at once
// on any number of machines. The remaining Σ weight × processing must fit under the
// makespan at those rates, whatever the weights are.
type scale struct {
	weights []int64 // by task
	rates   []int64 // by the number of machines
}

// fullRate is about the most that runs at once. It times all processing cannot overflow.
const fullRate = 1 << 20

// newScale takes weights for some of the tasks. It gives the others, widest first,
// all that they can have without raising the rate of all machines together.
func (s *shop) newScale(weights []int64) *scale {
	c := &scale{weights, make([]int64, s.machines+1)}
	for _, task := range s.ranked {
		addItem(c.rates, s.tasks[task].Size, weights[task])
	}
	for _, task := range s.ranked {
		if size := s.tasks[task].Size; weights[task] == 0 {
			weights[task] = max(1, c.rates[s.machines]) - c.rates[s.machines-size]
			addItem(c.rates, size, weights[task])
		}
	}
	return c
}

func addItem(best []int64, size int, value int64) {
	for room := len(best) - 1; room >= size; room-- {
		best[room] = max(best[room], best[room-size]+value)
	}
}

// areaScale weighs each task by its size.
func (s *shop) areaScale() *scale {
	c := &scale{make([]int64, len(s.tasks)), make([]int64, s.machines+1)}
	for _, task := range s.ranked {
		c.weights[task] = int64(s.tasks[task].Size)
	}
	for machines := range c.rates {
		c.rates[machines] = int64(machines)
	}
	return c
}

// A step is a stretch of a skyline during which that many machines are free.
type step struct {
	length   int64
	machines int
}

func appendSteps(steps []step, skyline []int64) []step {
	for k := 1; k < len(skyline); k++ {
		if skyline[k] > skyline[k-1] {
			steps = append(steps, step{skyline[k] - skyline[k-1], k})
		}
	}
	return steps
}

// excess is the load that is left when the last machine comes free.
func (c *scale) excess(load int64, steps []step) int64 {
	for _, s := range steps {
		load -= s.length * c.rates[s.machines]
	}
	return load
}

// A group is tasks of one size that the linear program does not tell apart.
type group struct {
	size    int
	time    int64
	members []int32 // none for a step of the skyline
}

const (
	// mostRows is how many rows suit a dense simplex. More tasks are grouped by size.
	mostRows = 200
	// mostKnapsack limits the table that prices a column.
	mostKnapsack = 1 << 22
)

// solvePreemptive lets tasks be interrupted: a column is a set of tasks that fit
// side by side, and runs for any length of time. It returns the duals as a scale,
// or nil if the program is too large or the search stops.
func (s *shop) solvePreemptive(remaining order, skyline []int64, goOn func() bool) *scale {
	var groups []group
	for _, index := range remaining {
		task := s.tasks[index]
		if last := len(groups) - 1; last < 0 || groups[last].size != task.Size || len(remaining) <= mostRows {
			groups = append(groups, group{size: task.Size})
		}
		g := &groups[len(groups)-1]
		g.time, g.members = g.time+task.Processing, append(g.members, index)
	}
	for _, step := range withSkyline(nil, skyline) {
		groups = append(groups, group{size: step.Size, time: step.Processing})
	}
	if len(groups) == 0 || len(groups) > 3*mostRows || (len(remaining)+len(groups))*s.machines > mostKnapsack {
		return nil
	}
	var items []int // a group's row, once for each member that can run with the others
	times, longest := make([]float64, len(groups)), int64(0)
	for row, g := range groups {
		items, longest = append(items, slices.Repeat([]int{row}, min(max(1, len(g.members)), s.machines/g.size))...), max(longest, g.time)
	}
	for row, g := range groups {
		times[row] = float64(g.time) / float64(longest)
	}
	program := lp.New[struct{}](times, slices.Repeat([]float64{1}, len(groups)))
	table := make([]float64, (len(items)+1)*(s.machines+1))
	for round := 0; program.Solve(goOn) == lp.Optimal && round < 100*len(groups); round++ {
		column := heaviestSet(groups, items, program.Duals(), table)
		if program.ReducedCost(&column) > -1e-7 {
			break
		}
		program.Add(column)
	}
	weights := make([]int64, len(s.tasks))
	for row, g := range groups {
		for _, task := range g.members {
			if dual := program.Duals()[row]; dual > 0 {
				weights[task] = int64(math.Round(min(dual, 1) * fullRate))
			}
		}
	}
	return s.newScale(weights)
}

// heaviestSet is a knapsack over the items, in a table with a row for each and one more.
func heaviestSet(groups []group, items []int, duals, table []float64) lp.Column[struct{}] {
	width := len(table) / (len(items) + 1)
	for i, row := range items {
		before, after := table[i*width:][:width], table[(i+1)*width:][:width]
		copy(after, before)
		for room, size := groups[row].size, groups[row].size; room < width && duals[row] > 0; room++ {
			if value := before[room-size] + duals[row]; value > after[room] {
				after[room] = value
			}
		}
	}
	column := lp.Column[struct{}]{Cost: 1}
	for i, room := len(items)-1, width-1; i >= 0; i-- {
		if table[(i+1)*width+room] != table[i*width+room] {
			column.Entries, room = append(column.Entries, lp.Entry{Row: int32(items[i]), Value: 1}), room-groups[items[i]].size
		}
	}
	return column
}

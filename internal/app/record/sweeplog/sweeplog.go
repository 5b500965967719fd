// Package sweeplog holds what a sweep has measured, as plain data for tables, figures and recordings.
package sweeplog

import (
	"cmp"
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A Sweep is a grid of solves. Its slices are only appended to, so a copy may be read while it continues.
type Sweep struct {
	Instances []Instance
	Options   models.Options // common to all cells, except for the method
	// Dimensions are what varies. The last changes fastest, and the instance, if it varies, is first.
	Dimensions []Dimension
	Cells      []Cell // those measured so far, in the order of the grid
	// References leave the choice of search to the solver. There is at most one for each instance and method.
	References []Cell
}

// An Instance is what a sweep's tables need of one.
type Instance struct {
	Name, Problem string
	Values        format.Objective
}

// A Dimension is one thing that a sweep varies, and its values as the flags take them.
type Dimension struct {
	Name   string
	Values []string
}

// The names of the dimensions.
const (
	ByInstance = "instance"
	ByMethod   = "method"
	ByStrategy = "strategy"
	ByThreads  = "threads"
	ByDepth    = "depth"
	ByPool     = "pool"
)

// A Cell is the result of one choice of settings. Its figures are medians over the runs.
type Cell struct {
	Instance         int // an index into [Sweep.Instances]
	Method           models.Method
	Settings         engine.Settings
	Runs, Proved     int
	Time             time.Duration
	Nodes            int64
	Idle, Gap        float64 // the gap is 1 without a schedule
	Objective, Bound int64   // the best of any run
	// Restricted is true if the settings kept the model from running its subsearches.
	Restricted bool
}

// Compare puts the better cell first: the one with the smaller gap, and then the faster.
func Compare(a, b Cell) int { return cmp.Or(cmp.Compare(a.Gap, b.Gap), cmp.Compare(a.Time, b.Time)) }

// Size returns the number of cells in the whole grid.
func (s Sweep) Size() int {
	size := 1
	for _, dimension := range s.Dimensions {
		size *= len(dimension.Values)
	}
	return size
}

// Labels returns the value of each dimension at the cell with the given index.
func (s Sweep) Labels(index int) []string {
	labels := make([]string, len(s.Dimensions))
	for i, dimension := range slices.Backward(s.Dimensions) {
		labels[i] = dimension.Values[index%len(dimension.Values)]
		index /= len(dimension.Values)
	}
	return labels
}

// Varies reports whether the sweep has the named dimension.
func (s Sweep) Varies(name string) bool {
	return slices.ContainsFunc(s.Dimensions, func(d Dimension) bool { return d.Name == name })
}

// CellsOf returns the measured cells of one instance.
func (s Sweep) CellsOf(instance int) []Cell {
	return slices.DeleteFunc(slices.Clone(s.Cells), func(c Cell) bool { return c.Instance != instance })
}

package models

import "math"

// A Tabulated is an [Instance] that can show its data, for the dashboard's Instance view. A [Tree]
// may have the same method.
type Tabulated interface {
	Table() Table
}

// A Table is an instance's data, with a row for each job. Its cells are read as they come into
// view, so that it costs little however large the instance is. One without rows shows nothing.
type Table struct {
	Caption string // what the cells are: "each job's time on each machine"
	Noun    string // what a row is: "job"
	Rows    int
	// Names are those of the rows. If it is nil, they are the jobs of [Labels].
	Names   []string
	Columns []TableColumn
	// Cell returns a value in the instance's scaled integer units, or [NoValue].
	Cell func(row, column int) int64
	// Decimals is the number of decimal places by which the values of a [NumberCell] are scaled.
	Decimals int
	// Predecessors lists for each row those that must come before it. It is nil for a problem
	// without precedences, and has no cycle.
	Predecessors [][]int
	// Symmetric is true for a square table in which an edit changes the cell across the diagonal too.
	Symmetric bool
	// With returns a new instance with those labels, whose cells are as the function gives them, or
	// the reason that there is none. If it is nil, the table cannot be edited.
	With func(cell func(row, column int) int64, labels Labels) (Instance, error)
}

// NoValue is the value of an empty cell.
const NoValue int64 = math.MinInt64

// A TableColumn is one column of a [Table].
type TableColumn struct {
	Title string
	Kind  CellKind
	// Empty says what a cell without a value means: "cannot do it". If it is empty, the user can
	// neither clear a cell nor fill an empty one.
	Empty string
}

// A CellKind says how a cell's value is written.
type CellKind int

// The kinds of cell.
const (
	NumberCell  CellKind = iota // a plain number
	TimeCell                    // a length of time
	WeightCell                  // a cost for each unit of time
	ReleaseCell                 // a moment; a date alone means the start of that day
	DueCell                     // a moment; a date alone means the end of that day
)

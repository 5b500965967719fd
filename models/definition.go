package models

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/store/fingerprint"
)

// A Definition makes a whole problem of a [Tree]: one with data files, built-in instances, a generator,
// a lesson and exercises. Pass it to command.MainProblem.
//
// fathom reads the user's file in any of the forms that Columns, Matrix and IsText allow, and passes
// the result to Read. Only Name, Title, Read and one of Samples are required.
type Definition struct {
	Name  string // for --problem
	Title string // for people: "0-1 knapsack"

	// Columns, if set, accepts a table with a row for each item: its name, and these numbers. Each column
	// is listed by the headings that it may have, in lower case. The first is its name in [Data].
	Columns [][]string
	Noun    string // what a row is: "item"
	// Matrix accepts a table of numbers with names across and down. Its cells may be empty.
	Matrix bool
	// IsText, if set, reports whether a file is in a text format of the problem's own. It is asked about
	// every text file, so it should look for a keyword, and leave any errors to Read.
	IsText     func(text string) bool
	Parameters []Parameter

	// Read returns what [Minimise] or [Maximise] does. It reports faults with [Data.Errorf].
	Read func(data *Data) (Instance, error)

	// Samples are the built-in instances. The first should be small, since it is loaded to list the rules.
	Samples []Sample
	// Generate, if set, returns the text of a random instance's file. size is 0 for the default.
	Generate func(random *rand.Rand, size int) (string, error)
	// Writers return an instance's file in a format of the problem's own, by its extension: ".lp". The commands
	// gen and convert use them, and write JSON to any other file.
	Writers map[string]func(data *Data) string
	// Lesson, if set, is the text of a lesson file. The lesson has the problem's name.
	Lesson   string
	Exercise *Exercise
}

// A Parameter is a number that a table does not hold. It is given by a flag, such as --capacity 50, or
// by a title above the table, such as "capacity: 50".
type Parameter struct {
	Name  string
	Usage string // for --help; a word in back quotes names the value
	// Switch makes it optional, and without a value. It is 1 if it is given.
	Switch bool
}

// A Sample is a built-in instance.
type Sample struct {
	Name, About string
	// Text is the content of its file. If it is empty, the instance is generated from Size and Seed.
	Text string
	Size int
	Seed uint64
}

// An Exercise describes the search of the [Textbook] method, for a student to do by hand. Its fields
// are plain text, and must say all that the student needs.
type Exercise struct {
	// Draw returns the text of a random instance's file, whose tree might have about that many nodes. It
	// is called until one does.
	Draw func(random *rand.Rand, nodes int) string
	// Nodes, if set, replaces the default size of a tree, 15, for a bound that takes long by hand.
	Nodes int
	// Refuse, if set, says why the sheet's text would not be true for a teacher's own instance.
	Refuse func(data *Data) error
	// Formulas, if set, states an instance in place of its table. Each row is a name and a formula.
	Formulas func(data *Data) [][]string

	Objective  string // in a word or two: "total value"
	Statement  string
	Branching  string // what a node's children are, and which nodes are solutions
	Bound      string
	Infeasible string // when a node is, if one can be
	Ties       string // which of two children with equal bounds comes first
}

// Data is an instance's file, as [Definition.Read] gets it. It has either Text or a table.
type Data struct {
	Name string // of the instance
	Text string // of a file that [Definition.IsText] accepts

	// Rows and Columns are the names in a table, and Cells its numbers by row and column. Unless it is a
	// Matrix, the columns are those of [Definition.Columns], in that order, and no cell is nil.
	Rows, Columns []string
	Cells         [][]*big.Rat
	Matrix        bool
	Lines         []int // in the file, of each row; may be nil

	// Parameters has each [Parameter] by name, except a switch that is off.
	Parameters map[string]*big.Rat
	Account    Account
}

// Line returns the line of a row of the table, or 0 if it is unknown.
func (d *Data) Line(row int) int {
	if row < len(d.Lines) {
		return d.Lines[row]
	}
	return 0
}

// Errorf returns an error at a line of the file, counting from 1, or for 0 about the whole file.
func (*Data) Errorf(line int, message string, args ...any) error {
	return dataError{fmt.Errorf(message, args...), line}
}

// Notef warns the user of something that was ignored or assumed.
func (d *Data) Notef(message string, args ...any) {
	d.Account.Notes = append(d.Account.Notes, fmt.Sprintf(message, args...))
}

type dataError struct {
	error
	line int
}

func (e dataError) Unwrap() error { return e.error }

// Line lets the reader of the file locate the error.
func (e dataError) Line() int { return e.line }

// Load calls Read, and returns an instance that remembers its data, and so can be saved and edited.
func (d *Definition) Load(data Data) (Instance, error) {
	data.Account.Notes = slices.Clone(data.Account.Notes)
	instance, err := d.Read(&data)
	if err != nil {
		return nil, err
	}
	tree, ok := instance.(interface{ header() *treeHeader })
	if !ok {
		return nil, errors.New("the Read function of " + d.Name + " must return what Minimise or Maximise does")
	}
	h := tree.header()
	h.problem.Name, h.problem.Title = d.Name, d.Title
	h.name, h.account, h.definition, h.data = data.Name, data.Account, d, &data
	return instance, nil
}

// DataOf returns the data of an instance that [Definition.Load] made, and nil for any other. The caller
// must not change it.
func DataOf(instance Instance) *Data {
	if tree, ok := instance.(interface{ header() *treeHeader }); ok {
		return tree.header().data
	}
	return nil
}

// dataFingerprint includes the scale, since a checkpoint's bounds are on it. It must never change.
func (h *treeHeader) dataFingerprint() string {
	var numbers []string
	for _, row := range h.data.Cells {
		for _, cell := range row {
			numbers = append(numbers, exactOrEmpty(cell))
		}
	}
	for _, parameter := range h.definition.Parameters {
		if value := h.data.Parameters[parameter.Name]; value != nil {
			numbers = append(numbers, parameter.Name+"="+format.Exact(value))
		}
	}
	return fingerprint.OfData(h.problem.Name, h.data.Text, h.data.Matrix, len(h.data.Rows), numbers,
		h.scale.Zero, h.scale.Maximise, h.scale.steps)
}

func exactOrEmpty(x *big.Rat) string {
	if x == nil {
		return ""
	}
	return format.Exact(x)
}

// Package recording writes and reads the files of --record: the runs and sweeps of a session, as the
// dashboard shows them. docs/reference/files.md describes the format.
//
// The types whose names end in Record are that format, as JSON, and must stay readable for ever. A file
// is untrusted: whatever is decoded is validated before a view or a report sees it.
package recording

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/blockfile"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/pattern"
)

// The kinds of block. A reader skips any other kind.
const (
	// These belong to an instance.
	dataBlock     blockfile.Kind = 'D' // native JSON
	instanceBlock blockfile.Kind = 'I'

	// These belong to a run. A frame uses the last solution, tree, rounds and notes before it.
	runBlock          blockfile.Kind = 'R'
	frameBlock        blockfile.Kind = 'F'
	solutionBlock     blockfile.Kind = 'S'
	treeBlock         blockfile.Kind = 'T'
	roundsBlock       blockfile.Kind = 'B'
	notesBlock        blockfile.Kind = 'N'
	visitsBlock       blockfile.Kind = 'V'
	sampleBlock       blockfile.Kind = 'H'
	milestoneBlock    blockfile.Kind = 'M' // an event that is thinned apart from the frequent ones
	eventBlock        blockfile.Kind = 'E'
	workingsBlock     blockfile.Kind = 'W'
	explanationsBlock blockfile.Kind = 'X'

	sweepBlock     blockfile.Kind = 'G'
	heartbeatBlock blockfile.Kind = 'P'
)

const (
	// maxCount and maxTime are beyond any real search, and keep sums and products from overflowing.
	maxCount = 1 << 53
	maxTime  = 1 << 60
	// maxDepth is the depth of the deepest node that a file may have.
	maxDepth = 1 << 20
)

// each converts a list. An empty one becomes nil.
func each[A, B any](list []A, convert func(A) B) []B {
	if len(list) == 0 {
		return nil
	}
	converted := make([]B, len(list))
	for i, item := range list {
		converted[i] = convert(item)
	}
	return converted
}

// A moveRecord is a move, and the model's label for it.
type moveRecord struct {
	Move  uint64 `json:"move"`
	Label string `json:"label"`
}

// A moveTable lists the moves of one block, whose paths are indexes into it. A block can thus be
// described without the model, and removed without harm to another.
type moveTable struct {
	describe func(engine.Move) string
	indexes  map[engine.Move]int
	moves    []moveRecord
}

func newMoveTable(model engine.Model) *moveTable {
	return &moveTable{describe: model.Describe, indexes: map[engine.Move]int{}}
}

func (t *moveTable) index(move engine.Move) int {
	index, known := t.indexes[move]
	if !known {
		index, t.indexes[move] = len(t.moves), len(t.moves)
		t.moves = append(t.moves, moveRecord{uint64(move), t.describe(move)})
	}
	return index
}

func (t *moveTable) path(moves []engine.Move) []int { return each(moves, t.index) }

// A decoder validates the values of one record. After the first fault it returns harmless values, so
// that its user need only check err at the end.
type decoder struct {
	err   error
	rules int // the model's
	moves []moveRecord
}

func (d *decoder) require(holds bool, fault string, args ...any) bool {
	if !holds && d.err == nil {
		d.err = fmt.Errorf(fault, args...)
	}
	return holds
}

// within returns value, which must be from low to high.
func within[T ~int | ~int32 | ~int64 | ~float64](d *decoder, what string, value, low, high T) T {
	if value >= low && value <= high {
		return value
	}
	d.require(false, "%s is %v, and must be from %v to %v", what, value, low, high)
	return low
}

func (d *decoder) count(count int64) int64 { return within(d, "a count", count, 0, maxCount) }

func (d *decoder) size(size int) int { return within(d, "a size", size, 0, math.MaxInt32) }

func (d *decoder) fraction(value float64) float64 { return within(d, "a fraction", value, 0, 1) }

func (d *decoder) estimate(value float64) float64 {
	return within(d, "an estimate", value, 0, math.MaxFloat64)
}

func (d *decoder) objective(value int64) int64 {
	return within(d, "an objective", value, 0, engine.Infinity)
}

func (d *decoder) time(nanoseconds int64) time.Duration {
	return time.Duration(within(d, "a time", nanoseconds, 0, maxTime))
}

func (d *decoder) rule(index int) engine.RuleID {
	return engine.RuleID(within(d, "a rule's index", index, int(engine.NoRule), d.rules-1))
}

func (d *decoder) move(index int) engine.Move {
	if !d.require(index >= 0 && index < len(d.moves), "a path has a move that is not listed") {
		return 0
	}
	return engine.Move(d.moves[index].Move)
}

func (d *decoder) path(indexes []int) []engine.Move {
	within(d, "a depth", len(indexes), 0, maxDepth)
	return each(indexes, d.move)
}

// lengths reports whether all the lists of a record that go together have the wanted length.
func (d *decoder) lengths(what string, wanted int, lengths ...int) bool {
	return d.require(slices.Min(lengths) == wanted && slices.Max(lengths) == wanted,
		"a list of %s does not have %d entries", what, wanted)
}

// Only a plain fraction is parsed, since an exponent could ask for gigabytes.
var plainFraction = pattern.New(`^-?\d+(/[1-9]\d*)?$`)

func encodeExact(value *big.Rat) string {
	if value == nil {
		return ""
	}
	return value.RatString()
}

// exact returns nil for an empty text.
func (d *decoder) exact(text string) *big.Rat {
	const maxLength = 20_000
	if text == "" || !d.require(len(text) <= maxLength && plainFraction.MatchString(text), "a fraction is invalid") {
		return nil
	}
	value, ok := new(big.Rat).SetString(text)
	d.require(ok, "a fraction is invalid")
	return value
}

func (d *decoder) places(scale int64) format.Places {
	places, ok := format.PlacesOfScale(scale)
	d.require(ok, "%d is not the scale of a unit", scale)
	return places
}

// An enum gives the stored name of each value of a type.
type enum[T comparable] map[T]string

// named returns the enum of a string type whose values are their own names.
func named[T ~string](values ...T) enum[T] {
	names := enum[T]{}
	for _, value := range values {
		names[value] = string(value)
	}
	return names
}

func (e enum[T]) decode(d *decoder, name string) (value T) {
	for value, own := range e {
		if own == name {
			return value
		}
	}
	d.require(false, "the name %.40q is unknown", name)
	return value
}

// finite replaces what JSON cannot hold.
func finite(value float64) float64 {
	if math.IsNaN(value) {
		return 0
	}
	return max(-math.MaxFloat64, min(value, math.MaxFloat64))
}

func unit(value float64) float64 { return max(0, min(finite(value), 1)) }

package instances

import (
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/input/number"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/flowshop"
)

// Both flow shop layouts begin with "jobs machines". Taillard's continues with a row of times for
// each machine; that of VRF and OR-Library with a row of "machine time" pairs for each job. Captions
// may separate several instances.

var taillardLayout = layout{
	name: "Taillard's or OR-Library's flow shop layout", read: readFlowshopLayout, nearly: nearlyFlowshop,
	resembles: func(text *lines) bool {
		blocks := text.blocks()
		if len(blocks) == 0 || hasRubinsDiagonal(text) || isORLibrary(text) {
			return false
		}
		header := len(blocks[0][0].words)
		return header >= 2 && (header <= maxHeaderLength || len(blocks[0]) == 1)
	},
}

// A flowshopText is one instance in such a file.
type flowshopText struct {
	*lines
	header         row
	body           []row
	jobs, machines int
	values         []int64
	captioned      bool // a caption sets the header apart from the times
	transpose      *bool
}

// maxHeaderLength is Taillard's own: jobs, machines, seed and two makespan bounds.
const maxHeaderLength = 5

func readFlowshopLayout(text *lines) (models.Instance, error) {
	text.noteCaptions(text.rows)
	_ = checkMachineOrder(text.File, titlesOf(text.File), nil) // without names, it only warns
	options := text.Options
	var found []*flowshop.Instance
	var headers []int
	for blocks := text.blocks(); len(blocks) > 0; blocks = blocks[1:] {
		t := &flowshopText{lines: text, header: blocks[0][0], body: blocks[0][1:], transpose: options.table().Transpose}
		switch words := t.header.words; {
		case len(t.body) == 0 && len(blocks) > 1:
			blocks = blocks[1:]
			t.body, t.captioned = blocks[0], true
		case len(t.body) == 0 && len(words) > 2:
			t.header.words, t.body = words[:2], []row{{line: t.header.line, words: words[2:]}}
		}
		name := nameOf(text.File)
		if len(found) > 0 || len(blocks) > 1 {
			name = fmt.Sprintf("%s#%d", name, len(found)+1)
		}
		instance, err := t.instance(name)
		if err != nil {
			return nil, err
		}
		found, headers = append(found, instance), append(headers, t.header.line)
	}
	index := max(options.Index, 1)
	if len(found) > 1 && (options.Index == 0 || index > len(found)) {
		return nil, text.Choose(headers[1], len(found), "instances")
	}
	if len(found) > 1 {
		options.Index = 0
		return options.accept(text.File, headers[index-1], found[index-1])
	}
	return options.accept(text.File, headers[0], found[0])
}

func (t *flowshopText) instance(name string) (*flowshop.Instance, error) {
	if err := t.readNumbers(); err != nil {
		return nil, err
	}
	times, err := t.times()
	if err != nil {
		return nil, err
	}
	if len(t.header.words) > 2 {
		t.layout += ", without the seed and bounds in its header"
	}
	instance, err := flowshop.New(times, t.labels(name))
	if err != nil {
		return nil, t.Errorf(t.header.line, "%v", err)
	}
	return instance, nil
}

// times reads pairs, or else a row for each machine. A row for each job must be confirmed by the user.
func (t *flowshopText) times() ([][]int64, error) {
	if t.hasPairs() {
		t.layout = "OR-Library's and VRF's flow shop layout, with a row of pairs for each job"
		return t.pairRows()
	}
	if t.isBareMatrix() {
		return nil, t.Errorf(t.header.line, "every row is as long as the first, so it may be times and no header; "+
			`put "jobs machines" alone on the first line, or a row of column names`)
	}
	turned := t.jobs != t.machines && min(t.jobs, t.machines) > 1 && len(t.body) == t.jobs &&
		!slices.ContainsFunc(t.body, func(r row) bool { return len(r.words) != t.machines })
	if turned && t.transpose == nil {
		return nil, t.Errorf(t.body[0].line,
			"there are %d rows of %d times, but this layout has a row for each machine; "+
				"pass --transpose=false if each row is a job, or swap the header's numbers", t.jobs, t.machines)
	}
	t.useTranspose()
	if turned || t.transpose != nil && !*t.transpose {
		t.layout = `a flow shop's "jobs machines", with a row for each job`
		return t.matrix(false)
	}
	if t.jobs == t.machines && t.jobs > 1 && t.transpose == nil && len(t.header.words) == 2 {
		t.Notef("the matrix is square, and was taken to have a row for each machine, as Taillard's files do; " +
			"pass --transpose to confirm, or --transpose=false if each row is a job")
	}
	t.layout = "Taillard's flow shop layout, with a row for each machine"
	return t.matrix(true)
}

// isBareMatrix is true where the header could be just another row of times: it is as long as
// they are, and they fit it only by wrapping, or its third number is too small for a seed.
func (t *flowshopText) isBareMatrix() bool {
	width := len(t.header.words)
	if len(t.values) != t.jobs*t.machines ||
		slices.ContainsFunc(t.body, func(r row) bool { return len(r.words) != width }) {
		return false
	}
	if width == 2 {
		return t.jobs != 2 && t.machines != 2
	}
	seed, _ := number.Integer(t.header.words[2])
	return !t.captioned && seed/10 <= slices.Max(t.values)/t.numbers.One(number.Duration)
}

func (t *flowshopText) readNumbers() error {
	if words := len(t.header.words); words < 2 || words > maxHeaderLength {
		return t.Errorf(t.header.line, `expected a flow shop's header, "jobs machines", but found %s`,
			models.Count(words, "number"))
	}
	size, err := t.readAll(number.Count, t.header)
	if err != nil {
		return err
	}
	if maxCount := int64(1 << 30); size[0] < 1 || size[1] < 1 || size[0] > maxCount || size[1] > maxCount {
		return t.Errorf(t.header.line, "a flow shop cannot have %d jobs and %d machines", size[0], size[1])
	}
	t.jobs, t.machines = int(size[0]), int(size[1])
	if err := flowshop.Problem.Limits.Check(t.jobs, t.machines); err != nil {
		return t.Errorf(t.header.line, "%v", err)
	}
	t.values, err = t.readAll(number.Duration, t.body...)
	return err
}

// hasPairs decides by the count of numbers. If that fits neither layout, the first row shows which
// was meant, for the error message.
func (t *flowshopText) hasPairs() bool {
	switch {
	case len(t.body) == 0:
		return false
	case len(t.values) == t.jobs*t.machines:
		// Unless it is the first half of a file of pairs.
		return t.machines > 2 && len(t.body[0].words) == 2*t.machines && t.misnumbered(len(t.values)) < 0
	case len(t.values) == 2*t.jobs*t.machines && len(t.body[0].words) != t.jobs:
		return true
	}
	return len(t.body[0].words) == 2*t.machines && t.misnumbered(2*t.machines) < 0
}

// misnumbered returns the index of the first pair, among the first count numbers, whose machine is
// out of order, or -1. Machines count from 0 or from 1.
func (t *flowshopText) misnumbered(count int) int {
	one := t.numbers.One(number.Duration) // they were read as times
	first := min(t.values[0], one)
	for i := 0; i < count; i += 2 {
		if t.values[i] != first+one*int64(i/2%t.machines) {
			return i
		}
	}
	return -1
}

func (t *flowshopText) pairRows() ([][]int64, error) {
	if err := t.checkShape(t.jobs, 2*t.machines, "job"); err != nil {
		return nil, err
	}
	if at := t.misnumbered(len(t.values)); at >= 0 {
		return nil, t.Errorf(lineOf(t.body, at),
			"job %d names machine %s out of order; in a flow shop every job visits the machines in order",
			at/2/t.machines+1, t.wordAt(at))
	}
	return t.arrange(func(job, k int) int { return 2*(job*t.machines+k) + 1 }), nil
}

func (t *flowshopText) wordAt(index int) string {
	places, _ := t.numbers.Places()
	return places.Plain(t.values[index])
}

// matrix reads a row for each machine if jobs run across, and otherwise one for each job.
func (t *flowshopText) matrix(across bool) ([][]int64, error) {
	if t.jobs < 1 || t.machines < 1 {
		return nil, t.Errorf(t.header.line, "a flow shop cannot have %d jobs and %d machines", t.jobs, t.machines)
	}
	if !across {
		if err := t.checkShape(t.jobs, t.machines, "job"); err != nil {
			return nil, err
		}
		return t.arrange(func(job, k int) int { return job*t.machines + k }), nil
	}
	if err := t.checkShape(t.machines, t.jobs, "machine"); err != nil {
		return nil, err
	}
	return t.arrange(func(job, k int) int { return k*t.jobs + job }), nil
}

func (t *flowshopText) arrange(index func(job, machine int) int) [][]int64 {
	times := slices.Collect(slices.Chunk(make([]int64, t.jobs*t.machines), t.machines))
	for job, row := range times {
		for k := range row {
			row[k] = t.values[index(job, k)]
		}
	}
	return times
}

// checkShape makes sure that the numbers form count rows of length. A row may
// wrap, but where one line is a row, every line must be: a number that has slipped
// to another line would otherwise shift all those between.
func (t *flowshopText) checkShape(count, length int, each string) error {
	complete := len(t.values) == count*length
	whole := slices.ContainsFunc(t.body, func(r row) bool { return len(r.words) == length })
	if length > 1 && whole || len(t.body) == count && (length > 1 || !complete) {
		for i, r := range t.body[:min(count, len(t.body))] {
			if len(r.words) != length {
				return t.Errorf(r.line, "%s %d has %s, but the header calls for %d",
					each, i+1, models.Count(len(r.words), "number"), length)
			}
		}
	}
	if complete {
		return nil
	}
	if len(t.values) > count*length {
		return t.Errorf(lineOf(t.body, count*length),
			"there are more numbers than the header's %d jobs and %d machines call for", t.jobs, t.machines)
	}
	last := lineOf(append([]row{t.header}, t.body...), len(t.header.words)+len(t.values))
	return t.endsEarly(last, "%d jobs and %d machines call for %d numbers, but there are %d",
		t.jobs, t.machines, count*length, len(t.values))
}

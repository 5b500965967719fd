package instances

import (
	"errors"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// A layout is one way in which benchmark files lay out a problem's numbers.
type layout struct {
	name string // as it reads in a message: "Chaves's layout"
	// resembles looks at how a file begins. Only read shows whether all of it fits.
	resembles func(text *lines) bool
	// nearly reports whether a file that resembles the layout has about its shape, so that the layout is
	// worth naming in an error. It is nil for a captioned layout.
	nearly func(text *lines) bool
	read   func(text *lines) (models.Instance, error)
	// captioned is set if words in the file name its parts, so that no other layout is considered.
	captioned bool
}

func (l layout) nearlyFits(text *lines) bool { return l.nearly == nil || l.nearly(text) }

// keywordOpening keeps the captions of Cicirello's and Scholl's files from being taken for a table's header.
var keywordOpening = pattern.New(`(?i)problem\W*size\W*\d|<number\s+of\s+tasks>`)

// An attempt is the result of reading a file by one layout.
type attempt struct {
	layout
	problem  string
	instance models.Instance
	err      error
}

// fits reports whether a reading took the whole file, though it may still need an option.
func fits(err error) bool {
	placed, _ := errors.AsType[*textfile.Error](err)
	_, asks := errors.AsType[*table.Question](err)
	return err == nil || asks || placed != nil && placed.Choices > 0
}

// cause is an error's message without its location.
func cause(err error) string {
	if placed, ok := errors.AsType[*textfile.Error](err); ok {
		return placed.Cause
	}
	return err.Error()
}

func lineOfError(err error) int {
	if placed, ok := errors.AsType[*textfile.Error](err); ok {
		return placed.Line
	}
	return 0
}

// readLayout reads a benchmark file by the one layout that all of it fits.
func readLayout(file *textfile.File, options Options) (models.Instance, error) {
	if err := checkAnnouncedSize(file); err != nil && options.Index == 0 {
		return nil, err
	}
	text := splitLines(file)
	attempts := resembled(text, options.Problem)
	titles := titlesOf(file)
	for i := range attempts {
		a := &attempts[i]
		a.instance, a.err = readExactly(file, options, func(r *reading) (models.Instance, error) {
			r.numbers.Marks, r.layout = text.marks, a.name
			k, _ := findKind(a.problem)
			r.noteTitles(k, titles)
			return a.read(&lines{File: r.file, reading: r, rows: text.rows})
		})
	}
	fitting := slices.DeleteFunc(slices.Clone(attempts), func(a attempt) bool { return !fits(a.err) })
	switch len(fitting) {
	case 0:
		return nil, explainMisfit(text, attempts, options.Problem)
	case 1:
		return fitting[0].instance, fitting[0].err
	}
	a, b := fitting[0], fitting[1]
	return nil, text.ask(table.AskProblem, "this fits both %s and %s; pass --problem %s or --problem %s",
		a.name, b.name, a.problem, b.problem)
}

// checkAnnouncedSize rejects millions of numbers before they are split, unless the file begins with sizes
// that call for so many, and that a problem can take.
func checkAnnouncedSize(file *textfile.File) error {
	const maxUnannounced, maxSetupJobs, maxOperations = 1 << 21, 3000, 4_000_000
	if len(file.Text) < 2*maxUnannounced || keywordOpening.MatchString(file.Text[:1000]) {
		return nil
	}
	opening := splitLines(&textfile.File{Text: file.Text[:1<<12]})
	limit := maxUnannounced
	if rows, _ := rubinRows(opening); len(rows) > 0 {
		jobs, second := countIn(rows[0].words[0]), countIn(rows[0].words[min(1, len(rows[0].words)-1)])
		if jobs*second <= maxOperations || len(rows[0].words) == 1 {
			limit += 2 * min(jobs*second, maxOperations) // each time may follow its machine's number
		}
		if jobs <= maxSetupJobs && len(rows[0].words) != 2 {
			limit += jobs * jobs
		}
	}
	numbers := 0
	for range strings.FieldsFuncSeq(file.Text, func(c rune) bool { return c <= ' ' || c == ';' || c == ',' }) {
		if numbers++; numbers > limit {
			return file.Errorf(opening.firstLine(), "there are more than %s numbers, which is too many for one "+
				"instance that begins like this; if the file holds several, choose one with --index", format.Int(limit))
		}
	}
	return nil
}

// explainMisfit names the problem that a file holds if fathom does not solve it, or else the fault that
// keeps a layout from fitting, if one nearly does.
func explainMisfit(text *lines, attempts []attempt, problem string) error {
	if err := unsolvedProblem(text); err != nil {
		return err
	}
	attempts = slices.DeleteFunc(attempts, func(a attempt) bool { return !a.nearlyFits(text) })
	if len(attempts) > 0 {
		// The layout that got furthest is the likeliest to have been meant.
		closest := slices.MaxFunc(attempts, func(a, b attempt) int { return lineOfError(a.err) - lineOfError(b.err) })
		return text.Errorf(lineOfError(closest.err), "%s (the closest is %s)", cause(closest.err), closest.name)
	}
	for _, t := range titlesOf(text.File) {
		if name := variantIn(t.text, anyProblem); name != "" {
			return text.Errorf(t.line, "this line mentions %s, which fathom does not solve, and the file is in "+
				"no layout that it knows", name)
		}
	}
	return unknownLayout(text, problem)
}

// resembled returns an attempt, not yet made, for each layout of the problem that the start of the
// file resembles.
func resembled(text *lines, problem string) (attempts []attempt) {
	for _, k := range kinds {
		for _, l := range k.layouts {
			if problem != "" && problem != k.problem().Name || !l.resembles(text) {
				continue
			}
			if l.captioned {
				return []attempt{{layout: l, problem: k.problem().Name}}
			}
			attempts = append(attempts, attempt{layout: l, problem: k.problem().Name})
		}
	}
	return attempts
}

package instances

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/jsontree"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// A reading is one pass over a file. Times and weights are scaled to whole numbers,
// by as many places as the finest of them has. A pass that meets a finer one than it
// allows for goes on as best it can, and is then repeated.
type reading struct {
	Options
	units, needed models.Units
	// marks has the decimal marks that the file is known to use.
	marks string
}

func readExactly(options Options, read func(*reading) (models.Instance, error)) (models.Instance, error) {
	for r := (&reading{Options: options}); ; r.units = r.needed {
		if instance, err := read(r); r.needed == r.units {
			return instance, err
		}
	}
}

func (r *reading) labels(name string) models.Labels { return models.Labels{Name: name, Units: r.units} }

// A quantity is a kind of number.
type quantity int

const (
	count quantity = iota
	duration
	date // may be negative
	weight
)

var (
	// It may be a decimal, or a number in the thousands.
	ambiguous = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	// Thousands that cannot be taken for decimals: 1 234, 1'234.5, 1,234,567, 1.234,5.
	spacedThousands = regexp.MustCompile(`^[+-]?\d{1,3}([\pZ'’]\d{3})+([.,]\d+)?$`)
	commaThousands  = regexp.MustCompile(`^[+-]?\d{1,3}((,\d{3}){2,}|(,\d{3})+\.\d+)$`)
	pointThousands  = regexp.MustCompile(`^[+-]?\d{1,3}((\.\d{3}){2,}|(\.\d{3})+,\d+)$`)
)

// noteMark learns from a number such as 2.5 which decimal mark the file uses.
func (r *reading) noteMark(word string) {
	if at := strings.IndexAny(word, ".,"); at >= 0 && !strings.Contains(r.marks, word[at:at+1]) && textfile.IsNumber(word) && !ambiguous.MatchString(word) {
		r.marks += word[at : at+1]
	}
}

// typed reads a number as a person or a spreadsheet writes it.
func (r *reading) typed(word string, kind quantity) (int64, error) {
	if strings.Trim(word, "0123456789") == "" {
		return r.number(word, kind)
	}
	switch word = strings.Replace(word, "−", "-", 1); {
	case ambiguous.MatchString(word) && r.marks != word[len(word)-4:len(word)-3]:
		return 0, fmt.Errorf("%s could be a decimal or in the thousands; leave out the separator, or add a decimal place", textfile.Quote(word))
	case spacedThousands.MatchString(word):
		word = strings.Map(func(c rune) rune {
			if strings.ContainsRune("0123456789+-.,", c) {
				return c
			}
			return -1
		}, word)
	case commaThousands.MatchString(word):
		word = strings.ReplaceAll(word, ",", "")
	case pointThousands.MatchString(word):
		word = strings.ReplaceAll(word, ".", "")
	}
	return r.number(word, kind)
}

func (r *reading) number(word string, kind quantity) (value int64, err error) {
	places, needed := r.units.Time, &r.needed.Time
	if kind == weight {
		places, needed = r.units.Weight, &r.needed.Weight
	}
	finest := 0
	if kind == count {
		value, err = textfile.Integer(word)
	} else if value, finest, err = textfile.Decimal(word, int(places), textfile.MostPlaces); finest > textfile.MostPlaces {
		return 0, fmt.Errorf("%s has more than %d decimal places; round it", textfile.Quote(word), textfile.MostPlaces)
	}
	if *needed = max(*needed, format.Places(finest)); err == nil && value < 0 && kind != date {
		err = errors.New(word + " is negative")
	}
	return value, err
}

// json returns the reader of a JSON number of that kind.
func (r *reading) json(kind quantity) func(jsontree.Value) (int64, error) {
	return func(v jsontree.Value) (int64, error) {
		return v.Number(func(text string) (int64, error) { return r.number(text, kind) })
	}
}

// oneWeight is the weight of a job that is given none.
func (r *reading) oneWeight() int64 {
	one, _ := r.number("1", weight)
	return one
}

// accept holds an instance that stands alone in its file to the options.
func (o Options) accept(file *textfile.File, line int, instance models.Instance) (models.Instance, error) {
	switch problem := instance.Problem().Name; {
	case o.Index > 1:
		return nil, file.Errorf(0, "there is one instance, so --index cannot be %d", o.Index)
	case cmp.Or(o.Problem, problem) != problem:
		return nil, file.Errorf(line, "this is a %s instance, but --problem says %s", problem, o.Problem)
	case o.Machines != 0 && o.Machines != instance.Machines():
		return nil, file.Errorf(line, "this instance has %s, but --machines says %d", models.Count(instance.Machines(), "machine"), o.Machines)
	}
	return instance, nil
}

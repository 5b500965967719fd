package instance

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/models"
)

// empty is how a cell without a value is written and typed.
const empty = "-"

// A cell is a place in the table.
type cell struct{ row, column int }

// A sheet is an instance's table, and how its cells read.
type sheet struct {
	models.Table
	labels models.Labels
}

// newSheet has no rows for an instance that gives no table.
func newSheet(instance models.Instance) *sheet {
	s := &sheet{labels: instance.Labels()}
	if tabulated, ok := instance.(models.Tabulated); ok {
		s.Table = tabulated.Table()
	}
	if len(s.Columns) == 0 || s.Cell == nil {
		s.Rows = 0
	}
	return s
}

func (s *sheet) name(row int) string {
	if row < len(s.Names) {
		return s.Names[row]
	}
	return s.labels.Job(row)
}

// title names a cell: "cake, baking", or "job 3, due".
func (s *sheet) title(at cell) string {
	name := s.name(at.row)
	if name == strconv.Itoa(at.row+1) {
		name = s.Noun + " " + name
	}
	return name + ", " + s.Columns[at.column].Title
}

func (s *sheet) places(column int) format.Places {
	switch s.Columns[column].Kind {
	case models.NumberCell:
		return format.Places(s.Decimals)
	case models.WeightCell:
		return s.labels.Weight
	}
	return s.labels.Time
}

func (s *sheet) isDate(column int) bool {
	kind := s.Columns[column].Kind
	return (kind == models.ReleaseCell || kind == models.DueCell) && s.labels.Timeline.Style != models.NumberedTimes
}

func (s *sheet) text(column int, value int64) string {
	switch {
	case value == models.NoValue:
		return empty
	case s.isDate(column) && s.Columns[column].Kind == models.ReleaseCell:
		return s.labels.WhenStarting(value)
	case s.isDate(column):
		return s.labels.When(value)
	}
	return s.places(column).Show(value)
}

// parse reads what the user typed for a cell that now has the given value. A sign makes it a change.
func (s *sheet) parse(column int, typed string, now int64) (int64, error) {
	typed = strings.TrimSpace(typed)
	isChange := strings.HasPrefix(typed, "+") || strings.HasPrefix(typed, "-")
	switch {
	case typed == empty && s.Columns[column].Empty != "":
		return models.NoValue, nil
	case isChange && now == models.NoValue:
		return 0, errors.New("there is no value to add to or take from")
	case s.isDate(column) && !isChange:
		return s.parseMoment(typed, s.Columns[column].Kind)
	}
	value, err := s.places(column).Parse(strings.ReplaceAll(typed, " ", ""))
	switch {
	case err != nil:
		return 0, err
	case math.Abs(float64(value))+math.Abs(float64(max(now, 0))) >= math.MaxInt64/2:
		return 0, errors.New("that is too large")
	case isChange:
		return now + value, nil
	}
	return value, nil
}

var laterDay = pattern.New(` ([+-]\d{1,5})d$`)

// parseMoment reads back what [models.Labels.When] writes, or a date alone.
func (s *sheet) parseMoment(typed string, kind models.CellKind) (int64, error) {
	timeline, days := s.labels.Timeline, 0
	layouts := []string{"2006-01-02 15:04", time.DateTime, time.DateOnly}
	if timeline.Style == models.ClockTimes {
		layouts = []string{"2006-01-02 15:04", time.DateTime}
		if later := laterDay.FindStringSubmatch(typed); later != nil {
			days, _ = strconv.Atoi(later[1]) // the pattern allows only a number
			typed = strings.TrimSuffix(typed, later[0])
		}
		typed = time.Time{}.Format("2006-01-02 ") + typed
	}
	for _, layout := range layouts {
		moment, err := time.ParseInLocation(layout, typed, timeline.Origin.Location())
		if err != nil {
			continue
		}
		if layout == time.DateOnly && kind == models.DueCell {
			days++
		}
		seconds := timeline.Hours.Between(timeline.Origin, moment.AddDate(0, 0, days))
		steps := float64(seconds) * float64(s.labels.Time.Scale()) / timeline.Length.Seconds()
		if whole := math.Round(steps); math.Abs(steps-whole) < 1e-6 {
			return int64(whole), nil
		}
		return 0, fmt.Errorf("this instance counts in steps of %s %s from %s",
			s.labels.Time.Plain(1), timeline.Unit, s.labels.When(0))
	}
	return 0, fmt.Errorf("write it like %s, or type a change such as +2", s.labels.When(0))
}

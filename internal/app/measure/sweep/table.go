package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/app/session"
	"github.com/fathom/fathom/internal/format"
)

const textWidth = 80

// Table is a sweep for people. It ends with the flags of each instance's best cell and why it won, and
// with a ranking over all instances if there are several.
func Table(s sweeplog.Sweep) string {
	// The instance and the method, where they vary, are the first dimensions.
	named := slices.DeleteFunc(slices.Clone(s.Dimensions), func(d sweeplog.Dimension) bool {
		return d.Name != sweeplog.ByInstance && d.Name != sweeplog.ByMethod
	})
	columns, titles := labelColumns(named)
	columns = append(columns, -9, 7, 6, 6, 9, 13, 5, 8)
	out := columns.Row(append(titles, "strategy", "threads", "depth", "pool", "seconds", "nodes", "idle", "gap")...)
	for i, c := range s.Cells {
		out += columns.Row(append(safe(s.Labels(i)[:len(named)]), string(c.Settings.Strategy),
			format.Int(c.Settings.Threads), searchtext.Size(c.Settings.Depth), searchtext.Size(c.Settings.Pool),
			seconds(c.Time), format.Int(c.Nodes), format.Percent(c.Idle), format.Gap(c.Gap))...)
	}
	for instance := range s.Instances {
		out += verdict(s, instance)
	}
	return out + ranking(s)
}

func seconds(d time.Duration) string { return fmt.Sprintf("%.3f", d.Seconds()) }

func safe(texts []string) (shown []string) {
	for _, text := range texts {
		shown = append(shown, format.Text(text))
	}
	return shown
}

// labelColumns returns a left-aligned column for each dimension, and its title.
func labelColumns(dimensions []sweeplog.Dimension) (columns format.Columns, titles []string) {
	for _, dimension := range dimensions {
		width := len(dimension.Name)
		for _, value := range safe(dimension.Values) {
			width = max(width, ansi.StringWidth(value))
		}
		columns, titles = append(columns, -width), append(titles, format.Text(dimension.Name))
	}
	return columns, titles
}

// Flags returns the flags that repeat a cell.
func Flags(s sweeplog.Sweep, cell Cell) string {
	s.Options.Method = cell.Method
	return session.Flags(s.Options, cell.Settings)
}

// verdict says which cell of an instance won and why, and compares the solver's own choice.
func verdict(s sweeplog.Sweep, instance int) (out string) {
	cells, name := s.CellsOf(instance), format.Text(s.Instances[instance].Name)
	if len(cells) > 1 {
		label := "best"
		if len(s.Instances) > 1 {
			label += " for " + name
		}
		out += fmt.Sprintf("\n%s: %s\n", label, Flags(s, slices.MinFunc(cells, sweeplog.Compare)))
		out += format.Hang("", Why(cells), textWidth)
	}
	for _, reference := range s.References {
		own := slices.DeleteFunc(slices.Clone(cells), func(c Cell) bool { return c.Method != reference.Method })
		if reference.Instance != instance || len(own) == 0 {
			continue
		}
		text := Against(own, reference)
		if !isPlain(s) {
			text = fmt.Sprintf("%s, method %s: %s", name, reference.Method, text)
		}
		out += "\n" + format.Hang("", text, textWidth)
	}
	return out
}

// An average is one choice of method and settings over the instances of a sweep.
type average struct {
	Labels []string // its value in each dimension but the instance
	Proved int      // the instances that every repeat proved
	// Time is a geometric mean, so that the hardest instance does not decide it. Gap is an arithmetic one.
	Time time.Duration
	Gap  float64
}

// rank returns the choices, best first, over the instances whose cells are all measured, and how many
// instances those are. It returns nothing unless there are several of both.
func rank(s sweeplog.Sweep) (averages []average, instances int) {
	choices := s.Size() / len(s.Instances)
	if choices < 2 || len(s.Cells)/choices < 2 {
		return nil, 0
	}
	instances = len(s.Cells) / choices
	for choice := range choices {
		mean, logTime := average{Labels: s.Labels(choice)[1:]}, 0.0
		for instance := range instances {
			cell := s.Cells[instance*choices+choice]
			logTime += math.Log(float64(max(cell.Time, 1))) / float64(instances)
			mean.Gap += cell.Gap / float64(instances)
			if cell.Proved == cell.Runs {
				mean.Proved++
			}
		}
		mean.Time = time.Duration(math.Round(math.Exp(logTime)))
		averages = append(averages, mean)
	}
	slices.SortStableFunc(averages, func(a, b average) int {
		return cmp.Or(cmp.Compare(a.Gap, b.Gap), cmp.Compare(a.Time, b.Time))
	})
	return averages, instances
}

func ranking(s sweeplog.Sweep) string {
	averages, instances := rank(s)
	if averages == nil {
		return ""
	}
	columns, titles := labelColumns(s.Dimensions[1:])
	columns = append(columns, 7, 9, 8)
	out := fmt.Sprintf("\nOver %d instances, best first (geometric mean time, mean gap):\n", instances)
	out += columns.Row(append(titles, "proved", "seconds", "gap")...)
	for _, a := range averages {
		out += columns.Row(append(safe(a.Labels), format.Int(a.Proved), seconds(a.Time), format.Gap(a.Gap))...)
	}
	return out
}

package experiment

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fathom/fathom/internal/app/measure/plot"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A Report is what an experiment has measured, and what follows from that.
type Report struct {
	heading, summary string
	scale
	runLimit time.Duration
	trials   trials // with one that was cut short

	tables   []*table
	panels   []plot.Panel
	findings []finding
	notes    []string
	caveats  []string // the most important notes, in short, for the plot
}

// newReport takes the reason why the measurement is not complete, if it is not.
func newReport(m *measurement, incomplete string) *Report {
	r := &Report{
		heading: fmt.Sprintf("%s: %s", m.Name, m.Title), summary: summary(m),
		scale: m.options.scale(), runLimit: m.design.runLimit, trials: append(slices.Clip(m.done), m.current),
	}
	if incomplete != "" {
		r.caveats = append(r.caveats, fmt.Sprintf("Only %d of the %d planned.", len(m.done), len(m.samples)))
		r.note("This is %d of the %s planned, as %s. An instance counts only once it has had all its settings.",
			len(m.done), models.Count(len(m.samples), "instance"), incomplete)
	}
	if limited := r.countRuns(run.limited); limited > 0 {
		r.caveats = append(r.caveats, fmt.Sprintf("%s hit the limit.", models.Count(limited, "run")))
		r.note("%d of %s hit the limit of %s. Each table says what it does with those.",
			limited, models.Count(r.Runs(), "run"), r.limit())
	}
	if r.busy() {
		r.caveats = append(r.caveats, "The machine was busy.")
		r.note("The machine was busy: runs on one thread got %s of a core, so the times are too long.",
			format.Percent(r.cpuShare()))
	}
	for _, warning := range slices.Compact(slices.Sorted(slices.Values(m.warnings))) {
		r.note("A run warned: %s.", format.Text(warning))
	}
	m.design.report(r, m.done)
	return r
}

func summary(m *measurement) string {
	origin := "drawn at the default size"
	if len(m.options.Files) > 0 {
		origin = "from " + format.Text(strings.Join(m.options.Sources, ", "))
	} else if m.options.Full {
		origin = "drawn at the paper's size"
	}
	return fmt.Sprintf("%s, %s. %s in %s on %s, %s.", m.Problem.Paper, m.Source,
		models.Count(len(m.done), "instance"), format.Duration(time.Since(m.began)),
		models.Count(m.options.Cores, "core"), origin)
}

// Note adds a remark, which may hold any characters.
func (r *Report) Note(text string) { r.note("%s", format.Text(text)) }

func (r *Report) note(text string, args ...any) {
	r.notes = append(r.notes, fmt.Sprintf(text, args...))
}

func (r *Report) table(t table) *table {
	r.tables = append(r.tables, &t)
	return &t
}

func (r *Report) plot(panels ...plot.Panel) { r.panels = append(r.panels, panels...) }

func (r *Report) limit() string {
	if r.runLimit == 0 {
		return "any time"
	}
	return strconv.FormatFloat(r.runLimit.Seconds(), 'f', -1, 64) + " s"
}

// within returns the trials if the machine has cores for the given number of threads, and otherwise none.
func (r *Report) within(threads int, ts trials) trials {
	if threads > r.cores {
		return nil
	}
	return ts
}

// Runs counts the runs that were made.
func (r *Report) Runs() int { return r.countRuns(func(run) bool { return true }) }

func (r *Report) countRuns(test func(run) bool) (count int) {
	for _, t := range r.trials {
		for _, run := range t.runs {
			if test(run) {
				count++
			}
		}
	}
	return count
}

// cpuShare is how much of a core the runs on one thread had. It is 1 if they were too short to tell.
func (r *Report) cpuShare() float64 {
	var cpu, elapsed time.Duration
	for _, t := range r.trials {
		for _, run := range t.runs {
			if run.search.Threads == 1 {
				cpu, elapsed = cpu+run.cpu, elapsed+run.elapsed
			}
		}
	}
	if cpu == 0 || elapsed < time.Second {
		return 1
	}
	return cpu.Seconds() / elapsed.Seconds()
}

func (r *Report) busy() bool { return r.cpuShare() < minCPUShare }

// overProved says, for a table's heading, that it omits what a limit cut short.
func overProved(proved, all trials) string {
	if len(proved) == len(all) {
		return "over " + models.Count(len(all), "instance")
	}
	return fmt.Sprintf("over the %d of %s that every setting proved", len(proved), models.Count(len(all), "instance"))
}

// Text is the report for people.
func (r *Report) Text() string {
	text := r.heading + "\n" + wrap("", r.summary)
	for _, t := range r.tables {
		if len(t.rows) > 0 {
			text += "\n" + t.String()
		}
	}
	text += "\nFindings\n"
	for _, f := range r.findings {
		text += wrap(fmt.Sprintf("  %-*s  ", len(needsCores), f.verdict), f.claim+" "+f.evidence)
	}
	if len(r.notes) > 0 {
		text += "\nNotes\n"
	}
	for _, note := range r.notes {
		text += wrap("  - ", note)
	}
	return text
}

// SVG plots the main tables.
func (r *Report) SVG() []byte {
	return plot.Figure{
		Title: r.heading, Subtitle: r.summary, Note: strings.Join(r.caveats, " "), Panels: r.panels,
	}.SVG()
}

// TablesCSV has a line for each cell of each table.
func (r *Report) TablesCSV() []byte {
	lines := [][]string{{"table", "row", "column", "ours", "out_of", "published", "source"}}
	for _, t := range r.tables {
		for _, row := range t.rows {
			for c, cell := range row.cells {
				if cell.text == blank.text {
					continue
				}
				ours, all, _ := strings.Cut(cell.text, " of ")
				source := ""
				if cell.published != "" {
					source = t.source
				}
				lines = append(lines, []string{t.title, row.name, t.columns[c], ours, all, cell.published, source})
			}
		}
	}
	return csvBytes(lines)
}

// RunsCSV has a line for each run, also of an instance that was cut short.
func (r *Report) RunsCSV() []byte {
	lines := [][]string{{
		"instance", "size", "setting", "status", "stopped_by", "objective", "bound", "nodes", "nodes_made", "seconds",
		"cpu_seconds", "gen", "solve",
	}}
	for _, t := range r.trials {
		for _, run := range t.runs {
			known := t.instance.Labels().Objective().NullableJSON
			lines = append(lines, []string{
				format.EscapeFormula(t.name), t.instance.Size(), run.name, string(run.status), string(run.stoppedBy),
				format.Cell(known(run.objective)), format.Cell(known(run.bound)), fmt.Sprint(run.nodes),
				fmt.Sprint(run.made),
				measured(run.elapsed.Seconds(), 6).text, measured(run.cpu.Seconds(), 6).text,
				t.genArguments(), "solve " + run.flags(),
			})
		}
	}
	return csvBytes(lines)
}

func csvBytes(lines [][]string) []byte { return format.CSV(slices.Values(lines)) }

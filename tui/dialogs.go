package tui

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/charmbracelet/bubbles/key"
	tea "github.com/charmbracelet/bubbletea"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A prompt is a line of typed text, and what went wrong with it.
type prompt struct {
	text, fault string
}

// edit reports whether the key was one that changes the text.
func (p *prompt) edit(pressed keyName) bool {
	switch _, last := utf8.DecodeLastRuneInString(p.text); {
	case key.Matches(pressed, keys.erase):
		p.text = p.text[:len(p.text)-last]
	case pressed == "ctrl+u":
		p.text = ""
	case utf8.RuneCountInString(string(pressed)) == 1:
		p.text += string(pressed)
	default:
		return false
	}
	p.fault = ""
	return true
}

// lines keeps the end of a long text in view.
func (p *prompt) lines(label string, width int) []string {
	text := []rune(format.Text(p.text))
	lines := []string{muted.Render(label+" ") + string(text[max(0, len(text)+len(label)+3-width):]) + "█"}
	fault := wrapped(format.Text(p.fault), width, staleInk)
	return append(lines, fault[:min(len(fault), 4)]...)
}

// An opener lists the files and built-in instances that fit what has been typed.
type opener struct {
	prompt
	choices []choice
	chosen  int
}

type choice struct {
	source, about string
	folder        bool
}

func newOpener() *opener {
	o := new(opener)
	o.list()
	return o
}

// source takes a closing #3 off the text: the third instance of a file of several.
func (o *opener) source() (string, instances.Options) {
	if at := strings.LastIndex(o.text, "#"); at > 0 {
		if index, err := strconv.Atoi(o.text[at+1:]); err == nil && index > 0 {
			return o.text[:at], instances.Options{Index: index}
		}
	}
	return o.text, instances.Options{}
}

func (o *opener) list() {
	source, _ := o.source()
	folder, part := filepath.Split(source)
	fits := func(name string) bool { return strings.Contains(strings.ToLower(name), strings.ToLower(part)) }
	var files, builtins []choice
	entries, _ := os.ReadDir(filepath.Clean(folder)) // a folder that cannot be read lists nothing
	for _, entry := range entries {
		if name := entry.Name(); fits(name) && (name[0] != '.' || strings.HasPrefix(part, ".")) {
			info, err := os.Stat(folder + name)
			files = append(files, choice{source: folder + name, about: "file", folder: err == nil && info.IsDir()})
		}
	}
	for _, problem := range instances.Problems() {
		for _, builtin := range instances.Builtins(problem) {
			if folder == "" && (fits(builtin.Name) || fits(problem.Name)) {
				builtins = append(builtins, choice{source: builtin.Name, about: problem.Name + ": " + builtin.About})
			}
		}
	}
	// The long run of numbered instances comes last, or it would bury the files.
	numbered := slices.IndexFunc(builtins, func(c choice) bool { return unicode.IsDigit(rune(c.source[len(c.source)-1])) })
	if numbered < 0 {
		numbered = len(builtins)
	}
	o.choices = slices.Concat(builtins[:numbered], files, builtins[numbered:])
	o.chosen = max(0, slices.IndexFunc(o.choices, func(c choice) bool { return c.source == source }))
}

func (o *opener) draw(room size) []string {
	inner := room.inside()
	lines := o.lines("name or path", inner.width)
	rows := inner.height - len(lines)
	first := max(0, min(o.chosen-rows/2, len(o.choices)-rows))
	for i := first; i < min(len(o.choices), first+rows); i++ {
		c, marker := o.choices[i], "  "
		name := format.Text(filepath.Base(c.source))
		if c.folder {
			name, c.about = name+string(filepath.Separator), "folder"
		}
		if i == o.chosen {
			name, marker = selected.Render(name), strong.Render("▶ ")
		}
		lines = append(lines, marker+fit(name, max(14, inner.width/4))+" "+muted.Render(c.about))
	}
	return panel(room, "Open", muted.Render("end with #3 for a file's third instance"), lines)
}

func (o *opener) press(d *dashboard, pressed keyName) {
	switch {
	case o.edit(pressed):
		o.list()
	case key.Matches(pressed, keys.cancel):
		d.dialog = nil
	case !key.Matches(pressed, keys.confirm):
		o.chosen = max(0, min(o.chosen+pressed.rows(10), len(o.choices)-1))
	case len(o.choices) > 0 && o.choices[o.chosen].folder:
		o.text = o.choices[o.chosen].source + string(filepath.Separator)
		o.list()
	default:
		source, options := o.source()
		if len(o.choices) > 0 {
			source = o.choices[o.chosen].source
		}
		d.later(func() tea.Msg {
			instance, err := instances.Load(source, strings.NewReader(""), options)
			return task(func(d *dashboard) { o.opened(d, instance, err) })
		})
	}
}

// opened keeps the method and the threads; rules and the rest belong to the last instance.
func (o *opener) opened(d *dashboard, instance models.Instance, err error) {
	if d.dialog != dialog(o) {
		return
	} else if err != nil {
		o.fault = err.Error()
		return
	}
	plan := d.plan()
	plan.Instance, plan.Options.Enable, plan.Options.Disable = instance, nil, nil
	plan.Config.Settings = engine.Settings{Threads: d.settings.Threads, Speed: d.settings.Speed, Paused: d.settings.Paused}
	d.dialog, d.Lesson = nil, nil
	d.begin(plan)
}

// A writer asks where to write the result.
type writer struct {
	prompt
	warned string // the path that the user knows to exist
}

func newWriter(instance models.Instance) *writer {
	name := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return '-'
	}, instance.Labels().Name)
	return &writer{prompt: prompt{text: strings.TrimLeft(name+"-result.json", "-")}}
}

func (w *writer) draw(room size) []string {
	lines := w.lines("file", room.inside().width)
	return panel(room, "Write the result", "", append(lines, muted.Render(".json for scripts, .csv for a spreadsheet, .svg for a Gantt chart")))
}

func (w *writer) press(d *dashboard, pressed keyName) {
	if w.edit(pressed) || !key.Matches(pressed, keys.confirm) {
		if key.Matches(pressed, keys.cancel) {
			d.dialog = nil
		}
		return
	}
	path, run := w.text, d.run
	if _, err := os.Stat(path); !report.KnowsFormat(path) {
		w.fault = "The name must end in .json, .csv or .svg."
		return
	} else if !errors.Is(err, fs.ErrNotExist) && w.warned != path {
		w.fault, w.warned = "That file exists. Enter again replaces it.", path
		return
	}
	d.later(func() tea.Msg {
		now := run.Search.Snapshot()
		if now.StoppedBy == "" {
			now.StoppedBy = engine.Interrupted // as far as the file knows
		}
		result, err := report.NewResult(run.Instance, run.Model, run.Options.Method, now)
		if err == nil {
			err = result.Save(path)
		}
		return task(func(d *dashboard) {
			if err != nil {
				w.fault = err.Error()
			} else if d.notice = bestInk.Render("wrote " + format.Text(path)); d.dialog == dialog(w) {
				d.dialog = nil
			}
		})
	})
}

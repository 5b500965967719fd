package instances

import (
	"cmp"
	"errors"
	"fmt"
	"html/template"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
)

// A defined is a problem that a [models.Definition] registers.
type defined struct {
	*models.Definition
	// problem is that of the first sample, which is loaded only when it is needed.
	problem func() *models.Problem
	// registered gives it a table with its columns, even one that a scheduling problem could read.
	registered bool
}

var definedProblems []*defined

// The problems refer to the list, so its own initialiser cannot.
func init() {
	for _, definition := range textbookProblems {
		definedProblems = append(definedProblems, newDefined(definition))
	}
}

func newDefined(definition *models.Definition) *defined {
	d := &defined{Definition: definition}
	d.problem = sync.OnceValue(func() *models.Problem { return d.builtins()[0].make().Problem() })
	return d
}

// Register adds a problem to those that this package reads, writes and generates. It replaces a
// textbook problem of the same name. Call it before the other functions, and not while they run.
func Register(definition *models.Definition) error {
	if definition.Name == "" || definition.Read == nil || len(definition.Samples) == 0 {
		return errors.New("a definition needs a Name, a Read function and at least one of Samples")
	}
	if _, err := findKind(definition.Name); err == nil {
		return fmt.Errorf("%s is the name of a built-in scheduling problem", definition.Name)
	}
	d := newDefined(definition)
	d.registered = true
	for _, sample := range d.Samples {
		if _, err := d.loadSample(sample, Options{}); err != nil {
			return err
		}
	}
	replaced := findDefined(d.Name)
	others := slices.DeleteFunc(slices.Clone(definedProblems), func(other *defined) bool { return other == replaced })
	definedProblems = append([]*defined{d}, others...) // first, so that it has first claim on a file
	return nil
}

// Definitions lists the textbook problems, and any that [Register] has added.
func Definitions() (definitions []*models.Definition) {
	for _, d := range definedProblems {
		definitions = append(definitions, d.Definition)
	}
	return definitions
}

// findDefined returns the defined problem of that name, or nil.
func findDefined(name string) *defined {
	for _, d := range definedProblems {
		if strings.EqualFold(strings.TrimSpace(name), d.Name) {
			return d
		}
	}
	return nil
}

func (d *defined) builtins() (builtins []Builtin) {
	for _, sample := range d.Samples {
		load := func(options Options) (models.Instance, error) { return d.loadSample(sample, options) }
		builtins = append(builtins, Builtin{
			Name: sample.Name, About: sample.About,
			make: func() models.Instance { return must(load(Options{})) }, load: load,
		})
	}
	return builtins
}

func (d *defined) loadSample(sample models.Sample, options Options) (models.Instance, error) {
	file := &textfile.File{Name: sample.Name, Text: sample.Text}
	if sample.Text == "" {
		var err error
		if file.Text, err = d.generateText(sample.Size, sample.Seed); err != nil {
			return nil, err
		}
	}
	if options.Encoding != "" {
		file.Notef("--encoding does nothing for a built-in instance")
	}
	return d.loadOwn(file, options)
}

// loadOwn reads a text that the definition has supplied, and so gives no account of its layout.
func (d *defined) loadOwn(file *textfile.File, options Options) (models.Instance, error) {
	data, err := d.readText(file, options)
	if err != nil {
		return nil, err
	}
	data.Name, data.Lines, data.Account = file.Name, nil, models.Account{Notes: data.Account.Notes}
	return d.load(file, data, options)
}

// load makes an instance of a file's data, and locates any error in the file.
func (d *defined) load(file *textfile.File, data models.Data, options Options) (models.Instance, error) {
	instance, err := d.Load(data)
	if err != nil {
		return nil, file.Errorf(lineInData(err), "%v", err)
	}
	return options.accept(file, 0, instance)
}

// lineInData returns the line of an error from [models.Data.Errorf], or 0.
func lineInData(err error) int {
	var placed interface{ Line() int }
	if errors.As(err, &placed) {
		return placed.Line()
	}
	return 0
}

func (d *defined) generateText(size int, seed uint64) (string, error) {
	if d.Generate == nil {
		return "", fmt.Errorf("the problem %s has no generator", d.Name)
	}
	return d.Generate(rand.New(rand.NewPCG(seed, 0)), size)
}

func (d *defined) generate(scheme Scheme) (models.Instance, error) {
	if scheme.Machines != 0 {
		return nil, fmt.Errorf("the problem %s has no machines; --jobs gives its size", d.Name)
	}
	text, err := d.generateText(scheme.Jobs, scheme.Seed)
	if err != nil {
		return nil, err
	}
	return d.loadOwn(&textfile.File{Name: fmt.Sprint(d.Name, "-", scheme.Seed), Text: text}, Options{})
}

// entry offers the definition's exercise, with the rules of the textbook method.
func (d *defined) entry() registry.Entry {
	entry, e := registry.Entry{Problem: d.problem()}, d.Exercise
	if e == nil {
		return entry
	}
	html := func(text string) template.HTML { return template.HTML(template.HTMLEscapeString(text)) }
	entry.Exercise = &registry.Exercise{
		Objective: cmp.Or(e.Objective, "value"), Statement: html(e.Statement), Ties: e.Ties, Nodes: e.Nodes,
		Branching: html(e.Branching), Bound: html(e.Bound), Infeasible: html(e.Infeasible),
		Draw: func(random registry.Dice, nodes int) (models.Instance, error) {
			return d.loadOwn(&textfile.File{Name: d.Name, Text: e.Draw(rand.New(random), nodes)}, Options{})
		},
	}
	if e.Refuse != nil {
		entry.Exercise.Refuse = func(in models.Instance) error { return e.Refuse(models.DataOf(in)) }
	}
	if e.Formulas != nil {
		entry.Exercise.Formulas = func(in models.Instance) [][]string { return e.Formulas(models.DataOf(in)) }
	}
	for _, rule := range entry.Problem.Rules {
		if slices.Contains(rule.Methods, models.Textbook) {
			entry.Exercise.Rules = append(entry.Exercise.Rules, rule.Name)
		}
	}
	return entry
}

// isDefinedColumn reports whether a defined problem has a column of that name.
func isDefinedColumn(name string) bool {
	return slices.ContainsFunc(definedProblems, func(d *defined) bool {
		return slices.Contains(d.columnNames(), strings.ToLower(name))
	})
}

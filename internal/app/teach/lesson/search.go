package lesson

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/session/baseline"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

var searchName = pattern.New(`^[\pL\d_-]*$`)

// readSearch takes nothing from the search before but its instance.
func (r *reader) readSearch(s *section) (err error) {
	switch {
	case !searchName.MatchString(s.label):
		return s.errorf("the name of a search is one word, not %s", textfile.Quote(s.label))
	case r.named[s.label] != nil:
		return s.errorf("an earlier search is called %q too", s.label)
	}
	search := &Search{Name: s.label}
	search.plan.Config.Settings = engine.Settings{Threads: 1, Strategy: engine.Donate}
	search.plan.Config.Settings.TreeOnly = cmp.Or(s.find("strategy"), s.find("depth"), s.find("pool")) != nil
	search.plan.Options.Method = models.Tuned
	if search.plan.Instance, err = r.readInstance(s); err != nil {
		return err
	}
	for _, e := range s.entries {
		if err := r.readSearchEntry(search, s, e); err != nil {
			return err
		}
	}
	if _, err := search.plan.Instance.NewModel(search.plan.Options); err != nil {
		return s.errorf("%v", err)
	}
	if r.search, r.begun = search, false; s.label != "" {
		r.named[s.label] = search
	}
	return nil
}

func (r *reader) readSearchEntry(search *Search, s *section, e *entry) (err error) {
	plan := &search.plan
	settings := &plan.Config.Settings
	switch e.key {
	case "method":
		if s.find("rules") != nil {
			return e.errorf(`give a "method" or "rules", not both`)
		}
		plan.Options.Method, err = oneOf(e, models.AllMethods)
	case "rules":
		plan.Options, err = readRules(e, plan.Instance.Problem())
	case "strategy":
		if settings.Strategy, err = engine.ParseStrategy(e.value()); err != nil {
			return e.errorf("strategy cannot be %s; %v", textfile.Quote(e.value()), err)
		}
	case "threads":
		settings.Threads, err = e.count(engine.MaxThreads)
	case "depth":
		settings.Depth, err = e.count(engine.Unlimited)
	case "pool":
		settings.Pool, err = e.count(engine.Unlimited)
	case "pace":
		var pace string
		pace, err = oneOf(e, []string{"free", "turns"})
		search.InTurns = pace == "turns"
	case "start":
		if search.fromGuess = strings.EqualFold(e.value(), "guess"); search.fromGuess {
			if r.guessed != plan.Instance {
				return e.errorf(`there is no guess to start from: no page before has "ask: order" for this instance`)
			}
		} else if plan.Baseline, err = baseline.Parse(plan.Instance, strings.Join(e.lines, "\n")); err != nil {
			return e.errorf("%v", err)
		} else {
			plan.Baseline.Source = "the lesson"
		}
	}
	return err
}

// readRules returns options with just the rules listed, as changes to the method that is closest to them.
func readRules(e *entry, problem *models.Problem) (models.Options, error) {
	options, err := problem.OnlyRules(e.words())
	if err != nil {
		return options, e.errorf("%v", err)
	}
	listed, isTextbook := map[models.Method]int{}, options.Method == models.Textbook
	for _, rule := range problem.Rules {
		on := slices.Contains(options.Enable, rule.Name)
		if isTextbook = isTextbook && on == slices.Contains(rule.Methods, models.Textbook); on {
			for _, method := range rule.Methods {
				listed[method]++
			}
		}
	}
	switch {
	case isTextbook:
	case listed[models.Tuned] > listed[models.Paper]:
		options.Method = models.Tuned
	default:
		options.Method = models.Paper
	}
	return options, nil
}

func (r *reader) readInstance(s *section) (instance models.Instance, err error) {
	named, data, name := s.find("instance"), s.find("data"), s.find("name")
	var options instances.Options
	problem, machines, objective := s.find("problem"), s.find("machines"), s.find("objective")
	first := r.search == nil && r.given != nil
	switch {
	case first && cmp.Or(named, data, name, problem, machines, objective) == nil:
		return r.given, nil
	case first:
		return nil, s.errorf("this search has an instance of its own, so the lesson does not go with --program")
	case named != nil && data != nil:
		return nil, data.errorf(`give an "instance" or its "data", not both`)
	case name != nil && data == nil:
		return nil, name.errorf(`a "name" goes only with "data"`)
	case named == nil && data == nil && (r.search == nil || problem != nil || machines != nil || objective != nil):
		return nil, s.errorf(`the search needs an "instance", or its "data"`)
	case named == nil && data == nil:
		return r.search.plan.Instance, nil
	}
	if problem != nil {
		options.Problem = strings.ToLower(problem.value())
		if _, err := instances.FindProblem(options.Problem); err != nil {
			return nil, problem.errorf("%v", err)
		}
	}
	if objective != nil {
		options.Objective = objective.value()
	}
	if machines != nil {
		if options.Machines, err = machines.count(engine.Unlimited); err != nil {
			return nil, err
		}
	}
	if data != nil {
		instance, err = readData(data, name, options)
	} else if instance, err = r.load(named.value(), options); err != nil {
		err = named.errorf("%v", err)
	}
	if err == nil {
		for _, note := range instance.Labels().Account.Notes {
			r.lesson.Notes = append(r.lesson.Notes, cmp.Or(data, named).errorf("%s", note).Error())
		}
	}
	return instance, err
}

// load takes a built-in instance before a file of its name, so that a lesson is the same in every folder.
func (r *reader) load(source string, options instances.Options) (models.Instance, error) {
	instance, err := instances.LoadBuiltin(source)
	switch {
	case err == nil && (options.Problem != "" || options.Machines != 0):
		return nil, errors.New(`a built-in instance takes no "problem" and no "machines"`)
	case err == nil:
		return instances.WithObjective(instance, options.Objective)
	case source == "-":
		return nil, errors.New("a lesson cannot read its instance from stdin")
	case !filepath.IsAbs(source):
		source = filepath.Join(r.folder, source)
	}
	return instances.Load(source, nil, options)
}

// readData reads an instance that is written in the lesson, and reports an error with its line in the
// lesson.
func readData(data, name *entry, options instances.Options) (models.Instance, error) {
	title := "lesson"
	if name != nil {
		title = name.value()
	}
	first, lines := data.line, data.lines
	for lines[0] == "" {
		first, lines = first+1, lines[1:]
	}
	text := textfile.Named{Name: title, Reader: strings.NewReader(strings.Join(lines, "\n"))}
	instance, err := instances.Load("-", text, options)
	if fault, ok := errors.AsType[*textfile.Error](err); ok {
		return nil, place{data.file, first + max(fault.Line-1, 0)}.errorf("%s", fault.Cause)
	} else if err != nil {
		return nil, data.errorf("%v", err)
	}
	return instance, nil
}

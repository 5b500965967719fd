package cli

import (
	"bytes"
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/teach/exercise"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/table"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/store/atomicfile"
)

// exerciseFlags are what the command line says about an exercise.
type exerciseFlags struct {
	exercise.Request
	set                        *pflag.FlagSet
	folder, students, instance string
	objective                  string
	count                      int

	questions, answers []exercise.Page // written so far
}

func exerciseCommand(set *pflag.FlagSet) action {
	f := &exerciseFlags{Request: exercise.Request{Nodes: 15, Order: exercise.DepthFirst}, set: set}
	set.Func("nodes", "generate a tree of about `N` nodes, pruned ones too, or of a range such as 20-30 "+
		"(default: 15, and 14-24 for a class; fewer for integer)", f.setNodes)
	objectiveFlag(set, &f.objective)
	set.Uint64Var(&f.Seed, "seed", 0, "the same `SEED` gives the same instance")
	parsedFlag(set, &f.Order, "order", "", parseChoice(exercise.DepthFirst, exercise.BestFirst),
		"take the nodes in this `ORDER`: depth-first (the default) or best-first")
	set.StringVar(&f.students, "students", "", "write a different exercise for each name in `FILE`, one name per line")
	parsedFlag(set, &f.count, "count", "", parseCount(exercise.MaxStudents),
		"write `N` different exercises, without names")
	set.StringVar(&f.instance, "instance", "", "make the exercise from the instance in `FILE`")
	set.StringVarP(&f.folder, "output", "o", "exercise", "write into the folder `DIR` (default: exercise)")
	return f.run
}

func (f *exerciseFlags) setNodes(text string) (err error) {
	parse := func(text string) (int, error) { return parseCount(exercise.MaxNodes)(strings.TrimSpace(text)) }
	low, high, isRange := strings.Cut(text, "-")
	f.UpTo = 0
	if f.Nodes, err = parse(low); err == nil && isRange {
		f.UpTo, err = parse(high)
	}
	if err != nil || f.Nodes < exercise.MinNodes || isRange && f.UpTo < f.Nodes {
		return fmt.Errorf("expected a whole number from %d to %d, or a range such as 20-30",
			exercise.MinNodes, exercise.MaxNodes)
	}
	return nil
}

func (f *exerciseFlags) run(streams Streams, operands []string) (err error) {
	if f.Problem, err = instances.FindProblem(operands[0]); err != nil {
		return usageError{err}
	}
	if f.Problem, err = instances.FindObjective(f.Problem, f.objective); err != nil {
		return usageError{err}
	}
	f.Entry = instances.Registry().For(f.Problem)
	if f.Exercise != nil && !f.set.Changed("nodes") {
		f.Nodes = cmp.Or(f.Exercise.Nodes, f.Nodes)
	}
	for _, pair := range [][2]string{
		{"students", "count"}, {"instance", "students"}, {"instance", "count"}, {"instance", "nodes"},
		{"instance", "seed"},
	} {
		if f.set.Changed(pair[0]) && f.set.Changed(pair[1]) {
			return usagef("--%s and --%s do not go together", pair[0], pair[1])
		}
	}
	if f.folder == "" {
		return usagef("--output needs the name of a folder")
	}
	if f.set.Changed("instance") {
		return f.setOwnInstance(streams)
	}
	list := &exercise.ClassList{Students: make([]exercise.Student, max(1, f.count))}
	if f.set.Changed("students") {
		if key := filepath.Join(f.folder, keyFile); samePath(key, f.students) {
			return fmt.Errorf("cannot write %s: it is the class list itself", key)
		}
		if list, err = readStudents(streams, f.students); err != nil {
			return err
		}
	}
	return f.setClass(streams, list)
}

func readStudents(streams Streams, path string) (*exercise.ClassList, error) {
	name, data, err := textfile.Bytes(path, streams.In)
	if err != nil {
		return nil, err
	}
	file, err := table.Decode(name, data, "")
	if err != nil {
		return nil, err
	}
	students, err := exercise.ReadStudents(file)
	if err == nil {
		printWarnings(streams.Err, file.Notes...)
	}
	return students, err
}

// The key of a class, and the folder that has no answers.
const keyFile, handoutFolder = "key.csv", "handout"

// setClass writes an exercise for each student, and for a list or a count all of them in one file too.
func (f *exerciseFlags) setClass(streams Streams, list *exercise.ClassList) error {
	several := f.set.Changed("students") || f.set.Changed("count")
	draw := f.drawer(several)
	var exercises []*exercise.Exercise
	for i, student := range list.Students {
		e, err := draw(student.Name)
		if err != nil {
			return err
		}
		folder, sheet := f.folder, "question"
		if several {
			sheet = exercise.FolderName(i, len(list.Students), student.Name)
			folder = filepath.Join(folder, sheet)
		}
		if low, high := f.Range(); e.Nodes() < low || e.Nodes() > high {
			printWarnings(streams.Err, fmt.Sprintf("%s: no tree of %d to %d nodes was found; the nearest has %d",
				folder, low, high, e.Nodes()))
		}
		if err := f.save(streams, e, folder, sheet); err != nil {
			return err
		}
		exercises = append(exercises, e)
	}
	if !several {
		return nil
	}
	return cmp.Or(
		savePages(f.folder, "questions.html", f.questions...), savePages(f.folder, "answers.html", f.answers...),
		savePages(filepath.Join(f.folder, handoutFolder), "questions.html", f.questions...),
		atomicfile.Replace(filepath.Join(f.folder, keyFile), exercise.Key(list, exercises)))
}

// drawer returns what draws each student's exercise. A class gets trees of varied sizes by default. But
// a sheet of the single size that is in the folder already may have been handed out, so it stays.
func (f *exerciseFlags) drawer(several bool) func(student string) (*exercise.Exercise, error) {
	single := exercise.NewClass(f.Request)
	if !several || f.set.Changed("nodes") {
		return single.Draw
	}
	f.Nodes, f.UpTo = f.Nodes-1, f.Nodes*8/5 // 14 to 24 for the usual default, all with the same number of jobs
	varied := exercise.NewClass(f.Request)
	written, _ := os.ReadFile(filepath.Join(f.folder, "questions.html"))
	if written == nil {
		return varied.Draw
	}
	return func(student string) (*exercise.Exercise, error) {
		e, err := varied.Draw(student)
		if old, oldErr := single.Draw(student); oldErr == nil && bytes.Contains(written, []byte("sheet "+old.Code())) {
			return old, nil
		}
		return e, err
	}
}

func (f *exerciseFlags) setOwnInstance(streams Streams) error {
	options := instances.Options{Problem: f.Problem.Name, Objective: f.objective}
	instance, err := instances.Load(f.instance, streams.In, options)
	if err != nil {
		return err
	}
	printAccount(streams.Err, instance, false)
	e, err := exercise.For(instances.Registry().For(instance.Problem()), instance, f.Order)
	if err != nil {
		return fmt.Errorf("%s: %w", f.instance, err)
	}
	return f.save(streams, e, f.folder, "question")
}

// save writes an exercise's files, its sheet again under a name in the handout, and a line about them.
func (f *exerciseFlags) save(streams Streams, e *exercise.Exercise, folder, sheet string) error {
	handout := filepath.Join(f.folder, handoutFolder)
	for _, path := range []string{folder, handout} {
		if err := os.MkdirAll(path, 0o777); err != nil {
			return fmt.Errorf("cannot make the folder %s: %s", path, textfile.Reason(err))
		}
	}
	question, err := e.Question()
	if err != nil {
		return err
	}
	answer, err := e.Answer()
	if err != nil {
		return err
	}
	f.questions, f.answers = append(f.questions, question), append(f.answers, answer)
	err = cmp.Or(savePages(folder, "question.html", question), savePages(folder, "answer.html", answer),
		savePages(handout, sheet+".html", question))
	if err != nil {
		return err
	}
	if path := filepath.Join(folder, "instance.json"); !samePath(path, f.instance) { // a teacher's own stays as it is
		var data bytes.Buffer
		if err := instances.WriteJSON(&data, e.Instance); err != nil {
			return err
		}
		if err := atomicfile.Replace(path, data.Bytes()); err != nil {
			return err
		}
	}
	return write(streams.Out, fmt.Sprintf("%s: sheet %s, %s, %d nodes, optimum %s\n",
		format.Text(folder), e.Code(), e.Instance.Size(), e.Nodes(), e.Optimum()))
}

func savePages(folder, name string, pages ...exercise.Page) error {
	data, err := exercise.Document(pages...)
	if err != nil {
		return err
	}
	return atomicfile.Replace(filepath.Join(folder, name), data)
}

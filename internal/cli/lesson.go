package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/internal/app/teach/predict"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/internal/program"
	"github.com/fathom/fathom/tui"
)

func lessonCommand(set *pflag.FlagSet) action {
	r := new(request)
	asciiFlag(set, r)
	source := set.Bool("print", false, "print a built-in lesson's file, to copy and change")
	check := set.Bool("check", false, "play the lesson with no screen, print all that it says, and test its figures")
	act := func(streams Streams, operands []string) error {
		if len(operands) == 0 && r.instance != nil {
			operands = []string{programLesson}
		}
		switch {
		case *source && *check:
			return usagef("give --print or --check, not both")
		case len(operands) == 0 && (*source || *check):
			return usagef("name a lesson: %s", strings.Join(lesson.All(), ", "))
		case len(operands) == 0:
			return write(streams.Out, lessonList())
		}
		file, err := findLesson(operands[0], streams)
		switch {
		case err != nil:
			return err
		case *source && lesson.Builtin(operands[0]) == nil && operands[0] != programLesson:
			return usagef("--print is for a built-in lesson, and %s is a file already", operands[0])
		case *source:
			return writeData(streams.Out, file.Text)
		}
		chosen, err := lesson.ReadFor(r.instance, file, filepath.Dir(operands[0]))
		if err != nil {
			return err
		}
		printWarnings(streams.Err, chosen.Notes...)
		if *check {
			return checkLesson(chosen, streams)
		}
		if !hasTerminal(streams) {
			return errors.New("a lesson needs a terminal; --check prints what it says")
		}
		return takeLesson(&job{request: r, streams: streams, watched: true, lesson: chosen})
	}
	return r.withProgram(set, true, act)
}

// programLesson stands for the lesson that suits any program. No file can have this name.
const programLesson = "\x00program"

// takeLesson leaves the score of a finished lesson on the terminal, below the last search's result.
func takeLesson(j *job) error {
	score := ""
	j.lesson.Finished = func(s predict.Score) {
		score = fmt.Sprintf("\nYou finished the lesson \"%s\"%s.\n", format.Text(j.lesson.Title), s.Clause())
	}
	err := j.run(j.lesson.Pages[0].Search.Plan(nil))
	return cmp.Or(err, write(j.streams.Out, score))
}

// findLesson takes a built-in lesson before a file of its name, which ./NAME reaches.
func findLesson(name string, streams Streams) (*textfile.File, error) {
	if name == programLesson {
		return textfile.Open("-", textfile.Named{Name: "program", Reader: strings.NewReader(program.Lesson)})
	}
	if file := lesson.Builtin(name); file != nil {
		return file, nil
	}
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) && name != "-" && !strings.ContainsAny(name, `./\`) {
		return nil, usagef("no lesson is called %q, and no file; there are %s", name, strings.Join(lesson.All(), ", "))
	}
	return textfile.Open(name, streams.In)
}

func checkLesson(chosen *lesson.Lesson, streams Streams) error {
	ctx, stop := catchSignals()
	defer stop()
	script, flaws, faults := chosen.Rehearse(ctx)
	defer printWarnings(streams.Err, flaws...)
	if ctx.Err() != nil {
		faults = tui.ErrInterrupted
	}
	return errors.Join(write(streams.Out, script), faults)
}

func lessonList() string {
	list := "Lessons, for 'fathom lesson NAME'\n"
	for _, name := range lesson.All() {
		list += item("    "+name, lesson.Title(name))
	}
	return list
}

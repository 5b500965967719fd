package cli

import (
	"errors"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/app/lesson"
)

func lessonCommand(set *pflag.FlagSet) func(Streams, []string) error {
	r := new(request)
	asciiFlag(set, r)
	return func(streams Streams, operands []string) error {
		if len(operands) == 0 {
			return write(streams.Out, lessonList())
		}
		chosen, err := lesson.Find(operands[0])
		if err != nil {
			return usageError{err}
		}
		if !hasTerminal(streams) {
			return errors.New("a lesson needs a terminal")
		}
		plan, err := chosen.Stops[0].Setup.Plan()
		if err != nil {
			return err
		}
		return (&job{request: r, streams: streams, watched: true, lesson: chosen}).run(plan)
	}
}

func lessonList() string {
	list := "Lessons, for 'fathom lesson NAME'\n"
	for _, l := range lesson.All {
		list += item("    "+l.Name, l.Title)
	}
	return list
}

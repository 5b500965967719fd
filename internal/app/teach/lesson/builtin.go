package lesson

import (
	"embed"
	"slices"
	"strings"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/input/textfile"
)

//go:embed builtin/*.lesson
var builtins embed.FS

// scheduling names the lessons of this package, in the order in which to take them.
var scheduling = []string{
	"bound", "pick", "first-schedule", "strategies", "dominance", "speed-up", "threads",
	"makespan", "tardiness", "multiproc", "columns",
}

// All names the built-in lessons: those of the defined problems, where a course begins, and then those
// on scheduling.
func All() (names []string) {
	for _, definition := range instances.Definitions() {
		if definition.Lesson != "" {
			names = append(names, definition.Name)
		}
	}
	return append(names, scheduling...)
}

// Builtin returns the file of a built-in lesson, or nil if none has that name.
func Builtin(name string) *textfile.File {
	for _, definition := range instances.Definitions() {
		if strings.EqualFold(name, definition.Name) && definition.Lesson != "" {
			return &textfile.File{Name: definition.Name + ".lesson", Text: definition.Lesson}
		}
	}
	if name = strings.ToLower(name); !slices.Contains(scheduling, name) {
		return nil
	}
	name += ".lesson"
	text, _ := builtins.ReadFile("builtin/" + name) // a test reads each
	return &textfile.File{Name: name, Text: string(text)}
}

// Title is that of a built-in lesson. It loads no instance.
func Title(name string) string {
	_, rest, _ := strings.Cut(Builtin(name).Text, "\ntitle: ")
	title, _, _ := strings.Cut(rest, "\n")
	return title
}

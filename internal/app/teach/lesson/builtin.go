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

// Names are those of the built-in lessons, in the order in which to take them.
var Names = []string{
	"bound", "pick", "first-schedule", "strategies", "dominance", "speed-up", "threads",
	"makespan", "tardiness", "multiproc", "columns",
}

// All returns [Names], and then the lessons of the defined problems, which have their names.
func All() []string {
	names := slices.Clone(Names)
	for _, definition := range instances.Definitions() {
		if definition.Lesson != "" {
			names = append(names, definition.Name)
		}
	}
	return names
}

// Builtin returns the file of a built-in lesson, or nil if none has that name.
func Builtin(name string) *textfile.File {
	for _, definition := range instances.Definitions() {
		if strings.EqualFold(name, definition.Name) && definition.Lesson != "" {
			return &textfile.File{Name: definition.Name + ".lesson", Text: definition.Lesson}
		}
	}
	if name = strings.ToLower(name); !slices.Contains(Names, name) {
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

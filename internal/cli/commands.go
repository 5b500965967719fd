package cli

import (
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/measure/experiment"
	"github.com/fathom/fathom/models"
)

// An action is a command whose flags have been parsed.
type action = func(streams Streams, operands []string) error

// A command is one way to run fathom.
type command struct {
	program  string          // empty for fathom itself
	instance models.Instance // that other program's own
	name     string          // empty for the dashboard
	operands string          // as in the usage line; an optional one is in brackets
	summary  string
	// definition is the problem that another program defines, and defaultOperand what it supplies for none.
	definition     *models.Definition
	defaultOperand string
	// flags declares its flags, and returns what runs once they are parsed.
	flags func(set *pflag.FlagSet) action
	// search takes the place of flags in a command that searches one instance. Another program has only these.
	search func(set *pflag.FlagSet, r *request) action
	// choices lists the operands that a shell offers. INSTANCE and PROBLEM need none.
	choices func() []string
}

// commands are in the order of the help, with the dashboard first.
var commands = []command{
	{operands: "[INSTANCE]", search: watchCommand,
		summary: "watch a solve on the dashboard"},
	{name: "solve", operands: "INSTANCE", search: solveCommand,
		summary: "solve, with a progress log on stderr and the result on stdout"},
	{name: "replay", operands: "FILE...", flags: replayCommand,
		summary: "play what --record wrote, follow it while it grows, or compare several"},
	{name: "check", operands: "INSTANCE RESULT", flags: checkCommand,
		summary: "verify a result file's schedule and objective"},
	{name: "verify", operands: "INSTANCE", search: verifyCommand,
		summary: "walk a small instance's whole tree without pruning, and check every bound"},
	{name: "sweep", operands: "INSTANCE...", search: sweepCommand,
		summary: "solve under many methods and settings, and compare time and nodes"},
	{name: "bench", operands: "INSTANCE...", flags: benchCommand,
		summary: "solve files, folders of them or built-in instances, a row for each"},
	{name: "split", operands: "INSTANCE", search: splitCommand,
		summary: "split a search into parts, which any machine solves with --resume"},
	{name: "merge", operands: "INSTANCE CHECKPOINT...", search: mergeCommand,
		summary: "merge the checkpoints of a split's parts into one result"},
	{name: "work", operands: "URL", search: workCommand,
		summary: "lend this machine's cores to a solve that has --listen or --nats"},
	{name: "lesson", operands: "[NAME|FILE]", flags: lessonCommand,
		summary: "take a short lesson, or list them"},
	{name: "new", operands: "LANGUAGE DIR", flags: newCommand, choices: func() []string { return []string{"python"} },
		summary: "write a working model in python, for --program to search"},
	{name: "gen", operands: "PROBLEM", flags: genCommand,
		summary: "generate a random instance as the problem's paper does"},
	{name: "convert", operands: "INSTANCE", flags: convertCommand,
		summary: "write any accepted input as native JSON"},
	{name: "exercise", operands: "PROBLEM", flags: exerciseCommand,
		summary: "write a question sheet and an answer key, for a search by hand"},
	{name: "experiment", operands: "[NAME] [INSTANCE]...", flags: experimentCommand, choices: experiment.Names,
		summary: "repeat a paper's experiment, on random instances or your files, or list them"},
	{name: "export", operands: "INSTANCE", flags: exportCommand,
		summary: "write an integer program with the instance's optimum, for another solver"},
	{name: "list", flags: listCommand,
		summary: "show the built-in instances, problems, rules and strategies"},
	{name: "completion", operands: "SHELL", flags: completionCommand,
		summary: "print the completion script for bash, zsh or fish"},
}

// instanceCommands are those of another program. It has its own instance, so they take none.
func instanceCommands(program string, instance models.Instance) (own []command) {
	for _, c := range commands {
		if c.search != nil || c.name == "replay" {
			c.program, c.instance, c.operands = program, instance, withoutInstance(c.operands)
			own = append(own, c)
		}
	}
	return own
}

func withoutInstance(operands string) string {
	return strings.TrimSpace(strings.NewReplacer("[INSTANCE]", "", "INSTANCE...", "", "INSTANCE", "").Replace(operands))
}

// problemCommands are those of a program that defines a problem. They need not name it, and default to
// its first sample and its lesson.
func problemCommands(program string, definition *models.Definition) (own []command) {
	has := map[string]bool{
		"check": true, "bench": true, "convert": true, "replay": true,
		"gen": definition.Generate != nil, "lesson": true, "exercise": definition.Exercise != nil,
	}
	for _, c := range commands {
		if c.search == nil && !has[c.name] {
			continue
		}
		c.program, c.definition = program, definition
		switch {
		case c.operands == "PROBLEM":
			c.operands, c.defaultOperand = "", definition.Name
		case c.name == "lesson" && definition.Lesson != "":
			c.defaultOperand = definition.Name
		case c.search != nil && strings.Trim(c.operands, "[]") == "INSTANCE":
			c.operands, c.defaultOperand = "[INSTANCE]", definition.Samples[0].Name
		case c.search != nil && c.operands == "INSTANCE...":
			c.operands, c.defaultOperand = "[INSTANCE]...", definition.Samples[0].Name
		}
		own = append(own, c)
	}
	return own
}

// declare adds the command's flags to a set, and returns what runs once they are parsed.
func (c command) declare(set *pflag.FlagSet) action {
	if c.search == nil {
		return c.flags(set)
	}
	r := newRequest()
	r.program, r.instance = c.program, c.instance
	if c.instance != nil {
		r.problem = c.instance.Problem()
	} else if c.definition != nil {
		r.problem, _ = instances.FindProblem(c.definition.Name) // it is registered
	}
	if c.program != "" {
		return c.search(set, r)
	}
	return r.withProgram(set, c.name == "", c.search(set, r))
}

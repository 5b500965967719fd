// Package cli is the command line.
package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/app/distribute/cluster"
	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/tui"
)

// Exit statuses.
const (
	exitResult      = 0
	exitFailure     = 1
	exitUsage       = 2
	exitInterrupted = 130
)

// Streams are a run's standard input, output and error.
type Streams struct {
	In       io.Reader
	Out, Err io.Writer
}

// A usageError is an error in the command line, and not in what it names.
type usageError struct{ error }

func usagef(message string, args ...any) error { return usageError{fmt.Errorf(message, args...)} }

// Run carries out a command line, without the program's name, and returns the
// exit status.
func Run(args []string, streams Streams) int {
	if len(args) > 0 && args[0] == completeWord {
		return exitStatus(commands[0], writeData(streams.Out, complete(args[1:])), streams.Err)
	}
	return runOneOf(commands, args, streams)
}

// RunInstance is [Run] for another program, which has one instance of its own to watch, solve or sweep.
func RunInstance(program string, instance models.Instance, args []string, streams Streams) int {
	return runOneOf(instanceCommands(program, instance), args, streams)
}

// RunProblem is [Run] for another program, which defines a problem of its own.
func RunProblem(program string, definition *models.Definition, args []string, streams Streams) int {
	if err := instances.Register(definition); err != nil {
		return exitStatus(command{program: program}, err, streams.Err)
	}
	return runOneOf(problemCommands(program, definition), args, streams)
}

func runOneOf(all []command, args []string, streams Streams) int {
	if len(args) > 0 && args[0] == "help" {
		args = append(slices.Clone(args[1:]), "--help")
	}
	streams = streams.inLocale(args)
	chosen, args := findCommand(all, args)
	status := exitStatus(chosen, chosen.run(all, args, streams), streams.Err, args...)
	// Only the dashboard waits, since a script or a scheduled task may give any other command its own console.
	if chosen.name == "" && status != exitInterrupted {
		keepWindowOpen(streams)
	}
	return status
}

// findCommand takes the first operand as the command, so flags may come before it.
func findCommand(all []command, args []string) (command, []string) {
	set := all[0].flagSet()
	set.SetOutput(io.Discard)
	set.SetInterspersed(false)
	if set.Parse(args) == nil && set.NArg() > 0 && set.ArgsLenAtDash() < 0 {
		at := len(args) - set.NArg()
		for _, c := range all[1:] {
			if c.name == args[at] {
				return c, slices.Delete(slices.Clone(args), at, at+1)
			}
		}
	}
	return all[0], args
}

func commonFlags(set *pflag.FlagSet) (help, version *bool) {
	return set.BoolP("help", "h", false, "show this help"), set.Bool("version", false, "show the version")
}

// flagSet lists the flags, for callers that will not run the command.
func (c command) flagSet() *pflag.FlagSet {
	set := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	set.SortFlags = false
	c.declare(set)
	commonFlags(set)
	return set
}

func (c command) run(all []command, args []string, streams Streams) error {
	set := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	set.SortFlags = false
	action := c.declare(set)
	help, version := commonFlags(set)
	if flag := set.Lookup("problem"); flag != nil && c.definition != nil {
		_ = flag.Value.Set(c.definition.Name) // it is registered
	}
	if err := set.Parse(args); err != nil {
		return usageError{err}
	}
	wanted := strings.Fields(c.operands)
	if set.Changed("program") {
		wanted = strings.Fields(withoutInstance(c.operands))
	}
	switch {
	case *help:
		return write(streams.Out, c.help(all, set))
	case *version:
		return write(streams.Out, c.programName()+" "+report.Version()+"\n")
	case set.NArg() > 0 && len(wanted) == 0 && set.Changed("program"):
		return usagef("unexpected argument %q: --program takes the place of an instance, and its whole command "+
			"goes in quotes", set.Arg(0))
	case set.NArg() > 0 && c.name == "" && len(wanted) == 0:
		return usagef("there is no command %q", set.Arg(0))
	case set.NArg() > len(wanted) && c.name == "":
		return usagef("there is no command %q, and the dashboard takes one instance", set.Arg(0))
	case set.NArg() > len(wanted) && !strings.HasSuffix(c.operands, "..."):
		return usagef("unexpected argument %q", set.Arg(len(wanted)))
	case set.NArg() < len(wanted) && !strings.HasPrefix(wanted[set.NArg()], "["):
		return usagef("%s needs %s", c.name, strings.Join(wanted[set.NArg():], " and "))
	}
	if set.NArg() == 0 && c.defaultOperand != "" {
		return action(streams, []string{c.defaultOperand})
	}
	if strings.HasSuffix(c.operands, "...") {
		return action(streams, expandWildcards(set.Args()))
	}
	return action(streams, set.Args())
}

func (c command) programName() string { return cmp.Or(c.program, "fathom") }

func (c command) invocation() string { return strings.TrimSpace(c.programName() + " " + c.name) }

// exitStatus reports err, without any password that it quotes from args.
func exitStatus(c command, err error, stderr io.Writer, args ...string) int {
	if err == nil {
		return exitResult
	}
	if errors.Is(err, tui.ErrInterrupted) {
		return exitInterrupted
	}
	var message string
	for line := range strings.SplitSeq(cluster.HideLogins(err.Error(), args), "\n") {
		message += format.Text(strings.ReplaceAll(line, "\t", "    ")) + "\n"
	}
	if placed, ok := errors.AsType[*textfile.Error](err); ok && placed.Example != nil {
		message += "A table like this one would work:\n    " + strings.Join(placed.Example, "\n    ") + "\n"
	}
	status := exitFailure
	if _, ok := errors.AsType[usageError](err); ok {
		message, status = message+"See '"+c.invocation()+" --help'.\n", exitUsage
	}
	_ = write(stderr, c.programName()+": "+message) // there is nowhere left to report to
	return status
}

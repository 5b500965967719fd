package cli

import (
	"fmt"
	"io"
	"path/filepath"
	"sync"
	"sync/atomic"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/program"
)

// programFlags declares --program, the only way in which fathom starts another program.
func (r *request) programFlags(set *pflag.FlagSet) {
	parsedFlag(set, &r.external.Words, "program", "", program.Split,
		"in place of an instance, search the model that the command `CMD` runs, such as 'python3 model.py'")
	parsedFlag(set, &r.external.Timeout, "program-timeout", "", parseTime,
		"give up on a program that has not replied within `TIME` (default: 10s)")
}

// withProgram returns an action that has the program's model as the request's instance, if there is a
// program, and ends the program afterwards. What it prints goes to stderr, unless that has the dashboard.
func (r *request) withProgram(set *pflag.FlagSet, dashboard bool, act action) action {
	r.programFlags(set)
	return func(streams Streams, operands []string) (err error) {
		if err := r.checkProgramFlags(set); err != nil {
			return err
		}
		if r.external.Words == nil {
			return act(streams, operands)
		}
		if !r.quiet && (!dashboard || !hasTerminal(streams)) {
			streams.Err = locked(streams.Err)
			r.external.Echo = echo(streams.Err)
		}
		defer r.external.Close()
		if r.instance, err = r.external.Load(); err != nil {
			if r.onLoadFailure != nil {
				return r.onLoadFailure(streams, err)
			}
			return err
		}
		return act(streams, operands)
	}
}

func (r *request) checkProgramFlags(set *pflag.FlagSet) (err error) {
	if r.external.Words == nil {
		if set.Changed("program-timeout") {
			return usagef("--program-timeout goes with --program")
		}
		return nil
	}
	forFiles := pflag.NewFlagSet("", pflag.ContinueOnError)
	inputFlags(forFiles, new(instances.Options))
	set.Visit(func(flag *pflag.Flag) {
		if forFiles.Lookup(flag.Name) != nil || flag.Name == "start" {
			err = usagef("--%s does not go with --program; a program's own arguments go in its quotes", flag.Name)
		}
	})
	return err
}

// echo returns a function that writes a program's first thousand lines.
func echo(stderr io.Writer) func(line string) {
	const maxLines = 1000
	var lines atomic.Int64
	return func(line string) {
		switch count := lines.Add(1); {
		case count <= maxLines:
			_ = writeData(stderr, format.Text(line)+"\n")
		case count == maxLines+1:
			printWarnings(stderr, fmt.Sprintf("the program has printed %d lines; the rest are not shown", maxLines))
		}
	}
}

// locked returns a stream that several goroutines may share.
func locked(stream io.Writer) io.Writer {
	if ascii, ok := stream.(asciiStream); ok {
		ascii.Writer = locked(ascii.Writer)
		return ascii
	}
	return &lockedWriter{to: stream}
}

// A lockedWriter lets the log and a program's threads share a stream.
type lockedWriter struct {
	mu sync.Mutex
	to io.Writer
}

func (w *lockedWriter) Write(data []byte) (int, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.to.Write(data)
}

// programArgument is the flag that repeats --program, after a blank, or else nothing.
func (r *request) programArgument() string {
	if r.external.Words == nil {
		return ""
	}
	return " --program " + program.ShellQuote(program.Join(r.external.Words))
}

func newCommand(*pflag.FlagSet) action {
	return func(streams Streams, operands []string) error {
		language, folder := operands[0], operands[1]
		if language != "python" {
			return usagef("there is a template only for python, and none for %q", language)
		}
		if err := program.WritePython(folder); err != nil {
			return err
		}
		const text = "wrote model.py, its data items.csv and the library fathom.py. Next:\n" +
			"    cd %s\n    fathom --program %s\n"
		folder = format.Text(program.ShellQuote(filepath.ToSlash(folder)))
		return write(streams.Out, fmt.Sprintf(text, folder, program.ShellQuote(program.Python()+" model.py")))
	}
}

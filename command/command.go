// Package command gives a program of your own fathom's command line, for one instance or a whole problem.
package command

import (
	"os"
	"path/filepath"

	"github.com/fathom/fathom/internal/cli"
	"github.com/fathom/fathom/models"
)

// Main is the whole of a program's main function, and does not return. With no arguments
// the program opens the dashboard on the instance, or without a terminal prints the
// optimum. It also takes the commands solve, sweep, split, merge and work, and fathom's
// flags, such as --threads, --strategy, --checkpoint and --tree; --help lists them.
//
// To keep the command line to yourself, call tui.Watch or [models.Solve].
func Main(instance models.Instance) {
	streams := cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}
	os.Exit(cli.RunInstance(filepath.Base(os.Args[0]), instance, os.Args[1:], streams))
}

// MainProblem is [Main] for a whole problem, whose instances come from files. The dashboard, solve and
// sweep take a file or the name of a sample, and default to the first sample. The program also has the
// commands check, convert, bench and lesson, and gen and exercise if the definition provides for them.
func MainProblem(definition *models.Definition) {
	streams := cli.Streams{In: os.Stdin, Out: os.Stdout, Err: os.Stderr}
	os.Exit(cli.RunProblem(filepath.Base(os.Args[0]), definition, os.Args[1:], streams))
}

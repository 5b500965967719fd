package cli

import (
	"io"
	"slices"

	"github.com/fathom/fathom/internal/app/report"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// printAccount says on stderr how an instance was read. Quiet leaves only the warnings.
func printAccount(stderr io.Writer, instance models.Instance, quiet bool) {
	keepNames(stderr, instance)
	if !quiet {
		_ = write(stderr, report.Account(instance)) // a log that fails must not lose the result
	}
	printWarnings(stderr, instance.Labels().Account.Notes...)
}

// printWarnings writes a line for each warning. No flag silences them.
func printWarnings(stderr io.Writer, warnings ...string) {
	for _, warning := range warnings {
		_ = write(stderr, "fathom: warning: "+format.Text(warning)+"\n")
	}
}

// warnings prints each only once, however often it comes up.
type warnings struct {
	stderr  io.Writer
	printed []string
}

func (w *warnings) print(texts ...string) {
	for _, text := range texts {
		if !slices.Contains(w.printed, text) {
			w.printed = append(w.printed, text)
			printWarnings(w.stderr, text)
		}
	}
}

package cli

import (
	"context"
	"os"
	"os/signal"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"github.com/charmbracelet/x/term"
)

// catchSignals returns a context that ends on a request to stop.
func catchSignals() (context.Context, context.CancelFunc) {
	// A closed pipe is a failed write, and must not kill the solve.
	signal.Ignore(syscall.SIGPIPE)
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	return signal.NotifyContext(context.Background(), signals...)
}

// hasTerminal reports whether there is a screen to draw on and keys to read.
func hasTerminal(streams Streams) bool {
	if !isTerminal(streams.Out) || os.Getenv("TERM") == "dumb" {
		return false
	}
	if isTerminal(streams.In) || runtime.GOOS == "windows" {
		return true
	}
	// The instance may be on stdin; the keys then come from the terminal itself.
	tty, err := os.Open("/dev/tty")
	return err == nil && tty.Close() == nil
}

// expandWildcards replaces operands such as parts\part-* by the files that match. Only on Windows does the
// shell leave that to the program.
func expandWildcards(operands []string) (expanded []string) {
	for _, operand := range operands {
		var matches []string
		if runtime.GOOS == "windows" && strings.ContainsAny(operand, "*?") {
			matches, _ = filepath.Glob(strings.ReplaceAll(operand, "[", "[[]")) // a bracket is literal there
		}
		if matches == nil {
			matches = []string{operand}
		}
		expanded = append(expanded, matches...)
	}
	return expanded
}

// keepWindowOpen waits for Enter if the result or the error would otherwise vanish with the window.
func keepWindowOpen(streams Streams) {
	if ownsConsole() && isTerminal(streams.In) && isTerminal(streams.Out) {
		_ = write(streams.Out, "\nPress Enter to close this window.")
		_, _ = streams.In.Read(make([]byte, 1)) // the console waits for a whole line
	}
}

func isTerminal(stream any) bool {
	if ascii, ok := stream.(asciiStream); ok {
		stream = ascii.Writer
	}
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(file.Fd())
}

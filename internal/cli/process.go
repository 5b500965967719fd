package cli

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"runtime/debug"
	"syscall"

	"github.com/charmbracelet/x/term"

	"github.com/fathom/fathom/internal/report"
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

// limitMemory has the collector keep garbage within the margin above the cap.
// The search counts only what it holds.
func limitMemory(limit int64) {
	const leastMargin = 16 << 20
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(limit + max(limit/12, leastMargin))
	}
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

func isTerminal(stream any) bool {
	file, ok := stream.(*os.File)
	return ok && term.IsTerminal(file.Fd())
}

// checkOutput refuses, before any work is done, a path that cannot take the result.
func checkOutput(output, source string) error {
	written, err := os.Stat(output)
	if read, sourceErr := os.Stat(source); err == nil && sourceErr == nil && os.SameFile(read, written) {
		return fmt.Errorf("cannot write %s: it is the instance itself", output)
	}
	return report.CheckWritable(output)
}

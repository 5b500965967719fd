//go:build unix

package terminal

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

const canStop = true

// stop stops the process group, as ctrl+z would, and returns once it runs again. Without a
// shell that could continue it, the system drops the signal.
func stop() {
	const delivery = 100 * time.Millisecond
	_ = syscall.Kill(0, syscall.SIGTSTP) // a process may always signal its own group
	time.Sleep(delivery)
}

// onContinue calls a function each time that the process is continued, until it is cancelled.
func onContinue(call func()) (cancel func()) {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, syscall.SIGCONT)
	go func() {
		for range signals {
			call()
		}
	}()
	return func() {
		signal.Stop(signals)
		close(signals)
	}
}

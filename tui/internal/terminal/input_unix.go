//go:build unix

package terminal

import (
	"errors"
	"os"
	"time"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/term"
	"golang.org/x/sys/unix"
)

const flagsPastes = true

// A keyboard is still a file to Bubble Tea, which needs one to set the terminal's modes and to cancel a read.
type keyboard struct {
	*os.File
	reader sequenceReader
}

func (k *keyboard) Read(p []byte) (int, error) { return k.reader.Read(p) }

// await uses select, since on macOS poll does not work on a terminal.
func (k *keyboard) await(limit time.Duration) bool {
	for fd := int(k.Fd()); ; {
		var readable unix.FdSet
		readable.Set(fd)
		timeout := unix.NsecToTimeval(limit.Nanoseconds())
		if n, err := unix.Select(fd+1, &readable, nil, nil, &timeout); !errors.Is(err, unix.EINTR) {
			return n > 0
		}
	}
}

// openInput returns the option that makes a program read the terminal through a [sequenceReader].
func openInput(send func(tea.Msg)) (input tea.ProgramOption, closeInput func(), err error) {
	k, closeInput := &keyboard{File: os.Stdin}, func() {}
	if !term.IsTerminal(k.Fd()) { // the instance came from there
		if k.File, err = os.Open("/dev/tty"); err != nil {
			return nil, nil, err
		}
		closeInput = func() { _ = k.Close() } // it was only read
	}
	k.reader = sequenceReader{source: k.File, await: k.await, escape: func() { send(tea.KeyMsg{Type: tea.KeyEsc}) }}
	return tea.WithInput(k), closeInput, nil
}

//go:build !unix

package terminal

import tea "github.com/charmbracelet/bubbletea"

// Bubble Tea reads the Windows console as events, which are never split, and which do not mark a paste.
const flagsPastes = false

func openInput(func(tea.Msg)) (input tea.ProgramOption, closeInput func(), err error) {
	return func(*tea.Program) {}, func() {}, nil
}

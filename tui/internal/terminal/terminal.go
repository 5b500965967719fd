// Package terminal runs a Bubble Tea model on the whole screen. It repairs what Bubble Tea gets wrong in
// reading keys and the mouse, and takes the terminal back after the process has been stopped.
package terminal

import (
	"context"
	"io"
	"os"
	"slices"

	tea "github.com/charmbracelet/bubbletea"
	"github.com/charmbracelet/x/ansi"

	_ "github.com/fathom/fathom/internal/app/process/noquery" // see its documentation
)

// framesPerSecond lets a key show within 25 ms. Each frame costs a wake-up, even with nothing to paint.
const framesPerSecond = 40

// Run shows a model until it quits or the context ends, and then restores the terminal.
func Run(ctx context.Context, model tea.Model) error {
	var program *tea.Program
	input, closeInput, err := openInput(func(msg tea.Msg) { program.Send(msg) })
	if err != nil {
		return err
	}
	defer closeInput()
	program = tea.NewProgram(&stoppable{Model: &batcher{Model: model, findsPastes: !flagsPastes}},
		input, tea.WithOutput(display{os.Stdout}),
		tea.WithAltScreen(), tea.WithMouseCellMotion(), tea.WithoutSignalHandler(), tea.WithFPS(framesPerSecond))
	defer context.AfterFunc(ctx, program.Quit)()
	defer onContinue(func() { program.Send(continued{}) })()
	_, err = program.Run()
	return err
}

// A display turns autowrap off for each frame, so that a row which the terminal finds wider than we do
// cannot push the others down. Turning it on in the same write leaves nothing to restore, however the
// process stops or ends. Bubble Tea sets its own modes through WriteString, which this leaves alone.
type display struct{ *os.File }

func (d display) Write(frame []byte) (int, error) {
	_, err := d.File.Write(slices.Concat([]byte(ansi.ResetModeAutoWrap), frame, []byte(ansi.SetModeAutoWrap)))
	if err != nil {
		return 0, err
	}
	return len(frame), nil
}

// Suspend is the command for ctrl+z. Bubble Tea's own hangs where there is no shell to
// stop for, and forgets the mouse.
func Suspend() tea.Msg { return suspend{} }

type (
	suspend   struct{}
	continued struct{} // the process was stopped, by us or from outside
	regained  struct{} // the terminal is ours again
)

// stoppable handles the messages above for a model.
type stoppable struct {
	tea.Model
	away bool // the terminal is being given up and taken back
}

func (s *stoppable) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg.(type) {
	case suspend:
		if !canStop {
			return s, nil
		}
		return s, s.release(stop)
	case continued:
		// Meanwhile the shell has put the terminal into its own modes.
		return s, s.release(func() {})
	case regained:
		s.away = false
		return s, tea.EnableMouseCellMotion
	}
	model, command := s.Model.Update(msg)
	s.Model = model
	return s, command
}

// release restores the terminal, runs meanwhile, and sets the terminal up again.
func (s *stoppable) release(meanwhile func()) tea.Cmd {
	if s.away {
		return nil
	}
	s.away = true
	return tea.Exec(execFunc(meanwhile), func(error) tea.Msg { return regained{} })
}

// An execFunc is a function as a [tea.ExecCommand].
type execFunc func()

func (e execFunc) Run() error {
	e()
	return nil
}

func (execFunc) SetStdin(io.Reader)  {}
func (execFunc) SetStdout(io.Writer) {}
func (execFunc) SetStderr(io.Writer) {}

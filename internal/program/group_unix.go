//go:build unix

package program

import (
	"io"
	"os/exec"
	"syscall"
)

// A group is a program and all that it starts, as a process group.
//
// Its leader is a guard: a shell that waits on a pipe from fathom, and kills the group when the pipe
// closes. The system closes it however fathom ends, even by SIGKILL.
type group struct {
	id    int
	guard *exec.Cmd // nil on a system with no shell
	pipe  io.Closer
}

// startGroup starts a command in a group of its own. The calling thread must outlive it.
func startGroup(command *exec.Cmd) (*group, error) {
	g := new(group)
	guard := exec.Command("/bin/sh", "-c", `trap '' INT HUP TERM; read -r line; kill -s KILL 0`)
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if pipe, err := guard.StdinPipe(); err == nil && guard.Start() == nil {
		g.id, g.guard, g.pipe = guard.Process.Pid, guard, pipe
	}
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pgid: g.id}
	dieWithParent(command.SysProcAttr)
	if err := command.Start(); err != nil {
		g.kill()
		return nil, err
	}
	if g.guard == nil {
		g.id = command.Process.Pid
	}
	return g, nil
}

// interrupt acts as ctrl+c would.
func (g *group) interrupt() { _ = syscall.Kill(-g.id, syscall.SIGINT) }

// kill ends every process of the group. It must be the last call.
func (g *group) kill() {
	if g.id != 0 {
		_ = syscall.Kill(-g.id, syscall.SIGKILL)
	}
	if g.guard != nil {
		_ = g.pipe.Close()
		_ = g.guard.Wait()
	}
}

package program

import (
	"os/exec"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A group is a program and all that it starts, as a job object. The system kills the job when its handle
// closes, which it does however fathom ends.
type group struct{ job windows.Handle }

// startGroup starts a command in a group of its own.
func startGroup(command *exec.Cmd) (*group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	g := &group{job}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err == nil {
		// In a console process group of its own, it does not get the user's ctrl+c.
		command.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
		err = command.Start()
	}
	if err != nil {
		g.kill()
		return nil, err
	}
	// If this fails, the program is still killed on a normal exit, and sees its input close on any other.
	_ = command.Process.WithHandle(func(process uintptr) {
		_ = windows.AssignProcessToJobObject(job, windows.Handle(process))
	})
	return g, nil
}

// interrupt does nothing, since Windows cannot send ctrl+c to one program.
func (*group) interrupt() {}

// kill ends every process of the group. It must be the last call.
func (g *group) kill() { _ = windows.CloseHandle(g.job) }

package program

import (
	"cmp"
	"fmt"
	"os/exec"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A group is a program and all that it starts, as a job object. The system kills the job when its handle
// closes, which it does however fathom ends.
type group struct{ job windows.Handle }

// containSelf puts fathom in a job too, which a program inherits. That ends the program even if fathom is
// killed before it can assign the program to its group, so a failure here loses little.
var containSelf = sync.OnceFunc(func() {
	if own, err := newGroup(); err == nil {
		_ = windows.AssignProcessToJobObject(own.job, windows.CurrentProcess())
	}
})

// resumeProcess is needed because os/exec closes the handle of a new process's thread.
var resumeProcess = windows.NewLazySystemDLL("ntdll.dll").NewProc("NtResumeProcess")

func newGroup() (*group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return nil, err
	}
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err = windows.SetInformationJobObject(job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err != nil {
		_ = windows.CloseHandle(job)
		return nil, err
	}
	return &group{job}, nil
}

// startGroup starts a command in a group of its own.
func startGroup(command *exec.Cmd) (*group, error) {
	containSelf()
	g, err := newGroup()
	if err != nil {
		return nil, err
	}
	// In a console process group of its own, it does not get the user's ctrl+c. It is suspended until it is
	// in the job, or a launcher such as py could start a process outside it.
	command.SysProcAttr = &syscall.SysProcAttr{
		CreationFlags: windows.CREATE_NEW_PROCESS_GROUP | windows.CREATE_SUSPENDED,
	}
	if err = command.Start(); err == nil {
		var adoptErr error
		err = command.Process.WithHandle(func(process uintptr) { adoptErr = g.adopt(process) })
		if err = cmp.Or(err, adoptErr); err != nil {
			_, _ = command.Process.Kill(), command.Wait()
		}
	}
	if err != nil {
		g.kill()
		return nil, err
	}
	return g, nil
}

// adopt puts a suspended process in the group, and resumes it.
func (g *group) adopt(process uintptr) error {
	if err := windows.AssignProcessToJobObject(g.job, windows.Handle(process)); err != nil {
		return fmt.Errorf("cannot assign it to a job object: %w", err)
	}
	if status, _, _ := resumeProcess.Call(process); status != 0 {
		return windows.NTStatus(status)
	}
	return nil
}

// interrupt does nothing, since Windows cannot send ctrl+c to one program.
func (*group) interrupt() {}

// kill ends every process of the group. It must be the last call.
func (g *group) kill() { _ = windows.CloseHandle(g.job) }

package program

import "syscall"

// dieWithParent covers a program that leaves its process group, as timeout and setsid do.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }

//go:build unix && !linux

package program

import "syscall"

// dieWithParent does nothing, since only Linux has a signal for a parent's death.
func dieWithParent(*syscall.SysProcAttr) {}

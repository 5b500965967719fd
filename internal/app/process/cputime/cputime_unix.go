//go:build unix

// Package cputime measures processor time, which other work on the machine disturbs less than wall time.
package cputime

import (
	"syscall"
	"time"
)

// Used is the CPU time that the program has had, or 0 if that is not known.
func Used() time.Duration {
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_SELF, &usage) != nil {
		return 0
	}
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

//go:build !unix

// Package cputime measures processor time, on Unix only.
package cputime

import "time"

// Used is not known here.
func Used() time.Duration { return 0 }

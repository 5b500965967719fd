//go:build !windows

package cli

// ownsConsole reports false, since only Windows opens a window that closes with the program.
func ownsConsole() bool { return false }

//go:build !windows

package atomicfile

import "os"

// Rename is [os.Rename]. Only on Windows does it need to be retried.
func Rename(from, to string) error { return os.Rename(from, to) }

// Open is [os.Open], for a file that another process may be replacing. Only on Windows can that make it fail.
func Open(path string) (*os.File, error) { return os.Open(path) }

func checkName(string) error { return nil }

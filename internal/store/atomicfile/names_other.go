//go:build !windows

package atomicfile

import "os"

// Rename is [os.Rename]. Only on Windows does it need to be retried.
func Rename(from, to string) error { return os.Rename(from, to) }

func checkName(string) error { return nil }

//go:build !linux

package blockfile

import "os"

// lock takes none: only Linux has locks on a range that outlast the closing of another handle.
func lock(string) (held *os.File, taken bool) { return nil, false }

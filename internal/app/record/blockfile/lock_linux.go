package blockfile

import (
	"errors"
	"os"

	"golang.org/x/sys/unix"
)

// lock takes a file's lock, which lasts until held is closed or the process ends. held is nil if someone else
// has taken the lock, or if the file system has no locks.
func lock(path string) (held *os.File, taken bool) {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, false
	}
	// It is on a byte that is never written, since on an SMB share a lock keeps readers out.
	unused := unix.Flock_t{Type: unix.F_WRLCK, Start: 1 << 40, Len: 1}
	if err := unix.FcntlFlock(file.Fd(), unix.F_OFD_SETLK, &unused); err != nil {
		_ = file.Close()
		return nil, errors.Is(err, unix.EAGAIN)
	}
	return file, false
}

package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"time"

	"golang.org/x/sys/windows"
)

// Rename is [os.Rename], retried for two seconds. Windows cannot rename or replace a file that is open, and
// virus scanners, indexers and readers such as fathom itself open one briefly at any time.
func Rename(from, to string) error {
	for pause := time.Millisecond; ; pause *= 2 {
		err := os.Rename(from, to)
		if !mayBeInUse(err) {
			return err
		} else if pause > 1024*time.Millisecond {
			return errors.New("it is open in another program, or protected")
		}
		time.Sleep(pause)
	}
}

// Open is [os.Open], retried for half a second. Windows cannot open a file while it is being replaced.
func Open(path string) (*os.File, error) {
	for pause := time.Millisecond; ; pause *= 2 {
		file, err := os.Open(path)
		if !mayBeInUse(err) || pause > 256*time.Millisecond {
			return file, err
		}
		time.Sleep(pause)
	}
}

func mayBeInUse(err error) bool {
	return errors.Is(err, windows.ERROR_ACCESS_DENIED) || errors.Is(err, windows.ERROR_SHARING_VIOLATION)
}

// checkName rejects a file name that a draft could not be renamed to.
func checkName(path string) error {
	name := filepath.Base(path)
	if strings.ContainsAny(name, `<>:"|?*`) {
		return errors.New(`on Windows a file's name cannot contain any of < > : " | ? *`)
	}
	if !filepath.IsLocal(name) && name != ".." && name != `\` {
		return errors.New("on Windows that name is reserved for a device")
	}
	return nil
}

package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/fathom/fathom/internal/format/pattern"
)

// IsStream reports whether a path is a device, a pipe, or a file that the shell has opened for this
// process, as /dev/stdout is under ">> log.txt". To replace one would lose what others write to it.
func IsStream(path string) bool {
	if filepath.Ext(path) != "" && checkName(path) != nil {
		return false // Windows 10 opens a device for nul.csv, but the user meant a file
	}
	info, err := os.Stat(path)
	if err != nil {
		return namesDescriptor(path) // a link to a closed descriptor must not be replaced either
	} else if info.IsDir() {
		return false
	}
	return !info.Mode().IsRegular() || standardStream(info) != nil || namesDescriptor(path)
}

// standardStream returns stdout or stderr if it is that file, and otherwise nil.
func standardStream(info fs.FileInfo) *os.File {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if own, err := stream.Stat(); err == nil && os.SameFile(info, own) {
			return stream
		}
	}
	return nil
}

var descriptorFolder = pattern.New(`^(/dev|/proc/.+)/fd$`)

// namesDescriptor reports whether a path is one like /dev/fd/3, or a link to one.
func namesDescriptor(path string) bool {
	const maxLinks = 40 // as on Linux
	for range maxLinks {
		folder, _ := filepath.EvalSymlinks(filepath.Dir(path))
		if descriptorFolder.MatchString(folder) {
			return true
		}
		next, err := os.Readlink(path)
		if err != nil {
			return false
		}
		if !filepath.IsAbs(next) {
			next = filepath.Join(folder, next)
		}
		path = next
	}
	return false
}

// checkStream does not open a pipe, whose reader would mistake closing it for the end of the data.
func checkStream(path string) error {
	if info, err := os.Stat(path); err != nil || info.Mode()&fs.ModeNamedPipe != 0 {
		return err
	}
	return appendTo(path, nil)
}

func appendTo(path string, data []byte) error {
	file, err := openStream(path)
	if err != nil {
		return err
	}
	_, err = file.Write(data)
	return errors.Join(err, closeStream(file))
}

func openStream(path string) (*os.File, error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, err
	}
	// If reopened, it would have its own offset, and later output would overwrite this.
	if stream := standardStream(info); stream != nil {
		return stream, nil
	}
	return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
}

// closeStream leaves stdout and stderr open.
func closeStream(file *os.File) error {
	if file == os.Stdout || file == os.Stderr {
		return nil
	}
	return file.Close()
}

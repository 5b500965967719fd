// Package atomicfile writes output files so that a failure leaves the old file whole.
package atomicfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"

	"github.com/fathom/fathom/internal/input/textfile"
)

// CheckWritable detects before a solve the errors that [Replace] would hit after it.
func CheckWritable(path string) error {
	if IsStream(path) {
		return writeError(path, checkStream(path))
	}
	draft, _, err := createDraft(path)
	if err == nil {
		err = errors.Join(draft.Close(), os.Remove(draft.Name()))
	}
	return writeError(path, err)
}

// Replace writes a temporary file (a draft) in the file's directory, and renames it over the file. On
// Unix the rename is atomic; on Windows Go does not promise that. A stream is never replaced, but
// appended to: see [IsStream].
func Replace(path string, data []byte) error {
	if IsStream(path) {
		return writeError(path, appendTo(path, data))
	}
	draft, target, err := createDraft(path)
	if err != nil {
		return writeError(path, err)
	}
	_, err = draft.Write(data)
	err = errors.Join(err, draft.Sync(), draft.Close())
	if err == nil {
		err = Rename(draft.Name(), target)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
		return writeError(path, err)
	}
	return writeError(path, syncFolder(filepath.Dir(target)))
}

// syncFolder makes a rename survive a power failure, where the system allows. Tests replace it.
var syncFolder = func(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	folder, err := os.Open(path)
	if err == nil {
		err = errors.Join(folder.Sync(), folder.Close())
	}
	if errors.Is(err, fs.ErrPermission) || errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.EINVAL) {
		return nil
	}
	return err
}

// createDraft makes an empty file beside the target that path leads to, with the target's
// permissions.
func createDraft(path string) (draft *os.File, target string, err error) {
	if err := checkName(path); err != nil {
		return nil, "", err
	}
	target, err = filepath.EvalSymlinks(path)
	if err != nil {
		target = path
	}
	mode := os.FileMode(0o666)
	if info, err := os.Stat(target); err == nil {
		if info.IsDir() {
			return nil, "", errors.New("it is a folder")
		}
		// A rename would bypass the file's own protection.
		old, err := os.OpenFile(target, os.O_WRONLY, 0)
		if err != nil {
			return nil, "", err
		}
		_ = old.Close()
		mode = info.Mode().Perm()
	}
	name := filepath.Join(filepath.Dir(target), draftPrefix(target)+rand.Text()+".tmp")
	draft, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	return draft, target, err
}

func draftPrefix(target string) string {
	return fmt.Sprintf(".fathom-%08x-", crc32.ChecksumIEEE([]byte(filepath.Base(target))))
}

// RemoveDrafts removes what a process that was killed in [Replace] has left beside a path.
func RemoveDrafts(path string) {
	entries, _ := os.ReadDir(filepath.Dir(path))
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), draftPrefix(path)) {
			_ = os.Remove(filepath.Join(filepath.Dir(path), entry.Name()))
		}
	}
}

func writeError(path string, err error) error {
	if err == nil {
		return nil
	}
	// A failed rename names the random draft, which would make the same failure read differently each time.
	if rename, ok := errors.AsType[*os.LinkError](err); ok {
		err = rename.Err
	}
	return fmt.Errorf("cannot write %s: %s", path, textfile.Reason(err))
}

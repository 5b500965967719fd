package report

import (
	"crypto/rand"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"strings"

	"github.com/fathom/fathom/internal/input/textfile"
)

var encoders = map[string]func(*Result) ([]byte, error){".json": (*Result).JSON, ".csv": (*Result).CSV, ".svg": (*Result).SVG}

func encoderFor(path string) func(*Result) ([]byte, error) {
	return encoders[strings.ToLower(filepath.Ext(path))]
}

// KnowsFormat reports whether a path's extension names a format for [Result.Save].
func KnowsFormat(path string) bool { return encoderFor(path) != nil }

// Save writes the result in the format that the path's extension names.
func (r *Result) Save(path string) error {
	data, err := encoderFor(path)(r)
	if err != nil {
		return err
	}
	return Replace(path, data)
}

// CheckWritable finds out before a solve what [Replace] would after it.
func CheckWritable(path string) error {
	draft, _, err := createDraft(path)
	if err == nil {
		err = errors.Join(draft.Close(), os.Remove(draft.Name()))
	}
	return writeError(path, err)
}

// Replace writes a file all at once, so that a failure leaves the old one whole.
func Replace(path string, data []byte) error {
	draft, target, err := createDraft(path)
	if err != nil {
		return writeError(path, err)
	}
	_, err = draft.Write(data)
	if err = errors.Join(err, draft.Sync(), draft.Close()); err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		_ = os.Remove(draft.Name())
	}
	return writeError(path, err)
}

// createDraft makes an empty file beside the target that path leads to, with the
// target's permissions.
func createDraft(path string) (draft *os.File, target string, err error) {
	if target, err = filepath.EvalSymlinks(path); err != nil {
		target = path
	}
	mode := os.FileMode(0o666)
	if info, err := os.Stat(target); err == nil {
		if !info.Mode().IsRegular() {
			return nil, "", errors.New("it is not a regular file")
		}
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
	return fmt.Errorf("cannot write %s: %s", path, textfile.Reason(err))
}

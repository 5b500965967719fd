package atomicfile

import (
	"errors"
	"os"
)

// A Draft is a temporary file that does what [Replace] does, for data that is written incrementally.
// What is written to a stream goes there at once, and cannot be discarded.
type Draft struct {
	file   *os.File
	path   string
	target string // empty for a stream
}

// Create begins a draft, which must end in [Draft.Commit] or [Draft.Discard].
func Create(path string) (*Draft, error) {
	d := &Draft{path: path}
	var err error
	if IsStream(path) {
		d.file, err = openStream(path)
	} else {
		d.file, d.target, err = createDraft(path)
	}
	if err != nil {
		return nil, writeError(path, err)
	}
	return d, nil
}

func (d *Draft) Write(data []byte) (int, error) {
	count, err := d.file.Write(data)
	return count, writeError(d.path, err)
}

// Commit puts the draft in the file's place. It does not wait for the disk, which could take
// minutes over a large one.
func (d *Draft) Commit() error {
	err := closeStream(d.file)
	if d.target != "" {
		if err == nil {
			err = Rename(d.file.Name(), d.target)
		}
		if err != nil {
			err = errors.Join(err, os.Remove(d.file.Name()))
		}
	}
	return writeError(d.path, err)
}

// Discard leaves the old file as it was.
func (d *Draft) Discard() {
	_ = closeStream(d.file)
	if d.target != "" {
		_ = os.Remove(d.file.Name())
	}
}

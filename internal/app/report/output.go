package report

import (
	"path/filepath"
	"strings"

	"github.com/fathom/fathom/internal/store/atomicfile"
)

var encoders = map[string]func(*Result) ([]byte, error){
	".json": (*Result).JSON,
	".csv":  (*Result).CSV,
	".svg":  (*Result).SVG,
}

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
	return atomicfile.Replace(path, data)
}

// CheckWritable is [atomicfile.CheckWritable].
func CheckWritable(path string) error { return atomicfile.CheckWritable(path) }

// Replace is [atomicfile.Replace].
func Replace(path string, data []byte) error { return atomicfile.Replace(path, data) }

// RemoveDrafts is [atomicfile.RemoveDrafts].
func RemoveDrafts(path string) { atomicfile.RemoveDrafts(path) }

package report

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/fathom/fathom/internal/store/atomicfile"
	"github.com/fathom/fathom/models"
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

// errNoSchedule is why a model whose solutions are steps has no table.
var errNoSchedule = errors.New("this problem's solutions are not schedules, so the result can only be .json or .svg")

// CheckFormat finds out before a solve whether an instance's result has the path's format.
func CheckFormat(instance models.Instance, path string) error {
	if instance.Machines() == 0 && strings.EqualFold(filepath.Ext(path), ".csv") {
		return errNoSchedule
	}
	return nil
}

// Save writes the result in the format that the path's extension names.
func (r *Result) Save(path string) error {
	data, err := encoderFor(path)(r)
	if err != nil {
		return err
	}
	return atomicfile.Replace(path, data)
}

// Package instances reads, writes, generates and names scheduling instances.
package instances

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/fathom/fathom/internal/textfile"
	"github.com/fathom/fathom/models"
)

// Options say what a file does not. A zero field says nothing.
type Options struct {
	Problem  string
	Machines int
	Index    int // which of several instances, from 1
}

// Load returns the instance that source names: a file, "-" for stdin, or a
// built-in instance. An error names the file, the line and the cause.
func Load(source string, stdin io.Reader, options Options) (models.Instance, error) {
	if info, err := os.Stat(source); source != "-" && (err != nil || info.IsDir()) {
		if builtin, ok := findBuiltin(source); ok {
			return options.accept(&textfile.File{Name: source}, 0, builtin.make())
		}
		if errors.Is(err, fs.ErrNotExist) {
			return nil, &textfile.Error{File: source, Cause: "no such file, and no built-in instance of that name"}
		}
	}
	file, err := textfile.Open(source, stdin)
	if err != nil {
		return nil, err
	}
	// JSON under a comment or a fence is still best refused as JSON.
	if strings.ContainsAny(strings.TrimSpace(file.Text)[:1], "{[") || strings.Contains(file.Text, "\n{") {
		return readNative(file, options)
	}
	return readLayout(file, options)
}

// readLayout reads a benchmark file, whose layout it tells from the content.
func readLayout(file *textfile.File, options Options) (models.Instance, error) {
	text := splitLines(file)
	if options.Problem != "" {
		if _, err := findKind(options.Problem); err != nil {
			return nil, err
		}
	}
	expected := []string{"JSON"}
	for _, k := range kinds {
		if options.Problem != "" && options.Problem != k.problem.Name || k.layoutHint == "" {
			continue
		}
		if k.recognises(text) {
			return k.readLayout(text, options)
		}
		expected = append(expected, k.layoutHint)
	}
	return nil, file.Errorf(text.firstLine(), "this is no layout that fathom knows; expected %s", strings.Join(expected, "; or "))
}

// accept holds an instance that stands alone in its file to the options.
func (o Options) accept(file *textfile.File, line int, instance models.Instance) (models.Instance, error) {
	switch problem := instance.Problem().Name; {
	case o.Index > 1:
		return nil, file.Errorf(0, "there is one instance, so --index cannot be %d", o.Index)
	case o.Problem != "" && o.Problem != problem:
		return nil, file.Errorf(line, "this is a %s instance, but --problem says %s", problem, o.Problem)
	case o.Machines != 0 && o.Machines != instance.Machines():
		return nil, file.Errorf(line, "this instance has %s, but --machines says %d", models.Count(instance.Machines(), "machine"), o.Machines)
	}
	return instance, nil
}

// nameOf names an instance after its file.
func nameOf(file *textfile.File) string {
	base := filepath.Base(file.Name)
	return strings.TrimSuffix(base, filepath.Ext(base))
}

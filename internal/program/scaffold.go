package program

import (
	"embed"
	"fmt"
	"os"
	"path/filepath"

	"github.com/fathom/fathom/internal/input/textfile"
)

//go:embed python/model.py python/fathom.py python/items.csv
var python embed.FS

// Lesson is a lesson file that suits any program.
//
//go:embed program.lesson
var Lesson string

// WritePython writes a working model, its data and the library into a folder. It overwrites nothing.
func WritePython(folder string) error {
	files, _ := python.ReadDir("python") // it is embedded
	for _, file := range files {
		path := filepath.Join(folder, file.Name())
		if _, err := os.Lstat(path); err == nil {
			return fmt.Errorf("%s exists already; name another folder", path)
		}
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %s", folder, textfile.Reason(err))
	}
	for _, file := range files {
		path := filepath.Join(folder, file.Name())
		text, _ := python.ReadFile("python/" + file.Name())
		if err := os.WriteFile(path, text, 0o666); err != nil {
			return fmt.Errorf("cannot write %s: %s", path, textfile.Reason(err))
		}
	}
	return nil
}

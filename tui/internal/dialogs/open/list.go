package open

import (
	"bytes"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/store/checkpoint"
	"github.com/fathom/fathom/models"
)

// A choice is a file, a folder or a built-in instance.
type choice struct {
	source, about string
	folder, above bool
}

// A lister caches what kind each file is, since it lists again for every key.
type lister struct {
	kinds map[string]string // by path; empty for a file that is not an instance
}

// maxSniffed is how many files one listing looks into, so that a huge folder cannot delay a key.
const maxSniffed = 500

func (l *lister) list(source string) []choice {
	folder, part := filepath.Split(source)
	fits := func(name string) bool { return strings.Contains(strings.ToLower(name), strings.ToLower(part)) }
	files, folders := l.entries(folder, part, fits)
	var named, numbered []choice
	problems := instances.Problems()
	for _, definition := range instances.Definitions() {
		problems = append(problems, &models.Problem{Name: definition.Name})
	}
	for _, problem := range problems {
		for _, builtin := range instances.Builtins(problem) {
			c := choice{source: builtin.Name, about: problem.Name + ": " + builtin.About}
			switch {
			case folder != "" || !fits(builtin.Name) && !fits(problem.Name):
			case unicode.IsDigit(rune(builtin.Name[len(builtin.Name)-1])):
				numbered = append(numbered, c)
			default:
				named = append(named, c)
			}
		}
	}
	// The long runs of numbered instances come last, or they would bury the rest.
	return slices.Concat(files, named, folders, numbered)
}

// entries lists a folder. A file that is named in full is offered whatever it looks like.
func (l *lister) entries(folder, part string, fits func(string) bool) (files, folders []choice) {
	entries, _ := os.ReadDir(filepath.Clean(folder)) // a folder that cannot be read lists nothing
	if l.kinds == nil {
		l.kinds = map[string]string{}
	}
	if whole, err := filepath.Abs(folder); part == "" && err == nil && whole != filepath.Dir(whole) {
		folders = []choice{{source: filepath.Join(folder, ".."), about: "the folder above", folder: true, above: true}}
	}
	limit := len(l.kinds) + maxSniffed
	for _, entry := range entries {
		name, mode := entry.Name(), entry.Type()
		if !fits(name) || name[0] == '.' && !strings.HasPrefix(part, ".") {
			continue
		}
		path := folder + name
		if mode&fs.ModeSymlink != 0 {
			if info, err := os.Stat(path); err == nil {
				mode = info.Mode()
			}
		}
		kind, known := l.kinds[path]
		switch {
		case mode.IsDir():
			folders = append(folders, choice{source: path, about: "folder", folder: true})
			continue
		case known || !mode.IsRegular():
		case len(l.kinds) < limit:
			kind = kindOf(path)
			l.kinds[path] = kind
		default:
			kind = "file"
		}
		if kind != "" || name == part {
			files = append(files, choice{source: path, about: kind})
		}
	}
	return files, folders
}

// instanceKey is any key that an instance in JSON may begin with, since "problem" may come last.
var instanceKey = pattern.New(`"problem"\s*:|"(times|jobs|job_names|precedences|(initial_)?setups)"\s*:\s*\[`)

// kindOf says what sort of instance a file seems to hold, or is empty. Benchmark files have
// any name, so it looks at how the file begins.
func kindOf(path string) string {
	extension := strings.ToLower(filepath.Ext(path))
	switch extension {
	case ".xlsx", ".xlsm":
		return "workbook"
	case ".csv", ".tsv":
		return "table"
	case ".alb", ".in2", ".instance":
		return "benchmark file"
	case ".lp", ".mps":
		return "integer program"
	case ".tsp", ".atsp":
		return "TSPLIB file"
	case ".go", ".mod", ".sum", ".svg", ".dot", ".jsonl", ".log":
		return ""
	}
	head := beginning(path)
	switch {
	case checkpoint.Is(head):
	case extension == ".json":
		if instanceKey.Match(head) && !bytes.Contains(head, []byte(`"format"`)) {
			return "instance in JSON"
		}
	case bytes.HasPrefix(head, []byte("Problem Instance")):
		return "benchmark file"
	case mostlyNumbers(head) && extension == ".md":
		return "table"
	case mostlyNumbers(head):
		return "file of numbers"
	}
	return ""
}

func beginning(path string) []byte {
	const length = 2048
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = file.Close() }()
	head, _ := io.ReadAll(io.LimitReader(file, length)) // what could be read is enough to judge by
	for _, mark := range []string{"\xff\xfe", "\xfe\xff"} {
		if text, isUTF16 := bytes.CutPrefix(head, []byte(mark)); isUTF16 {
			return bytes.ReplaceAll(text, []byte{0}, nil)
		}
	}
	return bytes.TrimPrefix(head, []byte("\ufeff"))
}

// mostlyNumbers reports whether at least two in five of a text's words begin with a digit.
func mostlyNumbers(text []byte) bool {
	words := bytes.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(",;|", r) })
	numbers := 0
	for _, word := range words {
		if unicode.IsDigit(rune(word[0])) {
			numbers++
		}
	}
	return numbers > 1 && 5*numbers >= 2*len(words)
}

package command

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

var (
	fenced  = regexp.MustCompile("(?s)```(go|text)\n(.*?)```")
	bound   = regexp.MustCompile(`(?s)func \(k knapsack\) Bound.*?}\n\n`)
	figures = regexp.MustCompile(`^\$ go run \. (.*)\nobjective +(\d+)\nnodes +([\d ]+)\n$`)
)

// The page is followed as a student would: each block of Go is written to its file, and
// each command is run. The files lie outside the module, so they cannot import internal/.
func TestThePageOnOwnModelsIsTrue(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds four programs")
	}
	folder := t.TempDir()
	program, test := filepath.Join(folder, "main.go"), filepath.Join(folder, "main_test.go")
	table := filepath.Join(folder, "table.go")
	write := func(path, source string) {
		if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	runs := 0
	for _, block := range fenced.FindAllStringSubmatch(read(t, "../docs/own-model/go.md"), -1) {
		switch language, text := block[1], block[2]; {
		case language == "text":
			checkFigures(t, program, text)
			runs++
		case strings.Contains(text, "func main"):
			write(program, text)
		case strings.Contains(text, "func Test"):
			write(test, text)
		case strings.Contains(text, "models.Table"):
			write(table, text+"var _ models.Tabulated = knapsack{}\n")
		default:
			write(program, bound.ReplaceAllLiteralString(read(t, program), text+"\n"))
		}
	}
	if runs != 3 {
		t.Errorf("the page has %d runs", runs)
	}
	runGo(t, "test", "-vet=off", program, test, table)
}

// The pages' set-up commands must give a module in which every import resolves, while fathom is not published.
// Nothing is compiled, since another module cannot use this one's compiled packages.
func TestThePagesSetUpAModuleOutsideThisOne(t *testing.T) {
	source, _ := filepath.Abs("..")
	folder := t.TempDir()
	if err := os.Symlink(source, filepath.Join(folder, "fathom")); err != nil {
		t.Skip(err)
	}
	t.Setenv("GOPROXY", "off")
	t.Setenv("GOSUMDB", "off")
	output, _ := exec.Command("go", "mod", "tidy", "-diff").CombinedOutput()
	if strings.Contains(string(output), "GOPROXY=off") {
		t.Skip("the module cache lacks some dependencies; go mod tidy downloads them")
	}
	for _, name := range []string{"go.md", "problem.md"} {
		page := read(t, "../docs/own-model/"+name)
		_, script, _ := strings.Cut(page, "```sh\n")
		script, _, _ = strings.Cut(script, "```")
		script, _, _ = strings.Cut(script, "go run")
		if name == "go.md" {
			script += "cat >main.go <<'EOF'\n" + fenced.FindStringSubmatch(page)[2] + "EOF\ngo mod tidy\n"
		}
		shell := exec.Command("sh", "-ec", script+"go list -deps")
		shell.Dir = folder
		if output, err := shell.CombinedOutput(); err != nil || !strings.Contains(string(output), "fathom/engine\n") {
			t.Errorf("%s: %v\n%s", name, err, output)
		}
	}
}

func checkFigures(t *testing.T, program, text string) {
	t.Helper()
	stated := figures.FindStringSubmatch(text)
	if stated == nil {
		t.Fatalf("no command and figures in %q", text)
	}
	var result struct{ Objective, Nodes int }
	output := runGo(t, append([]string{"run", program, "--json"}, strings.Fields(stated[1])...)...)
	if err := json.Unmarshal(output, &result); err != nil {
		t.Fatal(err)
	}
	nodes := strings.ReplaceAll(stated[3], " ", "")
	if stated[2] != strconv.Itoa(result.Objective) || nodes != strconv.Itoa(result.Nodes) {
		t.Errorf("the page says %s in %s nodes, but the program gives %+v", stated[2], stated[3], result)
	}
}

func runGo(t *testing.T, args ...string) []byte {
	t.Helper()
	var stderr strings.Builder
	tool := exec.CommandContext(t.Context(), "go", args...)
	tool.Stderr = &stderr
	output, err := tool.Output()
	if err != nil {
		t.Fatalf("go %s: %v\n%s%s", strings.Join(args, " "), err, output, &stderr)
	}
	return output
}

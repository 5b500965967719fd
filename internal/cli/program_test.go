package cli

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/fathom/fathom/internal/program"
)

// interpreter skips any wrapper script, which can take longer than a test.
var interpreter = sync.OnceValue(func() string {
	path, _ := exec.Command(program.Python(), "-c", "import sys; print(sys.executable, end='')").Output()
	return string(path)
})

// A pythonModel is the template, on eight items whose optimum is 280.
type pythonModel struct {
	t                   *testing.T
	path, text, command string
}

func newPythonModel(t *testing.T, folder string) *pythonModel {
	t.Helper()
	if interpreter() == "" {
		t.Skip("python3 is not installed")
	}
	run("", "new", "python", folder).want(t, 0, "model.py", "")
	m := &pythonModel{t: t, path: filepath.Join(folder, "model.py")}
	text, err := os.ReadFile(m.path)
	check(t, err)
	m.text, m.command = string(text), program.Join([]string{interpreter(), "-S", m.path})
	m.edit("")
	return m
}

// edit puts some code after the template's functions.
func (m *pythonModel) edit(code string) {
	const main = "if __name__"
	code = "del ITEMS[8:]; CAPACITY = 1000; weak = bound\n" + code + "\n" + main
	check(m.t, os.WriteFile(m.path, []byte(strings.Replace(m.text, main, code, 1)), 0o666))
}

// manualsBound returns the better bound that the student's page gives.
func manualsBound(t *testing.T) string {
	page, err := os.ReadFile("../../docs/own-model/python.md")
	check(t, err)
	return regexp.MustCompile("(?s)```python\n(def bound.*?)```").FindStringSubmatch(string(page))[1]
}

func TestAProgramStandsInForTheInstance(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "Zoë's models")
	m := newPythonModel(t, folder)
	m.edit("print('reading \\x1b[2J')")
	run("", "new", "python", folder).want(t, 1, "", "exists already")
	run("", "solve", "--program", m.command).want(t, 0, "objective  280", `reading \x1b[2J`)
	run("", "sweep", "--program", m.command, "--threads", "1,2").want(t, 0, "nodes", "")
	run("", "lesson", "--check", "--program", m.command).want(t, 0, "optimum is 280", "")
	run("", "lesson", "bound", "--check", "--program", m.command).want(t, 1, "", "instance of its own")
	parts := filepath.Join(folder, "parts")
	run("", "split", "--program", m.command, "--parts", "1", "-o", parts).want(t, 0, "wrote", "")
	part := filepath.Join(parts, "part-1")
	run("", "solve", "--program", m.command, "--resume", part, "--checkpoint", part).want(t, 0, "280", "")
	run("", "merge", "--program", m.command, part).want(t, 0, "optimal", "")

	run("", "solve", "--resume", part, "hike").want(t, 1, "", "another instance")
	run("", "solve", "--program", "python3", "model.py").want(t, 2, "", "goes in quotes")
	run("", "solve", "--program", m.command, "--machines", "2").want(t, 2, "", "does not go with --program")
	run("", "solve", "--program", "no-such-model.py").
		want(t, 1, "", "try --program "+program.ShellQuote(program.Python()+" no-such-model.py"))
}

// cppExample returns the path of the compiled example. .ci/wine cross-compiles it beforehand.
func cppExample(t *testing.T) string {
	t.Helper()
	if binary := os.Getenv("FATHOM_TEST_CPP_EXAMPLE"); binary != "" {
		return binary
	}
	if _, err := exec.LookPath("c++"); err != nil {
		t.Skip(err)
	}
	binary := filepath.Join(t.TempDir(), "hike")
	if output, err := exec.Command("c++", "-o", binary, "../../examples/cpp/hike.cpp").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return binary
}

func TestTheExampleInCPlusPlus(t *testing.T) {
	binary := program.Join([]string{cppExample(t)})
	run("", "solve", "--program", binary, "--threads", "2").want(t, 0, "objective  280", "")
	run("", "verify", "--program", binary).want(t, 0, "every bound holds", "")
}

func TestVerify(t *testing.T) {
	for _, instance := range []string{"hike", "furniture", "../../examples/bakery.csv"} {
		run("", "verify", instance).want(t, 0, "every bound holds", "")
	}
	run("", "verify", "ta001", "--node-limit", "400").want(t, 0, "PROVES NOTHING", "")
	run("", "verify", "../../examples/repairs.csv").want(t, 1, "", "--method textbook")

	// A search prunes the deeper of these wrong bounds and the shallower, and notices neither.
	m := newPythonModel(t, t.TempDir())
	m.edit("bound = lambda s: 1 if s in [(2, 1000, 0), (5, 270, 250)] else weak(s)")
	outcome := run("", "verify", "--json", "--program", m.command)
	outcome.want(t, 1, `"verdict": "violated"`, "a bound is wrong")
	var report struct {
		Optimum, Violations int
		Violation           struct {
			Path     []string
			Bound    int
			Solution struct{ Value int }
		}
	}
	check(t, json.Unmarshal([]byte(outcome.stdout), &report))
	if got := fmt.Sprint(report); got != "{280 2 {[leave map leave compass] 1 {210}}}" {
		t.Error(got)
	}
}

func TestTheMarkingScript(t *testing.T) {
	folder := t.TempDir()
	reference := newPythonModel(t, filepath.Join(folder, "reference"))
	for name, code := range map[string]string{
		"=broken": "def (", "good": manualsBound(t), "short": "del ITEMS[0]", "wrong": "bound = lambda s: 1",
	} {
		newPythonModel(t, filepath.Join(folder, "in", name)).edit(code)
	}
	marks := filepath.Join(folder, "marks.csv")
	script := exec.Command(interpreter(), "../../examples/marking/mark.py", filepath.Join(folder, "in"),
		filepath.Join(folder, "reference", "items.csv"), "--reference", reference.path,
		"-o", marks, "--fathom", os.Args[0])
	script.Env = play("fathom").Env
	if output, err := script.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	text, err := os.ReadFile(marks)
	check(t, err)
	var got []string
	for _, row := range records(t, string(text))[1:] {
		got = append(got, row[0]+" "+row[2])
	}
	if want := "['=broken failed good valid short wrong-optimum wrong violated]"; fmt.Sprint(got) != want {
		t.Errorf("got %v", got)
	}
}

package program

import (
	"context"
	"fmt"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
)

// interpreter skips any wrapper script, which can take longer than a test.
var interpreter = sync.OnceValue(func() string {
	path, _ := exec.Command(Python(), "-c", "import sys; print(sys.executable, end='')").Output()
	return string(path)
})

func needPython(t *testing.T) string {
	t.Helper()
	if interpreter() == "" {
		t.Skip("python3 is not installed")
	}
	return interpreter()
}

// hike returns the template, with some code added after its functions, and the path of its model.
func hike(t *testing.T, code string) (*Program, string) {
	t.Helper()
	folder := t.TempDir()
	if err := WritePython(folder); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(folder, "model.py")
	edit(t, path, code)
	p := &Program{Words: []string{needPython(t), "-S", path}}
	t.Cleanup(p.Close)
	return p, path
}

func edit(t *testing.T, path, code string) {
	t.Helper()
	text, _ := python.ReadFile("python/model.py")
	const main = "if __name__"
	code = "import os, random, fractions\nweak, branch, worth = bound, children, value\n" + code + "\n" + main
	if err := os.WriteFile(path, []byte(strings.Replace(string(text), main, code, 1)), 0o666); err != nil {
		t.Fatal(err)
	}
}

func solve(p *Program, config models.Config) (*models.Result, error) {
	instance, err := p.Load()
	if err != nil {
		return nil, err
	}
	return models.Solve(context.Background(), instance, config)
}

func TestThePythonLibrary(t *testing.T) {
	command := exec.Command(needPython(t), "-B", "-m", "unittest")
	command.Dir = "python"
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}

func TestLookAheadChangesNoCount(t *testing.T) {
	p, _ := hike(t, "del ITEMS[9:]; CAPACITY = 1000")
	instance, err := p.Load()
	if err != nil {
		t.Fatal(err)
	}
	for _, strategy := range []engine.Strategy{engine.Steal, engine.Best, engine.Breadth} {
		var results []string
		for _, ahead := range []bool{true, false} {
			instance.(*Instance).tree.about.LookAhead = ahead
			result, err := models.Solve(t.Context(), instance, models.Config{Threads: 1, Strategy: strategy})
			if err != nil {
				t.Fatal(err)
			}
			results = append(results, fmt.Sprint(result.Nodes, result))
		}
		instance.(*Instance).tree.about.LookAhead = true
		parallel, err := models.Solve(t.Context(), instance, models.Config{Threads: 2, Strategy: strategy})
		if err != nil || results[0] != results[1] ||
			!strings.Contains(results[0], "optimal "+parallel.Exact.RatString()) {
			t.Errorf("%s: %q, and on two threads %v, %v", strategy, results, parallel, err)
		}
	}
}

func TestRoundingPrunesNoBetterSolution(t *testing.T) {
	for scaled, want := range map[string]string{
		"x * 2.0**-40 - 8":                      "-7.9999999997453415",
		"fractions.Fraction(x, 3 * 10**12) + 1": "3000000000280/3000000000000",
		"x + 10**17":                            "100000000000000280",
	} {
		p, _ := hike(t, "del ITEMS[8:]; CAPACITY = 1000\nf = lambda x: x if x is None else "+scaled+
			"\nbound, value = lambda s: f(weak(s)), lambda s: f(worth(s))")
		result, err := solve(p, models.Config{Threads: 2})
		if exact, _ := new(big.Rat).SetString(want); err != nil || result.Exact.Cmp(exact) != 0 {
			t.Errorf("%s: got %v, %v, and want %s", scaled, result, err, want)
		}
	}
}

func TestEveryFailureHasAMessageAndKeepsTheBestSolution(t *testing.T) {
	// Each fault is in the bound of a node that comes after the first solution.
	for fault, want := range map[string][]string{
		"1 / 0": {"ZeroDivisionError", "model.py\", line", "children of [take map, take compass, leave plasters]:",
			"'leave torch' was (4, 2780, 115)"},
		"os.write(2, b'bye\\n'); os._exit(3)": {"ended without replying (exit status 3)", "bye"},
		"while True: pass":                    {"no reply within 2s", "in bound"},
		"while True: print('x' * 1000)":       {"printed more than 4 MiB"},
		"while True: os.write(1, b'x' * 999)": {"printed more than 4 MiB"},
		"return float('nan')":                 {"leave torch] is NaN"},
		"return 'many'":                       {"bound returned 'many'"},
	} {
		t.Run(fault, func(t *testing.T) {
			t.Parallel()
			p, _ := hike(t, "def bound(s):\n  if s == (4, 2780, 115):\n    "+fault+"\n  return weak(s)")
			if strings.HasSuffix(fault, "pass") {
				p.Timeout = 2 * time.Second
			}
			result, err := solve(p, models.Config{Threads: 1})
			for _, text := range want {
				if onWindows && text == "in bound" {
					continue // Windows cannot interrupt one process to ask where it hangs
				}
				if err == nil || !strings.Contains(err.Error(), text) {
					t.Errorf("want %q in: %v", text, err)
				}
			}
			if result == nil || len(result.Steps) != 16 || result.Status == engine.Optimal {
				t.Errorf("the result is %v", result)
			}
		})
	}
}

func TestBrokenTrees(t *testing.T) {
	for code, want := range map[string]string{
		"children = lambda s: random.sample(list(branch(s)), len(list(branch(s))))": "differ between two calls",
		"children, bound = lambda s: [('on', s)], lambda s: 1":                      "at depth 5000",
		"bound = lambda s, r=random.random(): weak(s) + r":                          "without a seed",
		"bound = lambda s: weak(s) if s[0] else 100":                                "the bound is wrong",
		"def (": "SyntaxError",
	} {
		p, _ := hike(t, code)
		if _, err := solve(p, models.Config{Threads: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want %q in: %v", code, want, err)
		}
	}
}

func TestBrokenReplies(t *testing.T) {
	script := func(code ...string) *Program {
		return &Program{Words: append([]string{needPython(t), "-S", "-u", "-c"}, code...)}
	}
	for line, want := range map[string]string{
		`hello`:                                  `not a JSON object: "hello"`,
		`{}`:                                     `no "children"`,
		`{"children":3}`:                         `"children" of its reply cannot be a JSON number`,
		`{"children":[{"bound":1}]}`:             `no "state" for [choice 1]`,
		`{"children":[{"state":1,"bound":NaN}]}`: "has NaN",
		`{"children":[{"state":1,"bound":"x"}]}`: `"x" where a number should be`,
		`{"children":[{"state":1,"value":1e300}]}`: "not within ±10^18",
		`{"children":[]}\n{"children":[]}`:         "more than one line",
		`{"error":"no luck in Łódź"}`:              "whose state is 7:\nno luck in Łódź",
	} {
		p := script(`import sys; input(); print('{"sense":"min","node":{"state":7}}')`+"\n"+
			`while input(): sys.stdout.write(sys.argv[1].replace(r'\n', '\n') + '\n')`, line)
		if _, err := solve(p, models.Config{Threads: 1}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: want %q in: %v", line, want, err)
		}
		p.Close()
	}
	p := script("while True: print(end='x' * 9999)")
	if _, err := p.Load(); err == nil || !strings.Contains(err.Error(), "more than 16 MiB") {
		t.Errorf("a line with no end: %v", err)
	}
}

func TestALimitStopsAProgramThatHangs(t *testing.T) {
	p, _ := hike(t, "import time\nchildren = lambda s: time.sleep(999)")
	p.Timeout = time.Hour
	result, err := solve(p, models.Config{Threads: 1, Limits: engine.Limits{Time: 100 * time.Millisecond}})
	if err != nil || result.StoppedBy != engine.TimeLimit || result.Bound != 1055_000000 {
		t.Errorf("got %v, %v", result, err)
	}
}

func TestACheckpointNeedsTheSameProgram(t *testing.T) {
	p, path := hike(t, "")
	saved := filepath.Join(t.TempDir(), "checkpoint")
	if _, err := solve(p, models.Config{Checkpoint: saved, Limits: engine.Limits{Nodes: 500}}); err != nil {
		t.Fatal(err)
	}
	if result, err := solve(p, models.Config{Resume: saved}); err != nil || result.Exact.RatString() != "590" {
		t.Errorf("resumed: %v, %v", result, err)
	}
	edit(t, path, "# a change that no sample of the tree shows")
	_, err := solve(p, models.Config{Resume: saved})
	if err == nil || !strings.Contains(err.Error(), "another instance") {
		t.Errorf("after an edit: %v", err)
	}
}

func TestAWorkingAddsUpToItsBound(t *testing.T) {
	p, _ := hike(t, "import functools\nfathom.maximise = functools.partial(fathom.maximise, "+
		"working=lambda s: [('packed', s[2]), ('a remark', None), ('the rest', weak(s) - s[2])])")
	instance, err := p.Load()
	if err != nil {
		t.Fatal(err)
	}
	search, _ := models.NewSearch(instance, models.Config{Threads: 1, Limits: engine.Limits{Nodes: 1}})
	var lines []engine.WorkingLine
	search.Config.Workings, search.Config.Observe = true, func(e engine.Expansion) int {
		lines = e.Children[0].Working.Lines
		return 0
	}
	if _, err = search.Start(); err == nil {
		_, err = search.Wait()
	}
	if err != nil || len(lines) != 3 || lines[0].Exact.RatString() != "60" || lines[2].Exact.RatString() != "995" {
		t.Errorf("got %v, %v", lines, err)
	}
}

func TestSplit(t *testing.T) {
	words, err := Split(` a 'b "c' d"e f" '' `)
	if err != nil || !slices.Equal(words, []string{"a", `b "c`, "de f", ""}) {
		t.Errorf("got %q, %v", words, err)
	}
	for _, bad := range []string{"", "a 'b", "a | b", "a > b"} {
		if words, err := Split(bad); err == nil {
			t.Errorf("%q gave %q", bad, words)
		}
	}
}

func TestSplitUndoesJoin(t *testing.T) {
	words := []string{`C:\Users\Zoë O'Brien\model.py`, "", `say "a|b"`, `\\server\share\`, "plain"}
	if got, err := Split(Join(words)); err != nil || !slices.Equal(got, words) {
		t.Errorf("got %q, %v", got, err)
	}
	want := []string{"py", "C:newmodel.py", `my data\a.csv`}
	if onWindows {
		want[1] = `C:\new\model.py`
	}
	if got, err := Split(`py C:\new\model.py "my data\a.csv"`); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAnotherSystemsNameForPythonGetsAHint(t *testing.T) {
	folder := t.TempDir()
	for _, name := range []string{"python", "python.exe"} {
		if err := os.WriteFile(filepath.Join(folder, name), nil, 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", folder)
	_, err := (&Program{Words: []string{"python3", "model.py"}}).Load()
	if err == nil || !strings.HasSuffix(err.Error(), "try --program "+ShellQuote("python model.py")) {
		t.Error(err)
	}
}

func FuzzReplies(f *testing.F) {
	f.Add(`{"ahead":{"expanded":"AAAAAA==","ends":"AQAAAA==","labels":"YQ==","bounds":["1/3"],"error":"x","failed":1}}`)
	f.Add(`{"children":[{"state":[1],"bound":1.5,"value":"-7/2","working":[{"text":"a","value":1}]}]}`)
	f.Fuzz(func(t *testing.T, line string) {
		answer, err := parseReply([]byte(line))
		tree, top := &tree{about: new(reply)}, new(node)
		if err == nil && answer.Ahead != nil {
			_, err = tree.graft(answer.Ahead, top)
		} else if err == nil {
			top.children, err = tree.childrenIn(answer, top)
		}
		if err == nil && top.failure == nil && (top.children == nil || slices.Contains(top.children, nil)) {
			t.Errorf("no error, and the children are %v", top.children)
		}
	})
}

func TestAProgramInheritsNoSecret(t *testing.T) {
	for _, name := range []string{"FATHOM_TOKEN", "FATHOM_NATS_PASSWORD", "FATHOM_NATS_TOKEN"} {
		t.Setenv(name, "hush-hush")
	}
	t.Setenv("MODEL_SETTING", "kept")
	inherited := environment()
	secrets := slices.ContainsFunc(inherited, func(v string) bool { return strings.Contains(v, "hush-hush") })
	if kept := slices.Contains(inherited, "MODEL_SETTING=kept"); secrets || !kept {
		t.Errorf("secrets are inherited: %v; other variables are: %v", secrets, kept)
	}
}

package cli

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/fathom/fathom/internal/app/teach/lesson"
	"github.com/fathom/fathom/internal/program"
	"github.com/fathom/fathom/models"
)

var update = flag.Bool("update", false, "rewrite the manual's table of flags")

func page(t *testing.T, name string) string { return string(content(t, "../../docs/"+name+".md")) }

func blocks(text, language string) (lines []string) {
	for _, block := range regexp.MustCompile("(?s)```"+language+"\n(.*?)\n```").FindAllStringSubmatch(text, -1) {
		lines = append(lines, strings.Split(block[1], "\n")...)
	}
	return lines
}

// manualPaths returns the README and then every page of the manual.
func manualPaths() []string {
	top, _ := filepath.Glob("../../docs/*.md")
	grouped, _ := filepath.Glob("../../docs/*/*.md")
	return slices.Concat([]string{"../../README.md"}, top, grouped)
}

var (
	codeBlock      = regexp.MustCompile("(?s)```.*?```")
	headingLine    = regexp.MustCompile(`(?m)^#+ (.*)$`)
	savedTable     = regexp.MustCompile("(?s)as `(\\w+\\.csv)`:\n\n```csv\n(.*?)```")
	notInAnchor    = regexp.MustCompile(`[^\pL\pN _-]`)
	relativeTarget = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
)

func prose(t *testing.T, path string) string {
	return codeBlock.ReplaceAllString(string(content(t, path)), "")
}

// anchors returns the fragment that GitHub gives to each heading of a page.
func anchors(t *testing.T, path string) (names []string) {
	for _, title := range headingLine.FindAllStringSubmatch(prose(t, path), -1) {
		names = append(names, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(title[1]), ""), " ", "-"))
	}
	return names
}

func TestTheManualsLinksResolve(t *testing.T) {
	for _, path := range manualPaths() {
		for _, link := range relativeTarget.FindAllStringSubmatch(prose(t, path), -1) {
			target, anchor := path, link[2]
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", path, err)
			} else if anchor != "" && !slices.Contains(anchors(t, target), anchor) {
				t.Errorf("%s: %s has no heading #%s", path, target, anchor)
			}
		}
	}
}

func TestTheREADMEListsEveryPage(t *testing.T) {
	paths := manualPaths()
	readme := prose(t, paths[0])
	for _, path := range paths[1:] {
		if link := "(" + strings.TrimPrefix(filepath.ToSlash(path), "../../") + ")"; !strings.Contains(readme, link) {
			t.Errorf("the README has no link to %s", path)
		}
	}
}

// shellWords splits a command at the spaces outside single quotes.
func shellWords(line string) []string {
	words := regexp.MustCompile(`'[^']*'|\S+`).FindAllString(line, -1)
	for i, word := range words {
		words[i] = strings.Trim(word, "'")
	}
	return words
}

// Each page's commands run in order, in a folder of their own, with every search cut short.
func TestTheManualsExamplesRun(t *testing.T) {
	ran := 0
	for _, path := range manualPaths() {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, folder := string(content(t, path)), t.TempDir()
			check(t, os.CopyFS(filepath.Join(folder, "examples"), os.DirFS("../../examples")))
			t.Chdir(folder)
			for _, table := range savedTable.FindAllStringSubmatch(text, -1) {
				check(t, os.WriteFile(table[1], []byte(table[2]), 0o600))
			}
			for _, line := range blocks(text, "sh") {
				line, _, _ = strings.Cut(strings.ReplaceAll(line, "python3", program.Python()), "#")
				if args := shellWords(line); args[0] == "fathom" {
					c, rest := findCommand(commands, args[1:])
					if c.name == "work" || strings.Contains(line, "--listen") || strings.Contains(line, "--nats") {
						check(t, c.flagSet().Parse(rest)) // only read, since their addresses are not the test's own
						continue
					}
					if c.flagSet().Lookup("time-limit") != nil {
						args = append(args, "--time-limit", "20ms")
					}
					got := run("", args[1:]...)
					if got.status != exitResult && !strings.Contains(got.stderr, "a lesson needs a terminal") {
						t.Errorf("%s: %s", line, got.stderr)
					}
					ran++
				}
			}
			for _, line := range blocks(text, "json") {
				if got := run(line, "solve", "-"); got.status != exitResult {
					t.Errorf("%s: %s", line, got.stderr)
				}
			}
		})
	}
	if ran < len(commands) {
		t.Errorf("only %d commands were found", ran)
	}
}

// A newcomer compares the screen with the page, so the page's results must be the program's.
func TestFirstStepsShowsRealResults(t *testing.T) {
	text := page(t, "first-steps")
	results := run("", "solve", "bakery", "--threads", "1", "--method", "paper").stdout +
		run(strings.Join(blocks(text, "csv"), "\n"), "solve", "-", "--machines", "2", "--threads", "1").stdout
	_, afterTree, _ := strings.Cut(text, "✗ 625\n```")
	lines := blocks(afterTree, "text")
	if len(lines) == 0 {
		t.Fatal("the page shows no results")
	}
	for _, line := range lines {
		if !strings.Contains(results, line+"\n") {
			t.Errorf("%q is not in\n%s", line, results)
		}
	}
}

func flagReference() string {
	var rows []string
	users := map[string][]string{}
	for _, c := range commands {
		c.flagSet().VisitAll(func(flag *pflag.Flag) {
			name, usage := describeFlag(flag)
			row := fmt.Sprintf("| `%s` | %%s | %s |\n", strings.TrimSpace(name), usage)
			users[row] = append(users[row], cmp.Or(c.name, "dashboard"))
			if len(users[row]) == 1 {
				rows = append(rows, row)
			}
		})
	}
	table := "| Flag | Commands | Meaning |\n|---|---|---|\n"
	for _, row := range rows {
		if len(users[row]) < len(commands) {
			names := strings.Join(users[row], ", ")
			names = strings.Replace(names, "dashboard, solve, sweep, bench", "all that search", 1)
			table += strings.Replace(row, "%s", names, 1)
		}
	}
	return table
}

func TestFlagReference(t *testing.T) {
	text, table := page(t, "reference/commands"), regexp.MustCompile(`(?m)^\| Flag .*\n(\|.*\n)+`)
	if *update {
		text = table.ReplaceAllLiteralString(text, flagReference())
		check(t, os.WriteFile("../../docs/reference/commands.md", []byte(text), 0o600))
	} else if table.FindString(text) != flagReference() {
		t.Error("the table of flags differs from --help; run this test with -update")
	}
}

func TestTheManualNamesEveryRuleAndLesson(t *testing.T) {
	for _, problem := range allProblems() {
		if problem.Paper == "" { // a textbook problem
			for _, rule := range problem.Rules {
				wantTexts(t, page(t, "reference/textbook"), "| `"+rule.Name+"` |")
			}
			continue
		}
		for _, method := range models.BothMethods {
			var names []string
			for _, rule := range problem.Rules {
				if slices.Contains(rule.Methods, method) {
					names = append(names, "`"+rule.Name+"`")
				}
			}
			row := fmt.Sprintf("| %s | %s |", method, strings.Join(names, ", "))
			if !strings.Contains(page(t, "reference/problems"), row) {
				t.Errorf("%s needs the row %s", problem.Name, row)
			}
		}
	}
	for _, name := range lesson.All() {
		if !strings.Contains(page(t, "teaching/lessons"), "`"+name+"`") {
			t.Errorf("the lesson %s is missing", name)
		}
	}
}

package instances_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/models"
)

func read(text string, options instances.Options) (models.Instance, error) {
	return instances.Load("-", strings.NewReader(text), options)
}

func load(t *testing.T, source string) models.Instance {
	t.Helper()
	instance, err := instances.Load(source, nil, instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return instance
}

func native(t *testing.T, instance models.Instance) string {
	t.Helper()
	var text strings.Builder
	if err := instances.WriteJSON(&text, instance); err != nil {
		t.Fatal(err)
	}
	return text.String()
}

// data is the same for two instances with the same numbers and names.
func data(instance models.Instance) string {
	return fmt.Sprint(instances.Fingerprint(instance), instance.Labels().Jobs, instance.Labels().Machines)
}

// wantSame holds each text, as saved in several ways, to the instance in the JSON.
func wantSame(t *testing.T, json string, texts map[string]string) {
	t.Helper()
	want, err := read(json, instances.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for name, text := range texts {
		wide := []byte{0xff, 0xfe}
		for _, unit := range utf16.Encode([]rune(text)) {
			wide = append(wide, byte(unit), byte(unit>>8))
		}
		for way, saved := range map[string]string{
			"as it is": text, "CRLF": strings.ReplaceAll(text, "\n", "\r\n"),
			"CR":     strings.ReplaceAll(text, "\n", "\r"),
			"marked": "\ufeff" + text, "UTF-16": string(wide), "tabs": strings.ReplaceAll(text, " ", "\t"),
			"blank lines": "\n" + strings.ReplaceAll(text, "\n", " \n\n"),
			"capitals":    strings.ReplaceAll(strings.ToUpper(text), "NULL", "null"),
		} {
			if got, err := read(saved, instances.Options{}); err != nil {
				t.Errorf("%s, %s: %v", name, way, err)
			} else if data(got) != data(want) {
				t.Errorf("%s, %s: read as %s", name, way, strings.Join(strings.Fields(native(t, got)), " "))
			}
		}
	}
}

// wantErrors maps each bad file to the start of its message, from the line on.
func wantErrors(t *testing.T, messages map[string]string) {
	t.Helper()
	for text, want := range messages {
		if _, err := read(text, instances.Options{}); err == nil || !strings.HasPrefix(err.Error(), "stdin:"+want) {
			t.Errorf("%q: got %v, want stdin:%s", text, err, want)
		}
	}
}

func TestBadJSON(t *testing.T) {
	wantErrors(t, map[string]string{
		" \n":                               "1: the file is empty",
		"ab\n\x00cd":                        "2: this is binary data",
		"hello\nworld":                      "1: this is not a layout",
		"{\n\"problem\":\"flowshop\",\n":    "2: the JSON ends",
		"{\"problem\":\"flowshop\"}\n}":     "2: there is more text",
		`[1]`:                               "1: in the file, expected an object",
		`{"times":[[1]]}`:                   `1: the field "problem" is missing`,
		`{"problem":"jobshop"}`:             `1: no problem is called "jobshop"`,
		`{"problem":"flowshop","format":2}`: "1: this is format 2",
		"{\"problem\":\"flowshop\",\n\"tims\":1}": `2: unknown field "tims"`,
		"{\"name\":\"a\",\n\"name\":\"b\"}":       `2: the field "name" is given twice`,
	})
}

func TestOptionsMustAgreeWithTheFile(t *testing.T) {
	for want, options := range map[string]instances.Options{
		"--machines says 3": {Machines: 3}, "--index cannot be 2": {Index: 2},
	} {
		if _, err := read("1 2\n4\n5\n", options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v", options, err)
		}
	}
}

// The samples are what releases wrote. They must never be regenerated.
func TestStoredInstancesOpenWhole(t *testing.T) {
	paths, _ := filepath.Glob("testdata/*-format-1.json")
	if len(paths) != len(instances.Problems())+2 { // the flow shop and the assembly line have two objectives
		t.Errorf("%d samples for %d problems", len(paths), len(instances.Problems()))
	}
	for _, path := range paths {
		stored, err := os.ReadFile(path)
		if got := native(t, load(t, path)); err != nil || got != string(bytes.ReplaceAll(stored, []byte("\r"), nil)) {
			t.Errorf("%s reads as %s (%v)", path, got, err)
		}
	}
}

func TestBuiltinsAndDrawsSurviveJSON(t *testing.T) {
	for _, problem := range instances.Problems() {
		var all []models.Instance
		for _, builtin := range instances.Builtins(problem) {
			all = append(all, load(t, builtin.Name))
		}
		for _, seed := range []uint64{1, 1, 2} {
			drawn, err := instances.Generate(problem.Name, instances.Scheme{Jobs: 9, Seed: seed})
			if err != nil {
				t.Fatal(err)
			}
			all = append(all, drawn)
		}
		if draws := all[len(all)-3:]; native(t, draws[0]) != native(t, draws[1]) ||
			native(t, draws[1]) == native(t, draws[2]) {
			t.Errorf("%s: the seed does not decide the draw", problem.Name)
		}
		for _, instance := range all {
			text := native(t, instance)
			if again, err := read(text, instances.Options{}); err != nil || native(t, again) != text {
				t.Errorf("%s does not read back: %v", instance.Labels().Name, err)
			}
		}
	}
}

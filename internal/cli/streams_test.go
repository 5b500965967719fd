//go:build unix

package cli

import (
	"strings"
	"testing"
)

func TestALocaleThatIsNotUTF8(t *testing.T) {
	t.Setenv("LC_ALL", "C")
	for _, line := range []string{"list", "experiment", "solve bakery", "solve furniture", "lesson integer --check"} {
		got := run("", strings.Fields(line)...)
		if got.status != 0 || strings.ContainsFunc(got.stdout+got.stderr, func(r rune) bool { return r > '~' }) {
			t.Errorf("%s: %+v", line, got)
		}
	}
	const table = "job,cut,weld\nZoë,1,2\nA–B,3,4\n"
	run(table, "solve", "-", "--problem", "flowshop").want(t, 0, "Zoë, A–B", "2 jobs x 2 machines")
	run(table+"C,2×3,1\n", "solve", "-", "--problem", "flowshop").want(t, 1, "", "2×3")
	run("", "lesson", "integer", "--print").want(t, 0, "≤", "")
}

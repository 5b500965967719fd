package graph

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/tui/internal/kit"
)

func picture(predecessors [][]int) string {
	labels := make([]kit.Line, len(predecessors))
	for node := range labels {
		labels[node] = kit.Plain.Text(strings.Repeat(string(rune('a'+node)), 1+node%3))
	}
	var screen kit.Screen
	d := New(labels, predecessors)
	d.Draw(screen.Blank(d.Size), 0)
	return screen.String()
}

// follow reads a picture as a person would: along the lines from a label, never to the left. A line
// goes straight on under one that crosses it.
func follow(rows [][]rune, x, y, heading int, reached map[int]bool) {
	sides := slices.Index(lineGlyphs[:], string(rows[y][x]))
	switch rows[y][x] {
	case '▶':
		reached[int(rows[y][x+1]-'a')] = true
		return
	case '─', '│':
		sides = heading
	case '↑', '↓':
		sides = passArrow(rows, x, y, heading)
	}
	if sides&right != 0 {
		follow(rows, x+1, y, right, reached)
	}
	if sides&up != 0 && heading != down {
		follow(rows, x, y-1, up, reached)
	}
	if sides&down != 0 && heading != up {
		follow(rows, x, y+1, down, reached)
	}
}

// passArrow gives the ways on from an arrow, which stands in a vertical line or at its end.
func passArrow(rows [][]rune, x, y, heading int) int {
	way, next, onward := up, y-1, "│╭╮┬"
	if rows[y][x] == '↓' {
		way, next, onward = down, y+1, "│╰╯┴"
	}
	switch {
	case heading == right:
		return right
	case heading != way:
		return 0
	case next >= 0 && next < len(rows) && strings.ContainsRune(onward, rows[next][x]):
		return way
	}
	return right
}

func arcsFrom(text string, node int) map[int]bool {
	var rows [][]rune
	for line := range strings.SplitSeq(text, "\n") {
		rows = append(rows, []rune(line+"   "))
	}
	reached := map[int]bool{}
	for y, row := range rows {
		if x := slices.Index(row, rune('a'+node)); x >= 0 && row[x+2+node%3] != ' ' {
			follow(rows, x+2+node%3, y, right, reached)
		}
	}
	return reached
}

func TestEveryArcCanBeFollowedAndNoOther(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		count, density := 1+random.IntN(14), random.Float64()/2
		order, predecessors := random.Perm(count), make([][]int, count)
		for after := range count {
			for before := range after {
				if random.Float64() < density {
					predecessors[order[after]] = append(predecessors[order[after]], order[before])
				}
			}
		}
		text := picture(predecessors)
		for node := range count {
			if strings.Count(text, string(rune('a'+node))) != 1+node%3 {
				t.Fatalf("%c is not whole in\n%s", 'a'+node, text)
			}
			reached := arcsFrom(text, node)
			for after := range count {
				if want := slices.Contains(predecessors[after], node); reached[after] != want {
					t.Fatalf("an arc from %c to %c should be %v in\n%s", 'a'+node, 'a'+after, want, text)
				}
			}
		}
	}
}

func TestCrossedArcsSuggestNoOthers(t *testing.T) {
	predecessors := [][]int{nil, nil, nil, {0, 1}, {1, 2}, {0, 2}}
	text := picture(predecessors)
	for before, want := range [][]int{{3, 5}, {3, 4}, {4, 5}} {
		if got := arcsFrom(text, before); len(got) != 2 || !got[want[0]] || !got[want[1]] {
			t.Errorf("from %c to %v in\n%s", 'a'+before, got, text)
		}
	}
}

func TestAChainIsStraight(t *testing.T) {
	if got := picture([][]int{nil, {0}, {1}}); got != "a ─▶bb ─▶ccc" {
		t.Errorf("got %q", got)
	}
}

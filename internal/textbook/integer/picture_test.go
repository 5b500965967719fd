package integer

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fathom/fathom/internal/textbook/integer/lpfile"
	"github.com/fathom/fathom/picture"
)

func treeOf(t *testing.T, text string) *tree {
	t.Helper()
	p, _, err := lpfile.Read(text)
	if err != nil {
		t.Fatal(err)
	}
	search, err := newTree(p)
	if err != nil {
		t.Fatal(err)
	}
	return search
}

func pointsOf(p *picture.Picture, kind picture.Kind, role picture.Role) (points []picture.Point) {
	for _, shape := range p.Plot.Shapes {
		if shape.Kind == kind && shape.Role == role {
			points = append(points, shape.Points...)
		}
	}
	return points
}

func TestARegionIsDrawnWithItsStrip(t *testing.T) {
	search := treeOf(t, furniture)
	p := search.drawer(search.firstFractional)(search.Children(search.root)[1], "")
	for _, c := range []struct {
		kind picture.Kind
		role picture.Role
		want string
	}{
		{picture.Polygon, picture.Faint, "[{0 0} {6.83 0} {4.75 2.5} {0 4.4}]"},
		{picture.Polygon, picture.Plain, "[{5 0} {6.83 0} {5 2.2}]"},
		{picture.Polygon, picture.Excluded, "[{6.83 3} {5 3} {5 2} {6.83 2}]"}, // the tip alone is too small to see
		{picture.Dots, picture.Plain, "[{5 0} {5 1} {5 2} {6 0} {6 1}]"},
		{picture.Dots, picture.Fractional, "[{5 2.2}]"},
		{picture.Line, picture.Objective, "[{7 0.771} {1.78 4.5}]"},
	} {
		if got := fmt.Sprintf("%.3v", pointsOf(p, c.kind, c.role)); got != c.want {
			t.Errorf("kind %d, role %d: got %s, want %s", c.kind, c.role, got, c.want)
		}
	}
}

func TestTheStripFollowsTheBranchingRule(t *testing.T) {
	search := treeOf(t, furniture)
	first, most := search.Rules()[1].Picture(search.root, ""), search.Rules()[2].Picture(search.root, "")
	if !strings.Contains(first.Caption, "chairs") || !strings.Contains(most.Caption, "tables") {
		t.Errorf("got %q and %q", first.Caption, most.Caption)
	}
}

func TestEveryShapeLiesWithinTheAxes(t *testing.T) {
	texts := []string{
		"Min\n 3 x + 2 y\nst\n 2 x + y >= 4.5\n x + 3 y >= 5\nGeneral\n x y\nEnd",
		"Max\n x + y\nst\n 2 x + 2 y <= 5\nBounds\n x free\n y free\nGeneral\n x\nEnd",
		"Min\n 0 x + 0 y\nst\n 2 x = -1\n y = 1e9\nBounds\n x free\nGeneral\n x y\nEnd",
	}
	for seed := range uint64(10) {
		texts = append(texts, drawExercise(rand.New(rand.NewPCG(seed, 1)), 9))
	}
	for _, text := range texts {
		search := treeOf(t, text)
		for _, n := range append(search.Children(search.root), search.root) {
			plot := search.drawer(search.firstFractional)(n, "").Plot
			for _, shape := range plot.Shapes {
				for _, at := range shape.Points {
					if at.X < plot.X.Low || at.X > plot.X.High || at.Y < plot.Y.Low || at.Y > plot.Y.High {
						t.Fatalf("%v is outside %v and %v in\n%s", at, plot.X, plot.Y, text)
					}
				}
			}
			if plot.X.Low >= plot.X.High || plot.Y.Low >= plot.Y.High || len(plot.Shapes) == 0 {
				t.Errorf("got %+v from\n%s", plot, text)
			}
		}
	}
}

func TestMoreVariablesAreDrawnAsBars(t *testing.T) {
	search := treeOf(t, "Max\n x + y + z\nst\n x <= 2\n 2 y <= 3\n 2 z <= 1\nGeneral\n x y\nEnd")
	var got string
	for _, row := range search.drawer(search.firstFractional)(search.root, "").Bars.Rows {
		got += fmt.Sprintf("%s %s %t; ", row.Label, row.Note, row.Role == picture.Fractional)
	}
	if want := "x 2 false; y 1½ ← branch true; z ½ false; "; got != want {
		t.Errorf("got %s", got)
	}
}

package sweep

import (
	"strings"
	"testing"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/sweeplog"
)

func TestCellsSetByHandAreComparedWithTheSolversChoice(t *testing.T) {
	all := Grid{Depths: []int{3, engine.Auto}}.Settings(engine.Settings{Threads: 2})
	if !all[0].TreeOnly || all[1].TreeOnly {
		t.Errorf("the cells are %+v", all)
	}
	cells := []Cell{{Settings: all[0], Restricted: true, Gap: 0.02}, {Settings: all[1]}}
	if _, wanted := Reference(cells); wanted {
		t.Error("a cell is the solver's choice already")
	}
	if settings, wanted := Reference(cells[:1]); !wanted || settings != (engine.Settings{Threads: 2}) {
		t.Errorf("the reference is %+v", settings)
	}
	const want = "it then takes 2.0 s, where the best cell leaves a gap of 2.00 %."
	if got := Against(cells[:1], Cell{Time: 2 * time.Second}); !strings.HasSuffix(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestInstancesAreAveragedGeometrically(t *testing.T) {
	s := sweeplog.Sweep{
		Instances: []sweeplog.Instance{{Name: "=a\x1b"}, {Name: "b"}, {Name: "unfinished"}},
		Dimensions: []sweeplog.Dimension{
			{Name: sweeplog.ByInstance, Values: []string{"=a\x1b", "b", "unfinished"}},
			{Name: sweeplog.ByDepth, Values: []string{"3", "4"}},
		},
	}
	for i, seconds := range []time.Duration{9, 1, 100, 144, 1} { // by total time, depth 3 would win
		s.Cells = append(s.Cells, Cell{Instance: i / 2, Time: seconds * time.Second, Runs: 1, Proved: 1})
	}
	const want = "Over 2 instances, best first (geometric mean time, mean gap): depth proved seconds gap " +
		"4 2 12.000 0.00 % 3 2 30.000 0.00 %"
	if got := Table(s); !strings.HasSuffix(strings.Join(strings.Fields(got), " "), want) {
		t.Errorf("got\n%s", got)
	}
	if got := Table(s) + CSV(s); strings.Contains(got, "\x1b") || strings.Contains(got, ",=a") {
		t.Errorf("a name is not kept as text in %q", got)
	}
}

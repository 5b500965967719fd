package tardiness

import (
	"slices"
	"testing"

	"github.com/fathom/fathom/engine"
)

func boundOf(rule engine.RuleID, free []int64, jobs ...Job) (int64, *bounder) {
	var uses [paperBounds]bool
	uses[rule] = true
	b := &bounder{uses: uses, free: free, jobs: slices.Clone(jobs), goOn: func() bool { return true }, charge: func(engine.RuleID) {}}
	bound, _ := b.best(engine.Infinity)
	return bound, b
}

func TestThePapersExample(t *testing.T) {
	// The bounds see no job released before the first machine is free, at 0.
	jobs := []Job{{5, 2, 7, 1}, {16, 2, 18, 1}, {12, 5, 14, 1}, {8, 6, 8, 1}, {13, 9, 19, 1}}
	if bound, b := boundOf(ruleLB1, []int64{0, 0}, jobs...); bound != 23 || !slices.Equal(b.ends, []int64{7, 14, 17, 22, 29}) {
		t.Errorf("lb1 is %d, from %v", bound, b.ends)
	}
	if bound, _ := boundOf(ruleSplitting, []int64{0, 0}, jobs...); bound != 28 {
		t.Errorf("splitting is %d", bound)
	}
}

// Each of these is a case where a bound as printed, or a tempting short cut, is too high.
func TestCounterexamples(t *testing.T) {
	for name, c := range map[string]struct {
		free    []int64
		jobs    []Job
		optimum int64
	}{
		"unsorted ends":          {[]int64{0}, []Job{{2, 0, 2, 1}, {1, 0, 0, 1}}, 2},
		"pieces of whole weight": {[]int64{0}, []Job{{2, 0, 0, 1}}, 2},
		"the mean free time":     {[]int64{0, 2}, []Job{{1, 0, 1, 1}}, 0},
	} {
		for rule := range ruleSplitting + 1 {
			if bound, _ := boundOf(rule, c.free, c.jobs...); bound > c.optimum {
				t.Errorf("%s: %s is %d", name, Problem.Rules[rule].Name, bound)
			}
		}
	}
}

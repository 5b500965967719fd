package cli

import (
	"fmt"
	"strings"
	"testing"

	"github.com/fathom/fathom/models"
)

func runInstance(instance models.Instance, args ...string) outcome {
	var stdout, stderr strings.Builder
	status := RunInstance("own", instance, args, Streams{In: strings.NewReader(""), Out: &stdout, Err: &stderr})
	return outcome{status, stdout.String(), stderr.String()}
}

func TestAnotherProgramHasItsOwnCommands(t *testing.T) {
	help := runInstance(dated(t), "--help").stdout
	wantTexts(t, help, "own sweep\n", "--time-limit")
	if strings.Contains(help, "INSTANCE") || strings.Contains(help, "--machines") {
		t.Error(help)
	}
	got := runInstance(dated(t), "bench")
	if got.status != exitUsage || got.stderr != "own: there is no command \"bench\"\nSee 'own --help'.\n" {
		t.Errorf("%+v", got)
	}
}

// A climb takes two steps, each of 1 or 3, and wants to get as high as it can.
type (
	climb struct{}
	stair struct{ steps, height, last int64 }
)

func (climb) Root() stair                 { return stair{} }
func (climb) Bound(s stair) int64         { return s.height + 3*(2-s.steps) }
func (climb) Value(s stair) (int64, bool) { return s.height, s.steps == 2 }
func (climb) Label(s stair) string        { return fmt.Sprint("up ", s.last) }

func (climb) Children(s stair) []stair {
	if s.steps == 2 {
		return nil
	}
	return []stair{{s.steps + 1, s.height + 1, 1}, {s.steps + 1, s.height + 3, 3}}
}

func TestAMaximumIsGivenInItsOwnTerms(t *testing.T) {
	instance, trace := models.Maximise("climb", climb{}), scratchFile(t, "trace.csv", nil)
	got := runInstance(instance, "--trace", trace)
	wantTexts(t, got.stdout, "objective  6\nbound      6\n", "solution   up 3, up 3\n")
	wantTexts(t, got.stderr, " 6            6 ")
	wantTexts(t, string(content(t, trace)), ",6,6,")
	wantTexts(t, runInstance(instance, "--json").stdout, `"objective": 6,`, `"schedule": []`, `["up 3","up 3"]`)
	if got := runInstance(instance, "-o", "table.csv"); got.status != exitUsage {
		t.Errorf("%+v", got)
	}
}

// withRival adds a method to an instance's problem. Its rule is in two methods of the three.
type withRival struct{ models.Instance }

func (withRival) Problem() *models.Problem {
	rule := models.Rule{Name: "guess", Methods: []models.Method{models.Tuned, "Rival"}}
	return &models.Problem{Name: "climb", Rules: []models.Rule{rule}}
}

func (w withRival) NewModel(models.Options) (models.Model, error) {
	return w.Instance.NewModel(models.Options{})
}

func TestAnotherProgramHasItsOwnMethods(t *testing.T) {
	instance := withRival{models.Maximise("climb", climb{})}
	got := runInstance(instance, "solve", "--method", "rival", "--json", "--quiet")
	if wantTexts(t, got.stdout, `"method": "Rival"`); got.status != exitResult || got.stderr != "" {
		t.Errorf("%+v", got)
	}
	wantTexts(t, runInstance(instance, "--method", "blk").stderr, "expected one of tuned, paper, Rival")
	help := strings.Join(strings.Fields(runInstance(instance, "--help").stdout), " ")
	if wantTexts(t, help, "one of tuned, paper, Rival", "the rules are: guess"); strings.Contains(help, "fathom") {
		t.Error(help)
	}
}

// misjudged has a checker that gives every schedule the objective 0.
type misjudged struct{ models.Instance }

func (misjudged) Check(models.Schedule) (int64, error) { return 0, nil }

func TestNoResultIsPrintedThatTheCheckerContradicts(t *testing.T) {
	got := runInstance(misjudged{dated(t)}, "solve")
	if wantTexts(t, got.stderr, "has the objective 0, and not"); got.status != exitFailure || got.stdout != "" {
		t.Errorf("%+v", got)
	}
}

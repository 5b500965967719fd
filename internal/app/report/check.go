package report

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/pattern"
	"github.com/fathom/fathom/internal/input/textfile"
	"github.com/fathom/fathom/models"
)

// Check verifies the schedule and objective in a result file, and says what it
// found. It cannot verify a bound: that would take the search again.
func Check(instance models.Instance, file *textfile.File) (verdict string, err error) {
	if checker, ok := instance.(answerChecker); ok {
		return checkAnswer(instance, checker, file)
	}
	s, err := ReadStored(instance, file)
	if err != nil {
		return "", err
	}
	if own := instance.Problem().Objective; own == "" && s.ObjectiveName == "stations" {
		return "", s.errorAt("objective_name", "the result is for the fewest stations; pass its --cycle-time here too")
	} else if s.ObjectiveName != "" && s.ObjectiveName != own {
		return "", s.errorAt("objective_name", "the result is for the objective %s, but the instance's is %s; "+
			"pass the same --objective to both commands", textfile.Quote(s.ObjectiveName), own)
	}
	unsolved := s.Status == engine.Unknown || s.Status == engine.Infeasible
	if unsolved && len(s.Schedule) == 0 && s.Objective == engine.Infinity {
		return fmt.Sprintf("nothing to check: the result is %s, and has no schedule", s.Status), nil
	}
	objective, err := instance.Check(s.Schedule)
	if err != nil {
		row, cause := LocateFault(instance.Labels(), s.Schedule, err)
		return "", file.Errorf(s.Line(row), "the schedule is invalid: %s", cause)
	}
	show := instance.Labels().Objective().Plain
	proved := engine.Snapshot{Objective: objective, Bound: s.Bound}
	switch {
	case s.Objective == engine.Infinity:
		return "", s.errorAt("objective", "the schedule's objective is %s, but the result gives none", show(objective))
	case objective != s.Objective:
		return "", s.errorAt("objective", "the schedule's objective is %s, but the result says %s",
			show(objective), show(s.Objective))
	case s.Bound == engine.Infinity:
	case s.Bound > objective:
		return "", s.errorAt("bound", "the bound %s is above the objective %s", show(s.Bound), show(objective))
	case s.Status != "" && s.Status != proved.Status():
		return "", s.errorAt("status", "the status is %s, but bound %s and objective %s make it %s",
			textfile.Quote(string(s.Status)), show(s.Bound), show(objective), proved.Status())
	}
	name := format.Text(instance.Labels().Name)
	return fmt.Sprintf("ok: a valid schedule for %s, with objective %s", name, show(objective)), nil
}

// The models' checkers know neither the user's file nor their names and units. They say "job 3",
// "machine 2" and "starts at 15".
var (
	jobInFault     = pattern.New(`\b(?:job|task) (-?\d+)`)
	machineInFault = pattern.New(`\bmachine (\d+)`)
	timeInFault    = pattern.New(`\b(takes|at|from|time of) (-?\d+)\b(?: to (-?\d+))?`)
)

// LocateFault returns the row that a checker's error is about, or -1, and the error in the user's
// names and units.
func LocateFault(labels models.Labels, schedule models.Schedule, fault error) (row int, cause string) {
	cause, row = fault.Error(), -1
	job, machine := numberIn(jobInFault, cause), numberIn(machineInFault, cause)
	// The last such row, since the error may be that there are two.
	for i, r := range slices.Backward(schedule) {
		if r.Job == job && (row < 0 || r.Machine == machine && schedule[row].Machine != machine) {
			row = i
		}
	}
	cause = timeInFault.ReplaceAllStringFunc(cause, func(phrase string) string {
		parts := timeInFault.FindStringSubmatch(phrase)
		if parts[1] == "from" && numberIn(rangeOfWorkers, cause) > 0 {
			return phrase
		}
		phrase = parts[1] + " " + inUnits(labels, parts[2])
		if parts[3] != "" {
			phrase += " to " + inUnits(labels, parts[3])
		}
		return phrase
	})
	return row, jobInFault.ReplaceAllStringFunc(cause, func(phrase string) string {
		if job := numberIn(jobInFault, phrase); job >= 1 && job <= len(labels.Jobs) {
			return phrase + " (" + textfile.Quote(labels.Job(job-1)) + ")"
		}
		return phrase
	})
}

// rangeOfWorkers is the one "from" in an error that is not a time.
var rangeOfWorkers = pattern.New(`worker from (\d+)`)

func numberIn(form *pattern.Pattern, text string) int {
	parts := form.FindStringSubmatch(text)
	if parts == nil {
		return 0
	}
	number, _ := strconv.Atoi(parts[1])
	return number
}

func inUnits(labels models.Labels, digits string) string {
	time, err := strconv.ParseInt(digits, 10, 64)
	if err != nil {
		return digits
	}
	return labels.Time.Plain(time)
}

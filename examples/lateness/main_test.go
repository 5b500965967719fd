package main

import (
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// TestMain lets the test binary act as the program.
func TestMain(m *testing.M) {
	if os.Getenv("LATENESS_MAIN") != "" {
		main()
	}
	os.Exit(m.Run())
}

// best tries every order of the jobs, each a release date, a time and a due date.
func best(jobs [][3]int64, now int64) int64 {
	if len(jobs) == 0 {
		return -1000
	}
	least := int64(1000)
	for i, j := range jobs {
		end := max(now, j[0]) + j[1]
		least = min(least, max(end-j[2], best(append(jobs[:i:i], jobs[i+1:]...), end)))
	}
	return least
}

func TestAgainstEveryOrder(t *testing.T) {
	modeltest.Run(t, 12, func(random *rand.Rand) modeltest.Case {
		var data models.Data
		var jobs [][3]int64 // in halves
		for _, name := range strings.Fields("a b c d e")[:3+random.IntN(3)] {
			j := [3]int64{random.Int64N(12), 1 + random.Int64N(6), random.Int64N(24)}
			jobs, data.Rows = append(jobs, j), append(data.Rows, name)
			data.Cells = append(data.Cells, []*big.Rat{big.NewRat(j[0], 2), big.NewRat(j[1], 2), big.NewRat(j[2], 2)})
		}
		instance, err := definition().Load(data)
		if err != nil {
			t.Fatal(err)
		}
		optimum := best(jobs, 0) * instance.Labels().Objective().Scale() / 2
		return modeltest.Case{Instance: instance, Data: jobs, Optimum: &optimum, RequireWorkings: true}
	})
}

func TestTheProgramHasEveryCommand(t *testing.T) {
	folder := t.TempDir()
	in := func(name string) string { return filepath.Join(folder, name) }
	for _, step := range []struct {
		want string
		args []string
	}{
		{"hinge, axle, pump, gate", []string{"solve", "workshop.csv", "--method", "textbook"}},
		{"objective  1.5", []string{"solve", "--rules", "each-alone,any-job", "-o", in("result.json")}},
		{"ok: a valid solution", []string{"check", "workshop.csv", in("result.json")}},
		{"", []string{"gen", "--jobs", "6", "-o", in("drawn.json")}},
		{"6 jobs", []string{"solve", in("drawn.json"), "-o", in("chart.svg")}},
		{"each-alone, preemptive", []string{"--help"}},
		{"The optimum is 1.5", []string{"lesson", "--check"}},
		{"nodes, optimum", []string{"exercise", "-o", in("sheet")}},
	} {
		program := exec.Command(os.Args[0], step.args...)
		program.Env = append(os.Environ(), "LATENESS_MAIN=1")
		if out, err := program.CombinedOutput(); err != nil || !strings.Contains(string(out), step.want) {
			t.Errorf("%v: %v\n%s", step.args, err, out)
		}
	}
}

package export

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/opt/mip"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/flowshop"
	"github.com/fathom/fathom/models/makespan"
	"github.com/fathom/fathom/models/modeltest"
	"github.com/fathom/fathom/models/multiproc"
	"github.com/fathom/fathom/models/setups"
	"github.com/fathom/fathom/models/stations"
	"github.com/fathom/fathom/models/tardiness"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func find(problem *models.Problem, name string) Model {
	return must(Find(instances.Registry().For(problem), name))
}

func allModels() (all []Model) {
	for _, entry := range instances.Registry() {
		for _, f := range entry.Formulations {
			all = append(all, Model{f, entry})
		}
	}
	return all
}

// draw makes a tiny instance, full of zeros and ties. In some, all times have a common factor.
func draw(problem *models.Problem, random *rand.Rand) models.Instance {
	n, m, factor := 1+random.IntN(4), 1+random.IntN(3), []int64{1, 1, 3}[random.IntN(3)]
	time := func() int64 { return factor * max(0, random.Int64N(6)-1) }
	table := func(rows, columns int) (times [][]int64) {
		times = make([][]int64, rows)
		for i := range rows * columns {
			times[i/columns] = append(times[i/columns], time())
		}
		return times
	}
	switch problem {
	case flowshop.Problem:
		return must(flowshop.New(table(n+1, m), models.Labels{}))
	case makespan.Problem:
		return must(makespan.New(table(n+1, m), models.Labels{}))
	case stations.Problem:
		_, arcs := drawLine(table(n+2, 2), random).(*assembly.Instance).Data()
		return must(stations.New(must(assembly.New(table(n+2, 1), arcs, models.Labels{})), factor*int64(2+m)))
	case setups.Problem:
		jobs := make([]setups.Job, n+1)
		for j := range jobs {
			jobs[j] = setups.Job{Processing: time(), Due: random.Int64N(12) - 2, Weight: random.Int64N(4)}
		}
		return must(setups.New(jobs, table(1, n+1)[0], table(n+1, n+1), models.Labels{}))
	case tardiness.Problem:
		jobs := make([]tardiness.Job, n+2)
		for j := range jobs {
			jobs[j] = tardiness.Job{
				Processing: time(), Release: time(), Due: random.Int64N(8) - 2, Weight: random.Int64N(4),
			}
		}
		return must(tardiness.New(jobs, m, models.Labels{}))
	case multiproc.Problem:
		tasks := make([]multiproc.Task, min(n+1, 4, 6-m)) // M1 is slow beyond that
		for j := range tasks {
			tasks[j] = multiproc.Task{Processing: time(), Size: 1 + random.IntN(m)}
		}
		return must(multiproc.New(tasks, m, models.Labels{}))
	}
	return drawLine(table(n+3, m+1), random)
}

// drawLine has arcs in any numbering, some of them twice.
func drawLine(times [][]int64, random *rand.Rand) models.Instance {
	var arcs []assembly.Arc
	order := random.Perm(len(times))
	for task, row := range times {
		row[random.IntN(len(row))] = assembly.Cannot
		for range min(task, 2) {
			arcs = append(arcs, assembly.Arc{Before: order[random.IntN(task)], After: order[task]})
		}
	}
	return must(assembly.New(times, arcs, models.Labels{}))
}

// agree holds the solver's optimum, from both formats, to the one wanted.
func agree(t *testing.T, s solver, m Model, instance models.Instance, want float64) {
	t.Helper()
	p := must(m.Build(instance))
	for name, data := range map[string][]byte{"model.lp": p.LP(), "model.mps": p.MPS()} {
		if got := s.solve(t, name, data); got != want && !(math.Abs(got-want) < 1e-4) {
			t.Fatalf("%s: the optimum is %v, and %s finds %v in\n%s", m.Name, want, s.command, got, data)
		}
	}
}

// ourOptimum is in the instance's whole steps.
func ourOptimum(t *testing.T, instance models.Instance) float64 {
	last := modeltest.Solve(t, instance, models.Options{}, engine.Config{})
	if last.Objective == engine.Infinity {
		return infeasible
	}
	return float64(last.Objective)
}

const randomCases = 12

func TestSolversFindOurOptimum(t *testing.T) {
	eachSolver(t, func(t *testing.T, s solver) {
		for _, m := range allModels() {
			t.Run(m.Name, func(t *testing.T) {
				for seed := range uint64(modeltest.Cases(randomCases)) {
					instance := draw(m.entry.Problem, rand.New(rand.NewPCG(seed, 0)))
					agree(t, s, m, instance, ourOptimum(t, instance))
				}
			})
		}
	})
}

func chain(tasks int) (arcs []assembly.Arc) {
	for task := 1; task < tasks; task++ {
		arcs = append(arcs, assembly.Arc{Before: task - 1, After: task})
	}
	return arcs
}

func TestCasesThatTextbookModelsGetWrong(t *testing.T) {
	const no = assembly.Cannot
	var none models.Labels
	triangle := []assembly.Arc{{Before: 0, After: 1}, {Before: 2, After: 3}, {Before: 4, After: 5}}
	first, second, third := []int64{1, no, no}, []int64{no, 1, no}, []int64{no, no, 1}
	cases := map[string]struct {
		instance models.Instance
		want     float64
	}{
		"a task that nobody can do":     {must(assembly.New([][]int64{{1, 1}, {no, no}}, nil, none)), infeasible},
		"no task that anybody can do":   {must(assembly.New([][]int64{{no}}, nil, none)), infeasible},
		"a line that takes no time":     {must(assembly.New([][]int64{{0, 0}, {0, 0}}, chain(2), none)), 0},
		"a flow shop that takes none":   {must(flowshop.New([][]int64{{0}}, none)), 0},
		"wide tasks that all take none": {must(multiproc.New([]multiproc.Task{{Size: 2}, {Size: 1}}, 2, none)), 0},
		"two workers in no order": {
			must(assembly.New([][]int64{first, second, first}, chain(3), none)), infeasible,
		},
		"three workers in no order": {
			must(assembly.New([][]int64{first, second, second, third, third, first}, triangle, none)), infeasible,
		},
		// As a cycle of their own, the two would never wait for the first setup.
		"two jobs that take no time after each other": {must(setups.New(
			[]setups.Job{{Weight: 1}, {Weight: 1}, {Processing: 1}},
			[]int64{5, 5, 0}, [][]int64{{0, 0, 0}, {0, 0, 0}, {5, 5, 0}}, none,
		)), 10},
		// It cannot run at 2, in the middle of the long one.
		"a job of no length on a busy machine": {must(tardiness.New(
			[]tardiness.Job{{Processing: 5, Due: 5, Weight: 9}, {Release: 2, Due: 2, Weight: 1}}, 1, none,
		)), 3},
		"a due date that never comes": {must(tardiness.New(
			[]tardiness.Job{{Processing: 5, Due: math.MaxInt64, Weight: 1}}, 3, none,
		)), 0},
	}
	eachSolver(t, func(t *testing.T, s solver) {
		for name, c := range cases {
			if got := ourOptimum(t, c.instance); got != c.want {
				t.Errorf("%s: our own optimum is %v", name, got)
			}
			for _, m := range allModels() {
				if m.entry.Problem == c.instance.Problem() {
					agree(t, s, m, c.instance, c.want)
				}
			}
		}
	})
}

func TestTheOptimumIsInTheUsersUnits(t *testing.T) {
	thirds, _ := format.PlacesFor(3)
	tenths, _ := format.PlacesFor(10)
	labels := models.Labels{Units: models.Units{Time: thirds, Weight: tenths}}
	// Four thirds late, at a weight of a half.
	instance := must(tardiness.New([]tardiness.Job{{Processing: 5, Due: 1, Weight: 5}}, 1, labels))
	eachSolver(t, func(t *testing.T, s solver) { agree(t, s, find(tardiness.Problem, ""), instance, 2.0/3) })
}

func TestNamesStayInTheirComments(t *testing.T) {
	labels := models.Labels{
		Name:     "a\nMaximize\n objective: C",
		Jobs:     []string{"End\r\nENDATA", `\ * $ : <= 1e5 Subject To`, "\x00\x1b[2J\xff\u2028 日本"},
		Machines: []string{strings.Repeat("Minimize ", 500), "'MARKER'\tROWS\f"},
	}
	times := [][]int64{{3, 4}, {2, 9}, {5, 1}}
	instance, m := must(assembly.New(times, chain(3), labels)), find(assembly.Problem, "M")
	named, plain := must(m.Build(instance)), must(m.Build(must(assembly.New(times, chain(3), models.Labels{}))))
	statements := func(p *mip.Program) []string {
		lines := strings.Split(string(p.LP())+string(p.MPS()), "\n")
		return slices.DeleteFunc(lines, func(line string) bool { return strings.IndexAny(line, `\*`) == 0 })
	}
	if !slices.Equal(statements(named), statements(plain)) || !strings.Contains(string(named.LP()), "日本") {
		t.Errorf("got\n%s", named.LP())
	}
	eachSolver(t, func(t *testing.T, s solver) { agree(t, s, m, instance, 5) })
}

func TestASizeIsKnownBeforeBuilding(t *testing.T) {
	for _, m := range allModels() {
		closest := math.Inf(1)
		for seed := range uint64(200) {
			instance := draw(m.entry.Problem, rand.New(rand.NewPCG(seed, 1)))
			want, got := m.Prepare(instance).Size(), must(m.Build(instance)).Size()
			if got.Variables != want.Variables || got.Constraints != want.Constraints ||
				got.Coefficients > want.Coefficients {
				t.Fatalf("%s, seed %d: built %+v, and foresaw %+v", m.Name, seed, got, want)
			}
			if got.Coefficients > 50 {
				closest = min(closest, want.Coefficients/got.Coefficients)
			}
		}
		if closest > 1.15 {
			t.Errorf("%s foresees at least %.2f times its coefficients", m.Name, closest)
		}
	}
}

func TestAModelTooLargeIsRefusedWithItsSize(t *testing.T) {
	tasks := []multiproc.Task{{Processing: 1_000_000, Size: 1}, {Processing: 1_000_001, Size: 1}}
	instance := must(multiproc.New(tasks, 2, models.Labels{}))
	_, err := find(multiproc.Problem, "").Build(instance)
	for _, want := range []string{count(2_000_004) + " variables", "--model m1 is small enough"} {
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v lacks %q", err, want)
		}
	}
	if warnings := Warnings(must(find(multiproc.Problem, "m1").Build(instance))); len(warnings) != 1 {
		t.Errorf("a big M of two million gives the warnings %q", warnings)
	}
}

package exercise

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/instances"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/makespan"
	"github.com/fathom/fathom/models/stations"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// scheduling lists the problems that the tests' own student can solve.
func scheduling() registry.Entries {
	return slices.DeleteFunc(instances.Registry(), func(e registry.Entry) bool { return e.Formulations == nil })
}

func pagesOf(e *Exercise) (question, answer string) {
	return string(must(Document(must(e.Question())))), string(must(Document(must(e.Answer()))))
}

// mark works an exercise from its question sheet, and compares every node with the key.
func mark(t *testing.T, e *Exercise) {
	t.Helper()
	question, answer := pagesOf(e)
	s := readSheet(e.Instance.Problem().Name, question)
	if problem := e.Instance.Problem(); problem == makespan.Problem || problem == stations.Problem {
		s.problem = problem.Objective
	}
	key := matches(`class="card[^>]*><p><b>(.*?)</b>`, answer)
	for i, total := range matches(`class="line total"><span>(.*?)</b>`, answer) {
		key[i] += " | " + strings.Replace(total, "</span><b>", " | ", 1)
	}
	work := s.search(e.order)
	if !slices.Equal(work, key) {
		t.Fatalf("%s, %v %v: by the sheet\n%s\nbut in the key\n%s",
			e.order, s.rows, s.arrows, strings.Join(work, "\n"), strings.Join(key, "\n"))
	}
	taken := strings.Count(strings.Join(work, ""), "taken")
	for _, want := range []string{
		fmt.Sprintf("The minimum %s is <b>%d</b>", e.recipe.Objective, s.bruteForce(nil)),
		fmt.Sprintf("It has <b>%d</b> nodes: <b>%d</b> taken", len(work), taken),
	} {
		if !strings.Contains(answer, want) {
			t.Errorf("%v: the key does not say %q", s.rows, want)
		}
	}
	if drawn := strings.Count(answer, `rx="6"`) - strings.Count(answer, "see below"); drawn != len(work) {
		t.Errorf("%d nodes are drawn, of %d", drawn, len(work))
	}
}

func TestTheKeyIsWhatTheSheetLeadsTo(t *testing.T) {
	for _, r := range scheduling() {
		t.Run(r.Problem.Name, func(t *testing.T) {
			for order, nodes := range map[Order]int{DepthFirst: 40, BestFirst: 15} {
				request := Request{Entry: r, Nodes: nodes, Order: order}
				e := must(NewClass(request).Draw(""))
				if mark(t, e); e.flaws(request.Range()) >= majorFlaw {
					t.Errorf("%s, for %d nodes: %d nodes, and other flaws", order, nodes, e.Nodes())
				}
			}
		})
	}
}

// A teacher's instance has what drawn ones avoid: zeros, equal jobs, and arrows that lead backwards.
func TestTheKeyOfAnyInstanceThatIsAccepted(t *testing.T) {
	for _, r := range scheduling() {
		t.Run(r.Problem.Name, func(t *testing.T) {
			random, marked := registry.Dice{Source: rand.NewPCG(1, 2)}, 0
			for i := range 20 {
				instance, err := roughen(random, must(r.Exercise.Draw(random, 9+i%20)))
				if err != nil {
					continue
				}
				e, err := For(r, instance, []Order{DepthFirst, BestFirst}[i%2])
				if !errors.As(err, new(unsuitable)) {
					mark(t, must(e, err))
					marked++
				}
			}
			if marked < 5 {
				t.Errorf("only %d instances were accepted", marked)
			}
		})
	}
}

func roughen(random registry.Dice, instance models.Instance) (models.Instance, error) {
	if line, is := instance.(*assembly.Instance); is {
		times, arcs := line.Data()
		number := rand.New(random).Perm(len(times))
		for i, arc := range arcs {
			arcs[i] = assembly.Arc{Before: number[arc.Before], After: number[arc.After]}
		}
		instance = must(assembly.New(times, arcs, line.Labels()))
	}
	table := instance.(models.Tabulated).Table()
	return table.With(func(row, column int) int64 {
		value := table.Cell(row, column)
		if value <= 1 || random.Roll(0, 3) > 0 {
			return value
		}
		return random.Roll(0, 2)
	}, instance.Labels())
}

func TestASheetDependsOnTheSeedAndTheNameAlone(t *testing.T) {
	for _, r := range instances.Registry() {
		draw := func(seed uint64, students ...string) (codes []string, last string) {
			class := NewClass(Request{Entry: r, Nodes: 9, Order: BestFirst, Seed: seed})
			for _, student := range students {
				e := must(class.Draw(student))
				question, answer := pagesOf(e)
				codes, last = append(codes, e.Code()), question+answer
			}
			return codes, last
		}
		codes, inClass := draw(1, "", "", "Ada")
		if _, alone := draw(1, "Ada"); alone != inClass {
			t.Errorf("%s: Ada's pages depend on the rest of the class", r.Problem.Name)
		}
		other, _ := draw(2, "Ada")
		if codes = slices.Sorted(slices.Values(append(codes, other...))); len(slices.Compact(codes)) != 4 {
			t.Errorf("%s: two sheets are the same", r.Problem.Name)
		}
	}
}

func TestAClassNeverGetsAnInstanceTwice(t *testing.T) {
	class := NewClass(Request{Entry: instances.Registry()[0], Nodes: 15, Order: DepthFirst})
	first := must(class.Draw("Ada"))
	clear(class.counts) // the same dice again
	if second := must(class.Draw("Ada")); second.Code() == first.Code() {
		t.Errorf("both have sheet %s", first.Code())
	}
}

func TestNamesStayText(t *testing.T) {
	const name = "</text><x-y a='&amp;\">{{.}}%d\x1b[2J\u202e"
	for _, r := range scheduling() {
		drawn := must(r.Exercise.Draw(registry.Dice{Source: rand.NewPCG(1, 2)}, 9))
		table, labels := drawn.(models.Tabulated).Table(), drawn.Labels()
		labels.Name, labels.Jobs[0] = name, name
		if labels.Machines != nil {
			labels.Machines[0] = name
		}
		e := must(For(r, must(table.With(table.Cell, labels)), DepthFirst))
		e.Student = name
		question, answer := pagesOf(e)
		for _, page := range []string{question, answer} {
			if strings.Contains(page, "<x-y") || strings.ContainsAny(page, "\x1b\u202e") ||
				strings.Contains(page, "%!") {
				t.Errorf("%s: a name is not text in\n%s", r.Problem.Name, page)
			}
			for _, place := range []string{`scope="row">(.*?)</th>`, `<b><bdi>(.*?)</bdi>`} {
				if got := matches(place, page)[0]; !strings.HasPrefix(got, name[:strings.Index(name, "\x1b")]) {
					t.Errorf("%s: the name reads %q", r.Problem.Name, got)
				}
			}
		}
	}
}

func TestEveryDefinedProblemHasExercises(t *testing.T) {
	for _, definition := range instances.Definitions() {
		entry := instances.Registry().For(must(instances.FindProblem(definition.Name)))
		for _, order := range []Order{DepthFirst, BestFirst} {
			request := Request{Entry: entry, Nodes: 15, Order: order}
			e := must(NewClass(request).Draw(""))
			_, answer := pagesOf(e)
			result := must(models.Solve(t.Context(), e.Instance, models.Config{}))
			if e.flaws(request.Range()) >= majorFlaw || strings.Count(answer, `class="picture"`) == 0 ||
				!strings.Contains(answer, " is <b>"+models.Fraction(result.Exact)+"</b>, with") {
				t.Errorf("%s, %s: %d nodes, the optimum %v, and the key\n%s",
					definition.Name, order, e.Nodes(), result, answer)
			}
		}
	}
}

// The key was worked by hand. The root is 9 + 6 + half of <i>. With <i> there is room only for a, which
// makes 15; without it, d fits too.
func TestTheKeyOfAMaximum(t *testing.T) {
	const table = "capacity 7\nitem,weight,value\na,3,9\nb,2,6\n<i>,4,6\nd,2,1\n"
	instance := must(instances.Load("-", strings.NewReader(table), instances.Options{}))
	e := must(For(instances.Registry().For(instance.Problem()), instance, DepthFirst))
	question, answer := pagesOf(e)
	const want = "the root (18); leave <i> (16)|16|3|2|1|16|take a, take b, take d"
	if got := strings.Join(e.answers()[1:], "|"); got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	if text := question + answer; strings.Contains(text, "take <i>") || strings.Contains(text, "lower bound") ||
		!strings.Contains(question, "largest bound") || !strings.Contains(answer, "The maximum total value") {
		t.Error(text)
	}
}

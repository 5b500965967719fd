package integer

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/textbook/integer/linear"
	"github.com/fathom/fathom/internal/textbook/integer/lpfile"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

func load(t *testing.T, text string) models.Instance {
	t.Helper()
	instance, err := Definition().Load(models.Data{Name: "test", Text: text})
	if err != nil {
		t.Fatalf("%v\n%s", err, text)
	}
	return instance
}

func solve(t *testing.T, instance models.Instance, method models.Method) *models.Result {
	t.Helper()
	config := models.Config{Options: models.Options{Method: method}, Threads: 1}
	result, err := models.Solve(t.Context(), instance, config)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// radius bounds every variable of a random program, by its own bounds or by a constraint.
const radius = 3

// drawProgram has three variables, of which the last may be continuous. Its numbers are multiples of ½.
func drawProgram(random *rand.Rand, mixed bool) *linear.Program {
	half := func(limit int64) *big.Rat { return big.NewRat(random.Int64N(4*limit+1)-2*limit, 2) }
	row := func() []*big.Rat { return []*big.Rat{half(4), half(4), half(4)} }
	p := &linear.Program{Maximise: random.IntN(2) == 0, Objective: row(), Constant: half(2)}
	for j := range 3 {
		v := linear.Variable{Name: fmt.Sprint("x", j), Integer: j < 2 || !mixed}
		box := linear.Interval{Lower: linear.Sub(half(1), linear.Int(radius-1)), Upper: linear.Int(radius)}
		if random.IntN(3) == 0 {
			unit := linear.Ints(0, 0, 0)
			unit[j] = linear.Int(1)
			p.Constraints = append(p.Constraints, linear.Constraint{Name: v.Name, Coefficients: unit, Interval: box})
		} else {
			v.Interval = box
		}
		p.Variables = append(p.Variables, v)
	}
	for i := range 1 + random.IntN(3) {
		x := half(3)
		in := []linear.Interval{{Upper: x}, {Lower: x}, {Upper: x}, {Lower: x}, {Lower: x, Upper: x},
			{Lower: x, Upper: linear.Add(x, linear.Int(2))}}[random.IntN(6)]
		p.Constraints = append(p.Constraints,
			linear.Constraint{Name: fmt.Sprint("c", i), Coefficients: row(), Interval: in})
	}
	return p
}

// bruteForce tries every integer in the box. For the last variable it also tries each value at which a bound or a
// constraint is tight, since a continuous one is best at one of those. It returns nil if there is no solution.
func bruteForce(p *linear.Program) (best *big.Rat) {
	integers := linear.Ints(-3, -2, -1, 0, 1, 2, radius)
	for _, x := range integers {
		for _, y := range integers {
			last := append(slices.Clone(integers), p.Variables[2].Lower)
			for _, c := range p.Constraints {
				for _, end := range []*big.Rat{c.Lower, c.Upper} {
					if end != nil && c.Coefficients[2].Sign() != 0 {
						rest := linear.Sub(end, linear.Dot(c.Coefficients[:2], []*big.Rat{x, y}))
						last = append(last, linear.Quo(rest, c.Coefficients[2]))
					}
				}
			}
			for _, z := range last {
				if point := []*big.Rat{x, y, z}; z != nil && p.Check(point) == nil &&
					(best == nil || p.Value(point).Cmp(best) > 0 == p.Maximise) {
					best = p.Value(point)
				}
			}
		}
	}
	return best
}

func TestOptimumAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(modeltest.Cases(200)) {
		p := drawProgram(rand.New(rand.NewPCG(seed, 1)), seed%2 == 0)
		text, want := lpfile.Write(p), bruteForce(p)
		for _, method := range []models.Method{models.Textbook, models.Tuned} {
			got := solve(t, load(t, text), method)
			if want == nil && got.Status != engine.Infeasible ||
				want != nil && (got.Status != engine.Optimal || got.Exact.Cmp(want) != 0) {
				t.Fatalf("seed %d, %s: got %v, %v; want %v\n%s", seed, method, got.Status, got.Exact, want, text)
			}
		}
	}
}

func TestEveryBoundHoldsUnderEverySetting(t *testing.T) {
	modeltest.Run(t, 12, func(random *rand.Rand) modeltest.Case {
		text := lpfile.Write(drawProgram(random, random.IntN(2) == 0))
		return modeltest.Case{Instance: load(t, text), Data: text, RequireWorkings: true}
	})
}

func TestRoundingProvesNothing(t *testing.T) {
	for text, want := range map[string]string{
		// In floating point, 0.3/0.1 is just under 3.
		"Max\n x\nst\n 0.1 x <= 0.3\nGeneral\n x\nEnd": "3",
		// This is within any solver's tolerance of 3.
		"Max\n x\nst\n x <= 2.999999999999\nGeneral\n x\nEnd": "2",
		// The two solutions differ by less than the dashboard shows.
		"Max\n y\nst\n y - 1e-12 x <= 1\n 3 x + y <= 8\nGeneral\n x\nEnd": "500000000001/500000000000",
		"Min\n y\nst\n 3 y - 2 x >= 0\n 2 x >= 1\nGeneral\n x\nEnd":       "2/3",
	} {
		if got := solve(t, load(t, text), models.Tuned).Exact; got.RatString() != want {
			t.Errorf("got %v, want %s, from\n%s", got, want, text)
		}
	}
}

func TestBranchingRulesChooseTheirVariable(t *testing.T) {
	variables := []linear.Variable{{}, natural("a"), natural("b"), natural("c"), natural("d")}
	search := &tree{Program: &linear.Program{Variables: variables}}
	point := []*big.Rat{big.NewRat(1, 2), linear.Int(2), big.NewRat(9, 10), big.NewRat(-7, 5), big.NewRat(2, 5)}
	if first, most := search.firstFractional(point), search.mostFractional(point); first != 2 || most != 3 {
		t.Errorf("got %d and %d, want 2 and 3", first, most)
	}
}

func TestAnUnboundedRelaxationIsRefused(t *testing.T) {
	_, err := Definition().Load(models.Data{Text: "Max\n x\nst\n x - y <= 1\nGeneral\n x\nEnd"})
	if !errors.Is(err, linear.ErrUnbounded) {
		t.Errorf("got %v", err)
	}
}

func TestAnEndlessTreeProvesNothing(t *testing.T) {
	instance := load(t, "Min\n x + y\nst\n 2 x - 2 y = 1\nGeneral\n x y\nEnd")
	_, err := models.Solve(t.Context(), instance, models.Config{})
	if err == nil || !strings.Contains(err.Error(), "the tree may never end") {
		t.Errorf("got %v", err)
	}
}

func TestCheckNamesWhatIsWrong(t *testing.T) {
	checker := load(t, furniture).(interface {
		CheckAnswer(models.Answer) (*big.Rat, error)
	})
	for values, want := range map[string]string{
		"tables 2 chairs 5":          "39/1 <nil>",
		"chairs 5 tables 3":          "the left side of hours is 45, and must be at most 41",
		"chairs 5 tables 2.2":        "tables is 11/5, and must be an integer",
		"chairs -1 tables 2":         "chairs is -1, and must be at least 0",
		"chairs 5":                   "tables has no value",
		"chairs 5 stools 2":          `no variable "stools"`,
		"chairs 5 tables 2 chairs 1": "chairs has two values",
	} {
		var answer models.Answer
		for pair := range slices.Chunk(strings.Fields(values), 2) {
			x, _ := new(big.Rat).SetString(pair[1])
			answer.Values = append(answer.Values, models.Variable{Name: pair[0], Value: x})
		}
		if got := fmt.Sprintln(checker.CheckAnswer(answer)); !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", values, got, want)
		}
	}
}

func TestAnExerciseHasOneRightTree(t *testing.T) {
	for seed := range uint64(10) {
		text := drawExercise(rand.New(rand.NewPCG(seed, 1)), 15)
		if err := refuseExercise(&models.Data{Text: text}); err != nil {
			t.Errorf("%v\n%s", err, text)
		}
	}
	for objective, want := range map[string]string{"2 chairs + 5": "several optima", "5.5 chairs + 7": "whole"} {
		text := strings.Replace(furniture, "5 chairs + 7", objective, 1)
		if err := refuseExercise(&models.Data{Text: text}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s: got %v", objective, err)
		}
	}
}

func TestEditingACellAsksWhatIf(t *testing.T) {
	table := load(t, furniture).(models.Tabulated).Table()
	unit := table.Cell(0, 0) / 5
	for _, c := range []struct {
		row, column int
		value       int64
		want        string
	}{
		{0, 0, 1, "29"},    // a chair earns 1
		{2, 3, 25, "41"},   // more wood
		{3, 3, 3, "36"},    // at most three chairs
		{4, 4, 0, "202/5"}, // tables may be fractional
	} {
		edited, err := table.With(func(row, column int) int64 {
			if row == c.row && column == c.column {
				return c.value * unit
			}
			return table.Cell(row, column)
		}, models.Labels{})
		if err != nil {
			t.Fatal(err)
		}
		if got := solve(t, edited, models.Tuned).Exact.RatString(); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

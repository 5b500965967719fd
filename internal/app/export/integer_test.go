package export

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/textbook/integer"
	"github.com/fathom/fathom/internal/textbook/integer/linear"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// textbookOptimum solves a file that minimises, as the problem integer.
func textbookOptimum(t *testing.T, file []byte) float64 {
	t.Helper()
	instance, err := integer.Definition().Load(models.Data{Text: string(file)})
	if errors.Is(err, linear.ErrUnbounded) {
		return unbounded
	} else if err != nil {
		t.Fatalf("%v\n%s", err, file)
	}
	result := must(models.Solve(t.Context(), instance, models.Config{Threads: 1}))
	if result.Value == engine.Infinity {
		return infeasible
	}
	value, _ := result.Exact.Float64()
	return value
}

func TestTheTextbookSolverFindsOurOptimum(t *testing.T) {
	const maxVariables = 24 // its plain search is slow beyond that
	for _, m := range allModels() {
		solved := 0
		for seed := uint64(0); solved < modeltest.Cases(4); seed++ {
			instance := draw(m.entry.Problem, rand.New(rand.NewPCG(seed, 2)))
			p := must(m.Build(instance))
			if p.Size().Variables > maxVariables {
				continue
			}
			solved++
			for _, file := range [][]byte{p.LP(), p.MPS()} {
				if got, want := textbookOptimum(t, file), ourOptimum(t, instance); got != want {
					t.Fatalf("%s: got %v, want %v, from\n%s", m.Name, got, want, file)
				}
			}
		}
	}
}

// drawProgram has free and negative variables, equalities, and right sides of 0 for degeneracy. Constraints keep
// the integer variables within a box, so that every solver's tree is finite.
func drawProgram(random *rand.Rand) []byte {
	variables := 2 + random.IntN(4)
	sum := func() (text string) {
		for j := range variables {
			text += fmt.Sprintf(" %+g x%d", float64(random.IntN(17)-8)/2, j)
		}
		return text
	}
	var constraints, bounds, integers strings.Builder
	for range 1 + random.IntN(4) {
		relation := []string{"<=", "<=", ">=", ">=", "="}[random.IntN(5)]
		fmt.Fprintln(&constraints, sum(), relation, random.IntN(3)*(random.IntN(9)-4))
	}
	for j := range variables {
		bound := []string{"x%d >= 0", "x%d free", "-3 <= x%d <= 4", "-inf <= x%d <= -1", "x%d >= -2"}[random.IntN(5)]
		fmt.Fprintf(&bounds, " "+bound+"\n", j)
		if j == 0 || random.IntN(3) > 0 {
			fmt.Fprintf(&constraints, " x%d <= 6.5\n x%[1]d >= -5.5\n", j)
			fmt.Fprintf(&integers, " x%d", j)
		}
	}
	return fmt.Appendf(nil, "Minimize\n objective:%s\nSubject To\n%sBounds\n%sGenerals\n%s\nEnd\n",
		sum(), &constraints, &bounds, &integers)
}

// rewritten returns a program in each format that GLPK writes.
func rewritten(t *testing.T, program []byte) (files [][]byte) {
	folder := t.TempDir()
	if err := os.WriteFile(filepath.Join(folder, "in"), program, 0o600); err != nil {
		t.Fatal(err)
	}
	command := exec.CommandContext(t.Context(), "glpsol", "--check", "--lp", "in",
		"--wlp", "lp", "--wmps", "fixed", "--wfreemps", "free")
	command.Dir = folder
	must(command.Output())
	for _, name := range []string{"lp", "fixed", "free"} {
		files = append(files, must(os.ReadFile(filepath.Join(folder, name))))
	}
	return files
}

func TestSolversAgreeWithTheTextbookSolver(t *testing.T) {
	eachSolver(t, func(t *testing.T, s solver) {
		outcomes := map[float64]int{}
		for seed := range uint64(modeltest.Cases(60)) {
			files := [][]byte{drawProgram(rand.New(rand.NewPCG(seed, 3)))}
			want := s.solve(t, "model.lp", files[0])
			outcomes[want]++
			if s.command == "glpsol" {
				files = append(files, rewritten(t, files[0])...)
			}
			for _, file := range files {
				if got := textbookOptimum(t, file); got != want && !(math.Abs(got-want) < 1e-4) {
					t.Errorf("seed %d: got %v, and %s finds %v in\n%s", seed, got, s.command, want, file)
				}
			}
		}
		if !testing.Short() && (outcomes[infeasible] == 0 || outcomes[unbounded] == 0 || len(outcomes) < 10) {
			t.Errorf("too few of some outcome: %v", outcomes)
		}
	})
}

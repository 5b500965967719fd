package models_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// A menu has one number chosen from each row, of any sign, so that their sum is even.
type menu struct {
	rows     [][]int64
	maximise bool
}

type meal struct {
	row       int
	last, sum int64
}

func (m menu) Root() meal                 { return meal{} }
func (m menu) Label(s meal) string        { return fmt.Sprint(s.last) }
func (m menu) Value(s meal) (int64, bool) { return s.sum, s.row == len(m.rows) && s.sum%2 == 0 }

func (m menu) Children(s meal) (children []meal) {
	if s.row < len(m.rows) {
		for _, number := range m.rows[s.row] {
			children = append(children, meal{s.row + 1, number, s.sum + number})
		}
	}
	return children
}

// Bound is slack by a varying amount, so that a child's may be weaker than its parent's.
func (m menu) Bound(s meal) int64 {
	better, bound := func(a, b int64) int64 { return min(a, b) }, s.sum-(s.last&3)
	if m.maximise {
		better, bound = func(a, b int64) int64 { return max(a, b) }, s.sum+(s.last&3)
	}
	for _, row := range m.rows[s.row:] {
		best := row[0]
		for _, number := range row {
			best = better(best, number)
		}
		bound += best
	}
	return bound
}

func (m menu) Working(s meal) []engine.WorkingLine {
	return []engine.WorkingLine{
		{Text: "so far", Operation: engine.Plus, Value: s.sum},
		{Text: "the rest", Operation: engine.Plus, Value: m.Bound(s) - s.sum},
	}
}

func instanceOf(tree models.Tree[meal], maximise bool) models.Instance {
	if maximise {
		return models.Maximise("menu", tree)
	}
	return models.Minimise("menu", tree)
}

func (m menu) instance() models.Instance { return instanceOf(m, m.maximise) }

// optimum works from the set of all sums, and not from the tree.
func (m menu) optimum() int64 {
	sums := map[int64]bool{0: true}
	for _, row := range m.rows {
		longer := map[int64]bool{}
		for sum := range sums {
			for _, number := range row {
				longer[sum+number] = true
			}
		}
		sums = longer
	}
	best := engine.Infinity
	for sum := range sums {
		if sum%2 == 0 && (best == engine.Infinity || sum > best == m.maximise) {
			best = sum
		}
	}
	return best
}

func drawMenu(random *rand.Rand) menu {
	m := menu{rows: make([][]int64, random.IntN(6)), maximise: random.IntN(2) == 0}
	least := []int64{-5, -100, 0, 1e17, -1e17}[random.IntN(5)]
	for i := range m.rows {
		for range 1 + random.IntN(3) {
			m.rows[i] = append(m.rows[i], least+random.Int64N(10))
		}
	}
	return m
}

func TestTreesOfEitherDirectionAndSign(t *testing.T) {
	modeltest.Run(t, 120, func(random *rand.Rand) modeltest.Case {
		m := drawMenu(random)
		return modeltest.Case{Instance: m.instance(), Optimum: new(m.optimum()), RequireWorkings: true}
	})
}

// altered is a menu with other bounds or values.
type altered struct {
	models.Tree[meal]
	bound func(meal) int64
}

func (a altered) Bound(s meal) int64 { return a.bound(s) }

func TestTheExtremesOfInt64ServeAsBounds(t *testing.T) {
	for seed := range uint64(40) {
		m := drawMenu(rand.New(rand.NewPCG(seed, 0)))
		useless, hopeless := int64(math.MinInt64), int64(math.MaxInt64)
		if m.maximise {
			useless, hopeless = hopeless, useless
		}
		tree := altered{m, func(s meal) int64 {
			if _, solution := m.Value(s); s.row == len(m.rows) && !solution {
				return hopeless
			}
			return useless
		}}
		result, err := models.Solve(t.Context(), instanceOf(tree, m.maximise), models.Config{Threads: 1})
		if err != nil || result.Value != m.optimum() || result.Bound != m.optimum() {
			t.Errorf("%v: %v, %v; want %d", m, result, err, m.optimum())
		}
	}
}

func TestAResultHasTheUsersOwnValues(t *testing.T) {
	m := menu{rows: [][]int64{{-9, -4}, {-8, -3}}, maximise: true}
	result, err := models.Solve(t.Context(), m.instance(), models.Config{})
	if err != nil || result.String() != "optimal -12: -9, -3" && result.String() != "optimal -12: -4, -8" {
		t.Fatalf("%v, %v", result, err)
	}
	if state := result.State.(meal); state.sum != -12 {
		t.Errorf("the state is %+v", state)
	}
	result, err = models.Solve(t.Context(), m.instance(), models.Config{Threads: 1, Limits: engine.Limits{Nodes: 1}})
	if err != nil || result.String() != "unknown (bound -7)" {
		t.Errorf("%v, %v", result, err)
	}
	result, err = models.Solve(t.Context(), menu{rows: [][]int64{{1}}}.instance(), models.Config{})
	if err != nil || result.String() != "infeasible" {
		t.Errorf("%v, %v", result, err)
	}
}

// Measured from the root's bound, as the engine counts, the gap would be 100 %.
func TestTheGapIsAShareOfTheUsersValue(t *testing.T) {
	m := menu{rows: [][]int64{{1001}, {0, 4}, {0, 4}, {0, 4}, {-3, 0}}, maximise: true}
	config := models.Config{Threads: 1, Strategy: engine.Donate, Limits: engine.Limits{Gap: 0.01}}
	tree := altered{m, func(meal) int64 { return 1020 }}
	result, err := models.Solve(t.Context(), instanceOf(tree, true), config)
	if err != nil || result.StoppedBy != engine.GapLimit || result.Value != 1010 || result.Bound != 1020 {
		t.Errorf("%v (%s), %v", result, result.StoppedBy, err)
	}
}

// sharing makes the classic mistake: its children append to one slice.
type sharing struct{}

func (sharing) Root() []int64                 { return make([]int64, 0, 8) }
func (sharing) Label([]int64) string          { return "next" }
func (sharing) Bound([]int64) int64           { return 0 }
func (sharing) Value(s []int64) (int64, bool) { return s[:1][0], len(s) == 2 }
func (sharing) Children(s []int64) [][]int64 {
	if len(s) == 0 {
		return [][]int64{append(s, 5)}
	}
	if len(s) == 1 {
		s[0]++
		return [][]int64{append(s, 1), append(s, 2)}
	}
	s[0]--
	return nil
}

func TestFaultsInATreeAreNamed(t *testing.T) {
	m := menu{rows: [][]int64{{2}, {4}}}
	for want, instance := range map[string]models.Instance{
		"the bound is wrong: it is 7 at the root, but [2, 4] has the value 6": instanceOf(
			altered{m, func(meal) int64 { return 7 }}, false),
		"the bound is wrong: it is 5 at [2], but": instanceOf(
			altered{m, func(s meal) int64 { return []int64{9, 5, 9}[s.row] }}, true),
		"not within ±10^18": instanceOf(altered{menu{rows: [][]int64{{4e18}}}, func(meal) int64 { return 0 }}, false),
		"do states share":   models.Minimise("sharing", sharing{}),
	} {
		_, err := models.Solve(t.Context(), instance, models.Config{Threads: 1})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMovesAreDescribedByTheirStatesLabels(t *testing.T) {
	m := menu{rows: [][]int64{{1, 3}, {50, 70}}}
	model, err := m.instance().NewModel(models.Options{Disable: []string{"bound"}})
	if err != nil {
		t.Fatal(err)
	}
	var words []string
	config := engine.Config{Settings: engine.Settings{Threads: 1, Strategy: engine.Donate}}
	config.Observe = func(e engine.Expansion) int {
		for _, child := range e.Children {
			words = append(words, model.Describe(child.Move))
		}
		return 0
	}
	if _, err := engine.Solve(model, config); err != nil || strings.Join(words, " ") != "1 3 50 70 50 70" {
		t.Errorf("%q, %v", words, err)
	}
}

package models_test

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/modeltest"
)

// A ladder chooses one price from each row, and never the same column twice in a row.
type ladder struct {
	prices      [][]*big.Rat
	sign        int // 1 to minimise, and -1 to maximise
	denominator int64
}

// An order has the columns chosen so far.
type order []int

func (m ladder) Root() order                 { return nil }
func (m ladder) Bound(order) int64           { return -int64(m.sign) * math.MaxInt64 }
func (m ladder) Value(o order) (int64, bool) { return 0, len(o) == len(m.prices) }
func (m ladder) Label(o order) string        { return fmt.Sprint("column ", o[len(o)-1]) }
func (m ladder) Denominator() int64          { return m.denominator }

func (m ladder) Children(o order) (children []order) {
	for column := 0; len(o) < len(m.prices) && column < len(m.prices[0]); column++ {
		children = append(children, append(slices.Clip(o), column))
	}
	return children
}

func (m ladder) Infeasible(o order) string {
	if len(o) > 1 && o[len(o)-1] == o[len(o)-2] {
		return "The column repeats."
	}
	return ""
}

func (m ladder) ExactValue(o order) *big.Rat {
	sum := new(big.Rat)
	for row, column := range o {
		sum.Add(sum, m.prices[row][column])
	}
	return sum
}

// bestInRows is a bound that is weaker by slack.
func (m ladder) bestInRows(slack *big.Rat) func(order, *models.Working) *big.Rat {
	return func(o order, working *models.Working) *big.Rat {
		sum := m.ExactValue(o)
		working.Add(sum, "chosen")
		for _, row := range m.prices[len(o):] {
			best := slices.MinFunc(row, func(a, b *big.Rat) int { return m.sign * a.Cmp(b) })
			working.Add(best, "the best of a row is %v", best)
			sum.Add(sum, best)
		}
		working.Add(slack, "slack")
		return sum.Add(sum, slack)
	}
}

func (m ladder) Rules() []models.TreeRule[order] {
	backwards := func(o order) []order {
		children := m.Children(o)
		slices.Reverse(children)
		return children
	}
	alternate := func() (o order, found bool) {
		for row := range m.prices {
			o = append(o, row%2)
		}
		return o, true
	}
	return []models.TreeRule[order]{
		{Name: "weak", Bound: m.bestInRows(big.NewRat(int64(-m.sign)*5, 7)), Methods: models.AllMethods},
		{Name: "strong", Bound: m.bestInRows(new(big.Rat)), Methods: models.TunedOnly},
		{Name: "forwards", Children: m.Children, Methods: models.AllMethods},
		{Name: "backwards", Children: backwards},
		{Name: "alternate", Solution: alternate, Methods: models.PaperOnly},
	}
}

func (m ladder) instance() models.Instance {
	if m.sign < 0 {
		return models.Maximise("ladder", m)
	}
	return models.Minimise("ladder", m)
}

func (m ladder) optimum(o order) (best *big.Rat) {
	if m.Infeasible(o) != "" {
		return nil
	} else if len(o) == len(m.prices) {
		return m.ExactValue(o)
	}
	for _, child := range m.Children(o) {
		if value := m.optimum(child); best == nil || value != nil && m.sign*value.Cmp(best) < 0 {
			best = value
		}
	}
	return best
}

func drawLadder(random *rand.Rand, rows int, price func() *big.Rat) ladder {
	m := ladder{sign: 1 - 2*random.IntN(2)}
	for range rows {
		m.prices = append(m.prices, []*big.Rat{price(), price(), price()})
	}
	return m
}

func TestNamedRulesAgreeWithBruteForce(t *testing.T) {
	modeltest.Run(t, 12, func(random *rand.Rand) modeltest.Case {
		denominator := []int64{1, 2, 6, 11}[random.IntN(4)]
		m := drawLadder(random, 4, func() *big.Rat { return big.NewRat(random.Int64N(20)-12, denominator) })
		m.denominator = denominator * random.Int64N(2)
		return modeltest.Case{Instance: m.instance(), RequireWorkings: true}
	})
}

// nearTies has prices that differ by multiples of 1e-15, around a base.
func nearTies(random *rand.Rand, base *big.Rat) ladder {
	price := func() *big.Rat { return new(big.Rat).Add(base, big.NewRat(random.Int64N(9)-4, 1e15)) }
	return drawLadder(random, 5, price)
}

func TestRoundingNeverLosesABetterSolution(t *testing.T) {
	huge, _ := new(big.Rat).SetString("-1e30")
	bases := []*big.Rat{new(big.Rat), big.NewRat(1, 3), big.NewRat(-41, 4), big.NewRat(1e13, 7), huge}
	for seed := range uint64(modeltest.Cases(60)) {
		random := rand.New(rand.NewPCG(seed, 1))
		m := nearTies(random, bases[seed%5])
		config := models.Config{
			Options: models.Options{Method: models.AllMethods[seed%3]}, Threads: 1 + random.IntN(4),
			Strategy: engine.Strategies()[random.IntN(len(engine.Strategies()))],
		}
		if seed%2 == 0 {
			first := config
			first.Limits.Nodes, first.Checkpoint = 1+random.Int64N(12), filepath.Join(t.TempDir(), "saved")
			if _, err := models.Solve(context.Background(), m.instance(), first); err != nil {
				t.Fatal(err)
			}
			config.Resume = first.Checkpoint
		}
		result, err := models.Solve(context.Background(), m.instance(), config)
		if err != nil || result.Status != engine.Optimal || result.Exact.Cmp(m.optimum(nil)) != 0 {
			t.Fatalf("seed %d: got %v, %v; want %v", seed, result, err, m.optimum(nil))
		}
	}
}

func TestEqualFractionsArePruned(t *testing.T) {
	m := drawLadder(rand.New(rand.NewPCG(1, 1)), 13, func() *big.Rat { return big.NewRat(1, 3) })
	result, err := models.Solve(context.Background(), m.instance(), models.Config{Threads: 1})
	if err != nil || !strings.HasPrefix(result.String(), "optimal 13/3:") || result.Nodes > 14 {
		t.Errorf("got %v, %v in %d nodes; want 13/3 after one dive", result, err, result.Nodes)
	}
}

func TestAFalseDenominatorIsAnError(t *testing.T) {
	m := drawLadder(rand.New(rand.NewPCG(1, 1)), 2, func() *big.Rat { return big.NewRat(1, 3) })
	m.denominator = 2
	_, err := models.Solve(context.Background(), m.instance(), models.Config{Threads: 1})
	if err == nil || !strings.Contains(err.Error(), "2/3, which is not a multiple of ½") {
		t.Errorf("got %v", err)
	}
}

func TestOneBranchingIsOn(t *testing.T) {
	m := drawLadder(rand.New(rand.NewPCG(1, 1)), 2, func() *big.Rat { return new(big.Rat) })
	for want, options := range map[string]models.Options{
		"column 0, column 1": {Disable: []string{"forwards", "backwards"}},
		"column 2, column 1": {Enable: []string{"backwards"}},
	} {
		result, err := models.Solve(context.Background(), m.instance(), models.Config{Options: options, Threads: 1})
		if err != nil || strings.Join(result.Steps, ", ") != want {
			t.Errorf("%+v gives %v, %v; want %s", options, result, err, want)
		}
	}
}

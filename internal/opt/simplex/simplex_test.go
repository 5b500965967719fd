package simplex

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"
)

func always() bool { return true }

// randomColumn covers a few rows, some of them twice. Small costs make many ties.
func randomColumn(random *rand.Rand, rows int, costs float64) Column[int] {
	c := Column[int]{Cost: math.Floor(costs * random.Float64())}
	for range 1 + random.IntN(rows) {
		c.Entries = append(c.Entries, Entry{random.Int32N(int32(rows)), 1})
	}
	return c
}

// wantOptimal checks the certificate: both solutions feasible, at equal costs.
func wantOptimal(t *testing.T, p *Program[int]) {
	t.Helper()
	if status := p.Solve(always); status != Optimal {
		t.Fatalf("status %d", status)
	}
	left, cost := slices.Clone(p.rhs), 0.0
	for c, value := range p.Columns {
		for _, entry := range c.Entries {
			left[entry.Row] -= value * float64(entry.Value)
		}
		cost += value * c.Cost
		if p.ReducedCost(c) < -1e-4 {
			t.Fatalf("a reduced cost of %g", p.ReducedCost(c))
		}
	}
	for row, own := range left {
		cost += own * p.columns[row].Cost
		if own < -1e-4 || p.Duals()[row] > p.columns[row].Cost+1e-4 {
			t.Fatalf("row %d has %g left and the dual %g", row, own, p.Duals()[row])
		}
	}
	if math.Abs(cost-p.Objective()) > 1e-3*(1+math.Abs(cost)) {
		t.Fatalf("the primal costs %g and the dual %g", cost, p.Objective())
	}
}

func TestOptimaEqualGonums(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 0))
		rows, columns := 1+random.IntN(7), 1+random.IntN(20)
		rhs, costs, own := make([]float64, rows), make([]float64, rows), make([]int, rows)
		matrix := mat.NewDense(rows, rows+columns, nil)
		for row := range rows {
			rhs[row], costs[row], own[row] = float64(1+random.IntN(2)), float64(100*random.IntN(2)), row
			matrix.Set(row, row, 1)
		}
		p := New[int](rhs, costs)
		for k := range columns {
			c := randomColumn(random, rows, 30)
			c.Cost -= 10
			for _, entry := range c.Entries {
				matrix.Set(int(entry.Row), rows+k, matrix.At(int(entry.Row), rows+k)+1)
			}
			costs = append(costs, c.Cost)
			p.Add(c)
			wantOptimal(t, p)
		}
		want, _, err := gonum.Simplex(costs, matrix, rhs, 1e-9, own)
		if err != nil || math.Abs(want-p.Objective()) > 1e-5 {
			t.Errorf("seed %d: %g, but gonum has %g, %v", seed, p.Objective(), want, err)
		}
	}
}

// One column covers every row, so that each basis with it is as degenerate as can be.
func TestDegenerateMasters(t *testing.T) {
	for seed := range uint64(6) {
		random, rows := rand.New(rand.NewPCG(seed, 1)), 60
		p := New[int](slices.Repeat([]float64{1}, rows), slices.Repeat([]float64{1000}, rows))
		whole := Column[int]{Cost: 2, Tag: 1}
		for row := range int32(rows) {
			whole.Entries = append(whole.Entries, Entry{row, 1})
		}
		p.Add(whole)
		for round := range 150 {
			for range 4 {
				c := randomColumn(random, rows, 3)
				p.Add(c)
				p.Add(c)
			}
			wantOptimal(t, p)
			if before := p.Objective(); round%40 == 39 {
				p.Trim(80, func(c *Column[int]) bool { return c.Tag == 1 })
				wantOptimal(t, p)
				if p.Len() > 80+rows || math.Abs(p.Objective()-before) > 1e-5 {
					t.Fatalf("trimmed to %d columns, and from %g to %g", p.Len(), before, p.Objective())
				}
			}
		}
	}
}

func TestAnInterruptedSolveGoesOn(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 0))
	p := New[int](slices.Repeat([]float64{1}, 20), slices.Repeat([]float64{99}, 20))
	for range 200 {
		p.Add(randomColumn(random, 20, 50))
	}
	pivots := 0
	if status := p.Solve(func() bool { pivots++; return pivots < 4 }); status != Interrupted {
		t.Fatalf("status %d", status)
	}
	wantOptimal(t, p)
}

func TestUnbounded(t *testing.T) {
	p := New[int]([]float64{1}, []float64{0})
	p.Add(Column[int]{Cost: -1, Entries: []Entry{{0, -1}}})
	if status := p.Solve(always); status != Unbounded {
		t.Errorf("status %d", status)
	}
}

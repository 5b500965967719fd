package minimax

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A listOracle has all of its rows written out, each with its constant last.
type listOracle struct {
	items   int
	rows    [][]float64
	largest []float64
}

func (o *listOracle) Largest(assignment []Share, _ float64) float64 {
	largest := math.Inf(-1)
	for _, row := range o.rows {
		value := row[len(row)-1]
		for _, share := range assignment {
			value += share.Fraction * row[share.Bin*o.items+share.Item]
		}
		if value > largest {
			largest, o.largest = value, row
		}
	}
	return largest
}

func (o *listOracle) WriteRow(costs []float64) float64 { return o.largest[copy(costs, o.largest)] }

func bruteForce(p Problem, o *listOracle, assigned []Share) float64 {
	item := len(assigned)
	if item == p.Items {
		return o.Largest(assigned, 0)
	}
	best := math.Inf(1)
	for bin := range p.Bins {
		if p.Allowed[bin*p.Items+item] {
			best = min(best, bruteForce(p, o, append(assigned, Share{item, bin, 1})))
		}
	}
	return best
}

func always() bool { return true }

func TestTheBoundHolds(t *testing.T) {
	random, solver := rand.New(rand.NewPCG(1, 1)), new(Solver)
	for range 1000 {
		limit := []int64{2, 10, 1e12}[random.IntN(3)]
		p := Problem{Items: random.IntN(6), Bins: 1 + random.IntN(3), Ceiling: 6 * limit}
		o := &listOracle{items: p.Items, rows: make([][]float64, 1+random.IntN(6))}
		for cell := range p.Items*p.Bins + 1 {
			p.Allowed = append(p.Allowed, cell < p.Items || random.IntN(4) > 0)
			for i := range o.rows {
				o.rows[i] = append(o.rows[i], float64(random.Int64N(limit)))
			}
		}
		p.Allowed = p.Allowed[:p.Items*p.Bins]
		best := int64(bruteForce(p, o, nil))
		if bound := solver.Bound(p, o, best+1, always); bound > best {
			t.Fatalf("%+v with %v: the bound is %d, above %d", p, o.rows, bound, best)
		}
	}
}

// With a row for each bin's load, the relaxation's optimum is the mean load.
func TestItReachesTheRelaxationsOptimum(t *testing.T) {
	random, solver := rand.New(rand.NewPCG(2, 2)), new(Solver)
	for range 200 {
		p := Problem{Items: 1 + random.IntN(30), Bins: 1 + random.IntN(8)}
		p.Allowed = slices.Repeat([]bool{true}, p.Items*p.Bins)
		o := &listOracle{items: p.Items}
		for range p.Bins {
			o.rows = append(o.rows, make([]float64, len(p.Allowed)+1))
		}
		for item := range p.Items {
			size := random.Int64N(1000)
			p.Ceiling += size
			for bin, row := range o.rows {
				row[bin*p.Items+item] = float64(size)
			}
		}
		mean := (p.Ceiling + int64(p.Bins) - 1) / int64(p.Bins)
		if bound := solver.Bound(p, o, mean, always); bound != mean {
			t.Fatalf("%v: the bound is %d, want %d", o.rows, bound, mean)
		}
	}
}

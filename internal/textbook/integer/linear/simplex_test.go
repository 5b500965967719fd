package linear

import (
	"errors"
	"fmt"
	"hash/crc32"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomInterval has small ends, so that ties and degenerate vertices are common.
func randomInterval(random *rand.Rand) Interval {
	lower := big.NewRat(random.Int64N(9)-5, 1+random.Int64N(2))
	upper := Add(lower, Int(random.Int64N(8)))
	return []Interval{{lower, nil}, {nil, upper}, {lower, upper}, {lower, upper}, {lower, nil}, {nil, upper},
		{lower, lower}, {}}[random.IntN(8)]
}

func randomProgram(random *rand.Rand, variables int) *Program {
	row := func() (coefficients []*big.Rat) {
		for range variables {
			coefficients = append(coefficients, big.NewRat(random.Int64N(7)-3, 1+random.Int64N(2)))
		}
		return coefficients
	}
	p := &Program{Maximise: random.IntN(2) == 0, Objective: row(), Constant: Int(random.Int64N(3))}
	for range variables {
		p.Variables = append(p.Variables, Variable{Interval: randomInterval(random)})
	}
	for range random.IntN(5) {
		p.Constraints = append(p.Constraints, Constraint{Coefficients: row(), Interval: randomInterval(random)})
	}
	return p
}

// bestVertex is the graphical method: the best value at a vertex of the region within a square, or nil.
func bestVertex(p *Program, radius int64) (best *big.Rat) {
	side := Interval{Int(-radius), Int(radius)}
	for _, vertex := range p.Region(Rectangle(side, side)) {
		if value := p.Value(vertex); best == nil || value.Cmp(best) > 0 == p.Maximise {
			best = value
		}
	}
	return best
}

func TestSimplexAgreesWithTheGraphicalMethod(t *testing.T) {
	outcomes := map[error]int{}
	for seed := range uint64(1500) {
		p := randomProgram(rand.New(rand.NewPCG(seed, 1)), 2)
		var wantErr error
		want := bestVertex(p, 1000)
		if want == nil {
			wantErr = ErrInfeasible
		} else if want.Cmp(bestVertex(p, 2000)) != 0 {
			wantErr = ErrUnbounded
		}
		r, err := p.Relax()
		outcomes[err]++
		if !errors.Is(err, wantErr) {
			t.Fatalf("seed %d: got %v, want %v", seed, err, wantErr)
		}
		if err == nil && (r.Value().Cmp(want) != 0 || p.Check(r.Point()) != nil) {
			t.Fatalf("seed %d: got %v at %v, want %v", seed, r.Value(), r.Point(), want)
		}
	}
	if min(outcomes[nil], outcomes[ErrInfeasible], outcomes[ErrUnbounded]) < 100 {
		t.Errorf("too few of some outcome: %v", outcomes)
	}
}

func TestRestrictAgreesWithSolvingFromScratch(t *testing.T) {
	compared := 0
	for seed := range uint64(1500) {
		random := rand.New(rand.NewPCG(seed, 2))
		p := randomProgram(random, 2+random.IntN(4))
		for r, _ := p.Relax(); r != nil && random.IntN(8) > 0; compared++ {
			j, interval, before := random.IntN(len(p.Variables)), randomInterval(random), r.Value()
			child := r.Restrict(j, interval)
			if r.Value().Cmp(before) != 0 {
				t.Fatalf("seed %d: Restrict changed its parent", seed)
			}
			p.Variables[j].Interval = p.Variables[j].Intersect(interval)
			want, err := p.Relax()
			if (child == nil) != errors.Is(err, ErrInfeasible) {
				t.Fatalf("seed %d: feasible is %t, but from scratch %v", seed, child != nil, err)
			}
			if child != nil && (child.Value().Cmp(want.Value()) != 0 || p.Check(child.Point()) != nil) {
				t.Fatalf("seed %d: got %v at %v, want %v", seed, child.Value(), child.Point(), want.Value())
			}
			r = child
		}
	}
	if compared < 1000 {
		t.Errorf("only %d comparisons", compared)
	}
}

// The simplex method cycles on this program (Chvátal, 1983) if the largest reduced cost always enters. Its slack
// variables are written out, so that their reduced costs are not scaled.
func TestDegenerateProgramDoesNotCycle(t *testing.T) {
	zero := Interval{Int(0), Int(0)}
	p := &Program{
		Maximise: true, Objective: Ints(10, -57, -9, -24, 0, 0), Constant: Int(0),
		Variables: slices.Repeat([]Variable{{Interval: Interval{Lower: Int(0)}}}, 6),
		Constraints: []Constraint{
			{Coefficients: Ints(1, -11, -5, 18, 2, 0), Interval: zero},
			{Coefficients: Ints(1, -3, -1, 2, 0, 2), Interval: zero},
			{Coefficients: Ints(1, 0, 0, 0, 0, 0), Interval: Interval{Upper: Int(1)}},
		},
	}
	r, err := p.Relax()
	if err != nil || r.Value().Cmp(Int(1)) != 0 || !r.mayCycle() {
		t.Errorf("got %v, %v; want 1, by Bland's rule", r, err)
	}
}

// A checkpoint stores the choices of children, whose meaning depends on the optimum of each relaxation.
func TestTheChoiceAmongOptimaNeverChanges(t *testing.T) {
	points, ties := crc32.NewIEEE(), 0
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 3))
		p := randomProgram(random, 4)
		p.Objective[0], p.Objective[2] = Int(0), Int(0)
		for r, _ := p.Relax(); r != nil && random.IntN(6) > 0; r = r.Restrict(random.IntN(4), randomInterval(random)) {
			if _, _ = fmt.Fprint(points, r.Point()); !r.Unique() {
				ties++
			}
		}
	}
	if points.Sum32() != 952307622 || ties < 100 {
		t.Errorf("the checksum is %d, with %d ties", points.Sum32(), ties)
	}
}

func TestFloorAndCeilOfNegativeFractions(t *testing.T) {
	x := big.NewRat(-7, 2)
	if Floor(x).Cmp(Int(-4)) != 0 || Ceil(x).Cmp(Int(-3)) != 0 {
		t.Errorf("got %v and %v", Floor(x), Ceil(x))
	}
}

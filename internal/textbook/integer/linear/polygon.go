package linear

import (
	"math/big"
	"slices"
)

// A Polygon is a convex region of a program with two variables: its vertices, in order round it. It may
// be a segment, a point or empty.
type Polygon [][]*big.Rat

// Rectangle returns the points whose coordinates lie in two finite intervals.
func Rectangle(x, y Interval) Polygon {
	return Polygon{{x.Lower, y.Lower}, {x.Upper, y.Lower}, {x.Upper, y.Upper}, {x.Lower, y.Upper}}
}

// Region returns the part of a window that satisfies the relaxation of a program with two variables.
func (p *Program) Region(window Polygon) Polygon {
	for j, v := range p.Variables {
		window = window.ClipVariable(j, v.Interval)
	}
	for _, c := range p.Constraints {
		window = window.Clip(c.Coefficients, c.Interval)
	}
	return window
}

// Extent returns the range of variable j over a polygon that is not empty.
func (g Polygon) Extent(j int) Interval {
	compare := func(a, b []*big.Rat) int { return a[j].Cmp(b[j]) }
	return Interval{slices.MinFunc(g, compare)[j], slices.MaxFunc(g, compare)[j]}
}

// ClipVariable returns the part of the polygon where variable j lies in the interval.
func (g Polygon) ClipVariable(j int, in Interval) Polygon {
	return g.Clip(Ints(int64(1-j), int64(j)), in)
}

// Clip returns the part of the polygon where the weighted sum of the coordinates lies in the interval.
func (g Polygon) Clip(weights []*big.Rat, in Interval) Polygon {
	if in.Lower != nil {
		g = g.where(func(v []*big.Rat) *big.Rat { return Sub(Dot(weights, v), in.Lower) })
	}
	if in.Upper != nil {
		g = g.where(func(v []*big.Rat) *big.Rat { return Sub(in.Upper, Dot(weights, v)) })
	}
	return g
}

// where returns the part of the polygon where an affine function is not negative (Sutherland and Hodgman, 1974).
func (g Polygon) where(slack func(vertex []*big.Rat) *big.Rat) (kept Polygon) {
	keep := func(v []*big.Rat) {
		same := func(w []*big.Rat) bool { return v[0].Cmp(w[0]) == 0 && v[1].Cmp(w[1]) == 0 }
		if !slices.ContainsFunc(kept, same) {
			kept = append(kept, v)
		}
	}
	for i, from := range g {
		to := g[(i+1)%len(g)]
		a, b := slack(from), slack(to)
		if a.Sign() >= 0 {
			keep(from)
		}
		if a.Sign()*b.Sign() < 0 {
			t := Quo(a, Sub(a, b))
			keep([]*big.Rat{Add(from[0], Mul(t, Sub(to[0], from[0]))), Add(from[1], Mul(t, Sub(to[1], from[1])))})
		}
	}
	return kept
}

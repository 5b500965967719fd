package integer

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/fathom/fathom/internal/textbook/integer/linear"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/picture"
)

// A plane is the plot of a program with two variables, as it is being drawn. Its geometry is exact, so a point on
// the edge of a region is drawn inside it.
type plane struct {
	*tree
	picture.Plot
	ranges [2]linear.Interval
	window linear.Polygon
}

// drawRegion shows a node's region over the root's, with the objective's line through a point. It shades the strip
// that branching on the variable j removes, unless j is −1.
func (t *tree) drawRegion(n *node, point []*big.Rat, j int) *picture.Picture {
	p := t.newPlane(point)
	region := n.clip(t.Region(p.window))
	p.add(picture.Polygon, picture.Plain, region, "")
	role := picture.Chosen
	if j >= 0 {
		p.add(picture.Polygon, picture.Excluded, p.strip(region, j, point[j]), "")
		role = picture.Fractional
	}
	p.addIntegerPoints(region)
	if level := linear.Dot(t.Objective, point); t.Objective[0].Sign() != 0 || t.Objective[1].Sign() != 0 {
		line := p.window.Clip(t.Objective, linear.Interval{Lower: level, Upper: level})
		p.add(picture.Line, picture.Objective, line, "")
	}
	label := fmt.Sprintf("(%s, %s)", models.Fraction(point[0]), models.Fraction(point[1]))
	p.add(picture.Dots, role, linear.Polygon{point}, label)
	legend := map[picture.Role]string{
		picture.Plain: "region", picture.Excluded: "strip", picture.Objective: "objective",
		picture.Fractional: "optimum", picture.Chosen: "solution",
	}
	if n.parent != nil {
		p.add(picture.Polygon, picture.Faint, t.Region(p.window), "")
		legend[picture.Faint] = "root"
	}
	return &picture.Picture{Plot: &p.Plot, Legend: legend}
}

// strip returns what branching on variable j, at a fractional value, removes from a region. If that is too small
// to see, it returns the whole band between the two integers, as wide as the region.
func (p *plane) strip(region linear.Polygon, j int, value *big.Rat) linear.Polygon {
	band := linear.Interval{Lower: linear.Floor(value), Upper: linear.Ceil(value)}
	strip := region.ClipVariable(j, band)
	if extent := strip.Extent(j); linear.Sub(extent.Upper, extent.Lower).Cmp(big.NewRat(1, 2)) >= 0 {
		return strip
	}
	return p.window.ClipVariable(j, band).ClipVariable(1-j, region.Extent(1-j))
}

// drawInfeasible shows that what the branches allow misses the root's region.
func (t *tree) drawInfeasible(n *node) *picture.Picture {
	if len(t.Variables) != 2 || n.parent == nil {
		return nil
	}
	// The axes reach a little past the new bound, so that some of what it allows is in view.
	beyond := slices.Clone(n.parent.relaxation.Point())
	if n.within.Lower != nil {
		beyond[n.variable] = linear.Add(n.within.Lower, big.NewRat(1, 2))
	} else {
		beyond[n.variable] = linear.Sub(n.within.Upper, big.NewRat(1, 2))
	}
	p := t.newPlane(beyond)
	p.add(picture.Polygon, picture.Faint, t.Region(p.window), "")
	p.add(picture.Polygon, picture.Excluded, n.clip(p.window), "")
	p.addIntegerPoints(nil)
	return &picture.Picture{
		Caption: "the region is empty", Plot: &p.Plot,
		Legend: map[picture.Role]string{picture.Faint: "root's region", picture.Excluded: list(t.branches(n))},
	}
}

// clip returns the part of a polygon that the branches above a node allow.
func (n *node) clip(g linear.Polygon) linear.Polygon {
	return g.ClipVariable(0, n.interval(0)).ClipVariable(1, n.interval(1))
}

// newPlane chooses axes that hold the vertices of the root's region, and a point. They are the same at every node,
// unless the point lies outside them.
func (t *tree) newPlane(point []*big.Rat) *plane {
	// No vertex comes near this square, given the limits on a file's numbers.
	far := new(big.Rat).SetFloat64(1e300)
	side := linear.Interval{Lower: linear.Neg(far), Upper: far}
	isFar := func(x *big.Rat) bool { return linear.Abs(x).Cmp(far) == 0 }
	region := t.Region(linear.Rectangle(side, side))
	p := &plane{tree: t}
	for j, axis := range []*picture.Axis{&p.X, &p.Y} {
		values := []*big.Rat{t.root.relaxation.Point()[j]}
		unbounded := map[int]bool{} // by direction
		for _, vertex := range region {
			if slices.ContainsFunc(vertex, isFar) {
				unbounded[vertex[j].Sign()] = true
			} else {
				values = append(values, vertex[j])
			}
		}
		in := axisRange(values, unbounded[-1], unbounded[1])
		if !in.Contains(point[j]) {
			in = axisRange(append(values, point[j]), unbounded[-1], unbounded[1])
		}
		p.ranges[j] = in
		*axis = picture.Axis{Label: t.Variables[j].Name, Low: float(in.Lower), High: float(in.Upper)}
	}
	p.window = linear.Rectangle(p.ranges[0], p.ranges[1])
	return p
}

// axisRange encloses the values, from an integer to a multiple of ½, with more room where the region goes on. It
// includes 0 if that is near.
func axisRange(values []*big.Rat, openBelow, openAbove bool) linear.Interval {
	low, two := linear.Floor(slices.MinFunc(values, (*big.Rat).Cmp)), linear.Int(2)
	high := linear.Quo(linear.Ceil(linear.Mul(two, slices.MaxFunc(values, (*big.Rat).Cmp))), two)
	margin := linear.Add(linear.Floor(linear.Quo(linear.Sub(high, low), linear.Int(8))), linear.Int(1))
	if low.Sign() > 0 && low.Cmp(linear.Mul(margin, linear.Int(4))) <= 0 {
		low = linear.Int(0)
	}
	if openBelow {
		low = linear.Sub(low, margin)
	}
	if openAbove || low.Cmp(high) == 0 {
		high = linear.Add(high, margin)
	}
	return linear.Interval{Lower: low, Upper: high}
}

// addIntegerPoints marks the solutions in a region, and the other integer points faintly. With one continuous
// variable the solutions are segments.
func (p *plane) addIntegerPoints(region linear.Polygon) {
	j := slices.IndexFunc(p.Variables, func(v linear.Variable) bool { return v.Integer })
	if j < 0 {
		return
	}
	var inside, outside linear.Polygon
	for _, x := range integersIn(p.ranges[j]) {
		segment := region.ClipVariable(j, linear.Interval{Lower: x, Upper: x})
		if !p.Variables[1-j].Integer {
			p.add(picture.Line, picture.Plain, segment, "")
			continue
		}
		for _, y := range integersIn(p.ranges[1]) {
			if len(segment.ClipVariable(1, linear.Interval{Lower: y, Upper: y})) > 0 {
				inside = append(inside, []*big.Rat{x, y})
			} else {
				outside = append(outside, []*big.Rat{x, y})
			}
		}
	}
	p.add(picture.Dots, picture.Faint, outside, "")
	p.add(picture.Dots, picture.Plain, inside, "")
}

// integersIn lists the integers of an axis, or none if they are too many to tell apart.
func integersIn(in linear.Interval) (integers []*big.Rat) {
	const maxIntegers = 40
	for x := in.Lower; in.Contains(x); x = linear.Add(x, linear.Int(1)) {
		if integers = append(integers, x); len(integers) > maxIntegers {
			return nil
		}
	}
	return integers
}

func (p *plane) add(kind picture.Kind, role picture.Role, points linear.Polygon, label string) {
	shape := picture.Shape{Kind: kind, Role: role, Label: label}
	for _, point := range points {
		shape.Points = append(shape.Points, picture.Point{X: float(point[0]), Y: float(point[1])})
	}
	if len(points) > 0 {
		p.Shapes = append(p.Shapes, shape)
	}
}

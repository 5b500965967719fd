// Package ascent maximises a concave function from its subgradients, with Shor's
// r-algorithm: it shrinks space along the difference of successive subgradients,
// which opens out the narrow ridges that stall plain subgradient steps.
package ascent

import (
	"math"
	"slices"
)

const (
	dilation = 2.5
	// The step adapts so that a line takes two or three of them.
	shrink, grow, stepsBeforeGrowing = 0.93, 1.2, 3
)

// A Climb proposes one point after another. A step costs O(n²) in n dimensions.
type Climb struct {
	// Point is where the function is to be evaluated next. The caller may clamp it.
	Point []float64

	space     [][]float64 // maps the dilated space to the true one
	slope     []float64   // the subgradient at the start of the line
	direction []float64
	scratch   []float64
	step      float64
	taken     int // steps along this line
}

// New starts a climb with a first step of the given length.
func New(start []float64, step float64) *Climb {
	n := len(start)
	c := &Climb{
		Point: slices.Clone(start), step: step, space: slices.Collect(slices.Chunk(make([]float64, n*n), n)),
		slope: make([]float64, n), direction: make([]float64, n), scratch: make([]float64, n),
	}
	for i, row := range c.space {
		row[i] = 1
	}
	return c
}

// Restart returns a climb from another point, for a function that has changed a
// little. It keeps the shape of the space, but opens up again the directions that
// have shrunk to nothing: the kinks that closed them may be gone.
func (c *Climb) Restart(start []float64, step float64) *Climb {
	const reopened = 0.03
	var squares float64
	for _, row := range c.space {
		squares += dot(row, row)
	}
	fresh, scale := New(start, step), math.Sqrt(float64(len(start))/max(squares, 1e-300))
	for i, row := range fresh.space {
		row[i] = reopened
		addScaled(row, c.space[i], scale)
	}
	return fresh
}

// Step moves the point, given a subgradient there.
func (c *Climb) Step(slope []float64) {
	if c.taken == 0 || dot(c.direction, slope) <= 0 {
		c.turn(slope)
	}
	if c.taken++; c.taken > stepsBeforeGrowing {
		c.step *= grow
	}
	addScaled(c.Point, c.direction, c.step)
}

// turn starts a new line.
func (c *Climb) turn(slope []float64) {
	if c.taken == 1 {
		c.step *= shrink
	}
	if c.taken > 0 {
		addScaled(c.slope, slope, -1)
		axis := c.dilated(c.slope)
		for _, row := range c.space {
			addScaled(row, axis, (1/dilation-1)*dot(row, axis))
		}
	}
	heading := c.dilated(slope)
	for i, row := range c.space {
		c.direction[i] = dot(row, heading)
	}
	copy(c.slope, slope)
	c.taken = 0
}

// dilated returns a subgradient as a unit vector of the dilated space, or zero.
func (c *Climb) dilated(slope []float64) []float64 {
	clear(c.scratch)
	for i, row := range c.space {
		addScaled(c.scratch, row, slope[i])
	}
	length := max(math.Sqrt(dot(c.scratch, c.scratch)), 1e-150)
	for i := range c.scratch {
		c.scratch[i] /= length
	}
	return c.scratch
}

func dot(a, b []float64) (sum float64) {
	for i, value := range a {
		sum += value * b[i]
	}
	return sum
}

func addScaled(to, from []float64, factor float64) {
	for i, value := range from {
		to[i] += factor * value
	}
}

package gantt

import (
	"slices"

	"github.com/fathom/fathom/tui/internal/kit"
)

// fixedPalette is of the terminal's 256 colours: of middle lightness, so that they show on a dark and
// on a light background and under a black label, and ordered so that the first are the least alike.
// Red is left for lateness.
var fixedPalette = []kit.Colour{
	75, 208, 71, 176, 37, 142, 211, 105, 137, 31, 106, 141, 173, 110, 35, 139, 172, 33, 108, 169,
}

// basicPalette has no bright colours: Solarized makes them grey, and others too pale for a light background.
var basicPalette = []kit.Colour{kit.Blue, kit.Yellow, kit.Green, kit.Magenta, kit.Cyan}

// Colours gives each job of an instance its colour, the same in every view. With no more jobs than
// colours, each has its own permanently. With more, a job keeps its colour until a schedule puts it
// next to another of that colour.
type Colours struct {
	palette []kit.Colour
	moved   map[int]kit.Colour
}

// NewColours returns the colours of an instance's jobs.
func NewColours(depth kit.ColourDepth) *Colours {
	c := &Colours{palette: basicPalette, moved: map[int]kit.Colour{}}
	if depth == kit.FixedColours {
		c.palette = fixedPalette
	}
	return c
}

// Job returns the style of a job, which counts from 1.
func (c *Colours) Job(job int) kit.Style {
	if colour, moved := c.moved[job]; moved {
		return kit.Style{Colour: colour}
	}
	return kit.Style{Colour: c.palette[(job-1)%len(c.palette)]}
}

// neighbours are the jobs that one job touches in a chart.
type neighbours struct {
	beside []int // just before or after it on a machine
	all    []int // those, and the ones above and below it
}

// separate recolours each job that looks like a neighbour. If no colour is free of them
// all, those beside it matter most. The list is indexed by job.
func (c *Colours) separate(list []neighbours) {
	for job, around := range slices.Backward(list) {
		if !c.avoid(job, around.all) {
			c.avoid(job, around.beside)
		}
	}
}

// avoid reports whether a job has, or could be given, a colour that none of the others has.
func (c *Colours) avoid(job int, others []int) bool {
	if len(others) == 0 {
		return true
	}
	var taken [256]bool
	for _, other := range others {
		taken[c.Job(other).Colour] = true
	}
	if !taken[c.Job(job).Colour] {
		return true
	}
	for i := range c.palette {
		if colour := c.palette[(job+i)%len(c.palette)]; !taken[colour] {
			c.moved[job] = colour
			return true
		}
	}
	return false
}

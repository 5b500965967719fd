package formulation

import (
	"github.com/fathom/fathom/internal/opt/mip"
	"github.com/fathom/fathom/internal/registry"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/stations"
)

// Stations formulates the fewest stations for a cycle time.
var Stations = registry.Formulation{
	Name: "stations", Source: "the assignment model of SALBP-1, after Patterson and Albracht (1975)",
	Prepare: newPacedLine, JobNoun: "task", MachineNoun: "station",
	Legend: []string{"x_t_s  1 if task t is at station s", "y_s    1 if station s is used"},
}

type pacedLine struct {
	times    []int64
	arcs     []assembly.Arc
	cycle    int64
	stations int // that are enough
}

func newPacedLine(instance models.Instance) registry.ProgramBuilder {
	in := instance.(*stations.Instance)
	f := &pacedLine{cycle: in.CycleTime()}
	f.times, f.arcs = in.Data()
	var work int64
	for _, time := range f.times {
		work += time
	}
	// In an optimal line, any two adjacent stations have more than one cycle time of work.
	f.stations = int(min(int64(len(f.times)), 2*(work/f.cycle)+1))
	return f
}

func (f *pacedLine) Size() mip.Size {
	n, m, arcs := float64(len(f.times)), float64(f.stations), float64(len(f.arcs))
	return mip.Size{
		Variables: n*m + m, Constraints: n + 2*m + arcs,
		Coefficients: n*m + (n+1)*m + 2*m - 1 + 2*m*arcs,
	}
}

func (f *pacedLine) Build(p *mip.Program) (used mip.Sum) {
	x := matrix(len(f.times), f.stations, func(t, s int) mip.Variable { return p.Binary(mip.Name("x", t+1, s+1)) })
	for t, row := range x {
		var once mip.Sum
		for _, variable := range row {
			once = append(once, variable.Times(1))
		}
		p.Require(mip.Name("once", t+1), once, mip.Equals, 1)
	}
	for s := range f.stations {
		y := p.Binary(mip.Name("y", s+1))
		load := mip.Sum{y.Times(-f.cycle)}
		for t, time := range f.times {
			load = append(load, x[t][s].Times(time))
		}
		p.Require(mip.Name("load", s+1), load, mip.AtMost, 0)
		if s == 0 { // even if no task takes any time
			p.Require("first_used", mip.Sum{y.Times(1)}, mip.Equals, 1)
		} else {
			p.Require(mip.Name("no_gap", s+1), mip.Sum{y.Times(1), used[s-1].Variable.Times(-1)}, mip.AtMost, 0)
		}
		used = append(used, y.Times(1))
	}
	for i, arc := range f.arcs {
		var distance mip.Sum
		for s := range f.stations {
			distance = append(distance, x[arc.After][s].Times(int64(s+1)), x[arc.Before][s].Times(-int64(s+1)))
		}
		p.Require(mip.Name("arc", i+1), distance, mip.AtLeast, 0)
	}
	return used
}

package recording

import (
	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A sweepRecord is a sweep so far. It replaces any earlier one with the same owner.
type sweepRecord struct {
	Instances  []sweptRecord     `json:"instances"`
	Options    optionsRecord     `json:"options"`
	Dimensions []dimensionRecord `json:"dimensions"`
	Cells      []measuredRecord  `json:"cells"`
	References []measuredRecord  `json:"references,omitempty"`
}

type sweptRecord struct {
	Name    string      `json:"name"`
	Problem string      `json:"problem"`
	Steps   int64       `json:"steps"` // in one unit of the objective
	Scale   scaleRecord `json:"scale"`
}

type dimensionRecord struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
}

type measuredRecord struct {
	Instance   int            `json:"instance"` // an index into the sweep's
	Method     string         `json:"method"`
	Settings   settingsRecord `json:"settings"`
	Runs       int            `json:"runs"`
	Proved     int            `json:"proved"`
	Time       int64          `json:"time"`
	Nodes      int64          `json:"nodes"`
	Idle       float64        `json:"idle"`
	Gap        float64        `json:"gap"`
	Objective  int64          `json:"objective"`
	Bound      int64          `json:"bound"`
	Restricted bool           `json:"restricted,omitempty"`
}

var dimensionNames = named(sweeplog.ByInstance, sweeplog.ByMethod, sweeplog.ByStrategy, sweeplog.ByThreads,
	sweeplog.ByDepth, sweeplog.ByPool)

func encodeSweep(s sweeplog.Sweep) sweepRecord {
	cell := func(c sweeplog.Cell) measuredRecord {
		return measuredRecord{
			Instance: c.Instance, Method: string(c.Method), Settings: encodeSettings(c.Settings), Runs: c.Runs,
			Proved: c.Proved, Time: int64(c.Time), Nodes: c.Nodes, Idle: unit(c.Idle), Gap: unit(c.Gap),
			Objective: c.Objective, Bound: c.Bound, Restricted: c.Restricted,
		}
	}
	return sweepRecord{
		Options: encodeOptions(s.Options), Cells: each(s.Cells, cell), References: each(s.References, cell),
		Dimensions: each(s.Dimensions, func(d sweeplog.Dimension) dimensionRecord {
			return dimensionRecord{d.Name, d.Values}
		}),
		Instances: each(s.Instances, func(in sweeplog.Instance) sweptRecord {
			return sweptRecord{in.Name, in.Problem, in.Values.Places.Scale(), encodeScale(in.Values.Scale)}
		}),
	}
}

func (d *decoder) sweep(r *sweepRecord) sweeplog.Sweep {
	const maxCells = 1 << 20
	size, seen := 1, map[string]bool{}
	dimension := func(r dimensionRecord) sweeplog.Dimension {
		size *= within(d, "the length of a dimension", len(r.Values), 1, max(1, maxCells/size))
		d.require(!seen[r.Name], "a dimension is repeated")
		seen[r.Name] = true
		return sweeplog.Dimension{Name: dimensionNames.decode(d, r.Name), Values: each(r.Values, format.Text)}
	}
	cell := func(c measuredRecord) sweeplog.Cell {
		return sweeplog.Cell{
			Instance: within(d, "a cell's instance", c.Instance, 0, len(r.Instances)-1),
			Method:   models.Method(format.Text(c.Method)), Settings: d.settings(c.Settings),
			Runs: within(d, "a number of runs", c.Runs, 1, maxCells), Proved: within(d, "a count", c.Proved, 0, c.Runs),
			Time: d.time(c.Time), Nodes: d.count(c.Nodes), Idle: d.fraction(c.Idle), Gap: d.fraction(c.Gap),
			Objective: d.objective(c.Objective), Bound: d.objective(c.Bound), Restricted: c.Restricted,
		}
	}
	s := sweeplog.Sweep{
		Options: decodeOptions(r.Options), Dimensions: each(r.Dimensions, dimension),
		Cells: each(r.Cells, cell), References: each(r.References, cell),
		Instances: each(r.Instances, func(in sweptRecord) sweeplog.Instance {
			values := format.Objective{Places: d.places(in.Steps), Scale: decodeScale(in.Scale)}
			return sweeplog.Instance{Name: in.Name, Problem: format.Text(in.Problem), Values: values}
		}),
	}
	d.require(len(s.Instances) > 0, "a sweep has no instance")
	within(d, "the number of cells", len(s.Cells), 0, size)
	return s
}

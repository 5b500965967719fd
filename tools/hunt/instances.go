//go:build linux || darwin

package main

import (
	"github.com/fathom/fathom/internal/shaped"
	"github.com/fathom/fathom/models"
	"github.com/fathom/fathom/models/assembly"
	"github.com/fathom/fathom/models/flowshop"
	"github.com/fathom/fathom/models/makespan"
	"github.com/fathom/fathom/models/multiproc"
	"github.com/fathom/fathom/models/setups"
	"github.com/fathom/fathom/models/stations"
	"github.com/fathom/fathom/models/tardiness"
)

// A generator makes an instance of one model from a shape.
type generator func(shape shaped.Shape, jobs int) (models.Instance, error)

var generators = map[string]generator{
	"flowtime": func(shape shaped.Shape, jobs int) (models.Instance, error) {
		return flowshop.New(shape.Shop(jobs), models.Labels{})
	},
	"makespan": func(shape shaped.Shape, jobs int) (models.Instance, error) {
		return makespan.New(shape.Shop(jobs), models.Labels{})
	},
	"setups": func(shape shaped.Shape, count int) (models.Instance, error) {
		orders, initial, between := shape.Changeovers(count)
		var jobs []setups.Job
		for _, order := range orders {
			jobs = append(jobs, setups.Job{Processing: order.Processing, Due: order.Due, Weight: order.Weight})
		}
		return setups.New(jobs, initial, between, models.Labels{})
	},
	"tardiness": func(shape shaped.Shape, count int) (models.Instance, error) {
		shape.Machines = (shape.Machines + 1) / 2
		var jobs []tardiness.Job
		for _, order := range shape.Orders(count) {
			jobs = append(jobs, tardiness.Job(order))
		}
		return tardiness.New(jobs, shape.Machines, models.Labels{})
	},
	"assembly": func(shape shaped.Shape, tasks int) (models.Instance, error) {
		return drawLine(shape, tasks)
	},
	// The cycle time is that of the longest task, or about Machines mean tasks.
	"stations": func(shape shaped.Shape, tasks int) (models.Instance, error) {
		perStation := int64(shape.Machines)
		shape.Machines = 1
		line, err := drawLine(shape, tasks)
		if err != nil {
			return nil, err
		}
		times, _ := line.Data()
		var work, longest int64
		for _, row := range times {
			work, longest = work+row[0], max(longest, row[0])
		}
		return stations.New(line, max(1, longest, work*perStation/int64(tasks)))
	},
	"multiproc": func(shape shaped.Shape, count int) (models.Instance, error) {
		queue, machines := shape.Queue(count)
		var tasks []multiproc.Task
		for _, task := range queue {
			tasks = append(tasks, multiproc.Task(task))
		}
		return multiproc.New(tasks, machines, models.Labels{})
	},
}

func drawLine(shape shaped.Shape, tasks int) (*assembly.Instance, error) {
	times, pairs := shape.Line(tasks)
	var arcs []assembly.Arc
	for _, pair := range pairs {
		arcs = append(arcs, assembly.Arc{Before: pair[0], After: pair[1]})
	}
	return assembly.New(times, arcs, models.Labels{})
}

package flowshop

import "github.com/fathom/fathom/models"

// Table implements [models.Tabulated].
func (in *Instance) Table() models.Table {
	columns := make([]models.TableColumn, in.Machines())
	for machine := range columns {
		columns[machine] = models.TableColumn{Title: in.labels.Machine("machine ", machine), Kind: models.TimeCell}
	}
	return models.Table{
		Caption: "each job's time on each machine", Noun: "job", Rows: len(in.times), Columns: columns,
		Cell: func(job, machine int) int64 { return in.times[job][machine] },
		With: in.withCells,
	}
}

func (in *Instance) withCells(cell func(job, machine int) int64, labels models.Labels) (models.Instance, error) {
	times := make([][]int64, len(in.times))
	for job := range times {
		for machine := range in.Machines() {
			times[job] = append(times[job], cell(job, machine))
		}
	}
	changed, err := New(times, labels)
	if err != nil {
		return nil, err
	}
	return changed, nil
}

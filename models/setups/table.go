package setups

import "github.com/fathom/fathom/models"

// The table's columns. After them comes one for each job that may follow the row's, as in a file.
const (
	processingColumn = iota
	dueColumn
	weightColumn
	firstSetupColumn
	setupColumns
)

// Table implements [models.Tabulated].
func (in *Instance) Table() models.Table {
	columns := []models.TableColumn{
		processingColumn: {Title: "processing", Kind: models.TimeCell},
		dueColumn:        {Title: "due", Kind: models.DueCell},
		weightColumn:     {Title: "weight", Kind: models.WeightCell},
		firstSetupColumn: {Title: "if first", Kind: models.TimeCell},
	}
	for next := range in.jobs {
		columns = append(columns, models.TableColumn{Title: "to " + in.labels.Job(next), Kind: models.TimeCell})
	}
	return models.Table{
		Caption: "each job, its setup if first, and the setups from it to the next", Noun: "job", Rows: len(in.jobs),
		Columns: columns, Cell: in.cell, With: in.withCells,
	}
}

func (in *Instance) cell(row, column int) int64 {
	switch job, next := in.jobs[row], column-setupColumns; {
	case column == processingColumn:
		return job.Processing
	case column == dueColumn:
		return job.Due
	case column == weightColumn:
		return job.Weight
	case column == firstSetupColumn:
		return in.setups[len(in.jobs)][row]
	case next == row:
		return models.NoValue // no job follows itself
	default:
		return in.setups[row][next]
	}
}

func (in *Instance) withCells(cell func(row, column int) int64, labels models.Labels) (models.Instance, error) {
	count := len(in.jobs)
	jobs, initial, between := make([]Job, count), make([]int64, count), make([][]int64, count)
	for j := range jobs {
		jobs[j] = Job{Processing: cell(j, processingColumn), Due: cell(j, dueColumn), Weight: cell(j, weightColumn)}
		initial[j], between[j] = cell(j, firstSetupColumn), make([]int64, count)
		for next := range jobs {
			between[j][next] = cell(j, setupColumns+next)
		}
		between[j][j] = in.setups[j][j]
	}
	changed, err := New(jobs, initial, between, labels)
	if err != nil {
		return nil, err
	}
	return changed, nil
}

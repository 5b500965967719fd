package tardiness

import "github.com/fathom/fathom/models"

// Table implements [models.Tabulated].
func (in *Instance) Table() models.Table {
	return models.Table{
		Caption: "on " + models.Count(in.machines, "machine"), Noun: "job", Rows: len(in.jobs),
		Columns: []models.TableColumn{
			{Title: "processing", Kind: models.TimeCell}, {Title: "release", Kind: models.ReleaseCell},
			{Title: "due", Kind: models.DueCell}, {Title: "weight", Kind: models.WeightCell},
		},
		Cell: func(row, column int) int64 {
			job := in.jobs[row]
			return [...]int64{job.Processing, job.Release, job.Due, job.Weight}[column]
		},
		With: in.withCells,
	}
}

func (in *Instance) withCells(cell func(row, column int) int64, labels models.Labels) (models.Instance, error) {
	jobs := make([]Job, len(in.jobs))
	for j := range jobs {
		jobs[j] = Job{Processing: cell(j, 0), Release: cell(j, 1), Due: cell(j, 2), Weight: cell(j, 3)}
	}
	changed, err := New(jobs, in.machines, labels)
	if err != nil {
		return nil, err
	}
	return changed, nil
}

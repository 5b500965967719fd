package multiproc

import (
	"math"

	"github.com/fathom/fathom/models"
)

// Table implements [models.Tabulated].
func (in *Instance) Table() models.Table {
	return models.Table{
		Caption: "a task's size is how many of the " + models.Count(in.machines, "machine") + " it needs",
		Noun:    "task", Rows: len(in.tasks),
		Columns: []models.TableColumn{{Title: "processing", Kind: models.TimeCell}, {Title: "size"}},
		Cell: func(row, column int) int64 {
			task := in.tasks[row]
			return [...]int64{task.Processing, int64(task.Size)}[column]
		},
		With: in.withCells,
	}
}

func (in *Instance) withCells(cell func(row, column int) int64, labels models.Labels) (models.Instance, error) {
	tasks := make([]Task, len(in.tasks))
	for i := range tasks {
		tasks[i] = Task{Processing: cell(i, 0), Size: int(min(cell(i, 1), math.MaxInt))}
	}
	changed, err := New(tasks, in.machines, labels)
	if err != nil {
		return nil, err
	}
	return changed, nil
}

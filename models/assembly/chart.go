package assembly

import (
	"fmt"
	"strconv"

	"github.com/fathom/fathom/models"
)

// Chart implements [models.Charted]. A lane is a station, with its worker and its load.
// The stations whose load is the cycle time are critical.
func (in *Instance) Chart(schedule models.Schedule) models.Chart {
	var last []models.Row // the row that ends each station's work
	var cycle int64
	for _, row := range schedule {
		for len(last) < row.Machine {
			last = append(last, models.Row{})
		}
		if row.End >= last[row.Machine-1].End {
			last[row.Machine-1] = row
		}
		cycle = max(cycle, row.End)
	}
	chart, labels := models.Chart{Caption: "a lane is a station: its worker, tasks and load"}, in.Labels()
	for station, row := range last {
		number := fmt.Sprintf("%*d:", len(strconv.Itoa(len(last))), station+1)
		lane := models.Lane{Name: number, Note: labels.Time.Show(row.End)}
		if row.Worker != 0 {
			lane.Name += " " + labels.Machine("worker ", row.Worker-1)
		}
		lane.Critical = row.End == cycle
		chart.Lanes = append(chart.Lanes, lane)
	}
	return chart
}

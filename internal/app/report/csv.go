package report

import (
	"bytes"
	"encoding/csv"
	"fmt"

	"github.com/fathom/fathom/internal/format"
)

// CSV is the schedule for a spreadsheet.
func (r *Result) CSV() ([]byte, error) {
	labels, staffed := r.Instance.Labels(), len(r.workers()) > 0
	header := []string{"job", "name", "machine", "start", "end"}
	if staffed {
		header = append(header, "worker", "worker_name")
	} else if len(labels.Machines) > 0 {
		header = append(header, "machine_name")
	}
	records := [][]string{header}
	for _, row := range r.Schedule {
		record := []string{fmt.Sprint(row.Job), format.Inert(labels.Job(row.Job - 1)), fmt.Sprint(row.Machine), labels.Time.Plain(row.Start), labels.Time.Plain(row.End)}
		if staffed {
			record = append(record, fmt.Sprint(row.Worker), format.Inert(labels.Machine("", row.Worker-1)))
		} else if len(labels.Machines) > 0 {
			record = append(record, format.Inert(labels.Machine("", row.Machine-1)))
		}
		records = append(records, record)
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(records)
	return out.Bytes(), err
}

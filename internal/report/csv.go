package report

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strings"

	"github.com/fathom/fathom/internal/format"
)

// CSV is the schedule for a spreadsheet.
func (r *Result) CSV() ([]byte, error) {
	records, labels := [][]string{{"job", "name", "machine", "start", "end"}}, r.Instance.Labels()
	for _, row := range r.Schedule {
		records = append(records, []string{
			fmt.Sprint(row.Job), inert(labels.Job(row.Job - 1)), fmt.Sprint(row.Machine), fmt.Sprint(row.Start), fmt.Sprint(row.End),
		})
	}
	if len(r.workers()) > 0 {
		records[0] = append(records[0], "worker")
		for i, row := range r.Schedule {
			records[i+1] = append(records[i+1], fmt.Sprint(row.Worker))
		}
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(records)
	return out.Bytes(), err
}

// inert keeps a spreadsheet from taking a name for a formula.
func inert(name string) string {
	name = format.Text(name)
	if strings.IndexAny(strings.TrimSpace(name), "=+-@") == 0 {
		return "'" + name
	}
	return name
}

package models_test

import (
	"math/rand/v2"
	"testing"

	"github.com/fathom/fathom/models"
)

func TestOverlapsAreFoundInRowsOfAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		var schedule models.Schedule
		overlaps := false
		for job := range random.IntN(5) {
			start := random.Int64N(8)
			row := models.Row{Job: job + 1, Machine: 1 + random.IntN(3), Start: start, End: start + random.Int64N(4)}
			for _, other := range schedule {
				overlaps = overlaps || other.Machine == row.Machine && other.Start < row.End && row.Start < other.End
			}
			schedule = append(schedule, row)
		}
		if err := schedule.CheckOverlaps(); (err != nil) != overlaps {
			t.Fatalf("%v: %v", schedule, err)
		}
	}
}

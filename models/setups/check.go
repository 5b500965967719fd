package setups

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/fathom/fathom/models"
)

// Check implements [models.Instance]. The rows must be in sequence, since times
// alone do not order jobs of no length.
func (in *Instance) Check(schedule models.Schedule) (int64, error) {
	seen, setups := make([]bool, len(in.jobs)), in.setups[len(in.jobs)]
	var free int64
	var total big.Int
	for _, row := range schedule {
		switch {
		case row.Job < 1 || row.Job > len(in.jobs):
			return 0, fmt.Errorf("there is no job %d", row.Job)
		case row.Machine != 1:
			return 0, fmt.Errorf("there is no machine %d", row.Machine)
		case seen[row.Job-1]:
			return 0, fmt.Errorf("job %d runs twice", row.Job)
		}
		job, setup := in.jobs[row.Job-1], setups[row.Job-1]
		if row.Start < free || row.Start-free < setup {
			return 0, fmt.Errorf("job %d starts at %d, but the machine is free at %d and the setup takes %d", row.Job, row.Start, free, setup)
		}
		if row.End < row.Start || row.End-row.Start != job.Processing {
			return 0, fmt.Errorf("job %d takes %d, but runs from %d to %d", row.Job, job.Processing, row.Start, row.End)
		}
		if row.End > job.Due {
			late := new(big.Int).Sub(big.NewInt(row.End), big.NewInt(job.Due))
			total.Add(&total, late.Mul(late, big.NewInt(job.Weight)))
		}
		seen[row.Job-1], free, setups = true, row.End, in.setups[row.Job-1]
	}
	if missing := slices.Index(seen, false); missing >= 0 {
		return 0, fmt.Errorf("job %d never runs", missing+1)
	}
	if !total.IsInt64() || total.Int64() == math.MaxInt64 {
		return 0, errors.New("the tardiness overflows")
	}
	return total.Int64(), nil
}

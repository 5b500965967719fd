package tardiness

import (
	"math"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// A move with windowBit is a branch on a job's start. Any other is a job to append.
// Checkpoints hold these bits.
const windowBit, laterBit engine.Move = 1 << 63, 1 << 62

func encodeBranch(b timeindexed.Branch) engine.Move {
	move := windowBit | engine.Move(b.Time)<<31 | engine.Move(b.Job)
	if b.Later {
		move |= laterBit
	}
	return move
}

func decodeBranch(move engine.Move) timeindexed.Branch {
	job, time := int32(move&math.MaxInt32), int32(move>>31&math.MaxInt32)
	return timeindexed.Branch{Job: job, Time: time, Later: move&laterBit != 0}
}

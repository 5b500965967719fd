package makespan

import (
	"math"
	"sync/atomic"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/cpu/simd"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/models"
)

// A tablePlan decides when to fill the [subsetTable]. That takes a second for 20 jobs on 20 machines,
// and most shops are solved sooner without it. So it waits until the solve has done a good part of that
// work, which limits what either choice can lose.
type tablePlan[T simd.Int] struct {
	table   atomic.Pointer[subsetTable[T]] // nil until it is filled
	pending bool
	wait    float64 // the operations still to be done before it is
}

const (
	// With more jobs the table would take minutes to fill, if it fitted in memory.
	maxTableJobs = 26
	// Filling takes about sets × jobs × (a set's bytes + setOverhead) / bytesPerOperation operations.
	setOverhead, bytesPerOperation = 120, 10
	// The solve first does this fraction of them. It was tuned empirically.
	waitedShare = 0.7
)

func (p *tablePlan[T]) begin(s *shop[T]) {
	if p.pending = s.jobs <= maxTableJobs; p.pending {
		perSet := float64(s.jobs*(s.entryBytes()*s.machinePairCount()+setOverhead)) / bytesPerOperation
		p.wait = math.Ldexp(waitedShare*perSet, s.jobs)
	}
}

// fillIfDue leaves at least half of the free memory to the other searches.
func (p *tablePlan[T]) fillIfDue(host *engine.Host, s *shop[T], warnings *models.WarningLog) {
	if !p.pending || p.wait > 0 {
		return
	}
	p.pending = false
	bytes := int64(s.entryBytes()*s.machinePairCount()) << s.jobs
	if free, _ := host.Memory(); bytes > free/2 || !host.Reserve(bytes) {
		warnings.Warnf("subset-bound was not used: its table needs %s, and may take only half of the free --memory",
			format.Bytes(bytes))
		return
	}
	host.Charge(ruleSubsetBound)
	defer host.CountTimeAs(host.CountTimeAs(engine.Searching)) // it is part of the proof, and no heuristic
	if table := newSubsetTable(host, s); table != nil {
		p.table.Store(table)
		host.RaiseBound(int64(table.at(1<<s.jobs-1, 0, s.machines-1)), ruleSubsetBound)
	}
}

// limit shortens a stretch of the tree search, whose nodes have that cost, so that it ends when the table is due.
func (p *tablePlan[T]) limit(nodes int64, cost float64) int64 {
	if p.pending {
		nodes = int64(min(float64(nodes), 1+max(0, p.wait)/cost))
		p.wait -= float64(nodes) * cost
	}
	return nodes
}

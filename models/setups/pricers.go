package setups

import (
	"math"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// A pricerPool keeps the pricers that no node is using, since their tables are large.
type pricerPool struct {
	jobs    int
	rounded *roundedMachine
	spare   chan *pricer
}

// maxPricedTimes keeps a pass to about a second even where memory would allow more.
const maxPricedTimes = 1 << 18

// pricerBytes is for two tables of three planes, with their margins.
func pricerBytes(jobs int, times int64) int64 { return int64(jobs+1) * (times + 4*slab) * (2*3*4 + 1) }

// roundForColumns returns the machine on the grid of a pricer of at most the given size, or nil.
func roundForColumns(m *machine, bytes int64) *roundedMachine {
	const sample = 1000
	n := len(m.jobs)
	indexable := math.MaxInt32 / 8 / int64(n+1) // cells are numbered in 32 bits
	times := min(bytes/pricerBytes(n, sample)*sample, indexable, maxPricedTimes)
	return round(m, timeindexed.Size{Max: times, Coarse: coarseTimes})
}

// newPricerPool returns nil if no useful table fits in memory, or the search stops.
func newPricerPool(host *engine.Host, m *machine, known sequence) *pricerPool {
	free, _ := host.Memory()
	n := len(m.jobs)
	masterBytes := 16 * int64(n*n) // the inverse of its basis, and the flows
	rounded := roundForColumns(m, free/int64(2*min(host.Threads(), guaranteedThreads))-masterBytes)
	if rounded == nil {
		return nil
	}
	if !host.Reserve(rounded.bytes(n)) {
		return nil
	}
	if !rounded.fill(m, m.cutoff(host), m.marginalCosts(known), host.Continue) {
		return nil
	}
	return &pricerPool{jobs: n, rounded: rounded, spare: make(chan *pricer, guaranteedThreads)}
}

func (p *pricerPool) bytesEach() int64 { return pricerBytes(p.jobs, int64(p.rounded.stride)) }

// take returns a pricer, or nil if keepGoing returns false.
func (p *pricerPool) take(keepGoing func() bool) *pricer {
	select {
	case spare := <-p.spare:
		return spare
	default:
		return newPricer(p.rounded, keepGoing)
	}
}

func (p *pricerPool) giveBack(used *pricer) {
	select {
	case p.spare <- used:
	default:
	}
}

package sparse

import (
	"math/bits"
	"slices"

	"github.com/fathom/fathom/internal/opt/timeindexed"
)

// A Shape describes the cells of a graph. There must be fewer than 65 000 jobs.
type Shape struct {
	Starts  [][]timeindexed.Visit // by time, up to the horizon, by which every job ends
	Lengths []int32               // by job; at least 1 if it has a start
}

// Neighbours says what may come before and after a job on a machine.
type Neighbours struct {
	// AfterWait reports whether a visit may come first, or after idle time.
	AfterWait func(timeindexed.Visit) bool
	// Follows reports whether second may come directly after first.
	Follows func(first, second timeindexed.Visit) bool
	// Slips is for lengths that were rounded down. Follows is then also asked about the time after first's end.
	Slips bool
	// EarliestEnd is the first time at which a machine may end its last job, or 0 if it may have none.
	EarliestEnd int32
}

// New makes the graph in which any job may follow any other, after any wait. It returns nil if
// keepGoing returns false.
func New(shape Shape, keepGoing func() bool) *Graph {
	return NewArcIndexed(shape, Neighbours{AfterWait: func(timeindexed.Visit) bool { return true }}, keepGoing)
}

// NewArcIndexed makes a graph with an arc for each pair of jobs that may be neighbours. It returns
// nil if keepGoing returns false.
func NewArcIndexed(shape Shape, neighbours Neighbours, keepGoing func() bool) *Graph {
	b := newBuilder(shape, neighbours)
	for last := range b.horizon + width {
		if !keepGoing() {
			return nil
		}
		for row := uint16(idleRow); int(row) < len(b.widths); row++ {
			if w := b.windows[row]; last >= w.First && last < w.Last+width && (last+1)%b.widths[row] == 0 {
				b.addTile(row, last+1-width)
			}
		}
	}
	return b.Graph
}

// A builder appends the tiles of a new graph in order.
type builder struct {
	*Graph
	Shape
	Neighbours
	windows []timeindexed.Window // by row
	exists  []bool               // by cell
}

func newBuilder(shape Shape, neighbours Neighbours) *builder {
	g := &Graph{tiles: make([]tile, 1), horizon: int32(len(shape.Starts) - 1)}
	g.widths = []int32{endRow: width, idleRow: 1, longRow: width}
	for _, length := range shape.Lengths {
		g.widths = append(g.widths, min(max(1, length), width))
	}
	// Idle tiles of one cell take most of a pass over a fine grid. Wider ones are possible if no job is so short
	// that it leads back into the tile that it came from.
	if !slices.ContainsFunc(shape.Lengths, func(length int32) bool { return length > 0 && length < width }) {
		g.widths[idleRow] = width
	}
	windows := slices.Repeat([]timeindexed.Window{timeindexed.EmptyWindow()}, len(g.widths))
	windows[idleRow], windows[longRow] = timeindexed.Window{Last: g.horizon}, timeindexed.Window{Last: g.horizon}
	for _, visits := range shape.Starts {
		for _, v := range visits {
			windows[firstJobRow+v.Job].Extend(v.Time)
		}
	}
	g.layOut(windows)
	g.costs = make([]int64, g.cells)
	exists := make([]bool, g.cells)
	for time, visits := range shape.Starts {
		exists[g.origins[idleRow]+int32(time)], exists[g.origins[longRow]+int32(time)] = true, true
		for _, v := range visits {
			cell := g.origins[firstJobRow+v.Job] + v.Time
			g.costs[cell], exists[cell] = v.Cost, true
		}
	}
	return &builder{Graph: g, Shape: shape, Neighbours: neighbours, windows: windows, exists: exists}
}

// existing has a bit for each of the row's cells from a time on.
func (b *builder) existing(row uint16, first int32) (lanes uint8) {
	if w := b.windows[row]; first > w.Last || first+width <= w.First {
		return 0
	}
	for lane, exists := range b.exists[b.origins[row]+first:][:width] {
		if exists {
			lanes |= 1 << lane
		}
	}
	return lanes
}

func (b *builder) addTile(row uint16, first int32) {
	live := b.existing(row, first) &^ firstLanes(width-b.widths[row])
	if live == 0 {
		return
	}
	switch row {
	case idleRow:
		b.addArcsFromIdle(first, live)
	case longRow:
		b.addArcsToJobs(first, live, func(v timeindexed.Visit) bool {
			return b.Lengths[v.Job] >= width && b.AfterWait(v)
		})
	default:
		b.addArcsFromJob(int32(row)-firstJobRow, first, live)
	}
	cell := b.origins[row] + first
	b.tiles = append(b.tiles, tile{cell: cell, cost: cell, arcsEnd: int32(len(b.arcs)), row: row, live: live})
}

func (b *builder) addArcsFromIdle(first int32, live uint8) {
	step := b.widths[idleRow]
	for wait := range step {
		b.addArc(longRow, first+wait, live&b.existing(longRow, first+wait))
	}
	for _, v := range b.Shape.Starts[min(first+width-1, b.horizon)] {
		if b.Lengths[v.Job] < width && b.AfterWait(v) {
			b.addArc(uint16(firstJobRow+v.Job), first, live)
		}
	}
	if b.EarliestEnd <= 0 {
		b.addArc(endRow, 0, live)
	}
	b.addArc(idleRow, first+step, live&b.existing(idleRow, first+step))
}

func (b *builder) addArcsFromJob(job, first int32, live uint8) {
	length := b.Lengths[job]
	if b.Follows != nil {
		for step := length; step == length || b.Slips && step == length+1; step++ {
			b.addArcsToJobs(first+step, live, func(next timeindexed.Visit) bool {
				return b.Follows(timeindexed.Visit{Job: job, Time: next.Time - step}, next)
			})
		}
		b.addArc(endRow, 0, live&^firstLanes(b.EarliestEnd-first-length))
	}
	b.addArc(idleRow, first+length, live)
}

// addArcsToJobs leads from some lanes to each visit that is allowed. The first lane leads to the given time.
func (b *builder) addArcsToJobs(first int32, from uint8, allowed func(timeindexed.Visit) bool) {
	for job := range b.jobs() {
		row, lanes := uint16(firstJobRow+job), uint8(0)
		for left := from & b.existing(row, first); left != 0; left &= left - 1 {
			if lane := int32(bits.TrailingZeros8(left)); allowed(timeindexed.Visit{Job: job, Time: first + lane}) {
				lanes |= 1 << lane
			}
		}
		b.addArc(row, first, lanes)
	}
}

func (b *builder) addArc(row uint16, first int32, lanes uint8) {
	if lanes != 0 {
		b.arcs = append(b.arcs, arc{cell: b.origins[row] + first, row: row, lanes: lanes})
	}
}

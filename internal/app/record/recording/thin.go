package recording

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/fathom/fathom/internal/app/record/blockfile"
)

// A recording may take baseSize, and more for each hour of its runs, up to maxSize.
const (
	baseSize    = 16 << 20
	sizePerHour = 1 << 19
	maxSize     = 64 << 20
)

// A budget decides when a recording is thinned.
type budget struct {
	used      int
	floor     int // of the limit, since some blocks cannot be removed
	durations map[int]time.Duration
	total     time.Duration
}

// weight is a block's size, plus an allowance for the time that it adds to opening the file.
func weight(b blockfile.Block) int {
	if b.Kind() == eventBlock || b.Kind() == milestoneBlock { // these are all decoded
		return len(b) + 1024
	}
	return len(b) + 256
}

func (b *budget) add(block blockfile.Block) {
	b.used += weight(block)
	if block.Kind() == frameBlock {
		if b.durations == nil {
			b.durations = map[int]time.Duration{}
		}
		b.total += block.At() - b.durations[block.Owner()]
		b.durations[block.Owner()] = block.At()
	}
}

func (b *budget) limit() int { return int(min(baseSize+sizePerHour*max(0, b.total.Hours()), maxSize)) }

func (b *budget) exceeded() bool { return b.used > max(b.limit(), b.floor) }

// thin chooses blocks to remove, so that a third of the limit is free. A huge instance or very many runs
// exceed the limit, rather than leave no room for frames.
func (b *budget) thin(blocks []blockfile.Block) (dropped []bool) {
	t := thinner{blocks: blocks, dropped: make([]bool, len(blocks))}
	b.used = t.thinTo(max(b.limit()*2/3, t.fixedWeight()+b.limit()/4))
	b.floor = b.used + b.limit()/6
	return t.dropped
}

// Of the solves of its sweeps, a recording keeps from minCellRuns to maxCellRuns: the latest. A sweep may make
// many in a second, and its own block has the figures of them all.
const (
	minCellRuns = 48
	maxCellRuns = 64
)

// dropRuns chooses all blocks of the given runs.
func (b *budget) dropRuns(blocks []blockfile.Block, owners []int) (dropped []bool) {
	dropped = make([]bool, len(blocks))
	for i, block := range blocks {
		if dropped[i] = slices.Contains(owners, block.Owner()); dropped[i] {
			b.used -= weight(block)
		}
	}
	return dropped
}

// A series is the blocks of one kind and owner.
type series struct {
	kind  blockfile.Kind
	owner int
}

func seriesOf(b blockfile.Block) series { return series{b.Kind(), b.Owner()} }

type thinner struct {
	blocks  []blockfile.Block
	dropped []bool
}

// fixedWeight is about that of the blocks that are never removed.
func (t *thinner) fixedWeight() (total int) {
	last := map[series]int{}
	for _, b := range t.blocks {
		switch b.Kind() {
		case workingsBlock, explanationsBlock:
			total += weight(b)
		default:
			total, last[seriesOf(b)] = total+weight(b)-last[seriesOf(b)], weight(b)
		}
	}
	return total
}

// thinTo removes part of the heaviest kind of block until the rest fits, and returns the rest's weight.
func (t *thinner) thinTo(target int) int {
	kinds := []blockfile.Kind{frameBlock, visitsBlock, sampleBlock, eventBlock, milestoneBlock}
	for {
		t.dropSuperseded(treeBlock, roundsBlock, notesBlock, sweepBlock, heartbeatBlock)
		weights, total := t.weigh()
		if total > target && weights[solutionBlock] > target/4 {
			t.dropSuperseded(solutionBlock)
			weights, total = t.weigh()
		}
		if total <= target || len(kinds) == 0 {
			return total
		}
		// Removing a frame frees the blocks that only it uses.
		weights[frameBlock] += weights[solutionBlock] + weights[treeBlock] + weights[roundsBlock] + weights[notesBlock]
		weights[visitsBlock] *= 2 // a sampled tree changes slowly
		heaviest := slices.MaxFunc(kinds, func(a, b blockfile.Kind) int { return cmp.Compare(weights[a], weights[b]) })
		if !t.dropDensest(heaviest) {
			kinds = slices.DeleteFunc(kinds, func(kind blockfile.Kind) bool { return kind == heaviest })
		}
	}
}

func (t *thinner) weigh() (weights [256]int, total int) {
	for i, b := range t.blocks {
		if !t.dropped[i] {
			weights[b.Kind()] += weight(b)
			total += weight(b)
		}
	}
	return weights, total
}

// dropSuperseded removes each block of these kinds that is followed by another of its series before any
// frame has used it.
func (t *thinner) dropSuperseded(kinds ...blockfile.Kind) {
	latest, lastFrame := map[series]int{}, map[int]int{}
	for i, b := range t.blocks {
		switch {
		case t.dropped[i]:
		case b.Kind() == frameBlock:
			lastFrame[b.Owner()] = i
		case slices.Contains(kinds, b.Kind()):
			if before, found := latest[seriesOf(b)]; found && before >= lastFrame[b.Owner()] {
				t.dropped[before] = true
			}
			latest[seriesOf(b)] = i
		}
	}
}

// dropDensest removes up to a quarter of one kind of block, where that leaves the smallest gaps, and
// reports whether it removed any. A gap counts for more early in a run, when the most happens. The first
// and last of each run stay.
func (t *thinner) dropDensest(kind blockfile.Kind) bool {
	type candidate struct {
		before, index, after int
		gap                  float64
	}
	var candidates []candidate
	recent := map[int][]int{} // the last two of each run
	for i, b := range t.blocks {
		if t.dropped[i] || b.Kind() != kind {
			continue
		}
		last := recent[b.Owner()]
		if len(last) == 2 {
			gap := (b.At() - t.blocks[last[0]].At()).Seconds() / math.Sqrt(1+b.At().Abs().Seconds())
			candidates = append(candidates, candidate{last[0], last[1], i, gap})
			last = append(last[:0], last[1])
		}
		recent[b.Owner()] = append(last, i)
	}
	slices.SortFunc(candidates, func(a, b candidate) int { return cmp.Compare(a.gap, b.gap) })
	for _, c := range candidates[:(len(candidates)+3)/4] {
		t.dropped[c.index] = !t.dropped[c.before] && !t.dropped[c.after]
	}
	return len(candidates) > 0
}

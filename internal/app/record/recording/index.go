package recording

import (
	"errors"
	"sort"
	"time"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/record/blockfile"
)

// A runIndex lists a run's blocks. Its slices are only appended to, so a copy stays valid.
type runIndex struct {
	run    *Run
	frames []frameEntry
	next   frameEntry // what the next frame will use

	solutions, samples, workings, explanations []blockfile.Block

	events     []engine.Event
	eventTimes []time.Duration
}

// A frameEntry is a frame, and the last block of each kind that came before it, or nil.
type frameEntry struct {
	frame, solution, tree, visits, rounds, notes blockfile.Block
}

func (x *runIndex) add(b blockfile.Block) error {
	earliest := time.Duration(0)
	if len(x.frames) > 0 {
		earliest = x.duration()
	}
	switch b.Kind() {
	case frameBlock:
		x.next.frame = b
		x.frames = append(x.frames, x.next)
	case solutionBlock:
		earliest = max(earliest, lastTime(x.solutions))
		x.next.solution, x.solutions = b, append(x.solutions, b)
	case sampleBlock:
		earliest = max(earliest, lastTime(x.samples))
		x.samples = append(x.samples, b)
	case treeBlock:
		x.next.tree = b
	case visitsBlock:
		x.next.visits = b
	case roundsBlock:
		x.next.rounds = b
	case notesBlock:
		x.next.notes = b
	case workingsBlock:
		x.workings = append(x.workings, b)
	case explanationsBlock:
		x.explanations = append(x.explanations, b)
	case eventBlock, milestoneBlock:
		if count := len(x.eventTimes); count > 0 {
			earliest = max(earliest, x.eventTimes[count-1])
		}
		event, err := decode(x.run, b, (*decoder).event)
		if err != nil {
			return err
		}
		x.events, x.eventTimes = append(x.events, event), append(x.eventTimes, b.At())
	default:
		return nil
	}
	if b.At() < earliest || b.At() > maxTime {
		return errors.New("its time is out of order")
	}
	return nil
}

func (x *runIndex) duration() time.Duration { return x.frames[len(x.frames)-1].frame.At() }

func lastTime(blocks []blockfile.Block) time.Duration {
	if len(blocks) == 0 {
		return 0
	}
	return blocks[len(blocks)-1].At()
}

// upTo returns those of the blocks that are no later than a time.
func upTo(blocks []blockfile.Block, at time.Duration) []blockfile.Block {
	return blocks[:sort.Search(len(blocks), func(i int) bool { return blocks[i].At() > at })]
}

func (x *runIndex) eventsUpTo(at time.Duration) int {
	return sort.Search(len(x.eventTimes), func(i int) bool { return x.eventTimes[i] > at })
}

// spread returns at most about limit of the blocks, evenly over time, with the first and the last. The
// choice changes little as blocks are added.
func spread(blocks []blockfile.Block, limit int) []blockfile.Block {
	if len(blocks) <= limit {
		return blocks
	}
	interval := time.Duration(1)
	for interval < lastTime(blocks)/time.Duration(limit) {
		interval *= 2
	}
	var chosen []blockfile.Block
	for i, b := range blocks {
		if i == 0 || i == len(blocks)-1 || b.At()/interval != blocks[i-1].At()/interval {
			chosen = append(chosen, b)
		}
	}
	return chosen
}

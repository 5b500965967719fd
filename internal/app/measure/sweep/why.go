package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/fathom/fathom/internal/app/record/sweeplog"
	"github.com/fathom/fathom/internal/app/report/searchtext"
	"github.com/fathom/fathom/internal/format"
)

// minLead is the ratio under which two figures count as the same. Timings of one search
// differ by a few per cent.
const minLead = 1.05

// Why says in a sentence why the best of the cells won. It is empty for fewer than two.
//
// It compares the best with the middle one of the ranking, since the runner-up is often the same
// search with different luck, and the worst an outlier. A search's time is
//
//	nodes × working time a node ÷ (threads × fraction of their time not idle)
//
// so the ratio of two times is the product of four ratios, and the largest is the reason.
func Why(cells []Cell) string {
	if len(cells) < 2 {
		return ""
	}
	ranked := slices.SortedStableFunc(slices.Values(cells), sweeplog.Compare)
	best, other := ranked[0], ranked[len(ranked)/2]
	rival := "the median cell"
	if len(cells) == 2 {
		rival = "the other cell"
	}
	if changes := differences(other, best); changes != "" {
		rival += " (" + changes + ")"
	}
	speedUp := ratio(float64(other.Time), float64(best.Time))
	lead := fmt.Sprintf("is %.2f times as fast as %s", speedUp, rival)
	switch {
	case best.Gap < other.Gap:
		const gaps = "leaves a gap of %s where %s leaves %s"
		lead = fmt.Sprintf(gaps, format.Gap(best.Gap), rival, format.Gap(other.Gap))
	case speedUp < minLead:
		return fmt.Sprintf("No cell clearly wins: the best is within %s of %s.", format.Percent(minLead-1), rival)
	case best.Nodes == 0 && other.Nodes == 0:
		return fmt.Sprintf("The best cell %s, but neither needed a tree.", lead)
	}
	return fmt.Sprintf("The best cell %s, thanks to %s.", lead, reason(best, other))
}

// Against compares the best of the cells with the solver's own choice.
func Against(cells []Cell, reference Cell) string {
	best := slices.MinFunc(cells, sweeplog.Compare)
	outcome := func(c Cell) string {
		if c.Gap > 0 {
			return "leaves a gap of " + format.Gap(c.Gap)
		}
		return "takes " + format.Duration(c.Time)
	}
	return fmt.Sprintf("Each cell searched only the tree. With no strategy, depth or pool set by hand, the solver "+
		"may run other exact searches: it then %s, where the best cell %s.", outcome(reference), outcome(best))
}

// A cause is one factor of the best cell's lead.
type cause struct {
	factor float64
	words  string
}

func reason(best, other Cell) string {
	against := func(name, ours, theirs string) string { return name + ": " + ours + " against " + theirs }
	bestNodes, otherNodes := format.Short(best.Nodes), format.Short(other.Nodes)
	nodes := ratio(float64(other.Nodes), float64(best.Nodes))
	// Where a limit cut the other short, its count is not what it would have needed.
	if best.Gap < other.Gap && nodes*minLead > 1 {
		if nodes < minLead {
			return "a better choice of about as many nodes"
		}
		return fmt.Sprintf("fewer nodes: it gets further in %s than the other in %s", bestNodes, otherNodes)
	}
	ours, theirs := best.Settings.Threads, other.Settings.Threads
	causes := []cause{
		{nodes, against("fewer nodes", bestNodes, otherNodes)},
		{
			ratio(1-best.Idle, 1-other.Idle),
			against("less idling", format.Percent(best.Idle)+" of the threads' time", format.Percent(other.Idle)),
		},
		{
			ratio(nodeTime(other), nodeTime(best)),
			against("cheaper nodes", format.Nanoseconds(nodeTime(best))+" each", format.Nanoseconds(nodeTime(other))),
		},
		{ratio(float64(ours), float64(theirs)), against("more threads", format.Int(ours), format.Int(theirs))},
	}
	return slices.MaxFunc(causes, func(a, b cause) int { return cmp.Compare(a.factor, b.factor) }).words
}

// nodeTime is the threads' working time for each node, in nanoseconds. The heuristics' is part of it.
func nodeTime(c Cell) float64 {
	return float64(c.Time) * float64(c.Settings.Threads) * (1 - c.Idle) / float64(max(c.Nodes, 1))
}

// ratio is 1 for two zeros, and never infinite.
func ratio(a, b float64) float64 {
	const epsilon = 1e-3
	return max(a, epsilon) / max(b, epsilon)
}

// differences names those settings of a cell that are not the other's.
func differences(cell, other Cell) string {
	a, b := cell.Settings, other.Settings
	var words []string
	for _, setting := range [][3]string{
		{"method", string(cell.Method), string(other.Method)},
		{"strategy", string(a.Strategy), string(b.Strategy)},
		{"threads", format.Int(a.Threads), format.Int(b.Threads)},
		{"depth", searchtext.Size(a.Depth), searchtext.Size(b.Depth)},
		{"pool", searchtext.Size(a.Pool), searchtext.Size(b.Pool)},
	} {
		if setting[1] != setting[2] {
			words = append(words, setting[0]+" "+setting[1])
		}
	}
	return strings.Join(words, ", ")
}

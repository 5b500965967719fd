package tui

import (
	"fmt"
	"slices"

	"github.com/charmbracelet/lipgloss"

	"github.com/fathom/fathom/internal/format"
)

// A bucket is one bar of a histogram.
type bucket struct {
	label string
	count float64
	ink   *lipgloss.Style
}

func fullest(buckets []bucket) (count float64) {
	for _, b := range buckets {
		count = max(count, b.count)
	}
	return count
}

func histogram(buckets []bucket, width int) []string {
	const countWidth = 7
	var labels, lines []string
	for _, b := range buckets {
		labels = append(labels, b.label)
	}
	labelWidth, most := widest(labels), fullest(buckets)
	for _, b := range buckets {
		lines = append(lines, alignRight(b.label, labelWidth)+" "+b.ink.Render(bar(b.count/most, width-labelWidth-countWidth-1))+
			muted.Render(alignRight(format.Short(b.count), countWidth)))
	}
	return lines
}

func (f frame) liveBounds() []int64 {
	return slices.DeleteFunc(slices.Clone(f.Pool.Bounds), func(bound int64) bool { return bound >= f.Objective })
}

// staleShare is how much of the pool the best schedule has overtaken.
func (f frame) staleShare() float64 {
	return 1 - float64(len(f.liveBounds()))/float64(max(1, len(f.Pool.Bounds)))
}

// boundBuckets divides the pool by bound, with the stale nodes last and apart.
func (f frame) boundBuckets(most int, places format.Places) []bucket {
	live, each := f.liveBounds(), float64(f.Pool.Size)/float64(max(1, len(f.Pool.Bounds)))
	var buckets, stale []bucket
	if count := len(f.Pool.Bounds) - len(live); count > 0 {
		stale = []bucket{{"stale", each * float64(count), &staleInk}}
	}
	if len(live) > 0 {
		low, high := slices.Min(live), slices.Max(live)
		step := (high-low)/int64(max(1, most-len(stale))) + 1
		for i := range (high-low)/step + 1 {
			buckets = append(buckets, bucket{label: places.Show(low + i*step), ink: &boundInk})
		}
		for _, bound := range live {
			buckets[(bound-low)/step].count += each
		}
	}
	return append(buckets, stale...)
}

// occupiedDepths returns the first and last depth that hold a node, or zeros.
func occupiedDepths(byDepth []int) (first, last int) {
	for depth, count := range byDepth {
		if count > 0 {
			last = depth
		}
	}
	return max(0, slices.IndexFunc(byDepth, func(count int) bool { return count > 0 })), last
}

func (f frame) depthBuckets(most int) []bucket {
	if f.Pool.Size == 0 {
		return nil
	}
	first, last := occupiedDepths(f.Pool.ByDepth)
	var buckets []bucket
	for from, step := first, (last-first)/most+1; from <= last; from += step {
		b, to := bucket{label: fmt.Sprint(from), ink: &countInk}, min(from+step-1, last)
		if to > from {
			b.label = fmt.Sprintf("%d-%d", from, to)
		}
		for _, count := range f.Pool.ByDepth[from : to+1] {
			b.count += float64(count)
		}
		buckets = append(buckets, b)
	}
	return buckets
}

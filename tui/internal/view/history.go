package view

import (
	"slices"
	"time"

	"github.com/fathom/fathom/engine"
)

// Total adds times up.
func Total(times []time.Duration) (sum time.Duration) {
	for _, spent := range times {
		sum += spent
	}
	return sum
}

// PrunableShare is how much of the pool has a bound that the incumbent has since reached.
func PrunableShare(s *engine.Snapshot) float64 {
	count := 0
	for _, bound := range s.Pool.Bounds {
		if bound >= s.Objective {
			count++
		}
	}
	return float64(count) / float64(max(1, len(s.Pool.Bounds)))
}

// OccupiedDepths returns the first and the last depth that hold a node, or zeros.
func OccupiedDepths(byDepth []int) (first, last int) {
	for depth, count := range byDepth {
		if count > 0 {
			last = depth
		}
	}
	return max(0, slices.IndexFunc(byDepth, func(count int) bool { return count > 0 })), last
}

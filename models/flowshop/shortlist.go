package flowshop

import "math"

// A candidate is a child that the beam may keep. Its score is in the high half,
// coded so that candidates compare as their scores do, and its origin in the low.
type candidate uint64

func newCandidate(score float32, origin uint32) candidate {
	code := math.Float32bits(score)
	code ^= uint32(int32(code)>>31) | 1<<31
	return candidate(code)<<32 | candidate(origin)
}

func (c candidate) score() float32 {
	code := uint32(c >> 32)
	return math.Float32frombits(code ^ (uint32(int32(^code)>>31) | 1<<31))
}

func (c candidate) origin() uint32 { return uint32(c) }

// keepBest returns the count least of a list of distinct candidates, the worst
// of them last if any were left out. It reorders the list, in linear expected time.
func keepBest(list []candidate, count int) []candidate {
	if len(list) <= count {
		return list
	}
	for low, high := 0, len(list)-1; low < high; {
		middle := (low + high) / 2
		pivot := list[middle]
		list[middle] = list[high]
		below := low
		for i := low; i < high; i++ {
			// Swapping always and counting without a branch beats a guess at each.
			c := list[i]
			list[i], list[below] = list[below], c
			var less int
			if c < pivot {
				less = 1
			}
			below += less
		}
		list[high], list[below] = list[below], pivot
		if below >= count-1 {
			high = below - 1
		}
		if below <= count-1 {
			low = below + 1
		}
	}
	return list[:count]
}

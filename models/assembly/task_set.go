package assembly

import "math/bits"

// maxSetTasks is the capacity of a [taskSet].
const maxSetTasks = 128

// A taskSet is a set of tasks that fits in two registers, which a bitset.Set does not.
type taskSet struct{ low, high uint64 }

// singletons has, for each task, the set of that task alone.
var singletons = func() (sets [maxSetTasks]taskSet) {
	for task := range uint8(maxSetTasks) {
		sets[task] = taskSet{1 << task, 1 << (task - 64)}
	}
	return sets
}()

func (s taskSet) or(t taskSet) taskSet      { return taskSet{s.low | t.low, s.high | t.high} }
func (s taskSet) and(t taskSet) taskSet     { return taskSet{s.low & t.low, s.high & t.high} }
func (s taskSet) without(t taskSet) taskSet { return taskSet{s.low &^ t.low, s.high &^ t.high} }
func (s taskSet) empty() bool               { return s.low|s.high == 0 }
func (s taskSet) count() int                { return bits.OnesCount64(s.low) + bits.OnesCount64(s.high) }

// first returns the lowest member of a set that is not empty.
func (s taskSet) first() uint8 {
	// The second term is 0 unless the low word is empty. This has no branch to mispredict.
	low := bits.TrailingZeros64(s.low)
	return uint8(low+bits.TrailingZeros64(s.high)&-(low>>6)) % maxSetTasks
}

// rest returns the set without its lowest member.
func (s taskSet) rest() taskSet {
	low, borrow := bits.Sub64(s.low, 1, 0)
	return taskSet{s.low & low, s.high & (s.high - borrow)}
}

// members yields the tasks in increasing order.
func (s taskSet) members(yield func(uint8) bool) {
	for base, word := 0, s.low; ; base, word = 64, s.high {
		for ; word != 0; word &= word - 1 {
			if !yield(uint8(base+bits.TrailingZeros64(word)) % maxSetTasks) {
				return
			}
		}
		if base != 0 {
			return
		}
	}
}

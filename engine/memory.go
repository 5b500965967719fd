package engine

import (
	"runtime"
	"sync/atomic"
)

// A memoryBudget counts the bytes held against the memory cap.
type memoryBudget struct {
	limit int64
	used  atomic.Int64
	// garbage is what models have released since collectIfNeeded last ran the collector.
	garbage atomic.Int64
}

// collectIfNeeded runs the garbage collector if released memory would not fit beside what is in use. A
// model that replaces one large table by another would otherwise hold both until the next cycle.
func (b *memoryBudget) collectIfNeeded() {
	const negligible = 8 << 20
	garbage := b.garbage.Load()
	if garbage > max(negligible, b.limit-b.used.Load()) && b.garbage.CompareAndSwap(garbage, 0) {
		runtime.GC()
	}
}

// reserve takes bytes unless that would bring the total above ceiling.
func (b *memoryBudget) reserve(bytes, ceiling int64) bool {
	for {
		used := b.used.Load()
		if bytes > ceiling-used {
			return false
		}
		if b.used.CompareAndSwap(used, used+bytes) {
			return true
		}
	}
}

// charge counts bytes that had to be allocated regardless of the cap.
func (b *memoryBudget) charge(bytes int64) { b.used.Add(bytes) }

func (b *memoryBudget) exhausted() bool { return b.used.Load() >= b.limit }

// Charge counts bytes that the caller keeps for the search's open nodes against the memory cap, so
// that the pool stops growing in time. A negative count gives them back. It takes no lock.
func (s *Search) Charge(bytes int64) { s.memory.charge(bytes) }

package assembly

import "math"

// fillAtRandom is the paper's way to fill a station (Borba and Ritt 2014): a few
// times over, draw ready tasks that fit, the likelier the more work depends on them.
func (b *beam) fillAtRandom() {
	const tries = 5
	if b.urgency == nil {
		least := b.leastTimes()
		b.urgency = make([]float32, b.tasks)
		for task := range b.tasks {
			for other := range b.later.Row(task).Members {
				b.urgency[task] += float32(least[other]) + 1e-3
			}
		}
	}
	for range tries {
		b.draw(b.cycle, b.left)
	}
}

func (b *beam) draw(room int64, left float32) {
	drawn, times := int32(-1), b.times[b.worker]
	var all float32
	for _, task := range b.ready {
		if !b.done.Has(task) && times[task] <= room {
			// Short for this worker and long for the others is worth more.
			chance := b.urgency[task] * (b.worth[task] + 1) / float32(times[task]+1)
			if all += chance; b.random.Float32()*all <= chance {
				drawn = task
			}
		}
	}
	if drawn < 0 {
		b.keep(left)
		return
	}
	ready := len(b.ready)
	b.take(drawn)
	b.draw(room-times[drawn], left-b.worth[drawn])
	b.giveBack(drawn, ready)
}

// fillByWorth takes the ready tasks that spare the others most for their time, and
// tries every load that passes over two of those at most. Those grow with the cube
// of a station's tasks, so on a large line it tries only the first of them.
func (b *beam) fillByWorth() {
	b.steps = max(16, 1<<22/(b.tasks*b.workers))
	b.choose(b.cycle, b.left, 2, math.MaxInt64)
}

// choose marks a task that is passed over as waiting. shortest is the least time of
// those: a load that still has room for one is not full.
func (b *beam) choose(room int64, left float32, skips int, shortest int64) {
	best, highest, times := int32(-1), float32(-1), b.times[b.worker]
	for _, task := range b.ready {
		if times[task] <= room && b.waiting[task] == 0 {
			if rate := b.worth[task] / (float32(times[task]) + 1e-3); rate > highest {
				best, highest = task, rate
			}
		}
	}
	if best < 0 {
		if shortest > room {
			b.keep(left)
		}
		return
	}
	ready := len(b.ready)
	b.waiting[best]++
	b.take(best)
	b.choose(room-times[best], left-b.worth[best], skips, shortest)
	b.giveBack(best, ready)
	if b.steps--; skips > 0 && b.steps > 0 {
		b.choose(room, left, skips-1, min(shortest, times[best]))
	}
	b.waiting[best]--
}

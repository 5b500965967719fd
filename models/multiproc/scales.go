package multiproc

import "slices"

// A rack is one thread's scales. It learns new ones at the nodes that it meets, and
// keeps in front those that cut most.
type rack struct {
	scales []*scale
	loads  []int64 // on each, of the tasks that remain
	steps  []step
	visits int
	due    int // the visit at which it next solves a program
	gap    int // visits from one to the next
}

const mostScales = 24

func newRack(s *shop, scales []*scale) rack {
	r := rack{gap: 16}
	for _, c := range scales {
		r.add(s, c, s.ranked)
	}
	return r
}

func (r *rack) add(s *shop, c *scale, remaining order) {
	var load int64
	for _, task := range remaining {
		load += c.weights[task] * s.tasks[task].Processing
	}
	at := min(len(r.scales), mostScales/2)
	r.scales, r.loads = slices.Insert(r.scales, at, c), slices.Insert(r.loads, at, load)
	r.scales, r.loads = r.scales[:min(len(r.scales), mostScales)], r.loads[:min(len(r.loads), mostScales)]
}

// shift adds a time of one task to the loads. It is negative when the task is placed.
func (r *rack) shift(task int32, time int64) {
	for i, c := range r.scales {
		r.loads[i] += c.weights[task] * time
	}
}

// bound is for the skyline after one more task, of which that much time is placed.
// It stops at the first scale that reaches the goal.
func (r *rack) bound(skyline []int64, task int32, time, goal int64) int64 {
	r.steps = appendSteps(r.steps[:0], skyline)
	top, after := skyline[len(skyline)-1], int64(0)
	for i, c := range r.scales {
		rate := c.rates[len(skyline)]
		if excess := c.excess(r.loads[i]-c.weights[task]*time, r.steps); excess > after*rate {
			if after = ceilDiv(excess, rate); top+after >= goal {
				r.promote(i)
				break
			}
		}
	}
	return top + after
}

func (r *rack) promote(i int) {
	if i > 0 {
		r.scales[i-1], r.scales[i], r.loads[i-1], r.loads[i] = r.scales[i], r.scales[i-1], r.loads[i], r.loads[i-1]
	}
}

// learn solves the node's own program now and then: often at first, and then for
// about a tenth of the time. It keeps the scale if that bounds the node better.
func (r *rack) learn(c *cursor, goOn func() bool) (kept bool) {
	if r.visits++; r.visits < r.due {
		return false
	}
	remaining := slices.DeleteFunc(slices.Clone(c.ranked), c.placed.Has)
	r.gap = min(r.gap+r.gap/8, 8*len(c.ranked)*len(c.ranked))
	r.due = r.visits + r.gap
	learned := c.solvePreemptive(remaining, c.skyline(), goOn)
	if learned == nil {
		return false
	}
	var alone rack
	alone.add(c.shop, learned, remaining)
	bound := alone.bound(c.skyline(), 0, 0, mostTime)
	if kept = bound > r.bound(c.skyline(), 0, 0, bound); kept {
		r.add(c.shop, learned, remaining)
	}
	return kept
}

package multiproc

import (
	"math"
	"math/bits"
)

// A segment is a group of machines that are free from the same time on. A skyline's segments,
// earliest first, are far shorter than the skyline itself when there are many machines.
type segment struct {
	from  int64
	count int
}

// placeOnSegments is [place] for segments. It appends the skyline after the task to out, and returns the
// task's start and the area that it leaves idle before it.
func placeOnSegments(out, segments []segment, task *Task) (after []segment, start, idle int64) {
	at, taken := 0, segments[0].count
	for ; taken < task.Size; taken += segments[at].count {
		at++
		idle += int64(taken) * (segments[at].from - segments[at-1].from)
	}
	start = segments[at].from
	if taken > task.Size {
		out = append(out, segment{start, taken - task.Size})
	}
	end := segment{start + task.Processing, task.Size}
	for at++; at < len(segments) && segments[at].from < end.from; at++ {
		out = append(out, segments[at])
	}
	if at < len(segments) && segments[at].from == end.from {
		end.count += segments[at].count
		at++
	}
	return append(append(out, end), segments[at:]...), start, idle
}

// subsetSums has a bit for each total that some of the numbers added so far can make. It is empty
// where the totals are too large to list, and then every total counts as one that can be made.
type subsetSums []uint64

// maxSumWords was tuned empirically: with larger totals, few are unreachable and each costs more.
const maxSumWords = 32

func sumWords(maxSum int64) int {
	if maxSum >= 64*maxSumWords {
		return 0
	}
	return int(maxSum/64) + 1
}

func (s subsetSums) reset() {
	if len(s) > 0 {
		clear(s)
		s[0] = 1
	}
}

func (s subsetSums) add(number int64) {
	words, shift := int(min(number/64, maxSumWords)), uint(number%64)
	for i := len(s) - 1; i >= words; i-- {
		moved := s[i-words] << shift
		if i > words {
			moved |= s[i-words-1] >> (64 - shift)
		}
		s[i] |= moved
	}
}

// shortfall returns how much of room stays empty when it is filled as far as possible.
func (s subsetSums) shortfall(room int64) int64 {
	if len(s) == 0 {
		return 0
	}
	at := room / 64
	if below := s[at] << (63 - room%64); below != 0 {
		return int64(bits.LeadingZeros64(below))
	}
	for at--; s[at] == 0; at-- {
	}
	return room - (64*at + 63) + int64(bits.LeadingZeros64(s[at]))
}

// wasteByWidth is the area that must stay idle before the target because the remaining tasks are too
// wide for it (Korf 2003). Between two segments only a certain number of machines are free, and only
// tasks no wider than that can fill them, even if they are cut into pieces. The tasks come narrowest
// first.
func wasteByWidth(segments []segment, tasks []Task, target int64) (waste int64) {
	var unused int64
	free := 0
	for i := range segments[:len(segments)-1] {
		free += segments[i].count
		for ; len(tasks) > 0 && tasks[0].Size <= free; tasks = tasks[1:] {
			unused += int64(tasks[0].Size) * tasks[0].Processing
		}
		unused -= int64(free) * (min(segments[i+1].from, target) - segments[i].from)
		waste, unused = waste+max(0, -unused), max(0, unused)
	}
	return waste
}

// wasteByLength is the same for tasks that are too long for what a machine has left before the
// target. The tasks come shortest first.
func wasteByLength(segments []segment, tasks []Task, target int64) (waste int64) {
	var unused int64
	for i := len(segments) - 1; i > 0; i-- {
		room := target - segments[i].from
		for ; len(tasks) > 0 && tasks[0].Processing <= room; tasks = tasks[1:] {
			unused += int64(tasks[0].Size) * tasks[0].Processing
		}
		unused -= int64(segments[i].count) * room
		waste, unused = waste+max(0, -unused), max(0, unused)
	}
	return waste
}

// wasteByCount is the area that must stay idle before time 0 because the tasks are too few to go round. A
// machine holds at most as many as the shortest that fit. If those places outnumber the tasks' pieces, some
// machines hold fewer, and are busy for no longer than that many of the longest take. It is [math.MaxInt64]
// if the places are too few. The tasks come shortest first, and are at most maxSearchable.
func wasteByCount(segments []segment, tasks []Task) (waste int64) {
	var shortest [maxSearchable + 1]int64 // the total time of that many
	var buffer [usualSegments]int
	held, surplus, n := buffer[:0], 0, len(tasks)
	for i, task := range tasks {
		shortest[i+1], surplus = shortest[i]+task.Processing, surplus-task.Size
	}
	idle := func(s segment, count int) int64 { return max(0, -s.from-(shortest[n]-shortest[n-count])) }
	count := n
	for _, s := range segments {
		for shortest[count] > -s.from {
			count--
		}
		held, surplus, waste = append(held, count), surplus+count*s.count, waste+idle(s, count)*int64(s.count)
	}
	if surplus < 0 {
		return math.MaxInt64
	}
	// Each further place that a machine leaves empty costs at least as much, so the cheapest go first.
	for surplus > 0 {
		cheapest, cost := 0, int64(math.MaxInt64)
		for i, s := range segments {
			if held[i] > 0 {
				if more := idle(s, held[i]-1) - idle(s, held[i]); more < cost {
					cheapest, cost = i, more
				}
			}
		}
		machines := min(surplus, segments[cheapest].count)
		held[cheapest], surplus, waste = held[cheapest]-1, surplus-machines, waste+cost*int64(machines)
	}
	return waste
}

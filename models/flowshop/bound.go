package flowshop

// The machine bound (after Ignall and Schrage 1965). Pick one machine, and let
// all others take any number of jobs at once. The remaining jobs then do best
// to cross that machine shortest first, and cost
//
//	remaining × front + rest
//
// where front is when the machine is next free, and
//
//	rest = Σ over pairs of remaining jobs, the shorter time on the machine
//	     + Σ over remaining jobs, their time from the machine to the end
//
// since of each pair the shorter job delays the longer. Every machine gives a
// bound; the largest counts.

// machineBound bounds the child that appends job, and notes its front.
func (s *shop[T]) machineBound(f *family[T], job int32) T {
	var end, largest T
	remaining, at := T(len(f.remaining)-1), int(job)
	for k, time := range s.times[job] {
		end = max(end, f.front[k]) + time
		largest = max(largest, remaining*end+f.rests[at])
		f.ends[at] = end
		at += s.stride
	}
	return f.flow + end + largest
}

// countRests fills a grid with each machine's rest without each one of the
// remaining jobs, and in the lane of noJob with all of them. It costs
// O(jobs × machines).
func (s *shop[T]) countRests(rests []T, isPlaced func(job int32) bool, remaining int) {
	for k, jobs := range s.shortest {
		row := rests[k*s.stride:][:s.stride]
		var rest, shorter T
		longer := T(remaining)
		for _, job := range jobs {
			if isPlaced(job) {
				continue
			}
			time, tail := s.times[job][k], s.tails[job][k]
			longer--
			rest += longer*time + tail
			row[job] = -(shorter + longer*time + tail) // the terms that it is in
			shorter += time
		}
		row[s.noJob()] = 0
		for lane := range row {
			row[lane] += rest
		}
	}
}

// updateRests derives a node's rests from its parent's, without sorting. Placing
// last removes the terms that it was in; the pair of last and another job is
// already missing from that job's lane, and must not go twice.
func (s *shop[T]) updateRests(rests, parent []T, last int32, remaining []int32) {
	for k := range s.machines {
		at := k * s.stride
		row, before, times := rests[at:at+s.stride], parent[at:at+s.stride], s.grid[at:at+s.stride]
		removed, lastTime := before[s.noJob()]-before[last], times[last]
		for _, job := range remaining {
			row[job] = before[job] - removed + min(times[job], lastTime)
		}
		row[s.noJob()] = before[last]
	}
}

package setups

// useFamilies makes most moves respect the families. A batch is a maximal run of jobs of one family.
func (a *annealer) useFamilies(g *grouping) {
	a.family, a.members = g.family, make([][]int32, g.families())
	for job, family := range g.family[:a.start] {
		a.members[family] = append(a.members[family], int32(job))
	}
}

// Of 256 moves, familyMoves respect the families. Of 256 of those, the ones below each threshold are of its
// kind, and the rest rearrange whole batches.
const (
	familyMoves = 224

	jobInsertMoves  = 80
	jobSwapMoves    = 144
	batchMergeMoves = 176
	batchSplitMoves = 216
)

// drawByFamily is like [annealer.draw], for moves that add no changeover, or that rearrange batches.
func (a *annealer) drawByFamily(s *timedSequence, bits uint64) (i, j, k, l int32) {
	below := func(shift uint, count int) int32 { return int32((bits >> shift & 0xffff) * uint64(count) >> 16) }
	at := 1 + below(0, len(a.jobs))
	members := a.members[a.family[s.order[at]]]
	relative := s.place[members[below(16, len(members))]]
	coin := int32(bits >> 32 & 1)
	switch kind := bits >> 48; {
	case kind < jobInsertMoves: // Move a job next to another of its family.
		return insertion(at, at+1, relative+coin)
	case kind < jobSwapMoves: // Swap two jobs of a family.
		i, k = min(at, relative), max(at, relative)
		return i, i + 1, k, k + 1
	case kind < batchMergeMoves: // Move the head or the tail of a batch to another batch of the family.
		from, to := a.partOfBatch(s, at, bits>>33)
		if coin == 0 {
			return insertion(from, to, a.batchStart(s, relative))
		}
		return insertion(from, to, a.batchEnd(s, relative))
	case kind < batchSplitMoves: // Make a new batch of it, between two others.
		from, to := a.partOfBatch(s, at, bits>>33)
		return insertion(from, to, a.boundaryNear(s, at, bits>>16))
	}
	// Swap two successive series of batches, or two batches.
	i = a.batchStart(s, at)
	j = a.batchEnd(s, i)
	for more := below(16, 3); more > 0 && j <= a.start; more-- {
		j = a.batchEnd(s, j)
	}
	k = a.boundaryNear(s, at, bits>>24)
	if coin == 0 || k > a.start {
		return insertion(i, j, k)
	}
	if l = a.batchEnd(s, k); k < i {
		return k, l, i, j
	}
	return i, j, k, l
}

// insertion returns the swap that moves the block [from, to) to just before the position target.
func insertion(from, to, target int32) (i, j, k, l int32) {
	if target < from {
		return target, from, from, to
	}
	return from, to, to, target
}

// partOfBatch returns the batch around a position, or its part up to or from that position.
func (a *annealer) partOfBatch(s *timedSequence, at int32, bits uint64) (from, to int32) {
	from, to = at, at+1
	if bits&1 == 0 {
		from = a.batchStart(s, at)
	}
	if bits&2 == 0 {
		to = a.batchEnd(s, at)
	}
	return from, to
}

// boundaryNear returns a random boundary between batches, more likely one near the position.
func (a *annealer) boundaryNear(s *timedSequence, at int32, bits uint64) int32 {
	offset := (int32(bits&0x3fff) - 0x2000) * a.start >> (13 + bits>>14&3)
	if at += offset; at > a.start {
		return a.start + 1
	}
	return a.batchStart(s, max(1, at))
}

func (a *annealer) batchStart(s *timedSequence, at int32) int32 {
	for family := a.family[s.order[at]]; a.family[s.order[at-1]] == family; {
		at--
	}
	return at
}

func (a *annealer) batchEnd(s *timedSequence, at int32) int32 {
	for family := a.family[s.order[at]]; at <= a.start && a.family[s.order[at]] == family; {
		at++
	}
	return at
}

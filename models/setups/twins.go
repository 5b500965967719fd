package setups

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/internal/cpu/bitset"
	"github.com/fathom/fathom/internal/opt/beam"
)

// twins sorts the jobs into classes whose members can swap places in any sequence without changing any
// setup, apart from their own preparations and teardowns, and from the first setup of all.
type twins struct {
	*setupParts
	class   []int32   // of each job
	members [][]int32 // of each class, by due date
}

func newTwins(p *setupParts) *twins {
	t := &twins{setupParts: p, class: make([]int32, len(p.jobs))}
	// Twins have the same values in their rows, and in their columns, so a sum of hashes rules out most pairs.
	hashes := make([]uint64, len(p.jobs))
	for before := range p.start {
		for job := range p.start {
			if job != before {
				hash := beam.Scramble(uint64(p.remainder(before, job)))
				hashes[before], hashes[job] = hashes[before]+hash, hashes[job]+hash>>1
			}
		}
	}
	for job := range p.start {
		class := slices.IndexFunc(t.members, func(members []int32) bool {
			return hashes[members[0]] == hashes[job] && p.interchangeable(members[0], job)
		})
		if class < 0 {
			class, t.members = len(t.members), append(t.members, nil)
		}
		t.class[job], t.members[class] = int32(class), append(t.members[class], job)
	}
	for _, members := range t.members {
		slices.SortStableFunc(members, func(a, b int32) int { return cmp.Compare(p.due(a), p.due(b)) })
	}
	return t
}

func (p *setupParts) interchangeable(a, b int32) bool {
	for other := range p.start {
		if other != a && other != b &&
			(p.remainder(a, other) != p.remainder(b, other) || p.remainder(other, a) != p.remainder(other, b)) {
			return false
		}
	}
	return p.remainder(a, b) == p.remainder(b, a)
}

// betterTwin is the rule of Emmons (1969), with weights (Rinnooy Kan, Lageweg and Lenstra 1975). It returns
// a remaining twin that should run next in place of job, which would end at the time end or later:
//
//	its length is no greater, its weight no less, and its due date ≤ max(job's due date, end).
//
// Swapping the two delays no job but job itself, which loses no more than the twin gains. Twins that are
// alike in length and weight go by due date and then by index, so the swaps come to an end. The rule keeps
// a best completion of every prefix, and so it combines with any dominance between prefixes.
func (t *twins) betterTwin(placed bitset.Set, job int32, end int64, first bool) (twin int32, found bool) {
	length, weight := t.length(job), t.jobs[job].Weight
	latest, passed := max(t.due(job), end+t.teardown[job]), false
	for _, twin := range t.members[t.class[job]] {
		if t.due(twin) > latest {
			break
		}
		passed = passed || twin == job
		if placed.Has(twin) || t.length(twin) > length || t.jobs[twin].Weight < weight ||
			first && t.remainder(t.start, twin) != t.remainder(t.start, job) {
			continue
		}
		if !passed || t.length(twin) < length || t.jobs[twin].Weight > weight {
			return twin, true
		}
	}
	return 0, false
}

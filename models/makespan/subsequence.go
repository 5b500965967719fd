package makespan

import (
	"slices"

	"github.com/fathom/fathom/engine"
)

// A subsequence is a node of the insertion search. It stands for the sequences that have the inserted
// jobs in that order, and each free job in a gap that it is allowed. Gap g is just before inserted[g].
type subsequence struct {
	inserted, free sequence
	allowed        []bool // by gap, then by index in free
}

func (s *subsequence) gaps() int { return len(s.inserted) + 1 }

func (s *subsequence) allows(i, gap int) bool { return s.allowed[gap*len(s.free)+i] }

func (s *subsequence) forbid(i, gap int) { s.allowed[gap*len(s.free)+i] = false }

// allowedGaps appends the gaps that free[i] may go into.
func (s *subsequence) allowedGaps(gaps []int, i int) []int {
	for gap := range s.gaps() {
		if s.allows(i, gap) {
			gaps = append(gaps, gap)
		}
	}
	return gaps
}

// feasible reports whether every free job has a gap.
func (s *subsequence) feasible() bool {
	for i := range s.free {
		gap := 0
		for gap < s.gaps() && !s.allows(i, gap) {
			gap++
		}
		if gap == s.gaps() {
			return false
		}
	}
	return true
}

// setToChild makes s the parent with free[i] inserted into a gap, which becomes two.
func (s *subsequence) setToChild(parent *subsequence, i, gap int) {
	s.inserted = slices.Insert(append(s.inserted[:0], parent.inserted...), gap, parent.free[i])
	s.free = append(append(s.free[:0], parent.free[:i]...), parent.free[i+1:]...)
	s.allowed = s.allowed[:0]
	for g := range s.gaps() {
		if g > gap {
			g--
		}
		row := parent.allowed[g*len(parent.free):][:len(parent.free)]
		s.allowed = append(append(s.allowed, row[:i]...), row[i+1:]...)
	}
}

// A move of the insertion search has its gap where one of the tree has its end, counted from firstGap.
const firstGap = back + 1

func encodeInsertion(job int32, gap int) engine.Move { return encode(job, firstGap+end(gap)) }

func decodeInsertion(move engine.Move) (job int32, gap int) {
	job, at := decode(move)
	return job, int(at - firstGap)
}

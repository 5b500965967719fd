package assembly

import (
	"encoding/binary"
	"encoding/json"
	"math"
	"slices"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/opt/saved"
)

// maxSavedNodes keeps a piece to some 10 MB. An expanded node counts as savedPerExpanded, for its prices.
const maxSavedNodes, savedPerExpanded = 1 << 19, 8

var pricedPieces = map[bool]saved.Piece[savedPricedSearch]{ // by whether the search goes backwards
	false: {Name: "assembly/priced-stations-forwards/1"},
	true:  {Name: "assembly/priced-stations-backwards/1"},
}

// A savedPricedSearch is one of the attempt to beat the incumbent. Its nodes are unsigned varints. Each but the root
// has the index of its parent, its slack, its station's worker, the number of that station's tasks, and those
// tasks. An expanded node then has the prices of the tasks that it leaves.
type savedPricedSearch struct {
	Cycle    int64   `json:"cycle"`
	Order    []int32 `json:"order"` // the tasks, as the search numbers them
	Width    int     `json:"width"`
	Depth    int     `json:"depth"`
	Visited  int64   `json:"visited"`
	Expanded []byte  `json:"expanded"` // from the root
	Open     []byte  `json:"open"`
}

// save leaves the last piece as it is if the search has become too large.
func (s *pricedSearch) save(host *engine.Host) {
	if len(s.expanded) == 0 || s.openCount()+savedPerExpanded*int64(len(s.expanded)) > maxSavedNodes {
		return
	}
	header := savedPricedSearch{
		Cycle: s.cycle, Order: s.original.sorted, Width: s.width, Depth: s.depth, Visited: s.visited,
	}
	expanded, open := s.expanded, slices.Concat(s.open...)
	host.SaveState(pricedPieces[s.backwards].Name, func() []byte {
		piece := header
		for i := range expanded {
			piece.Expanded = appendNode(piece.Expanded, expanded[i].pricedNode, expanded)
			for task := range expanded[i].tasks.members {
				piece.Expanded = binary.AppendUvarint(piece.Expanded, uint64(expanded[i].prices[task]))
			}
		}
		for _, n := range open {
			piece.Open = appendNode(piece.Open, n, expanded)
		}
		data, _ := json.Marshal(piece) // if it fails, Load drops the piece
		return data
	})
}

func appendNode(data []byte, n pricedNode, expanded []expandedNode) []byte {
	if n.parent == nobody {
		return data
	}
	worker, load := expanded[n.parent].stationOf(n.remainder)
	for _, value := range []int{int(n.parent), int(n.slack), worker, load.count()} {
		data = binary.AppendUvarint(data, uint64(value))
	}
	for task := range load.members {
		data = append(data, task)
	}
	return data
}

// restore puts a saved search in the place of a new one. One that the incumbent has overtaken is of no use, but
// no fault either.
//
// The nodes that were visited no longer dominate others. That loses no line: one of the open nodes leads to it.
func (p *pricedStations) restore(host *engine.Host, backwards bool, piece savedPricedSearch) bool {
	if piece.Cycle < 0 || piece.Cycle > p.longest || piece.Width < 1 || piece.Width > maxSweepWidth ||
		piece.Depth < 0 || piece.Depth > int(p.workers) || piece.Visited < 0 || piece.Visited > math.MaxInt32 {
		return false
	}
	s := newPricedSearch(p.line, backwards, piece.Cycle)
	if !slices.Equal(piece.Order, s.original.sorted) || !s.decode(piece) {
		return false
	}
	if piece.Cycle != host.Cutoff()-1 {
		return true
	}
	if s.reserve(host); !s.abandoned {
		if p.upper == nil {
			p.upper = p.newAttempt(piece.Cycle)
		}
		place := slices.IndexFunc(p.upper.searches, func(o *pricedSearch) bool { return o.backwards == s.backwards })
		p.upper.searches[place] = s
	}
	return true
}

// decode reports whether the piece has open nodes, and all of its stations are feasible.
func (s *pricedSearch) decode(piece savedPricedSearch) bool {
	r := nodeReader{pricedSearch: s, data: piece.Expanded}
	for !r.invalid && (len(r.data) > 0 || len(s.expanded) == 0) {
		n := expandedNode{pricedNode: s.root()}
		if len(s.expanded) > 0 {
			n.pricedNode = r.node()
		}
		for task := range n.tasks.members {
			n.prices[task] = int16(r.below(math.MaxInt16))
		}
		s.expanded, s.bytes = append(s.expanded, n), s.bytes+pricingBytes
	}
	for r.data = piece.Open; !r.invalid && len(r.data) > 0; {
		s.add(r.node())
	}
	s.width, s.quota, s.depth = piece.Width, int64(piece.Width)*workPerWidth, piece.Depth
	s.made, s.visited = s.made+piece.Visited, piece.Visited
	return !r.invalid && s.openCount() > 0
}

// A nodeReader reads the nodes of a [savedPricedSearch].
type nodeReader struct {
	*pricedSearch
	data    []byte
	invalid bool
}

// below returns the next number, or 0 if there is none under the limit.
func (r *nodeReader) below(limit int) int {
	value, size := binary.Uvarint(r.data)
	if r.invalid = r.invalid || size <= 0 || value >= uint64(limit); r.invalid {
		return 0
	}
	r.data = r.data[size:]
	return int(value)
}

func (r *nodeReader) node() pricedNode {
	n := pricedNode{parent: int32(r.below(len(r.expanded))), slack: int32(r.below(math.MaxInt32))}
	parent, worker := &r.expanded[n.parent], r.below(len(r.crew))
	n.remainder = remainder{parent.tasks, parent.workers &^ (1 << worker)}
	for range r.below(int(r.original.tasks)) {
		task := r.below(int(r.original.tasks))
		// Of the task and those before it, only the task itself may be left.
		r.invalid = r.invalid || r.earlier[task].and(n.tasks) != singletons[task]
		n.tasks = n.tasks.without(singletons[task])
	}
	r.invalid = r.invalid || n.workers == parent.workers || n.tasks == parent.tasks || n.tasks.empty() ||
		r.crew[worker].time(parent.tasks.without(n.tasks)) > r.cycle
	return n
}

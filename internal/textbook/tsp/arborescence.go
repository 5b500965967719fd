package tsp

import "slices"

// minimumArborescence is the 1-tree for distances that are not symmetric: an edge into each city, such that
// all can be reached from the first. A city's penalty is paid by the edges that leave it.
func minimumArborescence(weights [][]int64, penalties []int64) oneTree {
	groups := make([]group, len(weights), 2*len(weights))
	for to := range groups {
		groups[to].entries = make([]entry, len(weights))
		for from, row := range weights {
			if groups[to].entries[from] = (entry{edge{from, to}, row[to]}); row[to] != cannotUse {
				groups[to].entries[from].weight += penalties[from]
			}
		}
	}
	tree := oneTree{penalties: penalties, edges: edmonds(groups), degrees: make([]int, len(weights))}
	for _, e := range tree.edges {
		tree.value += weights[e.from][e.to] + penalties[e.from] - penalties[e.to]
		tree.degrees[e.from]++
		tree.degrees[e.to]++
	}
	return tree
}

// A group is a city, or a cycle of groups that has been contracted.
type group struct {
	entries []entry // by city: its cheapest edge into the group
	chosen  entry
	within  int // the cycle that has absorbed it, or 0
}

type entry struct {
	edge
	weight int64
}

// edmonds gives each group its cheapest entry, and contracts any cycle that this closes into a new group
// (Edmonds, 1967). It returns nil if some group cannot be entered.
func edmonds(groups []group) (edges []edge) {
	outermost := func(g int) int {
		for groups[g].within != 0 {
			g = groups[g].within
		}
		return g
	}
	for g := 0; g < len(groups); g++ {
		chosen := entry{weight: cannotUse}
		for _, e := range groups[g].entries {
			if e.weight < chosen.weight && outermost(e.from) != g {
				chosen = e
			}
		}
		if groups[g].chosen = chosen; chosen.weight == cannotUse {
			return nil
		}
		cycle, before := []int{g}, outermost(chosen.from)
		for ; before != 0 && before < g; before = outermost(groups[before].chosen.from) {
			cycle = append(cycle, before)
		}
		if before == g {
			groups = append(groups, contract(groups, cycle))
		}
	}
	// The entry of a cycle takes the place of those of the groups that it passes into.
	replaced := make([]bool, len(groups))
	for g, group := range slices.Backward(groups) {
		if !replaced[g] {
			edges = append(edges, group.chosen.edge)
			for inner := group.chosen.to; inner != g; inner = groups[inner].within {
				replaced[inner] = true
			}
		}
	}
	slices.SortFunc(edges, func(a, b edge) int { return a.to - b.to })
	return edges
}

// contract returns the group for a cycle. To enter it costs an edge's weight, less that of the edge replaced.
func contract(groups []group, cycle []int) group {
	entries := slices.Repeat([]entry{{weight: cannotUse}}, len(groups[0].entries))
	for _, member := range cycle {
		groups[member].within = len(groups)
		for from, e := range groups[member].entries {
			if extra := e.weight - groups[member].chosen.weight; e.weight != cannotUse && extra < entries[from].weight {
				entries[from] = entry{e.edge, extra}
			}
		}
	}
	return group{entries: entries}
}

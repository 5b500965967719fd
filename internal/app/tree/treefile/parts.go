package treefile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/fathom/fathom/internal/app/tree/treelayout"
)

// Parts is [Picture.SVG] for a small tree on paper, with siblings in the order of their moves. While
// a picture is wider than maxWidth pixels, its largest subtree moves to a later one. A node's
// children are never separated, however wide they are.
func (p Picture) Parts(maxWidth int) (parts [][]byte) {
	boxes, shapes := p.boxes()
	title := p.title()
	for roots := []int{0}; len(roots) > 0; roots = roots[1:] {
		if root := roots[0]; root != 0 {
			title = fmt.Sprintf("Continued from node %d", boxes[root].turn)
		}
		moved := map[int]bool{}
		for {
			members, part := subtree(boxes, shapes, roots[0], moved)
			largest, found := largestSubtree(part)
			if _, width := treelayout.Tidy(part, gaps); width > maxWidth && found {
				moved[members[largest]] = true
				continue
			}
			shown := make([]box, len(members))
			for i, member := range members {
				shown[i] = boxes[member]
				if moved[member] {
					shown[i].note, roots = "see below", append(roots, member)
				}
			}
			parts = append(parts, draw(shown, part, title, "", nil))
			break
		}
	}
	return parts
}

// subtree lists a box and its descendants, except those below a moved one.
func subtree(boxes []box, shapes []treelayout.Box, root int, moved map[int]bool) ([]int, []treelayout.Box) {
	members, part := []int{root}, []treelayout.Box{{Width: shapes[root].Width}}
	for parent := 0; parent < len(members); parent++ {
		var children []int
		for i := root + 1; i < len(shapes); i++ {
			if shapes[i].Parent == members[parent] && !moved[members[parent]] {
				children = append(children, i)
			}
		}
		slices.SortStableFunc(children, func(a, b int) int { return cmp.Compare(boxes[a].rank, boxes[b].rank) })
		for _, i := range children {
			members, part = append(members, i), append(part, treelayout.Box{Parent: parent, Width: shapes[i].Width})
		}
	}
	return members, part
}

// largestSubtree is the box with the most below it, apart from the root.
func largestSubtree(part []treelayout.Box) (largest int, found bool) {
	below := make([]int, len(part))
	for i := len(part) - 1; i > 0; i-- {
		below[part[i].Parent] += below[i] + 1
		if below[i] > 0 && (!found || below[i] > below[largest]) {
			largest, found = i, true
		}
	}
	return largest, found
}

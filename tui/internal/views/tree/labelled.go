package tree

import (
	"github.com/fathom/fathom/internal/app/treelayout"
	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/tui/internal/kit"
)

// edgeColumns at each side are for the count of the boxes beyond it.
const edgeColumns = 4

// labelled is the tree as on a blackboard: a box of two rows for each node, and lines between.
type labelled struct {
	camera    camera
	tightness int    // of the folding
	layout    layout // as last drawn
	unfolded  map[treelog.ID]bool
}

// draw returns where it put each node, and the legend.
func (d *labelled) draw(c kit.Canvas, s *scene) ([]target, kit.Line) {
	gaps, pitch := treelayout.Gaps{Siblings: 2, Cousins: 3}, 3
	if c.Width >= 160 {
		gaps = treelayout.Gaps{Siblings: 3, Cousins: 5}
	}
	if c.Height >= 32 {
		pitch = 4
	}
	d.layout = newFolding(s, d.unfolded, gaps).fit(c.Width, &d.tightness)
	// The root has no lines above it, so one more level may fit.
	levels := max(1, c.Height/pitch)
	chosen := d.layout.find(s, s.chosen)
	if withRoot := (c.Height + pitch - 2) / pitch; min(chosen.depth+1, d.layout.depth) < withRoot && d.camera.level <= 1 {
		levels = max(levels, withRoot)
	}
	d.camera.aim(d.layout, chosen, c.Width, levels, s.state.Ended() && s.chosen == s.best)
	nameRow := func(depth int) int {
		if d.camera.level == 0 {
			return depth * pitch
		}
		return (depth-d.camera.level)*pitch + pitch - 2
	}
	d.drawLines(c, s, nameRow, pitch)
	return d.drawBoxes(c, nameRow)
}

// drawLines gives each depth a row of branches, and with room to spare a row of stems above that.
func (d *labelled) drawLines(c kit.Canvas, s *scene, nameRow func(depth int) int, pitch int) {
	rows := map[int]branchRow{}
	join := func(y, from, to int, w weight, style kit.Style) {
		if y < 0 || y >= c.Height {
			return
		}
		if rows[y] == nil {
			rows[y] = make(branchRow, c.Width)
		}
		rows[y].join(from-d.camera.left, to-d.camera.left, w, style)
	}
	for _, b := range d.layout.boxes[1:] {
		w, style := lineTo(s, b.id)
		y, parent := nameRow(b.depth)-1, d.layout.boxes[b.parent].centre()
		join(y, parent, b.centre(), w, style)
		if pitch > 3 {
			join(y-1, parent, parent, w, style)
		}
	}
	for y, row := range rows {
		row.draw(c.Row(y))
	}
}

// lineTo lights each thread's path, and in the end the incumbent's.
func lineTo(s *scene, id treelog.ID) (weight, kit.Style) {
	if thread, lit := s.litBy[id]; lit {
		return heavy, kit.Series(thread)
	}
	if s.state.Ended() && s.holds(id, s.best) {
		return heavy, kit.Incumbent
	}
	return light, kit.Frame
}

// drawBoxes leaves out one that would be cut, since half a number is another number.
func (d *labelled) drawBoxes(c kit.Canvas, nameRow func(depth int) int) (targets []target, key kit.Line) {
	var used legend
	first, last := 0, c.Width
	if d.camera.left > 0 {
		first += edgeColumns
	}
	if d.layout.width-d.camera.left > c.Width {
		last -= edgeColumns
	}
	before, after := map[int]int{}, map[int]int{} // by row
	for _, b := range d.layout.boxes {
		x, y := b.left-d.camera.left, nameRow(b.depth)
		switch {
		case y < 0 || y >= c.Height:
		case x < first:
			before[y] += 1 + len(b.others)
		case x+b.width > last:
			after[y] += 1 + len(b.others)
		default:
			for row, line := range []kit.Line{b.name, b.status} {
				c.Write(x+(b.width-line.Width()+1)/2, y+row, line)
			}
			for m, uses := range b.uses {
				used[m] = used[m] || uses
			}
			targets = append(targets, target{b.id, x, y, b.width, 2})
		}
	}
	for y, count := range before {
		c.Write(0, y, kit.Setting.Textf("←%d", min(count, 99)))
	}
	for y, count := range after {
		c.WriteRight(y, kit.Setting.Textf("%d→", min(count, 99)))
	}
	return targets, used.line(c.Width)
}

// nodes are those that had a box, each before its children, from left to right.
func (d *labelled) nodes() (ids []treelog.ID) {
	for _, b := range d.layout.boxes {
		ids = append(append(ids, b.id), b.others...)
	}
	return ids
}

// toggle folds or unfolds a node.
func (d *labelled) toggle(s *scene, id treelog.ID) {
	if len(d.layout.boxes) > 0 {
		d.unfolded[id] = d.layout.find(s, id).folded
	}
}

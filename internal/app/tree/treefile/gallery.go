package treefile

import (
	"fmt"
	"math"
	"strings"

	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format/figure"
)

// The measures of the nodes' pictures beside a tree, in pixels. A larger one than the maximum is left out.
const (
	figureWidth, maxFigureSize = 290, 520
	maxFigures                 = 12
)

// A gallery has the pictures of a tree's first nodes, in rows.
type gallery []*figure.Figure

func (p Picture) gallery() (g gallery) {
	if p.Draw == nil || p.Tree.Nodes[0].Visits == 0 {
		return nil
	}
	for id := range treelog.ID(min(p.Tree.Recorded, maxFigures)) {
		path := p.Tree.Path(id)
		drawing := p.Draw(path)
		if drawing == nil {
			continue
		}
		b := p.box(id)
		title := strings.Trim(treelog.PathName(path, p.Describe), `"`) + ": bound " + b.bound
		if p.fate(id) == treelog.Infeasible {
			title = strings.TrimSuffix(title, "bound "+b.bound) + b.note
		}
		if b.turn > 0 {
			title = fmt.Sprintf("%d. %s", b.turn, title)
		}
		if f := figure.Draw(drawing, title, figureWidth); max(f.Width, f.Height) <= maxFigureSize {
			g = append(g, f)
		}
	}
	return g
}

// draw adds the pictures with the first one's corner at left, top. It returns their extent.
func (g gallery) draw(c *canvas, left, top int) (width, height int) {
	var cellWidth, cellHeight int
	for _, f := range g {
		cellWidth, cellHeight = max(cellWidth, int(f.Width)+margin), max(cellHeight, int(f.Height)+margin)
	}
	columns := min(3, int(math.Ceil(math.Sqrt(float64(len(g))))))
	for i, f := range g {
		x, y := i%columns*cellWidth, i/columns*cellHeight
		c.Rect(left+x, top+y, cellWidth-margin, cellHeight-margin, `rx="6" fill="none" stroke="#ccc"`)
		c.Translate(left+x, top+y, func() { c.Write(f.Bytes()) })
		width, height = max(width, x+cellWidth), y+cellHeight
	}
	return width, height
}

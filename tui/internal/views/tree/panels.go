package tree

import (
	"github.com/fathom/fathom/internal/format/figure"
	"github.com/fathom/fathom/tui/internal/diagram"
	"github.com/fathom/fathom/tui/internal/kit"
	"github.com/fathom/fathom/tui/internal/view"
)

// A preference is what the user or a lesson has asked of the working panel.
type preference int

const (
	whereRoom preference = iota
	wanted
	unwanted
)

// panels is the view's layout. It divides the room among the tree, the working and the chosen node's
// picture, and remembers where it drew them.
type panels struct {
	preference preference
	drawing    labelled
	scrolled   int // the working's first row

	// These are as last drawn.
	targets    targets
	roomy      bool // there is room for both the tree and the working
	plotBeside bool // the chosen node's picture has a panel of its own
}

// content is what the panels show in one frame.
type content struct {
	scene      *scene
	explained  *explained // nil until the root has been visited
	form       Form
	recovering bool // the workings are being computed
}

func (p *panels) workingShown(form Form) bool {
	return p.preference == wanted || p.preference == whereRoom && p.roomy && (form == Labelled || form == List)
}

// toggle clears the preference where the default will do, since the room may change.
func (p *panels) toggle(form Form) {
	was := p.workingShown(form)
	switch p.preference = whereRoom; {
	case p.workingShown(form) != was:
	case was:
		p.preference = unwanted
	default:
		p.preference = wanted
	}
}

func (p *panels) draw(c kit.Canvas, shown content) {
	const rowsForBoth, columnsForBoth = 25, 150
	p.roomy, p.targets = c.Height >= rowsForBoth || c.Width >= columnsForBoth, targets{}
	working := p.workingShown(shown.form)
	p.plotBeside = shown.explained != nil && figure.HasAxes(shown.explained.Picture) &&
		(shown.form == Labelled || shown.form == List) && (!working || c.Height >= rowsForBoth)
	if p.plotBeside {
		c = drawPlot(c, shown)
	}
	switch {
	case !working:
		p.drawTree(c, shown)
	case !p.roomy:
		p.drawWorking(c, shown)
	case c.Height >= rowsForBoth:
		upper, lower := c.SplitBottom(p.workingRows(c.Size, shown))
		p.drawTree(upper, shown)
		p.drawWorking(lower, shown)
	default:
		left, right := c.SplitRight(view.MinWidth)
		p.drawTree(left, shown)
		p.drawWorking(right, shown)
	}
}

// workingRows is a fixed share, so that the tree stays put, unless one panel would be cut
// short beside the other's empty room.
func (p *panels) workingRows(room kit.Size, shown content) int {
	usual, width := kit.Clamp(room.Height*15/32, 12, 21), room.Inside().Width
	if shown.explained == nil || shown.form != Labelled {
		return usual
	}
	needed := p.workingPanel(shown).rows(kit.Size{Width: room.Width, Height: usual})
	if needed <= usual && 3*needed > 2*usual {
		return usual
	}
	const keyRows = 1
	spare := room.Height - kit.PanelRows - keyRows - p.drawing.rows(shown.scene, width)
	return kit.Clamp(spare, min(needed, usual), max(needed, usual))
}

func (p *panels) workingPanel(shown content) workingPanel {
	s, explained := shown.scene, *shown.explained
	if p.plotBeside {
		explained.Picture = nil
	}
	id := s.Find(explained.path)
	return workingPanel{s, &explained, id, &s.Nodes[id], shown.recovering}
}

// drawPlot shows the chosen node's region at the right, and returns the room that is left for its tree.
func drawPlot(c kit.Canvas, shown content) kit.Canvas {
	rest, right := c.SplitRight(max(minPictureWidth, min(c.Width*9/20, 3*c.Height)))
	inner := right.Panel(shown.scene.state.PathEnd(shown.explained.path, right.Width-6))
	inner.Lines(diagram.Lines(shown.explained.Picture, inner.Size, shown.scene.state.ColourDepth)...)
	return rest
}

func (p *panels) drawWorking(c kit.Canvas, shown content) {
	if shown.explained == nil {
		c.Panel("Working").Explain(shown.caption())
		return
	}
	p.scrolled = p.workingPanel(shown).draw(c, p.scrolled)
}

func (p *panels) drawTree(c kit.Canvas, shown content) {
	const rowsForCaption = 15
	s, form := shown.scene, shown.form
	area, keyRow := c.Panel("").SplitBottom(1)
	if !p.workingShown(form) && (area.Height >= rowsForCaption || shown.explained == nil || form == Icicle) {
		area = drawCaption(area, shown.caption())
	}
	var key, depths kit.Line
	p.targets.canvas = area
	switch form {
	case Dots:
		p.targets.list, key = drawDots(area, s)
	case Icicle:
		p.targets.list, key = drawIcicle(area, s)
	case List:
		p.targets.list, key = newOutline(s, p.drawing.unfolded).draw(area)
	default:
		p.targets.list, key = p.drawing.draw(area, s)
		depths = p.drawing.depths() // known only now that the camera has moved
	}
	keyRow.Lines(key)
	c.Panel(title(s.state), notes(s, depths)...)
}

// drawCaption returns the canvas above it.
func drawCaption(c kit.Canvas, text string) kit.Canvas {
	rows := 2
	if c.Width >= 160 {
		rows = 1
	} else if c.Width < 60 { // beside a picture
		rows = 3
	}
	rest, caption := c.SplitBottom(rows)
	lines := kit.Plain.Wrap(text, caption.Width)
	caption.Sub(0, max(0, rows-len(lines)), caption.Width, rows).Lines(lines...)
	return rest
}

func (c content) caption() string {
	if c.explained == nil {
		return whyUnexplained(c.scene.state)
	}
	return c.explained.verdict(c.scene)
}

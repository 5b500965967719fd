package treefile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/charmbracelet/x/ansi"

	"github.com/fathom/fathom/engine"
	"github.com/fathom/fathom/internal/app/tree/treelayout"
	"github.com/fathom/fathom/internal/app/tree/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/internal/format/svg"
	"github.com/fathom/fathom/picture"
)

// The picture's measures, in pixels.
const (
	fontSize, letterWidth = 13, 8 // a little over the mean of the usual sans-serif fonts
	boxHeight, boxPadding = 38, 6
	levelHeight           = 88
	margin, titleHeight   = 12, 32
	keyHeight, keyEntry   = 26, 22
	badgeRadius           = 9
)

const (
	maxLabelLength = 28 // letters of a move
	// maxUnfolded is the most nodes of a tree whose pruned siblings each get a box.
	maxUnfolded = 250
)

// A Picture is a recorded tree, and what it takes to label it.
type Picture struct {
	Title     string // or empty
	Tree      *treelog.Tree
	Describe  func(engine.Move) string
	Objective format.Objective
	Last      *engine.Snapshot
	// Draw, if set, returns a node's own picture or nil. [Picture.SVG] sets the first few beside the tree.
	Draw func(path []engine.Move) *picture.Picture
	// Rank, if set, gives the order of siblings in [Picture.Parts], in place of their moves' own.
	Rank func(engine.Move) engine.Move
}

// A nodeStyle distinguishes a kind of node by its outline and its words, and not by colour alone.
type nodeStyle struct{ meaning, attributes string }

var (
	expandedStyle = &nodeStyle{"expanded, in the order of the numbers", `fill="white" stroke="#333"`}
	solutionStyle = &nodeStyle{"new incumbent", `fill="#c7e9c0" stroke="#1b5e20" stroke-width="2.5"`}
	prunedStyle   = &nodeStyle{"pruned", `fill="#fde4df" stroke="#a33" stroke-dasharray="4 2.5"`}
	openStyle     = &nodeStyle{"open", `fill="#fff3bf" stroke="#7a6400" stroke-dasharray="1.5 2"`}
)

// A box is a node, or all the pruned children of one.
type box struct {
	move, bound, note, tip string
	turn                   int // or 0
	rank                   engine.Move
	style                  *nodeStyle
	current                bool // it is the node of this step
}

// SVG draws the tree with its root on top. If the tree is sampled, it draws the nodes that were
// recorded before sampling began, and says so.
func (p Picture) SVG() []byte {
	boxes, shapes := p.boxes()
	return draw(boxes, shapes, p.title(), "", p.gallery())
}

var gaps = treelayout.Gaps{Siblings: 6, Cousins: 14}

// draw lays out all the shapes, of which the boxes may be only the first. A caption makes it one of a
// series, whose key has every style.
func draw(boxes []box, shapes []treelayout.Box, title, caption string, beside gallery) []byte {
	places, treeWidth := treelayout.Tidy(shapes, gaps)
	styles := []*nodeStyle{expandedStyle, solutionStyle, prunedStyle, openStyle}
	styles = slices.DeleteFunc(styles, func(l *nodeStyle) bool {
		return caption == "" && !slices.ContainsFunc(boxes, func(b box) bool { return b.style == l })
	})
	top, keyWidth, depth := margin, 0, 0
	if title != "" {
		top += titleHeight
	}
	for _, l := range styles {
		keyWidth += keyEntryWidth(l)
	}
	for _, place := range places {
		depth = max(depth, place.Depth)
	}
	inner := max(treeWidth, keyWidth, textWidth(title))
	var c canvas
	if title != "" {
		c.Text(margin, margin+fontSize, `text-anchor="start" font-size="15"`, title)
	}
	c.key(styles, top)
	corner := func(i int) (x, y int) {
		return margin + (inner-treeWidth)/2 + places[i].Left,
			top + keyHeight + badgeRadius + places[i].Depth*levelHeight
	}
	for i := 1; i < len(boxes); i++ {
		parent := shapes[i].Parent
		fromX, fromY := corner(parent)
		toX, toY := corner(i)
		c.Element(`<path d="M%d %dV%dH%dV%d" fill="none" stroke="#666" stroke-width="1.2"/>`,
			fromX+shapes[parent].Width/2, fromY+boxHeight, toY-2*badgeRadius, toX+shapes[i].Width/2, toY)
	}
	for i, b := range boxes {
		x, y := corner(i)
		c.Tooltip(b.tip, func() { c.box(b, x, y, shapes[i].Width) })
	}
	height := top + keyHeight + depth*levelHeight + boxHeight + 2*margin + fontSize + badgeRadius
	if caption != "" {
		height += titleHeight
		c.Text(margin, height-margin, `text-anchor="start" font-size="15" font-weight="bold"`, caption)
	}
	besideWidth, besideHeight := beside.draw(&c, inner+2*margin, margin)
	height = max(height, besideHeight+margin)
	return c.Figure(inner+2*margin+besideWidth, height, fmt.Sprintf(`font-size="%d" text-anchor="middle"`, fontSize))
}

func (p Picture) title() string {
	if p.Tree.Whole {
		return p.Title
	}
	if p.Tree.Nodes[0].Turn == 0 {
		return p.Title + "; no nodes were recorded, of " + format.Int(p.Last.TreeMade)
	}
	return fmt.Sprintf("%s; the first %s of %s nodes",
		p.Title, format.Int(p.Tree.Recorded), format.Int(p.Last.TreeMade))
}

func (p Picture) boxes() (boxes []box, shapes []treelayout.Box) {
	nodes := p.Tree.Nodes[:p.Tree.Recorded]
	boxOf := make([]int, len(nodes))
	folded := map[treelog.ID][]treelog.ID{} // the pruned children, by parent
	add := func(b box, parent treelog.ID) {
		width := max(textWidth(b.move), textWidth(b.bound)) + 2*boxPadding
		width = max(width, textWidth(b.note)*5/6, 4*badgeRadius+boxPadding)
		width += width % 2 // so that an only child is exactly under its parent
		boxes, shapes = append(boxes, b), append(shapes, treelayout.Box{Parent: boxOf[parent], Width: width})
	}
	for id := range treelog.ID(len(nodes)) {
		if parent := nodes[id].Parent; len(nodes) > maxUnfolded && p.fate(id).Pruned() {
			folded[parent] = append(folded[parent], id)
		} else {
			boxOf[id] = len(boxes)
			add(p.box(id), parent)
		}
	}
	for parent := range treelog.ID(len(nodes)) {
		if children := folded[parent]; len(children) > 0 {
			add(p.fold(children), parent)
		}
	}
	return boxes, shapes
}

// fate returns a node's outcome. A node that was open when the recording ended stays open, as its
// outcome is unknown.
func (p Picture) fate(id treelog.ID) treelog.Fate {
	n := &p.Tree.Nodes[id]
	if !p.Tree.Whole && n.State == treelog.Open {
		return treelog.Waiting
	}
	return n.Fate(p.Last)
}

func (p Picture) box(id treelog.ID) box {
	n, show, fate := &p.Tree.Nodes[id], p.Objective.Show, p.fate(id)
	bound, name := n.Proved(p.Last), "root"
	if id > 0 {
		name = format.Text(p.Describe(n.Move))
	} else if n.Turn == 0 {
		bound = p.Last.Bound // the log learns of the root only when it is expanded
	}
	b := box{move: ansi.Truncate(name, maxLabelLength, "…"), bound: show(bound), style: prunedStyle, tip: name}
	if b.rank = n.Move; p.Rank != nil {
		b.rank = p.Rank(n.Move)
	}
	if p.Tree.Whole || fate != treelog.Waiting {
		b.tip += ": " + n.Verdict(p.Describe, p.Objective, p.Last)
	}
	reaches := p.Objective.Either("≥ ", "≤ ")
	switch fate {
	case treelog.Waiting:
		b.style = openStyle
	case treelog.Branched, treelog.DeadEnd, treelog.Improved:
		b.style, b.turn = expandedStyle, n.Turn
	case treelog.Bounded:
		b.note = reaches + show(n.Incumbent)
	case treelog.PrunedLater:
		if b.note = "gap closed"; bound >= p.Last.Objective {
			b.note = reaches + show(p.incumbentReaching(bound))
		}
	case treelog.Dominated:
		b.note = "dominated"
	case treelog.Infeasible:
		b.bound, b.note = "–", "infeasible"
	case treelog.Refuted:
		b.note = format.Text(n.RuleName(p.Last))
	}
	if n.Found != engine.Infinity {
		b.style, b.note = solutionStyle, "best "+show(n.Found)
	}
	return b
}

// incumbentReaching is the first incumbent that the tree knows of to reach a bound.
func (p Picture) incumbentReaching(bound int64) int64 {
	first := p.Last.Objective
	for i := range p.Tree.Nodes {
		if found := p.Tree.Nodes[i].Found; found <= bound {
			first = max(first, found)
		}
	}
	return first
}

func (p Picture) fold(children []treelog.ID) box {
	if len(children) == 1 {
		return p.box(children[0])
	}
	var tips []string
	for _, id := range children {
		b := p.box(id)
		tips = append(tips, fmt.Sprintf("%s: %s %s", b.move, b.bound, b.note))
	}
	return box{move: strconv.Itoa(len(children)), bound: "pruned", style: prunedStyle, tip: strings.Join(tips, "\n")}
}

func textWidth(text string) int { return letterWidth * ansi.StringWidth(text) }

type canvas struct{ svg.Canvas[int] }

func keyEntryWidth(l *nodeStyle) int { return keyEntry + textWidth(l.meaning)*3/4 + 2*margin }

func (c *canvas) key(styles []*nodeStyle, top int) {
	x := margin
	for _, l := range styles {
		c.Rect(x, top, keyEntry-5, 13, `rx="3" `+l.attributes)
		c.Text(x+keyEntry, top+11, `text-anchor="start" font-size="11" fill="#444"`, l.meaning)
		x += keyEntryWidth(l)
	}
}

func (c *canvas) box(b box, x, y, width int) {
	middle := x + width/2
	if b.current {
		c.Rect(x-2, y-2, width+4, boxHeight+4, `rx="8" fill="none" stroke="#1565c0" stroke-width="3"`)
	}
	c.Rect(x, y, width, boxHeight, `rx="6" `+b.style.attributes)
	c.Text(middle, y+16, `fill="#222"`, b.move)
	c.Text(middle, y+32, `font-weight="bold"`, b.bound)
	if b.note != "" {
		c.Text(middle, y+boxHeight+14, `font-size="11" stroke="white" stroke-width="3" paint-order="stroke"`, b.note)
	}
	if b.turn > 0 {
		turn := strconv.Itoa(b.turn)
		badge := max(2*badgeRadius, 7*len(turn)+4)
		c.Rect(x-3, y-badgeRadius-4, badge, 2*badgeRadius,
			fmt.Sprintf(`rx="%d" fill="white" stroke="#333"`, badgeRadius))
		c.Text(x-3+badge/2, y, `font-size="11"`, turn)
	}
}

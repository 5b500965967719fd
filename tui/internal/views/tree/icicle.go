package tree

import (
	"cmp"
	"slices"

	"github.com/fathom/fathom/internal/app/treelog"
	"github.com/fathom/fathom/internal/format"
	"github.com/fathom/fathom/tui/internal/kit"
)

// An icicle gives each depth a row, on which a subtree is as wide as its share of the
// nodes visited. It spreads the chosen subtree over the whole width.
type icicle struct {
	*scene
	canvas  kit.Canvas
	pitch   int // the rows of a depth
	targets []target
}

func drawIcicle(c kit.Canvas, s *scene) ([]target, kit.Line) {
	const figuresWidth, tallest = 22, 3
	first := s.depths[s.chosen]
	depths := kit.Clamp(len(s.Pruned)-first, 1, c.Height-1)
	i := &icicle{scene: s, pitch: kit.Clamp((c.Height-1)/depths, 1, tallest)}
	table := kit.Table{Columns: []kit.Column{
		{Title: "depth", Right: true}, {Title: "  open", Right: true}, {Title: "pruned", Right: true},
	}}
	for row := range depths * i.pitch {
		if depth := first + row/i.pitch; row%i.pitch == (i.pitch-1)/2 {
			table.Add(kit.Muted.Textf("%d", depth),
				kit.Nodes.Text(countAt(s.state.Now.OpenByDepth, depth)), kit.Pruned.Text(countAt(s.Pruned, depth)))
		} else {
			table.Add(nil, nil, nil)
		}
	}
	table.Draw(c.Sub(0, 0, figuresWidth, c.Height))
	c.Write(figuresWidth, 0, kit.Muted.Text("width: the share of the nodes visited"))
	i.canvas = c.Sub(0, 0, c.Width, 1+depths*i.pitch)
	i.hang(s.chosen, figuresWidth, float64(c.Width-figuresWidth), 1)
	key := threadKey(s, "█", "visited")
	if len(s.litBy) > 0 {
		key = kit.Join(2, key, kit.Keyed(kit.Strong.Glyph("▶"), "a thread is here; where it has left, the bar is shaded"))
	}
	return i.targets, key
}

func countAt[T int | float64](byDepth []T, depth int) string {
	if depth >= len(byDepth) || byDepth[depth] == 0 {
		return ""
	}
	return format.Short(byDepth[depth])
}

// hang draws a node's bar, and those of its subtree below.
func (i *icicle) hang(id treelog.ID, from, width float64, y int) {
	left, right := int(from+0.5), int(from+width+0.5)
	if right > left {
		i.drawBar(i.canvas.Sub(left, y, right-left, i.pitch), id)
		i.targets = append(i.targets, target{id, left, y, right - left, i.pitch})
	}
	if y+i.pitch >= i.canvas.Height || right == left {
		return
	}
	for _, child := range visited(i.scene, id) {
		part := width * i.Nodes[child].Visits / i.Nodes[id].Visits
		i.hang(child, from, part, y+i.pitch)
		from += part
	}
}

func (i *icicle) drawBar(bar kit.Canvas, id treelog.ID) {
	thread, lit := i.litBy[id]
	name := kit.Plain.Text(i.name(id)).String()
	choices := []string{name + "  " + format.Short(i.Nodes[id].Visits), name}
	style := kit.Series(i.Nodes[id].Visitor)
	switch {
	case id == 0:
		style = kit.Plain
	case lit:
		tag := "▶" + format.Int(thread+1)
		style, choices = kit.Series(thread).Bolder(), []string{tag + " " + choices[0], tag + " " + name, tag}
	case len(i.litBy) > 0:
		style.Faint = true
	}
	text := ""
	if at := slices.IndexFunc(choices, func(choice string) bool { return kit.Width(choice) < bar.Width }); at >= 0 {
		text = choices[at]
	}
	bar.Block(text, style)
}

func visited(s *scene, parent treelog.ID) []treelog.ID {
	return slices.DeleteFunc(s.Children(parent), func(child treelog.ID) bool { return s.Nodes[child].Visits == 0 })
}

// moveInIcicle goes down into the largest subtree, up, or round the siblings.
func moveInIcicle(s *scene, down, across int) treelog.ID {
	id := s.chosen
	switch children := visited(s, id); {
	case down < 0:
		return s.Nodes[id].Parent
	case down > 0 && len(children) > 0:
		return slices.MaxFunc(children, func(a, b treelog.ID) int { return cmp.Compare(s.Nodes[a].Visits, s.Nodes[b].Visits) })
	case across != 0 && id != 0 && s.Nodes[id].Visits > 0:
		siblings := visited(s, s.Nodes[id].Parent)
		return siblings[(slices.Index(siblings, id)+across+len(siblings))%len(siblings)]
	}
	return id
}
